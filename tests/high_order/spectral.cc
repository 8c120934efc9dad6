#include <quasi/reference/dubiner.h>

#include "support/fields.h"
#include "support/traces.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

namespace quasi::tests
{
  namespace
  {
    /// The one cell (-1,1)^dim.
    template <int dim>
    TestSpace<dim>
    spectral_cell(const unsigned int degree)
    {
      return {meshes::box(dim, 1, {-1., -1., -1.}, {2., 2., 2.}), degree,
              Continuity::discontinuous};
    }

    /// How far an operator of some degree takes a function on (-1,1) from the expected one.
    template <typename From, typename To>
    double
    miss(const std::string &name, const unsigned int degree, const From &from, const To &to)
    {
      const TestSpace<1> space = spectral_cell<1>(degree);
      OperatorData<1> options;
      options.n_quadrature_points = 40;
      const Vector<double> result = space.apply(
        name, [&](const Point<1> &p) { return from(p[0]); }, options);
      const std::vector<Point<1>> nodes = space.nodes();
      double deviation = 0.;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        deviation = std::max(deviation, std::abs(result[i] - to(nodes[i][0])));
      return deviation;
    }

    auto
    legendre_times(const double factor, const unsigned int n)
    {
      return [=](const double x) { return factor * std::legendre(n, std::clamp(x, -1., 1.)); };
    }

    bool
    takes(const std::string &name, const std::string &kind, const unsigned int degree)
    {
      const std::set<std::string> anywhere = {
        "filtered",           "jackson", "averaged-taylor", "verfurth", "cellwise-projection",
        "discrete-projection"};
      const bool is_taylor = name == "averaged-taylor" || name == "verfurth";
      return (!is_taylor || degree <= 2) && name != "commuting-div" &&
             (anywhere.count(name) != 0 ||
              kind == (name == "dubiner-series" ? "simplex" : "hypercube"));
    }

    template <int dim>
    void
    check_cellwise(const std::string &kind, const unsigned int degree, const Continuity continuity)
    {
      std::mt19937 random(degree);
      const TestSpace<dim> space(
        shuffled(distorted(unit_box(dim, kind, 2), 2, false, random), random), degree, continuity);
      for (const OperatorInfo &info : operators_of(OperatorInfo::Family::cellwise))
        if (const auto kept = reproduced_degree(info, degree);
            kept && takes(info.name, kind, degree))
          {
            const ExpressionFunction<dim> u(random_polynomial(dim, *kept, random));
            BOOST_TEST(max_difference(space.apply(info.name, u), space.at_nodes(u)) < 1e-11,
                       info.name << " on " << kind << " of degree " << degree << " in " << dim
                                 << "D");
          }
    }

    template <int dim>
    void
    check_divergence(const unsigned int k,
                     const std::vector<std::string> &formulas,
                     const std::string &divergence)
    {
      std::mt19937 random(k);
      const MeshData mesh = shuffled(meshes::box(dim, 2, {}, {1., 0.5, 2.}), random);
      const TestSpace<dim> scalars(mesh, k, Continuity::discontinuous);
      RandomField<dim> vectors(scalars.triangulation, FESystem<dim>(FE_DGQ<dim>(k + 1), dim));
      std::vector<ExpressionFunction<dim>> parts(formulas.begin(), formulas.end());
      FunctionFromFunctionObjects<dim> u(dim);
      std::vector<std::function<double(const Point<dim> &)>> values;
      for (const ExpressionFunction<dim> &part : parts)
        values.emplace_back([&part](const Point<dim> &p) { return part.value(p); });
      u.set_function_values(values);
      OperatorData<dim> options;
      options.n_quadrature_points = 2 * k + 8;
      CommutingDiv<dim>(vectors.mapping, vectors.dof_handler, AffineConstraints<double>(), options)
        .interpolate(u, vectors.values);

      Vector<double> defect =
        scalars.apply("commuting-l2", ExpressionFunction<dim>(divergence), options);
      BOOST_TEST(defect.linfty_norm() > 0.1);
      // The divergence is taken at the nodes, so that a part of a higher degree would show.
      const auto gradient =
        Data<dim>::gradient(vectors.mapping, vectors.dof_handler, vectors.values);
      for (unsigned int d = 0; d < dim; ++d)
        defect -= scalars.apply("discrete-projection", gradient.component(d * dim + d));
      BOOST_TEST(defect.linfty_norm() < 1e-10);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(spectral_suite)

  BOOST_AUTO_TEST_CASE(polynomials_are_reproduced)
  {
    for (const Continuity continuity : {Continuity::discontinuous, Continuity::continuous})
      {
        for (const unsigned int degree : {1, 2, 7})
          for (const std::string &kind : cell_kinds(2))
            check_cellwise<2>(kind, degree, continuity);
        check_cellwise<1>("hypercube", 12, continuity);
      }
    check_cellwise<2>("hypercube", 0, Continuity::discontinuous);
    check_cellwise<2>("simplex", 0, Continuity::discontinuous);
    for (const std::string kind : {"hypercube", "simplex", "wedge"})
      check_cellwise<3>(kind, 2, Continuity::discontinuous);
  }

  BOOST_AUTO_TEST_CASE(at_degree_64_too)
  {
    const TestSpace<1> space = spectral_cell<1>(64);
    const ExpressionFunction<1> u("cos(64 * acos(max(-1, min(1, x))))");
    for (const std::string name : {"chebyshev", "gauss", "gauss-lobatto", "legendre-series",
                                   "chebyshev-series", "babuska-szabo", "folded", "commuting-l2"})
      BOOST_TEST(max_difference(space.apply(name, u), space.at_nodes(u)) < 1e-10, name);
  }

  BOOST_AUTO_TEST_CASE(interpolation_annihilates_the_node_polynomial)
  {
    const auto zero = [](double) { return 0.; };
    const auto chebyshev = [](const unsigned int n) {
      return [n](const double x) { return std::cos(n * std::acos(std::clamp(x, -1., 1.))); };
    };
    BOOST_TEST(miss(
                 "equidistant", 3, [](const double x) { return (x * x - 1.) * (9. * x * x - 1.); },
                 zero) < 1e-14);
    BOOST_TEST(miss("chebyshev", 6, chebyshev(7), zero) < 1e-14);
    BOOST_TEST(miss("gauss", 6, legendre_times(1., 7), zero) < 1e-14);
    BOOST_TEST(miss("gauss-lobatto", 6, legendre_times(1., 7), legendre_times(1., 5)) < 1e-14);
    // Series drop the later terms, which interpolation would fold back.
    BOOST_TEST(miss("chebyshev-series", 6, chebyshev(9), zero) < 1e-14);
    BOOST_TEST(miss("legendre-series", 6, legendre_times(1., 9), zero) < 1e-14);
  }

  BOOST_AUTO_TEST_CASE(the_filters_treat_each_mode_as_defined)
  {
    for (unsigned int n = 0; n <= 12; ++n)
      {
        const double chi = std::clamp(2. - n / 5., 0., 1.);
        BOOST_TEST(miss("filtered", 10, legendre_times(1., n), legendre_times(chi, n)) < 1e-13);
        BOOST_TEST(miss("folded", 5, legendre_times(1., n),
                        legendre_times(chi, n <= 5 ? n : 10 - std::min(n, 10U))) < 1e-13);
      }
    // Halfway through its fading, the smooth cut-off is 1/2.
    BOOST_TEST(miss("jackson", 7, legendre_times(1., 6), legendre_times(0.5, 6)) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(babuska_szabo_commutes_with_the_derivative)
  {
    OperatorData<2> options;
    options.n_quadrature_points = 30;
    for (const unsigned int k : {1, 2, 9})
      {
        const TestSpace<2> space = spectral_cell<2>(k);
        const TestSpace<1> line = spectral_cell<1>(k);
        const TestSpace<1> lower = spectral_cell<1>(k - 1);
        OperatorData<1> on_line;
        on_line.n_quadrature_points = 30;
        const Vector<double> image =
          line.apply("babuska-szabo", ExpressionFunction<1>("exp(sin(3*x))"), on_line);
        const Vector<double> slope = lower.apply(
          "discrete-projection", Data<1>::gradient(line.mappings, line.dof_handler, image));
        BOOST_TEST(
          max_difference(slope, lower.apply("legendre-series",
                                            ExpressionFunction<1>("3*cos(3*x)*exp(sin(3*x))"),
                                            on_line)) < 1e-11);
        CHECK_RELATIVE(image[0], std::exp(std::sin(-3.)), 1e-13);

        const Vector<double> product =
          space.apply("babuska-szabo", ExpressionFunction<2>("exp(sin(3*x) + sin(3*y))"), options);
        for (unsigned int i = 0; i < product.size(); ++i)
          CHECK_RELATIVE(product[i], image[i % (k + 1)] * image[i / (k + 1)], 1e-12);
      }
  }

  BOOST_AUTO_TEST_CASE(the_h_div_operator_commutes_with_the_divergence)
  {
    for (const unsigned int k : {0, 1, 4})
      check_divergence<2>(k, {"x^9 * y^7 + x", "x^8 * y^10 - y^2"},
                          "9 * x^8 * y^7 + 1 + 10 * x^8 * y^9 - 2 * y");
    check_divergence<3>(1, {"x^5 * z^3", "x * y^4", "z^5 * y^2 / 9"},
                        "5 * x^4 * z^3 + 4 * x * y^3 + 5 * z^4 * y^2 / 9");
  }

  BOOST_AUTO_TEST_CASE(the_dubiner_basis_is_orthonormal_and_its_series_truncates)
  {
    const ProductRule rule = gauss_rule(ReferenceCells::Triangle, 9);
    const std::vector<Coordinates> points = rule.points();
    FullMatrix<double> defect(IdentityMatrix(45));
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        const std::vector<double> values = dubiner_basis(8, unpad<2>(points[q]));
        for (auto &&entry : defect)
          entry.value() -= rule.weights()[q] * values.at(entry.row()) * values[entry.column()];
      }
    BOOST_TEST(defect.linfty_norm() < 1e-12);
    CHECK_RELATIVE(dubiner_basis(1, {0.2, 0.5})[2], 2. * (3. * 0.5 - 1.), 1e-14);

    const TestSpace<2> triangle(
      MeshData{
        2, corners(ReferenceCells::Triangle), {{ReferenceCells::Triangle, {0, 1, 2}}}, {}, {}},
      4, Continuity::discontinuous);
    const auto mode = [](const unsigned int i) {
      return [i](const Point<2> &p) { return dubiner_basis(5, p)[i]; };
    };
    BOOST_TEST(triangle.apply("dubiner-series", mode(17)).linfty_norm() < 1e-12);
    Vector<double> halved = triangle.apply("dubiner-series", mode(7));
    halved /= 2.;
    BOOST_TEST(max_difference(triangle.apply("filtered", mode(7)), halved) < 1e-12);
  }

  BOOST_AUTO_TEST_CASE(they_have_matrices_and_transposes)
  {
    std::mt19937 random(1);
    const TestSpace<2> space(meshes::box(2, 2), scattered_degrees(1, 3), Continuity::discontinuous);
    const RandomField<2> source(space.triangulation, FE_DGQ<2>(5));
    for (const OperatorInfo &info : operators_of(OperatorInfo::Family::cellwise))
      if (info.name != "dubiner-series")
        BOOST_TEST_CONTEXT(info.name)
        {
          const Transfer<2> transfer(
            *make_operator<2>(info.name, space.mappings, space.dof_handler), source.mapping,
            source.dof_handler);
          BOOST_TEST(max_difference(checked_product(transfer, source.values, true),
                                    space.apply(info.name, source.data())) < 1e-12);
        }
  }

  BOOST_AUTO_TEST_CASE(nodes_on_a_slit_take_their_own_side)
  {
    const TestSpace<2> space(meshes::slit(1), 2, Continuity::discontinuous);
    CHECK_RELATIVE(space.apply("gauss-lobatto", ExpressionFunction<2>("theta")).linfty_norm(),
                   2. * numbers::PI, 1e-14);
  }

  BOOST_AUTO_TEST_CASE(bad_input_is_refused)
  {
    std::mt19937 random(1);
    const ExpressionFunction<2> u("x");
    const TestSpace<2> bent(distorted(meshes::box(2, 2), 2, false, random), 3,
                            Continuity::discontinuous);
    CHECK_REFUSES(bent.apply("commuting-div", u), "parallel to the axes, unlike cell 0");
    CHECK_REFUSES(bent.apply("dubiner-series", u), "needs simplices");
    OperatorData<2> options;
    options.polynomial_degree = 3;
    CHECK_REFUSES(bent.apply("filtered", u, options), "keeps degree 2 at most");
    options.n_quadrature_points = 4;
    CHECK_REFUSES(bent.apply("folded", u, options), "at least 6 Gauss points");
    BOOST_TEST(find_operator("Babuška–Szabó").name == "babuska-szabo");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
