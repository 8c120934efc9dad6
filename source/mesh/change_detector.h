#pragma once

#include "base/common.h"

#include <deal.II/dofs/dof_handler.h>

#include <atomic>
#include <functional>

namespace quasi::internal
{
  /// Notices that a mesh has changed, or that its degrees of freedom were numbered anew.
  class ChangeDetector
  {
  public:
    template <int dim>
    explicit ChangeDetector(const Triangulation<dim> &triangulation);

    template <int dim>
    explicit ChangeDetector(const DoFHandler<dim> &dof_handler);

    ChangeDetector(const ChangeDetector &) = delete;

    ChangeDetector &
    operator=(const ChangeDetector &) = delete;

    ~ChangeDetector();

    bool
    has_changed() const;

    /// Whether it watches a DoFHandler that still exists.
    bool
    has_dof_handler() const
    {
      return is_alive;
    }

  private:
    const Subscriptor *watched = nullptr;
    std::atomic<bool> is_alive = false;
    bool mesh_changed = false;
    boost::signals2::scoped_connection on_change;
    boost::signals2::scoped_connection on_movement;

    /// Numbers that describe some cells of the DoFHandler.
    std::function<std::vector<double>()> current_state;
    std::vector<double> state;
  };
} // namespace quasi::internal
