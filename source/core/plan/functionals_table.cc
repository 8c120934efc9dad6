#include "core/plan/functionals_table.h"

namespace quasi::internal
{
  unsigned int
  FunctionalsTable::number_of(const LocalFunctionals::Description &description)
  {
    const auto [entry, is_new] = numbers.try_emplace(description, descriptions.size());
    if (is_new)
      descriptions.push_back(description);
    return entry->second;
  }

  unsigned int
  FunctionalsTable::on_region(const Kind kind,
                              const unsigned int cell,
                              const Region &region,
                              const ReferenceElement *element,
                              const LocalFunctionals::RuleOptions &rule)
  {
    return number_of({kind, space.geometry->cell_maps[cell],
                      element != nullptr ? element : space.elements[cell], region,
                      kind == Kind::moments ? moment_degree : 0,
                      space.shapes ? space.shapes->value_index : 0, rule});
  }

  unsigned int
  FunctionalsTable::at_node(const unsigned int cell, const unsigned int node)
  {
    unsigned int &number = shortcut(Kind::projection, cell).at_nodes[node];
    if (number == invalid)
      number = on_region(Kind::projection, cell,
                         Region::spanned_by(0, {space.elements[cell]->nodes[node]}));
    return number;
  }

  FunctionalsTable::Shortcut &
  FunctionalsTable::add_shortcut(const Kind kind, const unsigned int cell)
  {
    const ReferenceElement *element = space.elements[cell];
    return shortcuts.emplace_back(
      Shortcut{kind, space.geometry->cell_maps[cell], element,
               std::vector<unsigned int>(1 + element->shape.n_faces(), invalid),
               std::vector<unsigned int>(element->size(), invalid)});
  }

  unsigned int
  FunctionalsTable::search_face(const Kind kind, const unsigned int cell, const unsigned int face)
  {
    const CellKind shape = space.geometry->shape(cell);
    return on_region(kind, cell,
                     face == invalid ? Region::whole(shape) : Region::face(shape, face));
  }
} // namespace quasi::internal
