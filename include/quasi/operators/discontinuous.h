#pragma once

// The operators of Angermann and Henke, "Interpolation, Projection and Hierarchical Bases in
// Discontinuous Galerkin Methods". They work cell by cell and are meant for discontinuous elements.
// On a continuous one each shared node takes the mean of its cells.

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_cellwise_projection(const Setup &setup);

    Method
    prepare_discrete_projection(const Setup &setup);

    Method
    prepare_embedded_projection(const Setup &setup);

    Method
    prepare_fluctuation(const Setup &setup);
  } // namespace internal

  /// The L2 projection on each cell, in physical coordinates.
  template <int dim>
  using CellwiseProjection =
    internal::OperatorOf<dim, internal::prepare_cellwise_projection, internal::Elements::any>;

  /// The projection in the inner product of Lumping. This is interpolation in the element's nodes.
  template <int dim>
  using DiscreteProjection =
    internal::OperatorOf<dim, internal::prepare_discrete_projection, internal::Elements::any>;

  /**
   * P^{K,k} on hypercubes: the projection, in the inner product of Lumping, onto the basis
   * functions of the EmbeddedNodes of degree K. It keeps the values at those nodes and is zero at
   * the others, so it does not reproduce constants. K is OperatorData::polynomial_degree. By
   * default it is 1 for nodes that include the ends, and else (k - 2)/2.
   */
  template <int dim>
  using EmbeddedProjection =
    internal::OperatorOf<dim, internal::prepare_embedded_projection, internal::Elements::any>;

  /// The DiscreteProjection minus the EmbeddedProjection.
  template <int dim>
  using Fluctuation =
    internal::OperatorOf<dim, internal::prepare_fluctuation, internal::Elements::any>;
} // namespace quasi
