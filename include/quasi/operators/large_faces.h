#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_large_faces(const Setup &setup);
  }

  /**
   * Apel's L_h, for cells that are flat in the direction of OperatorData::axis. It is SmallFaces
   * with the added rule that nodes above one another use the same column, which makes it stable in
   * H1.
   *
   * Throws ExcNotLayered, naming a cell, unless the mesh is layered and allows that rule.
   */
  template <int dim>
  class LargeFaces : public Operator<dim>
  {
  public:
    LargeFaces(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_large_faces, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
