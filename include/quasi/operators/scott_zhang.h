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
   * The operator of Scott and Zhang, in the notation of Operator:
   *
   *     N_i(u) = (P_i u)(X_i),
   *
   * where P_i is the L2 projection onto the shape functions on a set sigma_i, taken in reference
   * coordinates. For a node inside a cell, sigma_i is that cell. For any other node it is one face
   * through X_i: a face of the OperatorData::dirichlet_boundaries if there is one, else a boundary
   * face if there is one. OperatorData::diffusion restricts the choice to the cells with the
   * greatest coefficient.
   *
   * The data need traces on faces, as functions in H1 have. The operator reproduces V_h. If u
   * equals a finite element function on the Dirichlet boundary, then Q u = u there.
   *
   * @code
   * quasi::OperatorData<dim> options;
   * options.dirichlet_boundaries = {0};
   * const quasi::ScottZhang<dim> op(mapping, dof_handler, constraints, options);
   * op.interpolate(function, vector);
   * @endcode
   *
   * Source: L. R. Scott and S. Zhang, "Finite element interpolation of nonsmooth functions
   * satisfying boundary conditions", Math. Comp. 54 (1990).
   */
  template <int dim>
  class ScottZhang : public Operator<dim>
  {
  public:
    ScottZhang(const Mappings<dim> &mapping,
               const dealii::DoFHandler<dim> &dof_handler,
               const AnyConstraints &constraints = {},
               const OperatorData<dim> &data = {})
      : Operator<dim>(internal::prepare_scott_zhang, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
