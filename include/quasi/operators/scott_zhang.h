#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_scott_zhang(const Setup &setup);
  }

  /**
   * The operator of Scott and Zhang: N_i(u) = (P_i u)(X_i), where P_i is the L2 projection, in
   * reference coordinates, on the cell if X_i is interior to it, and else on one face through X_i.
   * That face is on OperatorData::dirichlet_boundaries if possible, else on the boundary if
   * possible.
   *
   * It needs traces on faces. It reproduces V_h and keeps Dirichlet data that are traces of V_h.
   */
  template <int dim>
  class ScottZhang : public Operator<dim>
  {
  public:
    ScottZhang(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_scott_zhang, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
