#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_l2_projection(const Setup &setup);
  }

  /**
   * The global L2 projection onto the functions that satisfy the constraints, for comparison. Each
   * application solves with the mass matrix until every coefficient has settled to rounding.
   */
  template <int dim>
  class L2Projection : public Operator<dim>
  {
  public:
    L2Projection(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_l2_projection, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
