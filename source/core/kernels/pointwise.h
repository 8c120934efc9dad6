#pragma once

#include <array>
#include <cstddef>

/// Loops over the n points of a batch. No output may overlap an input.
namespace quasi::internal::kernels
{
  /// One array for each coordinate. Those beyond the dimension are not touched.
  using Inputs = std::array<const double *, 3>;
  using Outputs = std::array<double *, 3>;

  /**
   * The determinants of the matrices with @p tangents as rows. Returns the number of those that
   * lose more than two digits to cancellation.
   */
  std::size_t
  determinants(unsigned int dimension,
               std::size_t n,
               const std::array<Inputs, 3> &tangents,
               double *out);

  /// The vectors whose products with the tangents form the unit matrix.
  void
  dual_vectors(unsigned int dimension,
               std::size_t n,
               const std::array<Inputs, 3> &tangents,
               const double *determinants,
               const std::array<Outputs, 3> &inverse_jacobian);

  /// out = sum over t < n_terms of a[t] * b[t].
  void
  sum_of_products(
    unsigned int n_terms, std::size_t n, const Inputs &a, const Inputs &b, double *out);

  /// out[d][i] = in[i * dimension + d].
  void
  deinterleave(unsigned int dimension, std::size_t n, const double *in, const Outputs &out);

  /// The inverse of deinterleave().
  void
  interleave(unsigned int dimension, std::size_t n, const Inputs &in, double *out);

  /// out = |a| * b.
  void
  absolute_product(std::size_t n, const double *a, const double *b, double *out);

  /// values *= factors.
  void
  multiply(std::size_t n, const double *factors, double *values);

  /// values += factor * terms.
  void
  add_multiple(std::size_t n, double factor, const double *terms, double *values);

  /// values = minuends - values.
  void
  subtract_from(std::size_t n, const double *minuends, double *values);

  /// out = alpha * x * previous - beta * before, one step of a three-term recurrence.
  void
  recur(std::size_t n,
        double alpha,
        double beta,
        const double *x,
        const double *previous,
        const double *before,
        double *out);

  /// sums[lane] += sum over q of (a * b * c)[q * n_lanes + lane].
  void
  add_lane_sums(std::size_t n_points,
                std::size_t n_lanes,
                const double *a,
                const double *b,
                const double *c,
                double *sums);

  /// The least and the greatest of some indices.
  std::array<unsigned int, 2>
  extremes(std::size_t n, const unsigned int *indices);

  bool
  all_finite(std::size_t n, const double *values);
} // namespace quasi::internal::kernels
