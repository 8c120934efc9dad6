#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_clement(const Setup &setup);
  }

  /**
   * Clément's operator: N_i(u) = (P_i u)(X_i), where P_i is the L2 projection onto the polynomials
   * of total degree l, in physical coordinates, on all cells that touch X_i. It is defined on L1
   * and agrees with Nodal on those polynomials. OperatorData::polynomial_degree sets l.
   */
  template <int dim>
  class Clement : public Operator<dim>
  {
  public:
    Clement(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_clement, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
