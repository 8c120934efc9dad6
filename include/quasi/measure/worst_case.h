#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  /**
   * An inequality between Q u or the error e = u - Q u on a cell K, and u on the patch of K. All
   * norms are those of L2. The square of |u|_l sums the squares of all derivatives of order l in
   * any sequence, which for l = 2 is the Frobenius norm of the Hessian. m is 0 or 1, and l is m or
   * more.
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

    enum class Kind
    {
      stability,
      directional,
      unscaled,
      isotropic,
      anisotropic,
      hp_cell,
      hp_faces
    };

    Kind kind;
    unsigned int m;
    unsigned int l;
    unsigned int axis;
  };

  template <int dim>
  struct WorstCaseData
  {
    /// The degrees of the two spaces over which the supremum is taken. By default they follow the
    /// element's.
    std::optional<std::array<unsigned int, 2>> degrees;

    /**
     * Whether the spaces are piecewise polynomials where they can be: for l = 0, and for l = 1 on a
     * conforming mesh unless the estimate is directional. Else they are polynomials on the patch.
     */
    bool piecewise = true;

    /// A constant has settled if the second space raises it by less than this share.
    double tolerance = 0.01;

    /// Orthonormal rows.
    dealii::Tensor<2, dim> axes = dealii::unit_symmetric_tensor<dim>();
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
    /// From the poorer space.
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
  };

  /**
   * Computes the best constants in the estimates of an operator, with exact quadrature. The patch
   * of a cell consists of the cells that share a node with it, and of all that the operator reads
   * for it. docs/constants.md has the method.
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

  private:
    struct State;
    std::shared_ptr<const State> state;
  };
} // namespace quasi
