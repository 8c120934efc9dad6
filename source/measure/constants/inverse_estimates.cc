#include <quasi/measure/polynomial_constants.h>

#include "measure/constants/reference_polynomials.h"
#include "reference/modes.h"
#include "reference/spectral.h"

namespace quasi::internal
{
  namespace
  {
    /// A rule with @p n points for the weight t^power on (0,1), exact to degree n - 1.
    Rule
    rule_with_power(const unsigned int n, const double power)
    {
      Rule rule = gauss_on_interval(n);
      for (unsigned int q = 0; q < n; ++q)
        {
          // The Legendre series of the weight, whose moments have a product formula.
          double series = 0.;
          double moment = 1. / (power + 1.);
          for (unsigned int j = 0; j < n; moment *= (power - j) / (power + j + 2.), ++j)
            series += (2. * j + 1.) * moment * Mode{1, {{j, 0, 0}}}(rule.points[q]);
          rule.weights[q] *= series;
        }
      return rule;
    }

    /**
     * A rule for a power of the distance from the boundary. The cell is cut into cones from the
     * centre of its inscribed ball, on each of which that distance is linear.
     */
    Rule
    rule_with_distance(const LagrangeSpace &space, const double power)
    {
      const unsigned int dimension = space.shape.get_dimension();
      const double radius = space.shape == ReferenceCells::Triangle ? 1. - std::sqrt(0.5) : 0.5;
      Coordinates centre;
      for (unsigned int d = 0; d < dimension; ++d)
        centre[d] = radius;
      const Rule heights =
        rule_with_power(2 * space.degree * space.bases.size() + dimension, power);
      Rule rule;
      for (const unsigned int f : space.shape.face_indices())
        {
          const Region face = Region::face(space.shape, f);
          const ProductRule base = gauss_rule(face.shape, space.degree + 1);
          const std::vector<Coordinates> points = base.points();
          const Values weights = base.weights();
          const double scale = (dimension == 2 ? face.axes[0].norm() : 1.) * radius *
                               std::pow(2. * radius, power) * std::pow(2., dimension);
          for (std::size_t i = 0; i < points.size(); ++i)
            for (std::size_t q = 0; q < heights.points.size(); ++q)
              {
                const double t = heights.points[q][0];
                rule.points.emplace_back((1. - t) * face(points[i]) + t * centre);
                rule.weights.push_back(scale * weights[i] * heights.weights[q] *
                                       std::pow(1. - t, dimension - 1));
              }
        }
      return rule;
    }
  } // namespace
} // namespace quasi::internal

namespace quasi::constants
{
  using namespace internal;

  double
  markov(const ReferenceCell &shape, const unsigned int degree)
  {
    const ReferencePolynomials polynomials(shape, degree);
    std::vector<Dense> derivatives;
    for (unsigned int d = 0; d < shape.get_dimension(); ++d)
      derivatives.push_back(polynomials.norm(d));
    return largest_quotient(stacked(derivatives), polynomials.norm());
  }

  double
  trace(const ReferenceCell &shape, const unsigned int degree)
  {
    const ReferencePolynomials polynomials(shape, degree);
    // Face 1 is the long one of the triangle.
    return largest_quotient(polynomials.norm(Region::face(shape, 1)), polynomials.norm());
  }

  double
  bernstein(const ReferenceCell &shape, const unsigned int degree)
  {
    const ReferencePolynomials polynomials(shape, degree);
    AssertThrow(shape.is_hyper_cube(),
                ExcInvalidInput("On the triangle, take the weighted_inverse() constant."));
    const std::vector<Coordinates> points = gauss_rule(shape, degree + 1).points();
    std::vector<Dense> derivatives;
    for (unsigned int d = 0; d < shape.get_dimension(); ++d)
      for (auto &&entry : derivatives.emplace_back(polynomials.norm(d)))
        entry.value() *= 2. * std::sqrt(points[entry.row()][d] * (1. - points[entry.row()][d]));
    return largest_quotient(stacked(derivatives), polynomials.norm());
  }

  double
  weighted_inverse(const ReferenceCell &shape,
                   const unsigned int degree,
                   const bool of_gradient,
                   const double a,
                   const double b)
  {
    const ReferencePolynomials polynomials(shape, degree);
    AssertThrow(a > -1. && b > -1. && a <= 2. && b <= 2.,
                ExcInvalidInput("The powers of the distance lie above -1, and at 2 or below."));
    const Rule rule = rule_with_distance(polynomials.space, a);
    Dense left = polynomials.gram(rule, of_gradient ? 0 : invalid);
    for (unsigned int d = 1; of_gradient && d < shape.get_dimension(); ++d)
      left.add(1., polynomials.gram(rule, d));
    return std::sqrt(
      eigenvalues(left, polynomials.gram(rule_with_distance(polynomials.space, b), invalid))
        .back());
  }
} // namespace quasi::constants
