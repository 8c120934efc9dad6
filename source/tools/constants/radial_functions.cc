#include "tools/constants/radial_functions.h"

namespace quasi::internal
{
  namespace
  {
    using Profile = RadialFunctions::Profile;

    /// From the centre of a profile to a point, or the part of that vector across the line.
    Direction
    radius_of(const Profile &profile, const Direction &point)
    {
      const Direction offset = point - profile.centre;
      return offset - (offset * profile.tangent) * profile.tangent;
    }

    /// f(q) and its first two derivatives, for q = rho^2.
    std::array<double, 3>
    profile_at(const Profile &profile, const double q)
    {
      const double square = profile.scale * profile.scale;
      if (profile.kind == Profile::Kind::constant)
        return {{1., 0., 0.}};
      if (profile.kind == Profile::Kind::gaussian)
        {
          const double f = std::exp(-q / square);
          return {{f, -f / square, f / (square * square)}};
        }
      if (profile.kind == Profile::Kind::power)
        {
          const double p = profile.exponent;
          const double f = std::pow(q, p / 2.);
          if (q == 0.)
            return {};
          return {{f, p / 2. * f / q, p / 2. * (p / 2. - 1.) * f / (q * q)}};
        }
      const double s = std::log(1. + q / square);
      const double slope = 1. / (square + q);
      if (profile.kind == Profile::Kind::logarithm)
        return {{s, slope, -slope * slope}};
      return {{s * s, 2. * s * slope, 2. * (1. - s) * slope * slope}};
    }

    /// The axes of a derivative of at most order 2, padded with `invalid`.
    std::array<unsigned int, 2>
    directions_of(const MultiIndex &derivative)
    {
      std::array<unsigned int, 2> axes = {{invalid, invalid}};
      for (unsigned int d = 0, n = 0; d < 3; ++d)
        for (unsigned int i = 0; i < derivative[d]; ++i)
          axes.at(n++) = d;
      return axes;
    }

    /// For each axis and exponent, a power of one coordinate and its first two derivatives.
    using Powers =
      std::array<std::array<std::array<double, 3>, RadialFunctions::max_degree + 1>, 3>;

    void
    find_powers(const Direction &point, const unsigned int degree, Powers &powers)
    {
      for (unsigned int d = 0; d < 3; ++d)
        {
          powers[d][0] = {{1., 0., 0.}};
          for (unsigned int k = 1; k <= degree; ++k)
            powers[d][k] = {
              {point[d] * powers[d][k - 1][0], k * powers[d][k - 1][0], k * powers[d][k - 1][1]}};
        }
    }

    /// A value, three first derivatives, and the second ones at second_at().
    using Derivatives = std::array<double, 10>;

    constexpr unsigned int
    second_at(const unsigned int a, const unsigned int b)
    {
      return a == b ? 4 + a : 6 + a + b;
    }

    Derivatives
    monomial_at(const Powers &powers, const MultiIndex &monomial)
    {
      const std::array<double, 3> &x = powers[0][monomial[0]];
      const std::array<double, 3> &y = powers[1][monomial[1]];
      const std::array<double, 3> &z = powers[2][monomial[2]];
      return {{x[0] * y[0] * z[0], x[1] * y[0] * z[0], x[0] * y[1] * z[0], x[0] * y[0] * z[1],
               x[2] * y[0] * z[0], x[0] * y[2] * z[0], x[0] * y[0] * z[2], x[1] * y[1] * z[0],
               x[1] * y[0] * z[1], x[0] * y[1] * z[1]}};
    }

    Derivatives
    radial_at(const Profile &profile, const Direction &point)
    {
      const Direction radius = radius_of(profile, point);
      const auto [f, slope, curvature] = profile_at(profile, radius.norm_square());
      Derivatives result;
      result[0] = f;
      for (unsigned int a = 0; a < 3; ++a)
        {
          result[1 + a] = 2. * slope * radius[a];
          for (unsigned int b = a; b < 3; ++b)
            result[second_at(a, b)] =
              4. * curvature * radius[a] * radius[b] +
              2. * slope * ((a == b ? 1. : 0.) - profile.tangent[a] * profile.tangent[b]);
        }
      return result;
    }

    /// The derivative of a product along the valid ones of two axes.
    double
    leibniz(const Derivatives &f, const Derivatives &g, const unsigned int a, const unsigned int b)
    {
      if (b != invalid)
        return f[second_at(a, b)] * g[0] + f[1 + a] * g[1 + b] + f[1 + b] * g[1 + a] +
               f[0] * g[second_at(a, b)];
      return a != invalid ? f[1 + a] * g[0] + f[0] * g[1 + a] : f[0] * g[0];
    }
  } // namespace

  void
  RadialFunctions::add(const Profile &profile, const std::vector<MultiIndex> &monomials)
  {
    unsigned int degree = 0;
    for (const MultiIndex &monomial : monomials)
      degree = std::max({degree, monomial[0], monomial[1], monomial[2]});
    AssertIndexRange(degree, max_degree + 1);
    families.push_back({profile, monomials, degree, static_cast<unsigned int>(n_functions)});
    n_functions += monomials.size();
  }

  RadialFunctions::Table
  RadialFunctions::tabulate(const std::vector<Direction> &points,
                            const std::vector<MultiIndex> &derivatives) const
  {
    Table table;
    std::vector<const Family *> present;
    for (const Family &family : families)
      if (family.profile.kind != Profile::Kind::gaussian ||
          std::any_of(points.begin(), points.end(), [&](const Direction &point) {
            return radius_of(family.profile, point).norm() < 7. * family.profile.scale;
          }))
        {
          present.push_back(&family);
          for (unsigned int j = 0; j < family.monomials.size(); ++j)
            table.functions.push_back(family.first_function + j);
        }
    table.entries.reinit(points.size() * derivatives.size(), table.functions.size());

    std::vector<std::array<unsigned int, 2>> all_axes(derivatives.size());
    std::transform(derivatives.begin(), derivatives.end(), all_axes.begin(), directions_of);
    const std::size_t width = table.functions.size();
    Powers powers;
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        double *column = &table.entries(q * all_axes.size(), 0);
        for (const Family *family : present)
          {
            const Derivatives f = radial_at(family->profile, points[q]);
            find_powers(points[q] - family->profile.centre, family->degree, powers);
            for (const MultiIndex &monomial : family->monomials)
              {
                const Derivatives g = monomial_at(powers, monomial);
                for (std::size_t t = 0; t < all_axes.size(); ++t)
                  column[t * width] = leibniz(f, g, all_axes[t][0], all_axes[t][1]);
                ++column;
              }
          }
      }
    return table;
  }
} // namespace quasi::internal
