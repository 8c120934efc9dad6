#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_clement_fe(const Setup &setup);
  }

  /**
   * Clément's operator with finite element functions: N_i(u) = (P_i u)(X_i), where P_i is the L2
   * projection onto V_h restricted to the cells that touch X_i. It is defined on L1 and reproduces
   * V_h. A non-affine cell counts with its reference measure, scaled to its volume.
   */
  template <int dim>
  class ClementFE : public Operator<dim>
  {
  public:
    ClementFE(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_clement_fe, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
