#pragma once

#include "base/common.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>

namespace quasi::internal
{
  /// Notices that a mesh has changed, or that its degrees of freedom were numbered anew.
  template <int dim>
  class ChangeDetector
  {
  public:
    explicit ChangeDetector(const DoFHandler<dim> &dof_handler)
      : dof_handler(dof_handler)
    {
      const auto notice = [this] { mesh_changed = true; };
      auto &signals = dof_handler.get_triangulation().signals;
      on_change = signals.any_change.connect(notice);
      on_movement = signals.mesh_movement.connect(notice);

      // deal.II has no signal for a renumbering, so some cells stand for all.
      const unsigned int stride = dof_handler.get_triangulation().n_active_cells() / 32 + 1;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->active_cell_index() % stride == 0)
          witnesses.push_back({cell->level(), cell->index()});
      numbering = current_numbering();
    }

    bool
    has_changed() const
    {
      return mesh_changed || !dof_handler.has_active_dofs() || current_numbering() != numbering;
    }

  private:
    std::vector<types::global_dof_index>
    current_numbering() const
    {
      std::vector<types::global_dof_index> all = {dof_handler.n_dofs()};
      for (const auto &[level, index] : witnesses)
        {
          const typename DoFHandler<dim>::active_cell_iterator cell(
            &dof_handler.get_triangulation(), level, index, &dof_handler);
          std::vector<types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(indices);
          all.insert(all.end(), indices.begin(), indices.end());
        }
      return all;
    }

    const DoFHandler<dim> &dof_handler;
    bool mesh_changed = false;
    boost::signals2::scoped_connection on_change;
    boost::signals2::scoped_connection on_movement;
    std::vector<std::pair<int, int>> witnesses;
    std::vector<types::global_dof_index> numbering;
  };

} // namespace quasi::internal
