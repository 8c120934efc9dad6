#include "support/trials.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/dofs/dof_renumbering.h>

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    ScalarFunctionFromFunctionObject<dim>
    combination(const double a, const Function<dim> &u, const double b, const Function<dim> &v)
    {
      return ScalarFunctionFromFunctionObject<dim>([a, &u, b, &v](const Point<dim> &point) {
        return a * u.value(point) + b * v.value(point);
      });
    }

    template <int dim>
    void
    check_polynomials(const Trial<dim> &trial)
    {
      const ExpressionFunction<dim> u =
        trial.polynomial(*reproduced_degree(trial.info, trial.degree));
      BOOST_TEST(max_difference(trial(u), trial.space.at_nodes(u)) < 1e-11);
    }

    template <int dim>
    void
    check_finite_element_functions(const Trial<dim> &trial)
    {
      const bool slices_cut_cells =
        trial.info.anisotropic && trial.degree > 1 &&
        (trial.kind == "simplex" || trial.kind == "stacked" || (trial.kind == "mixed" && dim == 2));
      if (trial.is("clement") || trial.is("weighted-mean") || slices_cut_cells)
        return;
      const Vector<double> values = random_vector(trial.space.dof_handler.n_dofs(), trial.random);
      BOOST_TEST(
        max_difference(trial(SearchedField<dim>(trial.space.dof_handler, values)), values) < 1e-11);
    }

    template <int dim>
    void
    check_dirichlet_data(const Trial<dim> &trial)
    {
      if (!(trial.is("scott-zhang") || trial.is("aligned-faces") || trial.info.anisotropic) ||
          (trial.is("long-edges") && dim == 1))
        return;
      // The upper end, which the tie rules would not choose, or the right side.
      const unsigned int direction = trial.is("long-edges") ? 0 : dim - 1;
      OperatorData<dim> data;
      data.dirichlet_boundaries = {2 * direction + 1};
      const ExpressionFunction<dim> polynomial = trial.polynomial(trial.degree);
      const Vector<double> expected =
        trial.info.anisotropic ? trial.space.at_nodes(polynomial) :
                                 random_vector(trial.space.dof_handler.n_dofs(), trial.random);
      const SearchedField<dim> field(trial.space.dof_handler, expected);
      const ExpressionFunction<dim> rest(text("(1 - ", "xyz"[direction], ") * exp(3*rho^2)"));
      const Vector<double> result =
        trial(combination<dim>(
                1., trial.info.anisotropic ? static_cast<const Function<dim> &>(polynomial) : field,
                1., rest),
              data);

      const std::vector<Point<dim>> nodes = trial.space.nodes();
      double deviation = -1.;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        if (nodes[i][direction] > 1. - 1e-12)
          deviation = std::max(deviation, std::abs(result[i] - expected[i]));
      BOOST_TEST((deviation >= 0. && deviation < 1e-11), "deviation " << deviation);
    }

    template <int dim>
    void
    check_locality(const Trial<dim> &trial)
    {
      const Vector<double> result = trial(ExpressionFunction<dim>("max(0, x - 0.6)^2"));
      const std::vector<Point<dim>> nodes = trial.space.nodes();
      double far_away = 0.;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        if (nodes[i][0] < 0.3)
          far_away = std::max(far_away, std::abs(result[i]));
      BOOST_TEST((far_away == 0.) == !trial.is("l2-projection"));
      BOOST_TEST(result.linfty_norm() > 0.01);
    }

    template <int dim>
    void
    check_linearity(const Trial<dim> &trial)
    {
      if (!trial.info.is_linear)
        return;
      const ExpressionFunction<dim> u("sin(7*x) + 2");
      const ExpressionFunction<dim> v = trial.polynomial(5);
      // All three hide their formulas, and so get the same quadrature.
      Vector<double> expected = trial(combination<dim>(1., u, 0., v));
      expected.sadd(2., -3., trial(combination<dim>(0., u, 1., v)));
      BOOST_TEST(max_difference(trial(combination<dim>(2., u, -3., v)), expected) < 1e-11);
    }

    template <int dim>
    void
    check_numbering(const Trial<dim> &trial)
    {
      TestSpace<dim> other(shuffled(trial.mesh, trial.random), trial.degree);
      DoFRenumbering::random(other.dof_handler);
      const ExpressionFunction<dim> u = trial.polynomial(trial.degree + 2);
      const Vector<double> expected = trial(u);
      const Vector<double> result = other.apply(trial.info.name, u);

      const std::vector<Point<dim>> nodes = trial.space.nodes();
      const std::vector<Point<dim>> other_nodes = other.nodes();
      double deviation = 0.;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          const auto same =
            std::find_if(other_nodes.begin(), other_nodes.end(),
                         [&](const Point<dim> &node) { return node.distance(nodes[i]) < 1e-12; });
          BOOST_REQUIRE(same != other_nodes.end());
          deviation =
            std::max(deviation, std::abs(result[same - other_nodes.begin()] - expected[i]));
        }
      BOOST_TEST(deviation < 1e-11);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(properties_suite)

  BOOST_AUTO_TEST_CASE(polynomials_are_reproduced)
  {
    for_trials(2, 8, [](const auto &trial) { check_polynomials(trial); });
  }

  BOOST_AUTO_TEST_CASE(finite_element_functions_are_reproduced)
  {
    for_trials(2, 3, [](const auto &trial) { check_finite_element_functions(trial); });
  }

  BOOST_AUTO_TEST_CASE(dirichlet_data_are_kept)
  {
    for_trials(2, 3, [](const auto &trial) { check_dirichlet_data(trial); });
  }

  BOOST_AUTO_TEST_CASE(all_but_the_projection_are_local)
  {
    for_trials(4, 2, [](const auto &trial) { check_locality(trial); });
  }

  BOOST_AUTO_TEST_CASE(all_are_linear)
  {
    for_trials(2, 3, [](const auto &trial) { check_linearity(trial); });
  }

  BOOST_AUTO_TEST_CASE(no_numbering_or_orientation_matters)
  {
    for_trials(3, 3, [](const auto &trial) { check_numbering(trial); });
  }

  BOOST_AUTO_TEST_CASE(threads_change_no_bit)
  {
    const TestSpace<3> space(meshes::extrude(meshes::l_shape(8), 8), 1);
    const auto u = model_functions::edge<3>(2. / 3., model_functions::Conditions::dirichlet);
    for (const OperatorInfo &info : h_operators())
      {
        MultithreadInfo::set_thread_limit(1);
        const Vector<double> serial = space.apply(info.name, u);
        MultithreadInfo::set_thread_limit(4);
        BOOST_TEST(max_difference(space.apply(info.name, u), serial) == 0., info.name);
      }
  }

  // Preparing gives each thread a range of cells or of nodes only if there are thousands.
  BOOST_AUTO_TEST_CASE(nor_do_they_where_they_share_the_preparation)
  {
    std::mt19937 random(3);
    const unsigned int before = MultithreadInfo::n_threads();
    const ExpressionFunction<2> u("exp(x) * sin(7 * y)");
    for (const std::string kind : {"hypercube", "simplex"})
      for (const unsigned int degree : {1, 2})
        {
          const TestSpace<2> space(
            shuffled(distorted(unit_box(2, kind, 112), 112, true, random), random), degree);
          for (const OperatorInfo &info : h_operators())
            if (degree == 1 || (info.name != "weighted-mean" && info.name != "conservative"))
              {
                MultithreadInfo::set_thread_limit(1);
                const Vector<double> serial = space.apply(info.name, u);
                BOOST_TEST(max_difference(serial, space.at_nodes(u)) < 0.1, info.name);
                MultithreadInfo::set_thread_limit(3);
                BOOST_TEST(max_difference(space.apply(info.name, u), serial) == 0., info.name);
              }
        }
    MultithreadInfo::set_thread_limit(before);
  }

  BOOST_AUTO_TEST_CASE(the_weighted_mean_keeps_bounds_and_integral)
  {
    std::mt19937 random(1);
    for (const std::string &kind : cell_kinds(3))
      {
        const TestSpace<3> space(distorted(unit_box(3, kind, 3), 3, true, random), 1);
        const Vector<double> step = space.apply("weighted-mean", model_functions::step<3>(0.4));
        BOOST_TEST(*std::min_element(step.begin(), step.end()) >= 0.);
        BOOST_TEST(step.linfty_norm() <= 1. + 1e-14);
        CHECK_RELATIVE(space.error(step, ExpressionFunction<3>("0"), Norm<3>::lebesgue(1.)), 0.6,
                       1e-9);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
