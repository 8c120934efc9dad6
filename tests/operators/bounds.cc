#include "support/fields.h"
#include "support/trials.h"

#include <deal.II/base/quadrature_lib.h>

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    OperatorData<dim>
    bounded()
    {
      OperatorData<dim> data;
      data.bounded = true;
      return data;
    }

    double
    least(const Vector<double> &values)
    {
      return *std::min_element(values.begin(), values.end());
    }

    template <int dim>
    void
    check_bounds(const Trial<dim> &trial)
    {
      const Vector<double> step = trial(ExpressionFunction<dim>("x > 0.45"), bounded<dim>());
      BOOST_TEST(least(step) >= 0.);
      BOOST_TEST((step.linfty_norm() <= 1. && step.linfty_norm() > 0.99));
      BOOST_TEST(least(trial(ExpressionFunction<dim>("exp(-40*x)"), bounded<dim>())) > 0.);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(bounds_suite)

  BOOST_AUTO_TEST_CASE(a_step_and_a_positive_function_keep_their_range)
  {
    for_trials(3, 2, [](const auto &trial) { check_bounds(trial); });
    BOOST_TEST(
      least(TestSpace<1>(meshes::box(1, 3), 1).apply("oswald", ExpressionFunction<1>("x > 0.2"))) <
      -0.05);
  }

  BOOST_AUTO_TEST_CASE(smooth_data_keep_their_order)
  {
    const ExpressionFunction<2> u("sin(5*x) * cos(4*y)");
    for (unsigned int degree = 1; degree <= 3; ++degree)
      for (const std::string name : {"ern-guermond", "scott-zhang", "clement"})
        {
          const auto error = [&](const unsigned int n) {
            const TestSpace<2> space(meshes::box(2, n), degree);
            return space.error(space.apply(name, u, bounded<2>()), u, Norm<2>::lebesgue());
          };
          BOOST_TEST(std::log2(error(16) / error(32)) > degree + 0.9,
                     name << " of degree " << degree);
        }
  }

  BOOST_AUTO_TEST_CASE(quadrature_values_bound_the_result_and_their_fit_does_not)
  {
    const TestSpace<2> space(meshes::box(2, 3), 1);
    const Data<2> history = Data<2>::quadrature_values(
      space.triangulation, QGauss<2>(2),
      [](const auto &, const unsigned int q) { return q == 0 ? 1. : 0.; });
    BOOST_TEST(least(space.apply("oswald", history)) < -0.4);
    BOOST_TEST(least(space.apply("oswald", history, bounded<2>())) == 0.);
    BOOST_TEST(space.apply("oswald", history, bounded<2>()).linfty_norm() == 1.);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
