#include <quasi/operators/operator.h>

#include "data/sampler.h"
#include "mesh/change_detector.h"
#include "operators/method.h"

namespace quasi
{
  namespace
  {
    void
    check_constraints(const AffineConstraints<double> &constraints, const std::size_t n_dofs)
    {
      for (const auto &line : constraints.get_lines())
        {
          types::global_dof_index largest = line.index;
          for (const auto &entry : line.entries)
            largest = std::max(largest, entry.first);
          AssertThrow(largest < n_dofs, ExcInvalidInput(internal::text(
                                          "The constraints name degree of freedom ", largest,
                                          ", but the DoFHandler has only ", n_dofs, ".")));
        }
    }

    void
    check_boundaries(const internal::Space &space, std::set<types::boundary_id> ids)
    {
      for (const internal::BoundaryFace &face : space.boundary)
        ids.erase(face.id);
      AssertThrow(ids.empty(), ExcInvalidInput(internal::text(
                                 "No face has the Dirichlet boundary id ", *ids.begin(), ".")));
    }
  } // namespace

  template <int dim>
  struct Operator<dim>::State
  {
    std::size_t n_dofs = 0;
    AffineConstraints<double> constraints;
    std::vector<Singularity<dim>> singularities;
    std::unique_ptr<internal::Method> method;
    std::optional<internal::ChangeDetector<dim>> detector;
  };

  template <int dim>
  Operator<dim>::Operator(const internal::Recipe recipe,
                          const Mappings<dim> &mapping,
                          const DoFHandler<dim> &dof_handler,
                          const AffineConstraints<double> &constraints,
                          const AdditionalData &data)
    : state(std::make_unique<State>())
  {
    const internal::Space space(mapping, dof_handler);
    internal::check_point_count(data.n_quadrature_points);
    check_constraints(constraints, space.n_dofs);
    check_boundaries(space, data.dirichlet_boundaries);

    state->n_dofs = space.n_dofs;
    state->constraints.copy_from(constraints);
    state->constraints.close();
    state->singularities = data.singularities;
    state->detector.emplace(dof_handler);
    state->method =
      recipe({space, state->constraints, data.dirichlet_boundaries, internal::pad(data.axis),
              data.polynomial_degree, data.n_quadrature_points});
  }

  template <int dim>
  Operator<dim>::Operator(Operator &&) noexcept = default;

  template <int dim>
  Operator<dim> &
  Operator<dim>::operator=(Operator &&) noexcept = default;

  template <int dim>
  Operator<dim>::~Operator() = default;

  template <int dim>
  void
  Operator<dim>::interpolate(const Function<dim> &function, Vector<double> &result) const
  {
    AssertThrow(!state->detector->has_changed(),
                ExcInvalidInput("The mesh or its degrees of freedom have changed since the "
                                "operator was prepared. Prepare it again."));
    AssertThrow(result.size() == state->n_dofs,
                ExcInvalidInput(internal::text("The vector has ", result.size(),
                                               " entries, but the space has ", state->n_dofs,
                                               " degrees of freedom.")));
    Vector<double> coefficients =
      state->method->apply(*internal::function_source(function, state->singularities));
    state->constraints.distribute(coefficients);
    std::copy(coefficients.begin(), coefficients.end(), result.begin());
  }

  template class Operator<1>;
  template class Operator<2>;
  template class Operator<3>;
} // namespace quasi
