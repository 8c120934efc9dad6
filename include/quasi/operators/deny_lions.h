#pragma once

// The polynomials of the lemma of Deny and Lions. They have a total degree l of at most 4, or 2 on
// tetrahedra, and commute with differentiation. Both read values only: derivatives are those of the
// cellwise L2 projection of degree 2l + 4.

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_averaged_taylor(const Setup &setup);

    Method
    prepare_verfuerth(const Setup &setup);
  } // namespace internal

  /**
   * On each cell, the mean of the Taylor polynomials about its points. The weight is the l-th power
   * of the cell's bubble function. l is OperatorData::polynomial_degree, by default that of the
   * element.
   */
  template <int dim>
  using AveragedTaylor =
    internal::OperatorOf<dim, internal::prepare_averaged_taylor, internal::Elements::any>;

  /**
   * On each cell, the polynomial whose derivatives up to order l have the same means as those of
   * the data. l is as for AveragedTaylor. The result is exact for data up to degree 2l + 4, and
   * converges to Verfürth's for smooth ones.
   */
  template <int dim>
  using Verfuerth = internal::OperatorOf<dim, internal::prepare_verfuerth, internal::Elements::any>;

  /// The same polynomials as functions, which are defined on a whole patch and beyond.
  template <int dim>
  class DenyLions
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;

    /// Collective. The DoFHandler only stands for its mesh.
    DenyLions(const Mappings<dim> &mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const Data<dim> &data);

    /// It suits every patch that is star-shaped with respect to @p cell.
    std::unique_ptr<dealii::Function<dim>>
    averaged_taylor(const Cell &cell, unsigned int degree) const;

    /// The means are taken over all of @p patch, which consists of owned and ghost cells.
    std::unique_ptr<dealii::Function<dim>>
    verfuerth(const std::vector<Cell> &patch, unsigned int degree) const;

  private:
    struct State;
    std::shared_ptr<const State> state;
  };
} // namespace quasi
