#pragma once

#include <quasi/operators/operator.h>

#include <set>

namespace quasi
{
  namespace internal
  {
    /**
     * The owned entries of a load vector: on cells if @p boundary_ids is null. @p check_result is
     * called with the owned indices before any data are sampled.
     */
    template <int dim>
    std::vector<double>
    load_vector(const Mappings<dim> &mapping,
                const dealii::DoFHandler<dim> &dof_handler,
                const Data<dim> &data,
                const std::set<dealii::types::boundary_id> *boundary_ids,
                const dealii::AffineConstraints<double> &constraints,
                const OperatorData<dim> &options,
                const std::function<void(const dealii::IndexSet &)> &check_result);
  } // namespace internal

  /**
   * In place of VectorTools::create_right_hand_side() for data that jump, have layers or are
   * unbounded. Overwrites @p result with the load vector
   *
   *     b_i = integral over the domain of f phi_i.
   *
   * No quadrature is passed. Smooth data get a Gauss rule with the degree plus 3 points per
   * direction, and more on curved cells. That rule is graded geometrically towards the
   * singularities that a RoughFunction or the @p options declare, and split at declared jumps. For
   * an ExpressionFunction the jumps, kinks, powers and layers are found from the formula. A finite
   * element field on the same or a nested mesh of affine cells is integrated exactly.
   *
   * The grading has to stop where floating-point numbers no longer separate the points from the
   * singularity. The error of the part beyond is estimated: in 2D it is 1e-6 for r^(-1.5), and 1e-4
   * for r^(-1.7). If it exceeds 1e-3 of the largest entry, as for r^(-2), the function
   * throws ExcNonFiniteValue. The error of the Gauss rules elsewhere is not estimated.
   *
   * The entries of constrained degrees of freedom are added to those of their masters and set to
   * zero, as in AffineConstraints::condense(). Inhomogeneities are ignored, since their share of
   * the load needs the matrix.
   *
   * The elements are those of Operator, continuous or not. Of the @p options, those for quadrature
   * points, singularities, components and materials apply; entries that they leave out are zero. On
   * a parallel triangulation this is collective, and ghost entries are valid afterwards. The sums
   * do not depend on the number of threads. After an exception @p result is as it was.
   *
   * @code
   * const quasi::ExpressionFunction<2> f("1 / r");
   * dealii::Vector<double> load(dof_handler.n_dofs());
   * quasi::create_right_hand_side(mapping, dof_handler, f, load, constraints);
   * @endcode
   */
  template <int dim, typename VectorType>
  void
  create_right_hand_side(
    const internal::NotDeduced<Mappings<dim>> &mapping,
    const dealii::DoFHandler<dim> &dof_handler,
    const internal::NotDeduced<Data<dim>> &data,
    VectorType &result,
    const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
    const OperatorData<dim> &options = {})
  {
    const std::vector<double> values = internal::load_vector<dim>(
      mapping, dof_handler, data, nullptr, constraints, options,
      [&](const dealii::IndexSet &owned) { internal::check_writable(result, owned); });
    internal::write_owned(values.data(), result);
  }

  /**
   * In place of VectorTools::create_boundary_right_hand_side(). Overwrites @p result with
   *
   *     b_i = integral of g phi_i over the faces with one of the boundary ids,
   *
   * or over the whole boundary if @p boundary_ids is empty. The quadrature and all else are as in
   * create_right_hand_side(). Throws ExcInvalidInput for an id that no face has, and for an element
   * that has no nodes on its faces, such as FE_DGQ(0).
   *
   * @code
   * const quasi::ExpressionFunction<2> flux("x^(-1/3)");
   * quasi::create_boundary_right_hand_side(mapping, dof_handler, flux, load, {2}, constraints);
   * @endcode
   */
  template <int dim, typename VectorType>
  void
  create_boundary_right_hand_side(
    const internal::NotDeduced<Mappings<dim>> &mapping,
    const dealii::DoFHandler<dim> &dof_handler,
    const internal::NotDeduced<Data<dim>> &data,
    VectorType &result,
    const std::set<dealii::types::boundary_id> &boundary_ids = {},
    const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
    const OperatorData<dim> &options = {})
  {
    const std::vector<double> values = internal::load_vector<dim>(
      mapping, dof_handler, data, &boundary_ids, constraints, options,
      [&](const dealii::IndexSet &owned) { internal::check_writable(result, owned); });
    internal::write_owned(values.data(), result);
  }
} // namespace quasi
