#include "core/plan/patch_weights.h"

#include <quasi/internal/parallel.h>

namespace quasi::internal
{
  PatchWeights::PatchWeights(const ComponentDoFs &space,
                             const std::size_t block_size,
                             const Describer &describe_patch,
                             const std::function<Solver()> &make_solver)
    : starts(space.n_owned)
  {
    // The distinct patches, and where their weights begin.
    CompressedRows<unsigned int> cells;
    CompressedRows<unsigned int> nodes;
    CompressedRows<Direction> shifts;
    std::vector<std::size_t> offsets = {0};

    Memo<std::size_t> known;
    ExactKey key;
    for_each_patch(space, [&](const Patch &patch) {
      const std::size_t n_weights = patch.cells.size() * block_size;
      std::size_t first = offsets.back();
      key.clear();
      if (describe_patch(patch, key))
        {
          for (const unsigned int node : patch.nodes)
            key.add(node);
          const auto found = known.find(key);
          found != known.end() ? void(first = found->second) : remember(known, key, first);
        }
      if (first == offsets.back())
        {
          cells.push_back(patch.cells);
          nodes.push_back(patch.nodes);
          shifts.push_back(patch.shifts);
          offsets.push_back(first + patch.nodes.size() * n_weights);
        }
      for (std::size_t i = 0; i < patch.nodes.size(); ++i)
        starts[space.cell_dofs[patch.cells[0]][patch.nodes[i]]] = first + i * n_weights;
    });

    weights.resize(offsets.back());
    parallel_for(cells.size(), cells.size() / 32 + 64,
                 [&](const std::size_t begin, const std::size_t end) {
                   const Solver solve = make_solver();
                   Patch patch;
                   for (std::size_t p = begin; p < end; ++p)
                     {
                       patch.cells.assign(cells[p].begin(), cells[p].end());
                       patch.nodes.assign(nodes[p].begin(), nodes[p].end());
                       patch.shifts.assign(shifts[p].begin(), shifts[p].end());
                       solve(patch, &weights[offsets[p]]);
                     }
                 });
  }
} // namespace quasi::internal
