#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_weighted_mean(const Setup &setup);
  }

  /**
   * Carstensen's weighted mean: N_i(u) = (u, phi_i) / (1, phi_i), for elements of degree 1 only. It
   * keeps the bounds and the integral of u, but it reproduces only constants. At hanging nodes and
   * periodic faces, phi_i is the basis function of the constrained space.
   */
  template <int dim>
  class WeightedMean : public Operator<dim>
  {
  public:
    WeightedMean(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_weighted_mean, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
