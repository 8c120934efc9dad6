#include "core/dofs/cell_indices.h"

#include <quasi/internal/compatibility.h>

#include "core/base/dimensions.h"
#include "core/geometry/cell_runs.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

namespace quasi::internal
{
  CompressedRows<unsigned int>
  unset_cell_indices(const CellElements &cells,
                     const std::vector<bool> &is_included,
                     const std::vector<std::vector<unsigned int>> &chosen)
  {
    return CompressedRows<unsigned int>::with_lengths(cells.n_cells, [&](const std::size_t cell) {
      return is_included[cell] ? chosen[cells.fe_index(cell)].size() : 0;
    });
  }

  template <int dim, int spacedim>
  CellElements::CellElements(const DoFHandler<dim, spacedim> &dof_handler)
    : n_cells(dof_handler.get_triangulation().n_active_cells())
  {
    if (dof_handler.get_fe_collection().size() == 1 &&
        !Communicator(mpi_communicator_of(dof_handler)).is_parallel())
      return;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_indices.push_back(cell->is_artificial() ? 0 : cell->active_fe_index());
        owners.push_back(cell->is_artificial() ? Owner::unknown :
                         cell->is_ghost()      ? Owner::neighbour :
                                                 Owner::this_rank);
      }
  }

  template <int dim, int spacedim>
  CompressedRows<unsigned int>
  read_cell_indices(const DoFHandler<dim, spacedim> &dof_handler,
                    const CellElements &cells,
                    const Partitioner &partitioner,
                    const std::vector<bool> &is_included,
                    const std::vector<std::vector<unsigned int>> &chosen)
  {
    CompressedRows<unsigned int> rows = unset_cell_indices(cells, is_included, chosen);
    const Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
    for_cell_runs(triangulation, [&](const CellRun &run) {
      std::vector<GlobalIndex> indices;
      unsigned int fe_index = invalid;
      for (unsigned int i = 0, cell = run.first; i < run.indices.size(); ++i, ++cell)
        if (rows[cell].size() > 0)
          {
            if (std::exchange(fe_index, cells.fe_index(cell)) != cells.fe_index(cell))
              indices.resize(dof_handler.get_fe(fe_index).n_dofs_per_cell());
            DoFCellAccessor<dim, spacedim, false>(&triangulation, run.level, run.indices[i],
                                                  &dof_handler)
              .get_dof_indices(indices);
            unsigned int *row = rows.data(cell);
            for (const unsigned int number : chosen[fe_index])
              *row++ = partitioner.local(indices[number]);
          }
    });
    return rows;
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template CellElements::CellElements(const DoFHandler<dim, spacedim> &);                          \
  template CompressedRows<unsigned int> read_cell_indices(                                         \
    const DoFHandler<dim, spacedim> &, const CellElements &, const Partitioner &,                  \
    const std::vector<bool> &, const std::vector<std::vector<unsigned int>> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
