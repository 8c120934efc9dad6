#include "mesh/change_detector.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

namespace quasi::internal
{
  namespace
  {
    /// Cells by level and index.
    using Witnesses = std::vector<std::pair<int, int>>;

    template <int dim>
    std::vector<double>
    state_of(const DoFHandler<dim> &dof_handler, const Witnesses &witnesses)
    {
      if (!dof_handler.has_active_dofs())
        return {};
      std::vector<double> all = {1. * dof_handler.n_dofs()};
      std::vector<types::global_dof_index> indices;
      for (const auto &[level, index] : witnesses)
        {
          const typename DoFHandler<dim>::active_cell_iterator cell(
            &dof_handler.get_triangulation(), level, index, &dof_handler);
          indices.resize(cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(indices);
          all.insert(all.end(), indices.begin(), indices.end());
          for (const unsigned int v : cell->vertex_indices())
            for (unsigned int d = 0; d < dim; ++d)
              all.push_back(cell->vertex(v)[d]);
        }
      return all;
    }
  } // namespace

  template <int dim>
  ChangeDetector::ChangeDetector(const Triangulation<dim> &triangulation)
  {
    const auto notice = [this] { mesh_changed = true; };
    on_change = triangulation.signals.any_change.connect(notice);
    on_movement = triangulation.signals.mesh_movement.connect(notice);
  }

  template <int dim>
  ChangeDetector::ChangeDetector(const DoFHandler<dim> &dof_handler)
    : ChangeDetector(dof_handler.get_triangulation())
  {
    watched = &dof_handler;
    watched->subscribe(&is_alive, "quasi");

    // deal.II has no signal for a renumbering or for a vertex set by hand, so some cells stand for
    // all.
    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    Witnesses witnesses;
    for (unsigned int level = 0; level < triangulation.n_levels(); ++level)
      for (unsigned int index = 0, n = triangulation.n_raw_cells(level); index < n;
           index += (n / 64) | 1U)
        if (const TriaRawIterator<CellAccessor<dim>> cell(&triangulation, level, index);
            cell->used() && cell->is_active() && !cell->is_artificial())
          witnesses.emplace_back(level, index);
    current_state = [&dof_handler, &triangulation, witnesses] {
      return &dof_handler.get_triangulation() == &triangulation ? state_of(dof_handler, witnesses) :
                                                                  std::vector<double>();
    };
    state = current_state();
  }

  ChangeDetector::~ChangeDetector()
  {
    if (is_alive)
      watched->unsubscribe(&is_alive, "quasi");
  }

  bool
  ChangeDetector::has_changed() const
  {
    return mesh_changed || (watched != nullptr && (!is_alive || current_state() != state));
  }

  template ChangeDetector::ChangeDetector(const Triangulation<1> &);
  template ChangeDetector::ChangeDetector(const Triangulation<2> &);
  template ChangeDetector::ChangeDetector(const Triangulation<3> &);
  template ChangeDetector::ChangeDetector(const DoFHandler<1> &);
  template ChangeDetector::ChangeDetector(const DoFHandler<2> &);
  template ChangeDetector::ChangeDetector(const DoFHandler<3> &);
} // namespace quasi::internal
