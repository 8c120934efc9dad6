#pragma once

#include "core/dofs/component_dofs.h"

namespace quasi::internal
{
  /**
   * A loop over the nodes of cells that writes to their DoFs, on several threads. Each thread takes
   * one range of DoFs, and skips the runs of cells that have none of them. So each DoF meets its
   * cells in their order, and on one thread.
   */
  class NodeSweep
  {
  public:
    /// Over some ascending @p cells, and the first @p n_dofs DoFs. It keeps references.
    NodeSweep(const ComponentDoFs &space,
              const std::vector<unsigned int> &cells,
              std::size_t n_dofs);

    /// Over ComponentDoFs::cells and the owned DoFs.
    explicit NodeSweep(const ComponentDoFs &space)
      : NodeSweep(space, space.cells, space.n_owned)
    {
    }

    /// The DoFs of one thread.
    struct Range
    {
      bool
      contains(const unsigned int dof) const
      {
        return dof - begin < end - begin;
      }

      unsigned int begin;
      unsigned int end;
    };

    void
    for_ranges(const std::function<void(Range)> &work) const;

    /// Calls `visit(cell)` at least for the cells that have a DoF in the @p range.
    template <typename Visitor>
    void
    for_cells(const Range range, const Visitor &visit) const
    {
      for (std::size_t run = 0; run < runs.size(); ++run)
        if (runs[run].begin < range.end && runs[run].end > range.begin)
          for (std::size_t c = run * run_length, last = std::min(c + run_length, cells.size());
               c < last; ++c)
            visit(cells[c]);
    }

    /// Calls `visit(dof, cell_node)` for the nodes with a DoF in the @p range.
    template <typename Visitor>
    void
    for_nodes(const Range range, const Visitor &visit) const
    {
      for_cells(range, [&](const unsigned int cell) {
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (const unsigned int dof = dofs[node]; range.contains(dof))
            visit(dof, CellNode{cell, node});
      });
    }

    /// Sorts `item_of(cell_node)` by DoF. Those of DoF i lie from `starts[i]` to `starts[i + 1]`.
    template <typename Offset, typename Item, typename Maker>
    void
    sort(UnsetVector<Offset> &starts, UnsetVector<Item> &items, const Maker &item_of) const
    {
      // Entry `dof + 1` holds the length of a list, then its start, and at last its end.
      starts.resize(n_dofs + 1);
      starts[0] = 0;
      Offset *marks = starts.data() + 1;
      std::vector<std::size_t> offsets(n_dofs / chunk + 2);
      for_ranges([&](const Range range) {
        std::fill(marks + range.begin, marks + range.end, 0);
        for_nodes(range, [marks](const unsigned int dof, CellNode) { ++marks[dof]; });
        offsets[range.begin / chunk + 1] =
          std::accumulate(marks + range.begin, marks + range.end, std::size_t(0));
      });
      std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
      items.resize(offsets.back());
      for_ranges([&](const Range range) {
        Offset next = offsets[range.begin / chunk];
        for (std::size_t dof = range.begin; dof < range.end; ++dof)
          next += std::exchange(marks[dof], next);
        for_nodes(range, [marks, all = items.data(), item_of](const unsigned int dof,
                                                              const CellNode place) {
          all[marks[dof]++] = item_of(place);
        });
      });
    }

    /// sort() into a list for each DoF.
    template <typename Maker>
    auto
    lists(const Maker &item_of) const
    {
      using Item = decltype(item_of(CellNode()));
      UnsetVector<std::size_t> starts;
      UnsetVector<Item> items;
      sort(starts, items, item_of);
      return CompressedRows<Item>(std::move(starts), std::move(items));
    }

    /// For each DoF, the nodes that have it.
    CompressedRows<CellNode>
    patches() const;

  private:
    static constexpr std::size_t run_length = 128;

    const ComponentDoFs &space;
    const std::vector<unsigned int> &cells;
    std::size_t n_dofs;
    std::size_t chunk;

    /// For each run of cells, a range that holds their DoFs.
    std::vector<Range> runs;
  };

  /// For each degree of freedom, its node in the cell that comes first in sweep_order().
  UnsetVector<CellNode>
  first_cells(const ComponentDoFs &space);
} // namespace quasi::internal
