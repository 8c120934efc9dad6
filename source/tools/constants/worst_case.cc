#include <quasi/measure/worst_case.h>

#include <quasi/internal/parallel.h>

#include "core/plan/engine.h"
#include "tools/constants/worst_case_core.h"

namespace quasi
{
  template <int dim>
  struct WorstCase<dim>::State
  {
    std::shared_ptr<const internal::WorstCaseCore> core;
    const Triangulation<dim> *triangulation;

    Constant<dim>
    constant(const typename Triangulation<dim>::active_cell_iterator &cell,
             const Estimate &estimate,
             const bool refine) const
    {
      AssertThrow(cell.state() == IteratorState::valid &&
                    &cell->get_triangulation() == triangulation,
                  ExcInvalidInput("The cell is not one of the operator's mesh."));
      Constant<3> found = core->constant(cell->active_cell_index(), estimate, refine);
      return {found.value,
              found.coarse_value,
              found.degrees,
              found.settled,
              found.lacks_traces,
              std::move(found.patch),
              [function = std::move(found.worst_function)](const unsigned int on,
                                                           const Point<dim> &point) {
                return function(on, internal::pad(point));
              },
              found.misses_short_scales};
    }
  };

  template <int dim>
  WorstCase<dim>::WorstCase(const Operator<dim> &op, const WorstCaseData<dim> &data)
  {
    using namespace internal;
    const DoFHandler<dim> &dof_handler = op.get_dof_handler();
    AssertThrow(
      op.engine->is_linear(),
      ExcInvalidInput(
        "A bounded or conservative operator is not linear, so its constants are no eigenvalues."));
    AssertThrow(!op.engine->selection().partitioner->communicator.is_parallel(),
                ExcInvalidInput("Worst-case constants need the whole mesh on one rank."));
    AssertThrow(!data.degrees || ((*data.degrees)[0] < (*data.degrees)[1] &&
                                  (*data.degrees)[1] <= (dim == 1 ? 400 : 64)),
                ExcInvalidInput(text("The enrichment needs two rising degrees, up to ",
                                     dim == 1 ? 400 : 64, ".")));
    AssertThrow(std::isnormal(data.edge_direction.norm()) && std::isfinite(data.edge_point.norm()),
                ExcInvalidInput("The edge needs a finite point, and a direction other than zero."));
    WorstCaseData<3> options{data.degrees,
                             data.piecewise,
                             data.tolerance,
                             unit_symmetric_tensor<3>(),
                             data.boundary_values,
                             data.dirichlet_boundaries,
                             data.short_scales,
                             pad(data.edge_point),
                             pad(data.edge_direction)};
    for (unsigned int d = 0; d < dim; ++d)
      options.axes[d] = pad(data.axes[d]);
    AssertThrow(
      (options.axes * transpose(options.axes) - Tensor<2, 3>(unit_symmetric_tensor<3>())).norm() <
        1e-12,
      ExcInvalidInput("The axes must be orthonormal."));
    state = std::make_shared<const State>(
      State{std::make_shared<const WorstCaseCore>(
              op.engine, ComponentDoFs::scalar(op.get_mapping(), dof_handler), options),
            &dof_handler.get_triangulation()});
  }

  template <int dim>
  Constant<dim>
  WorstCase<dim>::constant(const typename Triangulation<dim>::active_cell_iterator &cell,
                           const Estimate &estimate) const
  {
    return state->constant(cell, estimate, /*refine=*/false);
  }

  template <int dim>
  std::vector<Constant<dim>>
  WorstCase<dim>::constants(
    const std::vector<typename Triangulation<dim>::active_cell_iterator> &cells,
    const Estimate &estimate) const
  {
    std::vector<Constant<dim>> all(cells.size());
    internal::parallel_for(cells.size(), 1, [&](const std::size_t i, std::size_t /*end*/) {
      all[i] = constant(cells[i], estimate);
    });
    return all;
  }

  template <int dim>
  Constant<dim>
  WorstCase<dim>::refined_constant(const typename Triangulation<dim>::active_cell_iterator &cell,
                                   const Estimate &estimate) const
  {
    return state->constant(cell, estimate, /*refine=*/true);
  }

  template class WorstCase<1>;
  template class WorstCase<2>;
  template class WorstCase<3>;
} // namespace quasi
