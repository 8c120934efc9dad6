#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_nodal(const Setup &setup);
  }

  /**
   * Lagrange interpolation: N_i(u) = u(X_i). It reproduces V_h and needs a finite value at every
   * node.
   */
  template <int dim>
  class Nodal : public Operator<dim>
  {
  public:
    Nodal(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_nodal, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
