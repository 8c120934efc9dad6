#pragma once

#include <quasi/internal/common.h>

#include "core/kernels/patch_projection.h"

#include <array>
#include <vector>

namespace quasi::internal
{
  /// The products of Legendre polynomials on (-1,1)^dimension up to a total degree k: a basis of
  /// P_k.
  class LegendreBasis
  {
  public:
    static constexpr unsigned int max_degree = 16;

    LegendreBasis(unsigned int dimension, unsigned int degree);

    std::size_t
    size() const
    {
      return exponents.size();
    }

    /// The polynomials of each direction and degree at many points.
    using Table = std::array<std::vector<std::vector<double>>, 3>;

    /// It uses up the @p points.
    void
    tabulate(std::array<std::vector<double>, 3> &points, Table &table) const;

    /// Computes `sums_j = sum_q weights_q L_j(x_q)` in each lane. Points and weights are indexed by
    /// `[point * n_lanes + lane]`, and the sums by `[function * n_lanes + lane]`.
    void
    test(const Table &table,
         const std::vector<double> &weights,
         std::size_t n_lanes,
         std::vector<double> &sums) const;

    /// Multiplies the value at each point by that of one basis function.
    void
    multiply(const Table &table, std::size_t function, std::vector<double> &values) const;

    /// The transpose of test().
    void
    expand(const Table &table,
           const std::vector<double> &coefficients,
           std::vector<double> &values) const;

    /// The recurrence that composes this basis with affine maps.
    kernels::PolynomialBasis
    recurrence() const;

  private:
    using Triple = std::array<unsigned int, 3>;

    unsigned int dimension;
    unsigned int degree;

    /// By ascending total degree.
    std::vector<Triple> exponents;

    /// For each basis function and direction, the function whose exponent in that direction is
    /// greater or less by 1, or `invalid`.
    std::vector<Triple> raised;
    std::vector<Triple> lowered;
  };
} // namespace quasi::internal
