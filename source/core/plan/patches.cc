#include "core/plan/patches.h"

#include "core/plan/local_functionals.h"

#include <algorithm>

namespace quasi::internal
{
  void
  for_each_patch(const ComponentDoFs &space, const std::function<void(const Patch &)> &visit)
  {
    const CompressedRows<CellNode> users = space.patches();
    std::vector<Patch> patches;
    std::vector<std::pair<unsigned int, unsigned int>> order;
    for (const unsigned int cell : space.cells)
      {
        std::size_t n_patches = 0;
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        patches.resize(std::max(patches.size(), dofs.size()));
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (space.owns(dofs[node]) && users[dofs[node]][0].cell == cell &&
              users[dofs[node]][0].node == node)
            {
              // The next patch is only a draft until it turns out to be new.
              Patch &draft = patches[n_patches];
              draft.cells.clear();
              draft.nodes.clear();
              draft.shifts.clear();
              for (const CellNode &user : users[dofs[node]])
                {
                  draft.cells.push_back(user.cell);
                  if (space.touches_seam(cell))
                    draft.shifts.push_back(space.shift(user));
                }
              const auto same =
                std::find_if(patches.begin(), patches.end(), [&](const Patch &patch) {
                  return patch.cells == draft.cells && patch.shifts == draft.shifts;
                });
              n_patches += &*same == &draft ? 1 : 0;
              same->nodes.push_back(node);
            }
        // In the order of the DoFs, an operator reads the weights of its patches front to back.
        order.clear();
        for (std::size_t p = 0; p < n_patches; ++p)
          order.emplace_back(dofs[patches[p].nodes[0]], p);
        std::sort(order.begin(), order.end());
        for (const auto &[dof, p] : order)
          visit(patches[p]);
      }
  }

  std::vector<CellNode>
  first_cells(const ComponentDoFs &space)
  {
    std::vector<double> order(space.n_cells());
    const auto order_of = [&](const CellNode &place) {
      return order[place.cell] + space.shift_order(place);
    };
    std::vector<CellNode> chosen(space.n_dofs, {invalid, invalid});
    for (const unsigned int cell : space.cells)
      {
        order[cell] = sweep_order(space.geometry->centre(cell));
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (CellNode &best = chosen[dofs[node]];
              best.cell == invalid || order_of({cell, node}) < order_of(best))
            best = {cell, node};
      }
    return chosen;
  }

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
