// Data that give several components, or several points, in one call.

#include "support/spaces.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <atomic>

namespace quasi::tests
{
  namespace
  {
    Tensor<1, 2>
    swirl_at(const Point<2> &p)
    {
      return Point<2>(std::sin(3. * p[1]) + p[0], std::exp(p[0] * p[1]));
    }

    struct CountedSwirl final : Function<2>
    {
      CountedSwirl()
        : Function<2>(2)
      {
      }

      void
      vector_value(const Point<2> &p, Vector<double> &values) const override
      {
        ++n_calls;
        // deal.II hands out zeros, and some functions count on that.
        for (unsigned int c = 0; c < 2; ++c)
          values[c] += swirl_at(p)[c];
      }

      mutable std::atomic<unsigned int> n_calls = 0;
    };

    /// Two components on 25 distorted cells.
    struct PairSpace : Grid<2>
    {
      explicit PairSpace(const unsigned int second_degree, std::mt19937 random = std::mt19937(3))
        : Grid<2>(distorted(unit_box(2, "hypercube", 5), 5, false, random))
        , dof_handler(triangulation)
      {
        dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 1, FE_Q<2>(second_degree), 1));
      }

      Vector<double>
      operator()(const Data<2> &data) const
      {
        Vector<double> result(dof_handler.n_dofs());
        interpolate(dof_handler, data, result);
        return result;
      }

      /// The swirl, from one scalar lambda after the other.
      Vector<double>
      by_components() const
      {
        Vector<double> result(dof_handler.n_dofs());
        for (unsigned int c = 0; c < 2; ++c)
          interpolate(
            dof_handler, [c](const Point<2> &p) { return swirl_at(p)[c]; }, result,
            ComponentMask(std::vector<bool>{c == 0, c == 1}));
        return result;
      }

      DoFHandler<2> dof_handler;
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(whole_vectors_suite)

  BOOST_AUTO_TEST_CASE(a_vector_function_is_called_once_at_each_point)
  {
    for (const auto &[degree, n_points] : {std::pair(2U, 16U), std::pair(1U, 16U + 9U)})
      {
        const PairSpace space(degree);
        const CountedSwirl function;
        BOOST_TEST(max_difference(space(function), space.by_components()) < 1e-14);
        BOOST_TEST(function.n_calls == 25 * n_points);

        std::atomic<unsigned int> n_calls = 0;
        const auto lambda = [&](const Point<2> &p) {
          ++n_calls;
          return swirl_at(p);
        };
        BOOST_TEST(max_difference(space(lambda), space.by_components()) < 1e-14);
        BOOST_TEST(n_calls == 25 * n_points);
      }
  }

  BOOST_AUTO_TEST_CASE(a_batched_function_is_the_function_of_its_points)
  {
    const PairSpace space(2);
    std::atomic<unsigned int> n_calls = 0;
    const Data<2> both = Data<2>::batched(
      [&](const auto points, const auto values) {
        ++n_calls;
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] = swirl_at(points[i / 2])[i % 2];
      },
      2);
    BOOST_TEST(max_difference(space(both), space.by_components()) < 1e-14);
    BOOST_TEST(n_calls == 1U);

    const auto step = [](const Point<2> &p) { return p[0] < 0.3 ? std::cos(p[1]) : 2.; };
    const Data<2> steps = Data<2>::batched([&](const auto points, const auto values) {
      std::transform(points.begin(), points.end(), values.begin(), step);
    });
    const TestSpace<2> scalar(unit_box(2, "simplex", 3), 1);
    for (const OperatorInfo &info : h_operators())
      BOOST_TEST(max_difference(scalar.apply(info.name, steps), scalar.apply(info.name, step)) ==
                 0.);
    BOOST_TEST(max_difference(scalar.apply("oswald", Data<2>::adaptive(steps, 1e-2)),
                              scalar.apply("oswald", Data<2>::adaptive(step, 1e-2))) == 0.);
  }

  BOOST_AUTO_TEST_CASE(a_batched_function_must_set_all_values)
  {
    const Data<2> lazy = Data<2>::batched(
      [](const auto points, const auto values) { std::fill_n(values.begin(), points.size(), 1.); },
      2);
    CHECK_THROWS(ExcNonFiniteValue, PairSpace(2)(lazy), "not a number");
    CHECK_REFUSES(Data<2>::batched({}), "need a function");
    CHECK_REFUSES(Data<2>::batched([](auto, auto) {}, 0), "at least one component");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
