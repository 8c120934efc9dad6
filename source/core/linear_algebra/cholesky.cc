#include "core/linear_algebra/cholesky.h"

#include <array>
#include <cmath>

namespace quasi::internal
{
  namespace
  {
    /// Four sums keep the adder busy.
    double
    unrolled_dot(const double *a, const double *b, const std::size_t n)
    {
      std::array<double, 4> sums = {};
      std::size_t i = 0;
      for (; i + 4 <= n; i += 4)
#pragma GCC unroll 4
        for (std::size_t k = 0; k < 4; ++k)
          sums[k] += a[i + k] * b[i + k];
      double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
      for (; i < n; ++i)
        sum += a[i] * b[i];
      return sum;
    }
  } // namespace

  bool
  Cholesky::factorize(const dealii::FullMatrix<double> &matrix)
  {
    size = matrix.m();
    lower.resize(size * size);
    for (std::size_t i = 0; i < size; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        {
          const double *row = &lower[i * size];
          const double rest = matrix(i, j) - unrolled_dot(row, &lower[j * size], j);
          if (i == j && !(rest > 0.))
            return false;
          lower[i * size + j] = i == j ? 1. / std::sqrt(rest) : rest * lower[j * size + j];
        }
    return true;
  }

  void
  Cholesky::solve(std::vector<double> &vector) const
  {
    for (std::size_t i = 0; i < size; ++i)
      {
        const double *row = &lower[i * size];
        vector[i] = (vector[i] - unrolled_dot(row, vector.data(), i)) * row[i];
      }
    for (std::size_t i = size; i-- > 0;)
      {
        const double entry = vector[i] *= lower[i * size + i];
        for (std::size_t j = 0; j < i; ++j)
          vector[j] -= lower[i * size + j] * entry;
      }
  }
} // namespace quasi::internal
