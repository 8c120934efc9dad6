#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_long_edges(const Setup &setup);
  }

  /**
   * Apel's E_h: N_i(u) = (P_i u)(X_i), where P_i is the L2 projection on the segment through X_i
   * that is parallel to OperatorData::axis and one layer long. All nodes of one height use the same
   * layer. It needs traces on such lines. It reproduces P_k and keeps Dirichlet data on the sides.
   *
   * Throws ExcNotLayered, naming a cell, unless the mesh is layered and allows that rule.
   */
  template <int dim>
  class LongEdges : public Operator<dim>
  {
  public:
    LongEdges(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_long_edges, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
