#pragma once

#include "core/plan/local_functionals.h"
#include "core/plan/method.h"

#include <map>

namespace quasi::internal
{
  /// Numbers the distinct LocalFunctionals that an operator asks for, in the order of the requests.
  class FunctionalsTable
  {
  public:
    using Kind = LocalFunctionals::Kind;

    explicit FunctionalsTable(const ComponentDoFs &space)
      : space(space)
    {
    }

    unsigned int
    number_of(const LocalFunctionals::Description &description);

    /// On a @p region of a cell. A null @p element stands for the cell's own.
    unsigned int
    on_region(Kind kind,
              unsigned int cell,
              const Region &region,
              const ReferenceElement *element = nullptr,
              const LocalFunctionals::RuleOptions &rule = {});

    /// On a face, or on the whole cell if @p face is `invalid`.
    unsigned int
    on_face(const Kind kind, const unsigned int cell, const unsigned int face)
    {
      unsigned int &number = shortcut(kind, cell).on_faces[face == invalid ? 0 : face + 1];
      return number != invalid ? number : (number = search_face(kind, cell, face));
    }

    /// The value at a node.
    unsigned int
    at_node(unsigned int cell, unsigned int node);

    /// By number.
    std::vector<LocalFunctionals::Description> descriptions;

    /// That of all requests for Kind::moments.
    unsigned int moment_degree = 0;

  private:
    /// The numbers for one kind of functionals on one kind of cell, or `invalid`.
    struct Shortcut
    {
      Kind kind;
      const ReferenceElement *cell_map;
      const ReferenceElement *element;

      /// The whole cell comes first.
      std::vector<unsigned int> on_faces;
      std::vector<unsigned int> at_nodes;
    };

    Shortcut &
    shortcut(const Kind kind, const unsigned int cell)
    {
      for (Shortcut &known : shortcuts)
        if (known.element == space.elements[cell] &&
            known.cell_map == space.geometry->cell_maps[cell] && known.kind == kind)
          return known;
      return add_shortcut(kind, cell);
    }

    Shortcut &
    add_shortcut(Kind kind, unsigned int cell);

    unsigned int
    search_face(Kind kind, unsigned int cell, unsigned int face);

    const ComponentDoFs &space;
    std::map<LocalFunctionals::Description, unsigned int> numbers;
    std::vector<Shortcut> shortcuts;
  };
} // namespace quasi::internal
