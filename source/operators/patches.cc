#include "operators/patches.h"

#include "operators/probe.h"

#include <algorithm>

namespace quasi::internal
{
  void
  for_each_patch(const Space &space, const std::function<void(const Patch &)> &visit)
  {
    const Lists<CellNode> users = space.patches();
    std::vector<Patch> patches;
    std::vector<unsigned int> cells;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      {
        patches.clear();
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (users[dofs[node]][0].cell == cell)
            {
              cells.clear();
              for (const CellNode &user : users[dofs[node]])
                cells.push_back(user.cell);
              const auto same =
                std::find_if(patches.begin(), patches.end(),
                             [&](const Patch &patch) { return patch.cells == cells; });
              (same != patches.end() ? *same : patches.emplace_back(Patch{cells, {}}))
                .nodes.push_back(node);
            }
        std::for_each(patches.begin(), patches.end(), visit);
      }
  }

  void
  for_each_cell_batch(const Setup &setup,
                      const std::function<unsigned int(unsigned int)> &moment_degree,
                      const std::function<void(Batch &)> &visit)
  {
    const Geometry &geometry = *setup.space.geometry;
    for (const std::vector<unsigned int> &cells : setup.space.uniform_groups())
      {
        const unsigned int first = cells[0];
        const Probe probe({Probe::Kind::moments, geometry.cell_maps[first],
                           setup.space.elements[first], Region::whole(geometry.shape(first)),
                           moment_degree(first)},
                          setup.n_quadrature_points);
        probe.sampler().run(geometry, cells, {}, [&](Batch &batch) {
          batch.compute_metric();
          visit(batch);
        });
      }
  }

  void
  for_each_cell_batch(const Setup &setup, const std::function<void(Batch &)> &visit)
  {
    for_each_cell_batch(
      setup, [](unsigned int) { return 0U; }, visit);
  }
} // namespace quasi::internal
