#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  /**
   * An inequality whose best constant C WorstCase computes. The left side is a norm of Q u, or of
   * the error e = u - Q u, on a cell K. The right side is a norm of u on the patch of K.
   *
   * `|u|_l` is the L2 norm of all derivatives of order l, where a mixed derivative counts once for
   * each order of differentiation. So `|u|_2` takes the Frobenius norm of the Hessian. The order m
   * on the left is 0 or 1, and l is at least m.
   *
   * Sources: T. Apel, "Interpolation of non-smooth functions on anisotropic finite element meshes",
   * Math. Model. Numer. Anal. 33 (1999), for anisotropic() and weighted(); J. M. Melenk,
   * "hp-interpolation of nonsmooth functions and an application to hp-a posteriori error
   * estimation", SIAM J. Numer. Anal. 43 (2005), for hp_cell() and hp_faces().
   */
  struct Estimate
  {
    /// `|Q u|_m <= C |u|_m`.
    static Estimate
    stability(const unsigned int m)
    {
      return {Kind::stability, m, m, 0};
    }

    /// `|d_i Q u|_0 <= C |d_i u|_0` along axis i of the WorstCaseData::axes.
    static Estimate
    directional_stability(const unsigned int axis)
    {
      return {Kind::directional, 1, 1, axis};
    }

    /// `|e|_m <= C |u|_l`.
    static Estimate
    unscaled(const unsigned int m, const unsigned int l)
    {
      return {Kind::unscaled, m, l, 0};
    }

    /// `|e|_m <= C h^(l-m) |u|_l`, with the diameter h of K.
    static Estimate
    isotropic(const unsigned int m, const unsigned int l)
    {
      return {Kind::isotropic, m, l, 0};
    }

    /**
     * Apel's `|e|_m^2 <= C^2 sum of h^(2 alpha) |D^alpha u|_m^2` over |alpha| = l - m. Here h_i is
     * the extent of K along axis i.
     */
    static Estimate
    anisotropic(const unsigned int m, const unsigned int l)
    {
      return {Kind::anisotropic, m, l, 0};
    }

    /// Melenk's `(p/h)^2 |e|_0^2 + |e|_1^2 <= C^2 |u|_1^2`, with the degree p of K.
    static Estimate
    hp_cell()
    {
      return {Kind::hp_cell, 1, 1, 0};
    }

    /// Melenk's `|e|_0 <= C (h/p)^(1/2) |u|_1` on each face, with its own diameter and patch.
    static Estimate
    hp_faces()
    {
      return {Kind::hp_faces, 0, 1, 0};
    }

    /**
     * The estimate in the metric of the mesh:
     *
     *     |e|_0^2 + |Q u|_M^2 <= C^2 |u|_M^2.
     *
     * The square of the M-norm is the integral of the sum of (t . grad u)^2 over the edge vectors t
     * of the cell around each point. The constant does not change if the mesh is stretched.
     */
    static Estimate
    metric()
    {
      return {Kind::metric, 1, 1, 0};
    }

    /**
     * Apel's Lemmas 7 and 11 for the H1 seminorm, in 3D:
     *
     *     |Q u|_1^2 <= C^2 R^(-2b) sum of h_i^2 (|r^(b-1) d_i u|_0^2 + |r^b grad d_i u|_0^2).
     *
     * Here b is @p beta, between 0.2 and 0.8. The weight r is the distance from the edge that
     * WorstCaseData names, R is its greatest value on K, and h_i is as in anisotropic().
     */
    static Estimate
    weighted(const double beta)
    {
      return {Kind::weighted, 1, 2, 0, beta};
    }

    enum class Kind
    {
      stability,
      directional,
      unscaled,
      isotropic,
      anisotropic,
      hp_cell,
      hp_faces,
      metric,
      weighted
    };

    Kind kind;
    unsigned int m;
    unsigned int l;
    unsigned int axis;
    double beta = 0.;
  };

  /// What the trial functions of WorstCase are on the Dirichlet boundary.
  enum class BoundaryValues
  {
    /// Anything.
    free,
    /// Zero, as in Melenk's Theorem 2.3.
    zero,
    /// The traces of the operator's finite element space, as in Melenk's Theorem 2.4.
    discrete
  };

  /// The options of WorstCase.
  template <int dim>
  struct WorstCaseData
  {
    /**
     * The polynomial degrees of the two trial spaces for u, the poorer one first. By default they
     * are chosen from the degree of the element.
     */
    std::optional<std::array<unsigned int, 2>> degrees;

    /**
     * Whether the trial functions are piecewise polynomials where the estimate allows it: for l =
     * 0, and for l = 1 on a conforming mesh unless the estimate is directional. In all other cases
     * a trial function is one polynomial on the whole patch.
     */
    bool piecewise = true;

    /// A constant has settled if the second space raises it by less than this share.
    double tolerance = 0.01;

    /// The axes of the directional and anisotropic estimates, as orthonormal rows.
    dealii::Tensor<2, dim> axes = dealii::unit_symmetric_tensor<dim>();

    /**
     * The condition for the trial functions on the #dirichlet_boundaries. It needs continuous
     * piecewise polynomials as trial functions, and so l = 1. Estimates with l = 0 ignore it.
     */
    BoundaryValues boundary_values = BoundaryValues::free;

    /// An empty set stands for the whole boundary.
    std::set<dealii::types::boundary_id> dirichlet_boundaries = {};

    /// Whether stretched cells get trial functions on their short scale too. Without them the
    /// computation is several times as fast, but an unbounded constant can look bounded.
    bool short_scales = true;

    /// A point on the edge of Estimate::weighted(), and the direction of that edge. It must run
    /// along edges of the mesh.
    dealii::Point<dim> edge_point = {};
    dealii::Tensor<1, dim> edge_direction = dealii::Point<dim>::unit_vector(dim - 1);
  };

  /// The constant of an Estimate on one cell.
  template <int dim>
  struct Constant
  {
    /**
     * A lower bound from the richer space. It is infinite if the left side does not vanish for all
     * u for which the right side does.
     */
    double value;
    /// The lower bound from the poorer trial space. If functions on the short scale of a stretched
    /// cell give the #value, it is the lower bound from the polynomials.
    double coarse_value;
    std::array<unsigned int, 2> degrees;
    bool settled;
    /// Whether the operator reads traces that functions with l derivatives need not have. Then the
    /// #value rises without end as the space is enriched, and never counts as #settled.
    bool lacks_traces;

    /// The cells of the right side, by active_cell_index().
    std::vector<unsigned int> patch;
    /// A function that attains the #value, at a reference point of one of those cells.
    std::function<double(unsigned int cell, const dealii::Point<dim> &)> worst_function;

    /// Whether the cell is stretched, and some trial functions on its short scales were left out.
    /// Then the #value may be far too low, and never counts as #settled.
    bool misses_short_scales = false;
  };

  /**
   * Computes the best constant in an Estimate for an operator Q on one cell K:
   *
   *     C = supremum over u of (left side on K) / (right side on the patch of K).
   *
   * The patch of K consists of the cells that share a node with K, and of all cells that the
   * operator reads to compute Q u on K. The supremum is taken over two spaces of
   * polynomials and, on stretched cells, over functions that vary on the short scale near the
   * vertices of K. So the result is a lower bound of the true constant, and
   * Constant::settled tells whether the spaces agree. docs/constants.md has the method.
   *
   * @code
   * const quasi::WorstCase<dim> worst_case(op);
   * const double c = worst_case.constant(cell, quasi::Estimate::stability(1)).value;
   * @endcode
   */
  template <int dim>
  class WorstCase
  {
  public:
    /// Throws ExcInvalidInput unless the operator is linear and scalar, and its mesh on one rank.
    explicit WorstCase(const Operator<dim> &op, const WorstCaseData<dim> &data = {});

    /// Several threads may call this at once.
    Constant<dim>
    constant(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
             const Estimate &estimate) const;

    /// constant() for each of some @p cells, on deal.II's threads.
    std::vector<Constant<dim>>
    constants(const std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> &cells,
              const Estimate &estimate) const;

    /**
     * Like constant(), but raises the degrees of the trial spaces until the constant has settled or
     * the degree reaches a limit. That may take a hundred times as long. WorstCaseData::degrees,
     * if given, are not raised.
     */
    Constant<dim>
    refined_constant(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
                     const Estimate &estimate) const;

  private:
    struct State;
    std::shared_ptr<const State> state;
  };
} // namespace quasi
