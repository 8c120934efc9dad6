#pragma once

#include "core/base/lazy.h"
#include "core/dofs/layers.h"
#include "core/linear_algebra/key_numbers.h"
#include "core/plan/row_writer.h"

namespace quasi::internal
{
  /// The projections on one kind of Slice. Prisms whose cells are placed alike have one pattern,
  /// and share what is computed for it.
  class PrismPatterns
  {
  public:
    /// Collective.
    PrismPatterns(const ComponentDoFs &space, const Layers &layers, Slice slice);

    /// Collective. The class of each node. For sections a class is the nodes above one another,
    /// and for segments the nodes at one height. A node that has_one_slice() is a class by itself.
    std::vector<GlobalIndex>
    node_classes() const;

    /// Whether the node and all of its class have no choice: sections through the inside of a
    /// column, and segments through the inside of a layer.
    bool
    has_one_slice(const Placement &placement, const unsigned int node) const
    {
      return placement.is_inside[node][slice == Slice::section ? 0 : 1];
    }

    /// Writes projections to the rows of one RowWriter.
    class Writer
    {
    public:
      explicit Writer(const PrismPatterns &patterns)
        : patterns(patterns)
        , known(patterns.n_nodes)
      {
      }

      /// Adds the value at a node of the projection on the slice through that node.
      void
      add(const CellNode &place, RowWriter &row);

    private:
      /// A piece of a slice, and the number that the RowWriter gave its projection on the last
      /// cell.
      struct KnownPart
      {
        const SlicePart *part;
        const ReferenceElement *cell_map;
        unsigned int number;
      };

      const PrismPatterns &patterns;

      /// In the order of PrismPatterns::parts.
      std::vector<std::vector<KnownPart>> known;
    };

  private:
    struct Pattern
    {
      std::vector<const Placement *> members;

      /// Pairs of nodes in one class. Each CellNode::cell is a position among the #members.
      std::vector<std::array<CellNode, 2>> links;

      /// For each member, where its nodes begin among the #parts.
      std::vector<std::size_t> first_nodes;
    };

    void
    add_pattern(ArrayView<const unsigned int> cells);

    const std::vector<SlicePart> &
    parts_of(const Pattern &pattern, std::size_t member, unsigned int node) const;

    const ComponentDoFs &space;
    const Layers &layers;
    Slice slice;

    /// Whether cells cut some slice. Then all slices are divided, so that their rules agree.
    bool divides_slices;

    /// The items are the prisms.
    KeyNumbers numbers;
    std::vector<Pattern> all;

    /// For each node of each member of each pattern, the parts of its functional.
    std::size_t n_nodes = 0;
    std::vector<Lazy<std::vector<SlicePart>>> parts;
  };
} // namespace quasi::internal
