#pragma once

#include <quasi/internal/compatibility.h>
#include <quasi/measure/error_norms.h>
#include <quasi/operators/operator.h>

#include <map>

namespace quasi
{
  /// The problem `-div(a grad u) + c u = f`, for residual_estimator(). An empty function is zero,
  /// but an empty #diffusion is 1.
  template <int dim>
  struct ResidualData
  {
    using Coefficient = std::function<double(const dealii::Point<dim> &)>;

    /// A function of a point, and of the material id of the cell from which it is seen.
    template <typename Value>
    using ByMaterial = std::function<Value(const dealii::Point<dim> &, dealii::types::material_id)>;

    /// `a du/dn + robin * u = flux`.
    struct NaturalBoundary
    {
      /// The flux, as a function of a point and of the outer normal there.
      std::function<double(const dealii::Point<dim> &, const dealii::Tensor<1, dim> &)> flux;
      Coefficient robin;
    };

    Coefficient right_hand_side;
    Coefficient reaction;
    /// An id that no face has is an error. All other boundaries have exact Dirichlet data.
    std::map<dealii::types::boundary_id, NaturalBoundary> natural_boundaries;
    /// Where quadrature is to be graded.
    std::vector<Singularity<dim>> singularities;
    /**
     * Whether the estimator has h/p in place of h, where p is the degree. Source: J. M. Melenk and
     * B. Wohlmuth, "On residual-based a posteriori error estimation in hp-FEM", Adv. Comput. Math.
     * 15 (2001).
     */
    bool hp = false;
    /// The ExpressionFunction objects that the coefficients evaluate. The quadrature adapts to
    /// their rough places, or throws ExcNoConvergence.
    std::vector<const dealii::Function<dim> *> formulas;

    /// a, which may jump between cells, and its gradient inside the cells.
    ByMaterial<double> diffusion = {};
    ByMaterial<dealii::Tensor<1, dim>> diffusion_gradient = {};

    /**
     * The gradient and the Laplacian of a manufactured solution u. With the gradient, a du/dn adds
     * to the flux on the #natural_boundaries. With both, -div(a grad u) adds to the
     * #right_hand_side, including its sources on inner faces across which a du/dn jumps.
     */
    std::function<dealii::Tensor<1, dim>(const dealii::Point<dim> &)> manufactured_gradient = {};
    Coefficient manufactured_laplacian = {};
  };

  namespace internal
  {
    template <int dim>
    Error
    residual_of(const Mappings<dim> &mapping,
                const dealii::DoFHandler<dim> &dof_handler,
                const OwnedReader &read,
                const ResidualData<dim> &data);

    template <int dim>
    Error
    recovery_of(const Operator<dim> &op,
                const OwnedReader &read,
                const typename ResidualData<dim>::template ByMaterial<double> &diffusion = {});

    template <int dim>
    dealii::Vector<double>
    decay_of(const dealii::DoFHandler<dim> &dof_handler, const OwnedReader &read);
  } // namespace internal

  /**
   * The residual estimator of the error `|a^(1/2) grad (u - u_h)|` of a Galerkin solution u_h of
   * `-div(a grad u) + c u = f`. Its square on a cell is
   *
   *     h^2 |(f + div(a grad u_h) - c u_h) / a^(1/2)|^2
   *       + sum over the inner faces F of h_F |(jump of a du_h/dn) / max(a)^(1/2)|^2 / 2
   *       + sum over the natural boundary faces F of h_F |(flux - a du_h/dn - robin u_h) /
   * a^(1/2)|^2,
   *
   * with L2 norms on the cell and on F, the diameters h and h_F, and the greater a of the two sides
   * of F. These weights make it robust if a is quasi-monotone; see C. Bernardi and R. Verfürth,
   * "Adaptive finite element methods for elliptic equations with non-smooth coefficients", Numer.
   * Math. 85 (2000). The error of the Dirichlet
   * data is not counted. If f or the flux is not in L2, the estimate is infinite, which shows in
   * Error::unresolved.
   *
   * @code
   * quasi::ResidualData<dim> problem;
   * problem.right_hand_side = [](const Point<dim> &) { return 1.; };
   * const quasi::Error estimate =
   *   quasi::residual_estimator(mapping, dof_handler, solution, problem);
   * @endcode
   *
   * The function is collective, and takes hanging nodes, anisotropic refinement and all cells but
   * pyramids. Faces that Triangulation::add_periodicity() has joined count as inner faces.
   */
  template <int dim, typename VectorType>
  Error
  residual_estimator(const internal::NotDeduced<Mappings<dim>> &mapping,
                     const dealii::DoFHandler<dim> &dof_handler,
                     const VectorType &solution,
                     const ResidualData<dim> &data)
  {
    return internal::residual_of<dim>(mapping, dof_handler, internal::reader_of(solution), data);
  }

  /**
   * The recovery estimator of the H1 error: the L2 norm of `Q grad u_h - grad u_h`, where the
   * operator Q maps into the scalar space of the solution u_h. Give Q the constraints for hanging
   * nodes, but no boundary values. At an even degree the estimate can be far below the error. The
   * function is collective.
   *
   * @code
   * const quasi::ErnGuermond<dim> op(mapping, dof_handler, hanging_node_constraints);
   * const quasi::Error estimate = quasi::recovery_estimator(op, solution);
   * @endcode
   *
   * After O. C. Zienkiewicz and J. Z. Zhu, "A simple error estimator and adaptive procedure for
   * practical engineering analysis", Internat. J. Numer. Methods Engrg. 24 (1987).
   */
  template <int dim, typename VectorType>
  Error
  recovery_estimator(const Operator<dim> &op, const VectorType &solution)
  {
    return internal::recovery_of(op, internal::reader_of(solution));
  }

  /**
   * The same for the norm `|a^(1/2) grad v|`, with the @p diffusion a as in ResidualData. Where a
   * jumps, so does the gradient of the solution, and the estimate is far above the error.
   */
  template <int dim, typename VectorType>
  Error
  recovery_estimator(const Operator<dim> &op,
                     const VectorType &solution,
                     const typename ResidualData<dim>::template ByMaterial<double> &diffusion)
  {
    return internal::recovery_of(op, internal::reader_of(solution), diffusion);
  }

  /**
   * How smooth a scalar finite element function is on each owned cell. Expand the function in the
   * orthonormal polynomials of Legendre or Dubiner, and let b_j be the norm of its part of degree
   * j. For an element of degree p the result is
   *
   *     (b_p / b_(p-2))^(1/2),
   *
   * or b_2 / b_1 for p = 2, and 0 for p = 1. It is at most 1. A small factor means that a higher
   * degree gains more than smaller cells. The function is collective.
   *
   * @code
   * const Vector<double> decay = quasi::coefficient_decay(dof_handler, solution);
   * const bool raise_degree = decay[cell->active_cell_index()] < 0.25;
   * @endcode
   *
   * After C. Mavriplis, "Adaptive mesh strategies for the spectral element method", Comput. Methods
   * Appl. Mech. Engrg. 116 (1994).
   */
  template <int dim, typename VectorType>
  dealii::Vector<double>
  coefficient_decay(const dealii::DoFHandler<dim> &dof_handler, const VectorType &solution)
  {
    return internal::decay_of(dof_handler, internal::reader_of(solution));
  }

  /**
   * Dörfler's marking: the smallest set M of cells with
   *
   *     sum over M of eta_K^2 >= fraction * sum over all cells of eta_K^2,
   *
   * where eta_K are the @p indicators. Cells that tie with the last one of M are marked too, so the
   * result depends on no numbering. On several ranks the function is collective, and the indicators
   * are zero on the cells of other ranks, as in Error::cellwise.
   *
   * @code
   * const std::vector<bool> marked = quasi::doerfler_marking(estimate.cellwise, 0.5);
   * @endcode
   *
   * Source: W. Dörfler, "A convergent adaptive algorithm for Poisson's equation", SIAM J. Numer.
   * Anal. 33 (1996).
   */
  std::vector<bool>
  doerfler_marking(const dealii::Vector<double> &indicators,
                   double fraction,
                   MPI_Comm ranks = MPI_COMM_SELF);
} // namespace quasi
