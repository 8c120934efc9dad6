#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_ern_guermond(const Setup &setup);
  }

  /**
   * The operator of Ern and Guermond: N_i(u) is the arithmetic mean of (P_K u)(X_i) over the cells
   * K that touch X_i, where P_K is the L2 projection on K in reference coordinates. It is defined
   * on L1 and reproduces V_h.
   */
  template <int dim>
  class ErnGuermond : public Operator<dim>
  {
  public:
    ErnGuermond(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_ern_guermond, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
