#include "reference/legendre_basis.h"

#include <algorithm>

namespace quasi::internal
{
  LegendreBasis::LegendreBasis(const unsigned int dimension, const unsigned int degree)
    : dimension(dimension)
    , degree(degree)
  {
    for (unsigned int total = 0; total <= degree; ++total)
      for (unsigned int k = 0; k <= (dimension > 2 ? total : 0); ++k)
        for (unsigned int j = 0; j <= (dimension > 1 ? total - k : 0); ++j)
          exponents.push_back({{total - j - k, j, k}});

    raised.assign(size(), {{invalid, invalid, invalid}});
    lowered = raised;
    for (unsigned int i = 0; i < size(); ++i)
      for (unsigned int d = 0; d < dimension; ++d)
        if (Triple lower = exponents[i]; lower[d]-- > 0)
          {
            lowered[i][d] =
              std::find(exponents.begin(), exponents.end(), lower) - exponents.begin();
            raised[lowered[i][d]][d] = i;
          }
  }

  void
  LegendreBasis::evaluate(const Direction &point, double *values) const
  {
    std::array<std::array<double, max_degree + 1>, 3> legendre; // filled as far as it is read
    for (unsigned int d = 0; d < 3; ++d)
      {
        legendre[d][0] = 1.;
        legendre[d][1] = point[d];
        for (unsigned int n = 1; n < degree; ++n)
          legendre[d][n + 1] =
            ((2 * n + 1) * point[d] * legendre[d][n] - n * legendre[d][n - 1]) / (n + 1);
      }
    for (const Triple &e : exponents)
      *values++ = legendre[0][e[0]] * legendre[1][e[1]] * legendre[2][e[2]];
  }

  void
  LegendreBasis::compose(const Direction &shift,
                         const Tensor<2, 3> &matrix,
                         FullMatrix<double> &result) const
  {
    if (result.m() != size())
      result.reinit(size(), size());
    std::fill_n(&result(0, 0), size() * size(), 0.);
    result(0, 0) = 1.;

    // (n + 1) L_{n+1}(z) = (2n + 1) z L_n(z) - n L_{n-1}(z) builds each row from earlier ones, and
    // the same recurrence multiplies an expansion by a component of y.
    for (unsigned int i = 1; i < size(); ++i)
      {
        const unsigned int d = exponents[i][0] > 0 ? 0 : exponents[i][1] > 0 ? 1 : 2;
        const unsigned int previous = lowered[i][d];
        const double n = exponents[previous][d];
        for (unsigned int j = 0; j < size() && raised[j][0] != invalid; ++j)
          {
            const double coefficient = (2 * n + 1) / (n + 1) * result(previous, j);
            result(i, j) += coefficient * shift[d];
            if (n > 0)
              result(i, j) -= n / (n + 1) * result(lowered[previous][d], j);
            for (unsigned int e = 0; e < dimension; ++e)
              {
                const double m = exponents[j][e];
                const double scaled = coefficient * matrix[d][e] / (2 * m + 1);
                result(i, raised[j][e]) += (m + 1) * scaled;
                if (m > 0)
                  result(i, lowered[j][e]) += m * scaled;
              }
          }
      }
  }
} // namespace quasi::internal
