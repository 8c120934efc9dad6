#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_oswald(const Setup &setup);
  }

  /**
   * Oswald's operator: N_i(u) = (P_K u)(X_i), where P_K is the L2 projection, in reference
   * coordinates, on one cell K that touches X_i. It is defined on L1 and reproduces V_h.
   */
  template <int dim>
  class Oswald : public Operator<dim>
  {
  public:
    Oswald(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_oswald, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
