#include "core/reference/legendre_basis.h"

#include "core/kernels/pointwise.h"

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
  LegendreBasis::tabulate(std::array<std::vector<double>, 3> &points, Table &table) const
  {
    const std::size_t n = points[0].size();
    for (unsigned int d = 0; d < 3; ++d)
      {
        std::vector<std::vector<double>> &rows = table[d];
        rows.resize(degree + 1);
        rows[0].resize(n, 1.);
        if (degree > 0 && d < dimension)
          rows[1].swap(points[d]);
        for (unsigned int k = 1; k < degree && d < dimension; ++k)
          {
            rows[k + 1].resize(n);
            kernels::recur(n, (2. * k + 1.) / (k + 1.), k / (k + 1.), rows[1].data(),
                           rows[k].data(), rows[k - 1].data(), rows[k + 1].data());
          }
      }
  }

  void
  LegendreBasis::test(const Table &table,
                      const std::vector<double> &weights,
                      const std::size_t n_lanes,
                      std::vector<double> &sums) const
  {
    thread_local std::vector<std::vector<double>> weighted;
    weighted.resize(degree + 1);
    for (unsigned int k = 1; k <= degree; ++k)
      {
        weighted[k].resize(weights.size());
        kernels::sum_of_products(1, weights.size(), {{weights.data()}}, {{table[0][k].data()}},
                                 weighted[k].data());
      }
    sums.assign(size() * n_lanes, 0.);
    for (std::size_t j = 0; j < size(); ++j)
      {
        const Triple &e = exponents[j];
        kernels::add_lane_sums(weights.size() / n_lanes, n_lanes,
                               (e[0] == 0 ? weights : weighted[e[0]]).data(), table[1][e[1]].data(),
                               table[2][e[2]].data(), &sums[j * n_lanes]);
      }
  }

  void
  LegendreBasis::multiply(const Table &table,
                          const std::size_t function,
                          std::vector<double> &values) const
  {
    for (unsigned int d = 0; d < dimension; ++d)
      if (const unsigned int exponent = exponents[function][d]; exponent > 0)
        kernels::multiply(values.size(), table[d][exponent].data(), values.data());
  }

  void
  LegendreBasis::expand(const Table &table,
                        const std::vector<double> &coefficients,
                        std::vector<double> &values) const
  {
    const std::size_t n_lanes = coefficients.size() / size();
    values.assign(table[0][0].size(), 0.);
    for (std::size_t j = 0; j < size(); ++j)
      for (std::size_t first = 0; first < values.size(); first += n_lanes)
        for (std::size_t lane = 0, i = first; lane < n_lanes; ++lane, ++i)
          values[i] += coefficients[j * n_lanes + lane] * table[0][exponents[j][0]][i] *
                       table[1][exponents[j][1]][i] * table[2][exponents[j][2]][i];
  }

  kernels::PolynomialBasis
  LegendreBasis::recurrence() const
  {
    kernels::PolynomialBasis result{dimension, degree, {}, {}};
    const auto total = [](const Triple &e) { return e[0] + e[1] + e[2]; };
    for (const Triple &own : exponents)
      result.row_lengths.push_back(
        std::count_if(exponents.begin(), exponents.end(),
                      [&](const Triple &other) { return total(other) <= total(own); }));

    // (n + 1) L_{n+1}(z) = (2n + 1) z L_n(z) - n L_{n-1}(z) builds each row from earlier ones, and
    // the same recurrence multiplies an expansion by a component of y.
    for (unsigned int i = 1; i < size(); ++i)
      {
        const unsigned int d = exponents[i][0] > 0 ? 0 : exponents[i][1] > 0 ? 1 : 2;
        const unsigned int previous = lowered[i][d];
        const double n = exponents[previous][d];
        const double growth = (2 * n + 1) / (n + 1);
        for (unsigned int j = 0; j < result.row_lengths[previous]; ++j)
          {
            result.steps.push_back({i, j, previous, j, 4 * d + 3, growth});
            if (n > 0 && j < result.row_lengths[lowered[previous][d]])
              result.steps.push_back({i, j, lowered[previous][d], j,
                                      kernels::PolynomialBasis::unit_coefficient, -n / (n + 1)});
            for (unsigned int e = 0; e < dimension; ++e)
              {
                const double m = exponents[j][e];
                result.steps.push_back(
                  {i, raised[j][e], previous, j, 4 * d + e, growth * (m + 1) / (2 * m + 1)});
                if (m > 0)
                  result.steps.push_back(
                    {i, lowered[j][e], previous, j, 4 * d + e, growth * m / (2 * m + 1)});
              }
          }
      }
    return result;
  }
} // namespace quasi::internal
