#pragma once

#include "core/linear_algebra/partitioner.h"

#include <deal.II/dofs/dof_handler.h>

namespace quasi::internal
{
  /// What a DoFHandler has on each active cell, by active_cell_index().
  struct CellElements
  {
    template <int dim, int spacedim>
    explicit CellElements(const DoFHandler<dim, spacedim> &dof_handler);

    /// The active_fe_index(), and 0 for an artificial cell.
    unsigned int
    fe_index(const std::size_t cell) const
    {
      return fe_indices.empty() ? 0 : fe_indices[cell];
    }

    bool
    is_owned(const std::size_t cell) const
    {
      return owners.empty() || owners[cell] == Owner::this_rank;
    }

    bool
    is_artificial(const std::size_t cell) const
    {
      return !owners.empty() && owners[cell] == Owner::unknown;
    }

    std::size_t n_cells;

  private:
    enum class Owner : unsigned char
    {
      this_rank,
      neighbour,
      unknown
    };

    /// Empty if there is one element, and one rank.
    std::vector<unsigned int> fe_indices;
    std::vector<Owner> owners;
  };

  /// Rows of the lengths that read_cell_indices() gives, with their entries unset.
  CompressedRows<unsigned int>
  unset_cell_indices(const CellElements &cells,
                     const std::vector<bool> &is_included,
                     const std::vector<std::vector<unsigned int>> &chosen);

  /**
   * For each cell that @p is_included, the local indices in the @p partitioner of some of its
   * degrees of freedom. `chosen[active_fe_index()]` lists their numbers on the cell.
   */
  template <int dim, int spacedim>
  CompressedRows<unsigned int>
  read_cell_indices(const DoFHandler<dim, spacedim> &dof_handler,
                    const CellElements &cells,
                    const Partitioner &partitioner,
                    const std::vector<bool> &is_included,
                    const std::vector<std::vector<unsigned int>> &chosen);
} // namespace quasi::internal
