#include "core/plan/patches.h"

#include "core/plan/local_functionals.h"

#include <algorithm>

namespace quasi::internal
{
  void
  for_each_cell_batch(const Setup &setup, const std::function<void(Batch &)> &visit)
  {
    const Geometry &geometry = *setup.space.geometry;
    for (const CellGroup &group : cell_groups(setup.space, setup.space.cells))
      {
        const LocalFunctionals functionals(
          {LocalFunctionals::Kind::load, group.cell_map, group.element, group.region(), 0},
          setup.n_quadrature_points);
        functionals.sampler().run(geometry, group.cells, nullptr, [&](Batch &batch) {
          batch.compute_metric();
          visit(batch);
        });
      }
  }

  std::vector<double>
  cell_volumes(const ComponentDoFs &space, const std::vector<unsigned int> &cells)
  {
    std::vector<double> volumes(space.n_cells());
    for (const CellGroup &group : cell_groups(space, cells))
      Sampler(*group.cell_map, *group.element, group.region(), (3 * group.cell_map->degree + 1) / 2)
        .run(*space.geometry, group.cells, nullptr, [&](Batch &batch) {
          batch.compute_metric();
          for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
            for (std::size_t i = lane; i < batch.size(); i += batch.n_lanes())
              volumes[batch.cells[lane]] += batch.JxW()[i];
        });
    return volumes;
  }
} // namespace quasi::internal
