#pragma once

#include <quasi/internal/common.h>
#include <quasi/internal/parallel.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

#include <algorithm>
#include <numeric>

namespace quasi::internal
{
  /// Active cells of one level that follow one another in the order of active_cell_index().
  struct CellRun
  {
    int level;

    /// The CellAccessor::index() of each cell.
    std::vector<int> indices;

    /// The active_cell_index() of the first cell.
    unsigned int first;
  };

  /// The loop over all active cells on several threads, which deal.II's iterators do not allow.
  template <int dim, int spacedim>
  void
  for_cell_runs(const Triangulation<dim, spacedim> &triangulation,
                const std::function<void(const CellRun &)> &visit)
  {
    for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
      if (const std::size_t n_active = triangulation.n_active_cells(level); n_active > 0)
        parallel_for(triangulation.n_raw_cells(level), 2048,
                     [&](const std::size_t begin, const std::size_t end) {
                       CellRun run{static_cast<int>(level), std::vector<int>(end - begin), 0};
                       const auto cell = [&](const int index) {
                         return CellAccessor<dim, spacedim>(&triangulation, run.level, index);
                       };
                       std::iota(run.indices.begin(), run.indices.end(), begin);
                       if (n_active < triangulation.n_raw_cells(level))
                         run.indices.erase(std::remove_if(run.indices.begin(), run.indices.end(),
                                                          [&](const int index) {
                                                            return !cell(index).used() ||
                                                                   cell(index).has_children();
                                                          }),
                                           run.indices.end());
                       if (run.indices.empty())
                         return;
                       run.first = cell(run.indices[0]).active_cell_index();
                       visit(run);
                     });
  }
} // namespace quasi::internal
