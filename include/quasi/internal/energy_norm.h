#pragma once

#include <quasi/internal/coefficient.h>
#include <quasi/internal/scalar_space.h>

namespace quasi::internal
{
  /// Collective. As ScalarSpace::error_norms(), in the energy norm of an operator.
  template <int dim>
  std::vector<Error>
  energy_errors(const ScalarSpace &space,
                const EllipticOperator &equation,
                std::vector<std::vector<double>> approximations,
                const Function<dim> &function,
                const ErrorData<dim> &data);

  /// A finite element function, by the entries that this rank owns.
  template <int dim>
  struct DiscreteFunction
  {
    const hp::MappingCollection<dim> &mappings;
    const DoFHandler<dim> &dof_handler;
    const ScalarSpace &space;
    std::vector<double> values;
  };

  /// The L2 norm, the H1 seminorm and the energy norm of a function.
  using ThreeNorms = std::array<double, 3>;

  /**
   * Collective. The norms of the difference of two functions on different triangulations of one
   * domain. The Gauss rules and the @p equation are those of the @p fine mesh.
   */
  template <int dim>
  ThreeNorms
  distance_between(const DiscreteFunction<dim> &fine,
                   const DiscreteFunction<dim> &coarse,
                   const EllipticOperator &equation);
} // namespace quasi::internal
