#include "core/dofs/node_sweep.h"

#include "core/kernels/pointwise.h"

namespace quasi::internal
{
  NodeSweep::NodeSweep(const ComponentDoFs &space,
                       const std::vector<unsigned int> &cells,
                       const std::size_t n_dofs)
    : space(space)
    , cells(cells)
    , n_dofs(n_dofs)
    , chunk(chunk_per_thread(n_dofs))
    , runs((cells.size() + run_length - 1) / run_length, {0, invalid})
  {
    if (chunk >= n_dofs)
      return;
    const auto find_range = [&](const std::size_t run) {
      // The DoFs of ascending cells lie side by side.
      const unsigned int *first = space.cell_dofs[cells[run * run_length]].begin();
      const unsigned int *last =
        space.cell_dofs[cells[std::min((run + 1) * run_length, cells.size()) - 1]].end();
      const auto [low, high] = kernels::extremes(last - first, first);
      runs[run] = {low, high + 1};
    };
    for_indices(runs.size(), find_range, 64);
  }

  void
  NodeSweep::for_ranges(const std::function<void(Range)> &work) const
  {
    parallel_for(n_dofs, chunk, [&](const std::size_t begin, const std::size_t end) {
      work({static_cast<unsigned int>(begin), static_cast<unsigned int>(end)});
    });
  }

  CompressedRows<CellNode>
  NodeSweep::patches() const
  {
    return lists([](const CellNode place) { return place; });
  }

  UnsetVector<CellNode>
  first_cells(const ComponentDoFs &space)
  {
    UnsetVector<CellNode> chosen(space.n_dofs);
    UnsetVector<double> least(space.n_dofs);
    const NodeSweep sweep(space, space.cells, space.n_dofs);
    sweep.for_ranges([&](const NodeSweep::Range range) {
      std::fill(&chosen[range.begin], chosen.data() + range.end, CellNode{invalid, invalid});
      sweep.for_cells(range, [&](const unsigned int cell) {
        const double cell_order = sweep_order(space.geometry->centre(cell));
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (const unsigned int dof = dofs[node]; range.contains(dof))
            if (const double order = cell_order + space.shift_order({cell, node});
                chosen[dof].cell == invalid || order < least[dof])
              {
                chosen[dof] = {cell, node};
                least[dof] = order;
              }
      });
    });
    return chosen;
  }
} // namespace quasi::internal
