#include <quasi/reference/embedded_nodes.h>

#include "support/fields.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/numerics/vector_tools_project.h>

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    void
    check_lumping_bounds(const unsigned int k)
    {
      std::mt19937 random(k);
      const TestSpace<dim> space(meshes::box(dim, 1, {-1., -1., -1.}, {2., 2., 2.}), k,
                                 Continuity::discontinuous);
      const Lumping<dim> lumping(space.mappings, space.dof_handler);
      const auto ratio = [&](const Vector<double> &v) {
        return std::pow(lumping.norm(v).value /
                          space.error(v, Functions::ZeroFunction<dim>(), Norm<dim>::lebesgue()),
                        2);
      };
      const auto mode = [&](const unsigned int n) {
        return space.apply("discrete-projection", [n](const Point<dim> &p) {
          double value = 1.;
          for (unsigned int d = 0; d < dim; ++d)
            value *= std::legendre(n, std::clamp(p[d], -1., 1.));
          return value;
        });
      };
      const double bound = std::pow(2. + 1. / k, dim);
      CHECK_RELATIVE(ratio(mode(k - 1)), 1., 1e-12);
      CHECK_RELATIVE(ratio(mode(k)), bound, 1e-12);
      for (unsigned int trial = 0; trial < 10; ++trial)
        {
          const double between = ratio(space.random_function(random));
          BOOST_TEST((between > 1. && between < bound));
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(discontinuous_suite)

  BOOST_AUTO_TEST_CASE(the_cellwise_projection_is_that_of_deal_ii)
  {
    std::mt19937 random(1);
    const TestSpace<2> space(distorted(meshes::box(2, 3), 3, false, random), 2,
                             Continuity::discontinuous);
    const ExpressionFunction<2> u("x^3 * y - y^4");
    Vector<double> expected(space.dof_handler.n_dofs());
    VectorTools::project(space.mappings[0], space.dof_handler, space.constraints, QGauss<2>(6), u,
                         expected);
    BOOST_TEST(max_difference(space.apply("cellwise-projection", u), expected) < 1e-10);
    BOOST_TEST(max_difference(space.apply("legendre-series", u), expected) > 1e-6);
  }

  BOOST_AUTO_TEST_CASE(its_errors_on_cells_and_faces_have_closed_forms)
  {
    // On each cell the error is h^2 / 6 times L_2(x). Its square has the mean 1/5, and is 1 at the
    // ends.
    const ExpressionFunction<2> u("x^2");
    const double h = 0.25;
    const Grid<2> grid(meshes::box(2, 4));
    RandomField<2> field(grid.triangulation, FE_DGQArbitraryNodes<2>(QGauss<1>(2)));
    CellwiseProjection<2>(field.mapping, field.dof_handler).interpolate(u, field.values);
    const auto errors = error_norms<2>(field.mapping, field.dof_handler, std::vector{field.values},
                                       u, {Norm<2>::lebesgue(), Norm<2>::faces()})[0];
    CHECK_RELATIVE(errors[0].value, h * h / 6. / std::sqrt(5.), 1e-12);
    CHECK_RELATIVE(errors[1].cellwise[5], h * h / 6. * std::sqrt(2.4 * h), 1e-12);
    CHECK_RELATIVE(errors[1].value, 4. * errors[1].cellwise[5], 1e-12);
  }

  BOOST_AUTO_TEST_CASE(the_lumping_bounds_are_attained)
  {
    for (const unsigned int k : {1, 2, 5})
      {
        check_lumping_bounds<1>(k);
        check_lumping_bounds<2>(k);
        check_lumping_bounds<3>(k);
      }
  }

  BOOST_AUTO_TEST_CASE(the_control_volumes_have_the_weights_of_simpsons_rule)
  {
    const TestSpace<2> space(meshes::box(2, 1), 2, Continuity::discontinuous);
    const Lumping<2> lumping(space.mappings, space.dof_handler);
    Vector<double> weights(9);
    lumping.weights(weights);
    CHECK_RELATIVE(weights[1], 4. / 36., 1e-14);
    const auto cell = space.triangulation.begin_active();
    BOOST_TEST(lumping.node_at(cell, {0.16, 0.17}) == 3);
    BOOST_TEST(lumping.node_at(cell, {0.84, 1.}) == 8);
    CHECK_REFUSES(lumping.node_at(cell, {2., 0.}), "a point of its reference cell");
    const TestSpace<2> continuous(meshes::box(2, 1), 2);
    CHECK_REFUSES(Lumping<2>(continuous.mappings, continuous.dof_handler),
                  "needs a discontinuous element");
  }

  BOOST_AUTO_TEST_CASE(the_squares_of_the_gauss_lobatto_basis_sum_to_one_at_most)
  {
    for (const unsigned int k : {1, 2, 5, 12})
      {
        const FE_DGQArbitraryNodes<2> fe(EmbeddedNodes::gauss_lobatto(1, k).quadrature);
        const QIterated<2> lattice(QTrapezoid<1>(), 40);
        double greatest = 0.;
        for (const Point<2> &point : lattice.get_points())
          {
            double sum = 0.;
            for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
              sum += std::pow(fe.shape_value(i, point), 2);
            greatest = std::max(greatest, sum);
          }
        CHECK_RELATIVE(greatest, 1., 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(the_kronrod_rules_have_their_exactness)
  {
    for (const unsigned int coarse : {0, 1, 2, 6, 31})
      {
        const EmbeddedNodes nodes = EmbeddedNodes::gauss_kronrod(coarse);
        BOOST_TEST_REQUIRE(nodes.quadrature.size() == 2 * coarse + 3);
        for (unsigned int i = 0; i <= coarse; ++i)
          BOOST_TEST(nodes.quadrature.point(nodes.coarse.at(i)) == QGauss<1>(coarse + 1).point(i));
        for (unsigned int n = 0; n <= 3 * coarse + 4; ++n)
          {
            double sum = 0.;
            for (unsigned int q = 0; q < nodes.quadrature.size(); ++q)
              sum += nodes.quadrature.weight(q) *
                     std::legendre(n, 2. * nodes.quadrature.point(q)[0] - 1.);
            BOOST_CHECK_SMALL(sum - (n == 0 ? 1. : 0.), 1e-13);
          }
      }
    CHECK_REFUSES(EmbeddedNodes::gauss_lobatto(2, 3), "Degree 2 within 3");
  }

  BOOST_AUTO_TEST_CASE(the_fluctuations_of_a_gradient_and_of_that_of_a_power_agree_in_sign)
  {
    const Grid<2> grid(meshes::box(2, 2));
    for (const EmbeddedNodes &nodes :
         {EmbeddedNodes::gauss_lobatto(1, 3), EmbeddedNodes::gauss_lobatto(2, 4),
          EmbeddedNodes::gauss_kronrod(1)})
      {
        const RandomField<2> v(grid.triangulation, FE_DGQArbitraryNodes<2>(nodes.quadrature));
        OperatorData<2> options;
        options.polynomial_degree = nodes.coarse.size() - 1;
        const Lumping<2> lumping(v.mapping, v.dof_handler);
        const auto apply = [&](const std::string &name, const Data<2> &data) {
          Vector<double> result(v.values.size());
          make_operator<2>(name, v.mapping, v.dof_handler, AffineConstraints<double>(), options)
            ->interpolate(data, result);
          return result;
        };

        const Vector<double> coarse = apply("embedded-projection", v.data());
        Vector<double> fine = apply("fluctuation", v.data());
        BOOST_TEST(std::count_if(coarse.begin(), coarse.end(), [](const double value) {
                     return value != 0.;
                   }) == 4 * Utilities::pow(nodes.coarse.size(), 2));
        BOOST_TEST(coarse[nodes.coarse[0] * (nodes.quadrature.size() + 1)] != 0.);
        BOOST_TEST(lumping.inner_product(coarse, fine) == 0.);
        BOOST_TEST(max_difference(fine += coarse, v.values) < 1e-13);

        for (const int m : {1, 2, 3})
          {
            double product = 0.;
            for (unsigned int d = 0; d < 2; ++d)
              {
                const Data<2> slope =
                  Data<2>::gradient(v.mapping, v.dof_handler, v.values).component(d);
                Vector<double> of_power = apply("discrete-projection", slope);
                for (std::size_t i = 0; i < of_power.size(); ++i)
                  of_power[i] *= (2 * m - 1) * std::pow(v.values[i], 2 * m - 2);
                product += lumping.inner_product(
                  apply("fluctuation", slope),
                  apply("fluctuation", Data<2>::field(v.mapping, v.dof_handler, of_power)));
              }
            BOOST_TEST(product > 0.);
          }
        options.polynomial_degree = 3;
        if (nodes.quadrature.size() == 5)
          CHECK_REFUSES(apply("fluctuation", v.data()), "points of degree 3");
      }
  }

  BOOST_AUTO_TEST_CASE(the_commutation_error_has_its_closed_form)
  {
    // At both nodes of a cell, the slope of the secant of x^2 is off by h.
    for (const unsigned int n : {2, 8})
      {
        const TestSpace<2> space(meshes::box(2, n), 1, Continuity::discontinuous);
        const Lumping<2> lumping(space.mappings, space.dof_handler);
        CHECK_RELATIVE(lumping.commutation_error(ExpressionFunction<2>("x^2 + y^2")).value,
                       std::sqrt(2.) / n, 1e-13);
        BOOST_TEST(lumping.commutation_error(ExpressionFunction<2>("x * y")).value < 1e-14);
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
