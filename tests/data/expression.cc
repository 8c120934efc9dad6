#include <quasi/data/model_functions.h>

#include "support/checks.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(expression_suite)

  BOOST_AUTO_TEST_CASE(formulas_mean_what_they_do_on_paper)
  {
    const double x = 0.3;
    const double y = -0.4;
    const std::vector<std::pair<std::string, double>> cases = {
      {"-x^2", -x * x},
      {"2^3^2", 512.},
      {"x**2 + 2/3", x * x + 2. / 3.},
      {"2^-1", 0.5},
      {"1 - 2 - 3", -4.},
      {"8/4/2", 1.},
      {"1.5e-1*PI", 0.15 * M_PI},
      {"r", 0.5},
      {"rho", 1.3},
      {"theta", 2 * M_PI + std::atan2(y, x)},
      {"x > 0 && y > 0 ? 1 : 2", 2.},
      {"if(x < 1, y, z)", y},
      {"max(x, y) + min(x, y)", x + y},
      {"log10(1000) + log2(8)", 6.},
      {"abs(y)*sign(y)", y},
      {"floor(y) + 10*ceil(x)", 9.},
      {"ln(x) + pow(x, 1.5)", std::log(x) + std::pow(x, 1.5)},
      {"(x <= 0.3) + 2*(x >= 1) + 4*(x == 0.3) + 8*(x != 0.3) + 16*(x < 0 || y < 0)", 21.},
      {"y^3", y * y * y}};
    for (const auto &[formula, expected] : cases)
      BOOST_TEST_CONTEXT(formula)
    CHECK_RELATIVE(ExpressionFunction<3>(formula).value({x, y, 1.2}), expected, 1e-14);
  }

  BOOST_AUTO_TEST_CASE(mistakes_are_named)
  {
    CHECK_REFUSES(ExpressionFunction<2>("1,5*x"), "decimal");
    CHECK_REFUSES(ExpressionFunction<2>("sin(1,5*x)"), "argument");
    CHECK_REFUSES(ExpressionFunction<2>("2x"), "operator is missing");
    CHECK_REFUSES(ExpressionFunction<2>("sin(x"), "')' is missing");
    CHECK_REFUSES(ExpressionFunction<2>("x + z"), "z");
    CHECK_REFUSES(ExpressionFunction<2>("tehta"), "theta");
    CHECK_REFUSES(ExpressionFunction<2>(std::string(100000, '(')), "nest");
    CHECK_REFUSES(ExpressionFunction<2>("x", {"1", {}, {}}), "2 components");
  }

  BOOST_AUTO_TEST_CASE(every_derivative_agrees_with_differences)
  {
    for (const std::string name :
         {"sqrt",  "exp",  "log",  "sin",          "cos",        "tan",    "asin",
          "acos",  "atan", "sinh", "cosh",         "tanh",       "erf",    "abs",
          "log10", "x^",   "y/",   "atan2(y, x)*", "max(x, y)*", "theta*", "y/(2 + exp(3*x))*"})
      {
        const ExpressionFunction<2> function(name + "(x*y + 0.1)");
        const Point<2> point(0.7, 0.4);
        double laplacian = 0.;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Tensor<1, 2> step = 1e-5 * Point<2>::unit_vector(d);
            BOOST_TEST_CONTEXT(name)
            CHECK_RELATIVE(function.gradient(point)[d],
                           (function.value(point + step) - function.value(point - step)) / 2e-5,
                           1e-7);
            laplacian +=
              (function.gradient(point + step) - function.gradient(point - step))[d] / 2e-5;
          }
        BOOST_TEST(std::abs(function.laplacian(point) - laplacian) < 1e-7, name);
      }
  }

  BOOST_AUTO_TEST_CASE(gradients_keep_their_digits_beside_a_singularity)
  {
    const ExpressionFunction<2> function("r^(2/3) * sin(2*theta/3)");
    for (const double r : {1., 1e-8, 1e-30})
      {
        const Tensor<1, 2> gradient = function.gradient({r * std::cos(4.), r * std::sin(4.)});
        CHECK_RELATIVE(gradient[0], -2. / 3. * std::pow(r, -1. / 3.) * std::sin(4. / 3.), 1e-13);
        CHECK_RELATIVE(gradient[1], 2. / 3. * std::pow(r, -1. / 3.) * std::cos(4. / 3.), 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(corner_functions_are_harmonic_and_meet_their_conditions)
  {
    using model_functions::Conditions;
    const double angle = 4.1;
    const Point<2> on_leg(std::cos(angle), std::sin(angle));
    for (const Conditions conditions :
         {Conditions::dirichlet, Conditions::neumann, Conditions::mixed})
      {
        const auto u = model_functions::corner<2>(
          model_functions::corner_exponent(angle, conditions), conditions);
        BOOST_TEST(std::abs(u.laplacian({-0.3, 0.2})) < 1e-14);
        BOOST_TEST(std::abs(conditions == Conditions::neumann ? u.gradient({1., 0.})[1] :
                                                                u.value({1., 0.})) < 1e-15);
        BOOST_TEST(std::abs(conditions == Conditions::dirichlet ?
                              u.value(on_leg) :
                              u.gradient(on_leg) * cross_product_2d(on_leg)) < 1e-15);
      }
  }

  BOOST_AUTO_TEST_CASE(points_above_one_another_get_their_own_values)
  {
    // Such lists share the terms without z. In the second, one point breaks the pattern.
    const ExpressionFunction<3> u("atan2(y, x) * exp(z) + sqrt(x*x + y*y) + z");
    for (const unsigned int period : {8, 37, 300})
      for (const bool is_broken : {false, true})
        {
          std::vector<Point<3>> points;
          for (unsigned int i = 0; i < 3 * period; ++i)
            points.emplace_back(-1. - i % period, 0., 1e-3 * i);
          points.back()[1] = is_broken ? -0. : 0.;
          std::vector<double> values(points.size());
          u.value_list(points, values);
          for (std::size_t i = 0; i < points.size(); ++i)
            BOOST_CHECK_SMALL(values[i] -
                                (std::atan2(points[i][1], points[i][0]) * std::exp(points[i][2]) -
                                 points[i][0] + points[i][2]),
                              1e-12);
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
