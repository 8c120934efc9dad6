#include "support/runs.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(hp_studies_suite)

  BOOST_AUTO_TEST_CASE(p1_p2_and_p3_have_the_published_sizes_and_orders)
  {
    const std::vector<unsigned int> dofs = {25,   81,    289, 1089, 4225, 81,   289,  1089,
                                            4225, 16641, 169, 625,  2401, 9409, 37249};
    const std::vector<Json> rows = Run(shipped("p1-p2-p3")).rows("galerkin");
    BOOST_TEST_REQUIRE(rows.size() == dofs.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
      BOOST_TEST(rows[i].get<unsigned int>("dofs") == dofs[i]);
    for (const unsigned int degree : {1, 2, 3})
      BOOST_CHECK_SMALL(rows[5 * degree - 1].get<double>("rate_H1") - degree, 0.01);
  }

  BOOST_AUTO_TEST_CASE(simplices_of_the_highest_degrees_have_their_orders)
  {
    const Arguments common = {"Study=poisson", "Mesh/Cells=simplex", "Operators/Names="};
    const auto order = [&](Arguments arguments) {
      arguments.insert(arguments.end(), common.begin(), common.end());
      return Run::of(arguments).last("galerkin", "rate_H1");
    };
    BOOST_CHECK_SMALL(order({"Space/Degree=8", "Mesh/Subdivisions=2, 4"}) - 8., 0.15);
    BOOST_CHECK_SMALL(order({"Dimension=3", "Space/Degree=4", "Mesh/Subdivisions=3, 4"}) - 4.,
                      0.15);
  }

  BOOST_AUTO_TEST_CASE(the_hp_solution_reaches_the_energy_of_the_l_shape)
  {
    for (const std::string cells : {"hypercube", "simplex"})
      {
        const Run run(shipped("hp-l-shape"),
                      {"Function/Name=none", "Problem/Right hand side=1", "Mesh/Cells=" + cells,
                       "Space/Degree=3", "Space/Degree slope=0.7", "Mesh/Geometric factor=0.25",
                       "Mesh/Geometric layers=9"});
        BOOST_CHECK_SMALL(run.last("galerkin", "energy") - 0.2140758, 1e-7);
        BOOST_TEST(run.last("galerkin", "dofs") < 20000);
      }
  }

  BOOST_AUTO_TEST_CASE(geometric_meshes_converge_exponentially)
  {
    // Each layer gains at most the factor sigma^(exponent - 1 + codimension / 2) in H1.
    for (const auto &[file, method, gain] :
         {std::tuple("hp-power", "hp-clement", std::pow(0.25, 2 * 0.3)),
          {"hp-l-shape", "galerkin", std::pow(0.2, 2. / 3.)},
          {"hp-l-shape", "hp-scott-zhang", std::pow(0.2, 2. / 3.)},
          {"hp-edge", "galerkin", std::pow(0.2, 2. / 3.)}})
      {
        const std::vector<Json> rows = Run(shipped(file)).rows(method);
        const Json &fine = rows.back();
        const Json &coarse = rows[rows.size() - 2];
        CHECK_RELATIVE(fine.get<double>("H1") / coarse.get<double>("H1"), gain, 0.03);
        BOOST_TEST(fine.get<std::string>("version") == "hp");
      }
    const std::vector<Json> rows =
      Run(shipped("hp-l-shape"), {"Mesh/Geometric layers=2, 3"}).rows("galerkin");
    CHECK_RELATIVE(rows[1].get<double>("rate_H1") * (std::cbrt(rows[1].get<double>("unknowns")) -
                                                     std::cbrt(rows[0].get<double>("unknowns"))),
                   std::log(rows[0].get<double>("H1") / rows[1].get<double>("H1")), 1e-12);
  }

  BOOST_AUTO_TEST_CASE(runges_example_has_its_published_errors)
  {
    const Run run(shipped("runge"));
    CHECK_RELATIVE(run.rows("equidistant")[1].get<double>("Linf"), 1.9156, 1e-4);
    CHECK_RELATIVE(run.rows("equidistant")[2].get<double>("Linf"), 59.822, 1e-4);
    // The series is geometric with the ratio of the ellipse through the poles at i/5.
    const double rho = (1. + std::sqrt(26.)) / 5.;
    CHECK_RELATIVE(run.last("chebyshev-series", "Linf"),
                   2. / std::sqrt(26.) * std::pow(rho, -40) / (rho * rho - 1.), 1e-8);
  }

  BOOST_AUTO_TEST_CASE(a_singularity_at_a_vertex_doubles_the_rate)
  {
    // The tail of the Legendre series of x^a on (0,1) sums in closed form.
    const double a = 0.25;
    const Run run(shipped("doubled-rate"));
    for (const Json &row : run.rows("legendre-series"))
      {
        double expected = 1. / std::sqrt(2. * a + 1.);
        for (unsigned int n = 0; n <= row.get<unsigned int>("degree"); ++n)
          expected *= std::abs(a - n) / (a + n + 1.);
        CHECK_RELATIVE(row.get<double>("L2"), expected, 1e-6);
      }
    BOOST_TEST(run.last("legendre-series", "predicted_L2") == 1.5);
    BOOST_CHECK_SMALL(run.last("legendre-series", "rate_L2") - 1.5, 0.04);
  }

  BOOST_AUTO_TEST_CASE(cellwise_operators_get_a_space_and_a_picture_of_their_own)
  {
    const Run run = Run::of(
      {"Operators/Names=cellwise-projection, nodal", "Space/Degree=2", "Errors/Norms=faces"});
    BOOST_TEST(run.last("nodal", "dofs") == 33 * 33);
    BOOST_TEST(run.last("cellwise-projection", "dofs") == 48 * 48);
    BOOST_CHECK_SMALL(run.last("cellwise-projection", "rate_faces") - 2.5, 0.02);
    BOOST_TEST(std::filesystem::exists(run.output("degree2-move1-level2-cellwise.vtu")));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
