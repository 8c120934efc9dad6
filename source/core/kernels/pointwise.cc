#include "core/kernels/pointwise.h"

#include "core/kernels/dispatch.h"

#include <algorithm>
#include <cmath>

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  std::size_t
  determinants(const unsigned int dimension,
               const std::size_t n,
               const std::array<Inputs, 3> &tangents,
               double *out)
  {
    const auto kernel = [=](double *__restrict out) {
      const auto [a, b, c] = tangents;
      std::size_t n_doubtful = 0;
      if (dimension == 1)
        for (std::size_t i = 0; i < n; ++i)
          out[i] = a[0][i];
      else if (dimension == 2)
        for (std::size_t i = 0; i < n; ++i)
          {
            out[i] = a[0][i] * b[1][i] - a[1][i] * b[0][i];
            n_doubtful += std::abs(a[0][i] * b[1][i]) > 100. * std::abs(out[i]) ? 1 : 0;
          }
      else
        for (std::size_t i = 0; i < n; ++i)
          {
            double sum = 0.;
            double size = 0.;
#pragma GCC unroll 3
            for (unsigned int d = 0; d < 3; ++d)
              {
                const double plus = b[(d + 1) % 3][i] * c[(d + 2) % 3][i];
                sum += a[d][i] * (plus - b[(d + 2) % 3][i] * c[(d + 1) % 3][i]);
                size += std::abs(a[d][i] * plus);
              }
            out[i] = sum;
            n_doubtful += size > 100. * std::abs(sum) ? 1 : 0;
          }
      return n_doubtful;
    };
    return vectorized(kernel, out);
  }

  void
  dual_vectors(const unsigned int dimension,
               const std::size_t n,
               const std::array<Inputs, 3> &tangents,
               const double *determinants,
               const std::array<Outputs, 3> &inverse_jacobian)
  {
    const auto kernel = [=] {
      // The reciprocals wait in the entry that is filled last.
      double *reciprocals = inverse_jacobian[dimension - 1][dimension - 1];
      for (std::size_t i = 0; i < n; ++i)
        reciprocals[i] = 1. / determinants[i];
      for (unsigned int r = 0; r < dimension && dimension > 1; ++r)
        for (unsigned int d = 0; d < dimension; ++d)
          {
            double *out = inverse_jacobian[r][d];
            if (dimension == 2)
              {
                const double *cofactor = tangents[1 - r][1 - d];
                const double sign = r == d ? 1. : -1.;
                QUASI_INDEPENDENT_ITERATIONS
                for (std::size_t i = 0; i < n; ++i)
                  out[i] = sign * cofactor[i] * reciprocals[i];
                continue;
              }
            const Inputs a = tangents[(r + 1) % 3];
            const Inputs b = tangents[(r + 2) % 3];
            const unsigned int e = (d + 1) % 3;
            const unsigned int f = (d + 2) % 3;
            QUASI_INDEPENDENT_ITERATIONS
            for (std::size_t i = 0; i < n; ++i)
              out[i] = (a[e][i] * b[f][i] - a[f][i] * b[e][i]) * reciprocals[i];
          }
    };
    vectorized(kernel);
  }

  void
  sum_of_products(
    const unsigned int n_terms, const std::size_t n, const Inputs &a, const Inputs &b, double *out)
  {
    const auto kernel = [=](double *__restrict out) {
      if (n_terms == 3)
        for (std::size_t i = 0; i < n; ++i)
          out[i] = a[0][i] * b[0][i] + a[1][i] * b[1][i] + a[2][i] * b[2][i];
      else if (n_terms == 2)
        for (std::size_t i = 0; i < n; ++i)
          out[i] = a[0][i] * b[0][i] + a[1][i] * b[1][i];
      else
        for (std::size_t i = 0; i < n; ++i)
          out[i] = a[0][i] * b[0][i];
    };
    vectorized(kernel, out);
  }

  void
  deinterleave(const unsigned int dimension,
               const std::size_t n,
               const double *in,
               const Outputs &out)
  {
    const auto kernel = [=] {
      const auto [x, y, z] = out;
      if (dimension == 3)
        QUASI_INDEPENDENT_ITERATIONS
      for (std::size_t i = 0; i < n; ++i)
        {
          x[i] = in[3 * i];
          y[i] = in[3 * i + 1];
          z[i] = in[3 * i + 2];
        }
      else if (dimension == 2) QUASI_INDEPENDENT_ITERATIONS for (std::size_t i = 0; i < n; ++i)
      {
        x[i] = in[2 * i];
        y[i] = in[2 * i + 1];
      }
      else std::copy_n(in, n, x);
    };
    vectorized(kernel);
  }

  void
  interleave(const unsigned int dimension, const std::size_t n, const Inputs &in, double *out)
  {
    const auto kernel = [=](double *__restrict out) {
      const auto [x, y, z] = in;
      if (dimension == 3)
        for (std::size_t i = 0; i < n; ++i)
          {
            out[3 * i] = x[i];
            out[3 * i + 1] = y[i];
            out[3 * i + 2] = z[i];
          }
      else if (dimension == 2)
        for (std::size_t i = 0; i < n; ++i)
          {
            out[2 * i] = x[i];
            out[2 * i + 1] = y[i];
          }
      else
        std::copy_n(x, n, out);
    };
    vectorized(kernel, out);
  }

  void
  absolute_product(const std::size_t n, const double *a, const double *b, double *out)
  {
    const auto kernel = [=](double *__restrict out) {
      for (std::size_t i = 0; i < n; ++i)
        out[i] = std::abs(a[i]) * b[i];
    };
    vectorized(kernel, out);
  }

  void
  multiply(const std::size_t n, const double *factors, double *values)
  {
    const auto kernel = [=](double *__restrict values) {
      for (std::size_t i = 0; i < n; ++i)
        values[i] *= factors[i];
    };
    vectorized(kernel, values);
  }

  void
  add_multiple(const std::size_t n, const double factor, const double *terms, double *values)
  {
    const auto kernel = [=](double *__restrict values) {
      for (std::size_t i = 0; i < n; ++i)
        values[i] += factor * terms[i];
    };
    vectorized(kernel, values);
  }

  void
  subtract_from(const std::size_t n, const double *minuends, double *values)
  {
    const auto kernel = [=](double *__restrict values) {
      for (std::size_t i = 0; i < n; ++i)
        values[i] = minuends[i] - values[i];
    };
    vectorized(kernel, values);
  }

  void
  recur(const std::size_t n,
        const double alpha,
        const double beta,
        const double *x,
        const double *previous,
        const double *before,
        double *out)
  {
    const auto kernel = [=](double *__restrict out) {
      for (std::size_t i = 0; i < n; ++i)
        out[i] = alpha * x[i] * previous[i] - beta * before[i];
    };
    vectorized(kernel, out);
  }

  void
  add_lane_sums(const std::size_t n_points,
                const std::size_t n_lanes,
                const double *a,
                const double *b,
                const double *c,
                double *sums)
  {
    const auto kernel = [=](const auto widest) {
      std::size_t lane = 0;
      const auto run = [&](const auto width) {
        for (; lane + width <= n_lanes; lane += width)
          {
            // Two sums keep the adder busy.
            std::array<Pack<width>, 2> partial = {};
            const auto add = [&](const std::size_t q, Pack<width> &sum) {
              std::array<Pack<width>, 3> factors;
              factors[0].load(a + q * n_lanes + lane);
              factors[1].load(b + q * n_lanes + lane);
              factors[2].load(c + q * n_lanes + lane);
              sum.value += factors[0].value * factors[1].value * factors[2].value;
            };
            partial[0].load(sums + lane);
            for (std::size_t q = 0; q + 1 < n_points; q += 2)
              {
                add(q, partial[0]);
                add(q + 1, partial[1]);
              }
            if (n_points % 2 == 1)
              add(n_points - 1, partial[0]);
            Pack<width>{partial[0].value + partial[1].value}.store(sums + lane);
          }
      };
      run(widest);
      run(Count<1>());
    };
    vectorized(kernel);
  }

  std::array<unsigned int, 2>
  extremes(const std::size_t n, const unsigned int *indices)
  {
    const auto kernel = [=] {
      unsigned int low = ~0U;
      unsigned int high = 0;
      for (std::size_t i = 0; i < n; ++i)
        {
          low = indices[i] < low ? indices[i] : low;
          high = indices[i] > high ? indices[i] : high;
        }
      return std::array<unsigned int, 2>{{low, high}};
    };
    return vectorized(kernel);
  }

  bool
  all_finite(const std::size_t n, const double *values)
  {
    const auto kernel = [=] {
      std::size_t n_finite = 0;
      for (std::size_t i = 0; i < n; ++i)
        n_finite += std::abs(values[i]) < HUGE_VAL ? 1 : 0;
      return n_finite == n;
    };
    return vectorized(kernel);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
