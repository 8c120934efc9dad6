#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_small_faces(const Setup &setup);
  }

  /**
   * Apel's S_h, for needles along OperatorData::axis: N_i(u) = (P_i u)(X_i), where P_i is the L2
   * projection on the cross-section through X_i, perpendicular to the axis, of one column of cells.
   * It reproduces P_k and keeps Dirichlet data on the ends.
   *
   * Throws ExcNotLayered, naming a cell, unless the mesh is layered along the axis.
   */
  template <int dim>
  class SmallFaces : public Operator<dim>
  {
  public:
    SmallFaces(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_small_faces, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
