#include "support/runs.h"

namespace quasi::tests
{
  namespace
  {
    Run
    poisson_run(Arguments overrides)
    {
      overrides.insert(overrides.begin(), {"Study=poisson", "Operators/Names=", "Output/VTU=none"});
      return Run::of(overrides);
    }

    /// The last H1 order of a Poisson study is near @p expected, and is predicted as that.
    void
    check_order(const Arguments &overrides, const double expected)
    {
      BOOST_TEST_CONTEXT(join(overrides))
      {
        const Run run = poisson_run(overrides);
        CHECK_RELATIVE(run.last("galerkin", "rate_H1"), expected, 0.1);
        CHECK_RELATIVE(run.last("galerkin", "predicted_H1"), expected, 1e-12);
      }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(studies_suite)

  BOOST_AUTO_TEST_CASE(a_quadratic_solution_is_exact_under_all_conditions)
  {
    const std::vector<Arguments> conditions = {
      {"Problem/Dirichlet=all"},
      {"Problem/Dirichlet=left", "Problem/Dirichlet operator=nodal"},
      {"Problem/Robin=right, top", "Problem/Robin coefficient=2 + x"},
      {"Problem/Dirichlet=none", "Problem/Reaction=1 + y"},
      {"Problem/Dirichlet=none", "Problem/Robin=all"},
      {"Problem/Dirichlet=none"},
      {"Problem/Dirichlet=none", "Problem/Right hand side=-6"}};
    const std::vector<Arguments> spaces = {{"Dimension=2"},
                                           {"Dimension=2", "Mesh/Cells=simplex"},
                                           {"Dimension=3", "Mesh/Cells=wedge"},
                                           {"Dimension=3", "Mesh/Cells=simplex"},
                                           {"Dimension=3", "Mesh/Grading method=refine"}};
    for (const Arguments &space : spaces)
      for (Arguments overrides : conditions)
        {
          overrides.insert(overrides.end(), space.begin(), space.end());
          overrides.insert(overrides.end(),
                           {"Space/Degree=2", "Mesh/Subdivisions=3", "Mesh/Grading=0.5",
                            "Function/Expression=5 + x^2 - x*y + 2*y^2"});
          BOOST_TEST_CONTEXT(join(overrides))
          {
            const Run run = poisson_run(overrides);
            BOOST_TEST(run.last("galerkin", "L2") < 1e-9);
            BOOST_TEST(run.last("galerkin", "H1") < 1e-9);
          }
        }
  }

  BOOST_AUTO_TEST_CASE(the_energy_includes_boundary_data_and_lower_terms)
  {
    const Run run = poisson_run({"Function/Expression=x", "Problem/Reaction=6",
                                 "Problem/Robin=right", "Problem/Robin coefficient=4"});
    CHECK_RELATIVE(run.last("galerkin", "energy"), 1. + 2. + 4., 1e-10);
  }

  BOOST_AUTO_TEST_CASE(a_pure_neumann_problem_has_mean_zero_or_is_refused)
  {
    const Run run = poisson_run({"Function/Expression=7 + x", "Problem/Dirichlet=none"});
    CHECK_RELATIVE(run.last("galerkin", "min"), -0.5, 1e-10);
    CHECK_RELATIVE(run.last("galerkin", "max"), 0.5, 1e-10);

    const Arguments unknown = {"Function/Name=none", "Problem/Dirichlet=none", "Space/Degree=4",
                               "Mesh/Subdivisions=1, 8"};
    const auto with_forcing = [&](const std::string &formula) {
      Arguments overrides = unknown;
      overrides.push_back("Problem/Right hand side=" + formula);
      return poisson_run(overrides);
    };
    CHECK_RELATIVE(with_forcing("cos(pi*x)").last("galerkin", "energy"), 0.5 / (M_PI * M_PI), 1e-8);
    const Run refused = with_forcing("cos(pi*x) + 0.001");
    BOOST_TEST(refused.status == 2);
    BOOST_TEST(contains(refused.messages, "incompatible"));
  }

  BOOST_AUTO_TEST_CASE(every_domain_and_grading_gives_the_predicted_order)
  {
    check_order({"Dimension=1", "Space/Degree=3"}, 3.);
    check_order({"Space/Degree=8", "Mesh/Subdivisions=2, 4"}, 8.);
    check_order({"Mesh/Domain=slit", "Function/Name=corner"}, 0.5);
    check_order({"Mesh/Domain=slit", "Function/Name=corner", "Function/Conditions=neumann",
                 "Problem/Dirichlet=outer", "Mesh/Grading=0.4"},
                1.);
    check_order({"Mesh/Domain=sector", "Mesh/Angle=1.75*pi", "Function/Name=corner"}, 4. / 7.);
    check_order(
      {"Mesh/Domain=sector", "Mesh/Cells=simplex", "Function/Name=corner", "Mesh/Grading=0.5"}, 1.);
    check_order({"Mesh/Domain=l-shape", "Function/Name=corner", "Mesh/Grading=0.5",
                 "Mesh/Grading method=tensor"},
                1.);
    check_order({"Mesh/Domain=l-shape", "Function/Name=corner", "Mesh/Grading=0.5",
                 "Mesh/Grading method=refine"},
                1.);
    check_order({"Mesh/Domain=l-shape", "Mesh/Cells=simplex", "Function/Name=corner",
                 "Mesh/Grading=0.5", "Mesh/Grading method=refine"},
                1.);
    check_order({"Mesh/Domain=fichera", "Function/Name=unbounded", "Function/Exponent=-0.1",
                 "Mesh/Subdivisions=4, 8"},
                0.4);
    check_order({"Function/Name=boundary-layer", "Function/Width=1e-6", "Problem/Reaction=1e12",
                 "Problem/Dirichlet=left", "Mesh/Grading method=bakhvalov"},
                1.);
  }

  BOOST_AUTO_TEST_CASE(a_map_gives_the_mesh_of_the_reference_problem)
  {
    const Run run(
      shipped("edge-singularity"),
      {"Mesh/Subdivisions=4", "Mesh/Grading=0.5", "Mesh/Grading method=map",
       "Mesh/Map=x*max(abs(x), abs(y))^(1/mu - 1); y*max(abs(x), abs(y))^(1/mu - 1); z"});
    CHECK_RELATIVE(run.last("galerkin", "H1"), 1.05725e-1, 1e-5);
  }

  BOOST_AUTO_TEST_CASE(a_mesh_file_is_refined_extruded_and_graded)
  {
    const Run run(shipped("gmsh-l-shape"),
                  {"Dimension=3", "Mesh/Cells=simplex", "Mesh/Layers=2", "Mesh/Refinements=1, 2",
                   "Mesh/Grading=0.5", "Operators/Names=long-edges"});
    BOOST_TEST(run.last("galerkin", "cells") == 126 * 16 * 8 * 3);
    BOOST_TEST(run.last("long-edges", "rate_H1") > 0.9);
  }

  BOOST_AUTO_TEST_CASE(an_infinite_value_ends_one_row_only)
  {
    const Run run(shipped("rough-data"), {"Function/Name=unbounded"});
    BOOST_TEST(run.rows("nodal")[0].get<std::string>("L2") == "null");
    BOOST_TEST(contains(run.rows("nodal")[0].get<std::string>("note"), "infinite at (0, 0)"));
    BOOST_TEST(run.rows("clement")[0].get<std::string>("H1") == "null");
    CHECK_RELATIVE(run.last("clement", "rate_L2"), 2. / 3., 0.01);
  }

  BOOST_AUTO_TEST_CASE(further_norms_get_their_columns)
  {
    // The error of nodal is x (h - x) on each cell.
    const Run run =
      Run::of({"Function/Expression=x^2", "Operators/Names=nodal", "Mesh/Subdivisions=4",
               "Errors/Norms=L1, Linf, W(1, inf), dx, dy(3), d(1, 1), V(0, 2, 0), L(2)"});
    CHECK_RELATIVE(run.last("nodal", "L1"), 1. / 96., 1e-12);
    CHECK_RELATIVE(run.last("nodal", "Linf"), 1. / 64., 1e-9);
    CHECK_RELATIVE(run.last("nodal", "W1_inf"), 1. / 4., 1e-9);
    CHECK_RELATIVE(run.last("nodal", "dx"), 1. / std::sqrt(48.), 1e-12);
    CHECK_RELATIVE(run.last("nodal", "d_1:1"), 1. / std::sqrt(96.), 1e-12);
    CHECK_RELATIVE(run.last("nodal", "V0_2_0"), 1. / (16. * std::sqrt(30.)), 1e-12);
    BOOST_TEST(run.last("nodal", "dy_3") < 1e-15);
  }

  BOOST_AUTO_TEST_CASE(a_declared_singularity_grades_the_quadrature)
  {
    const Run run = Run::of({"Dimension=1", "Function/Expression=abs(x - 1/3)^(3/4)",
                             "Function/Singularities=point(1/3)", "Operators/Names=nodal",
                             "Mesh/Subdivisions=1"});
    const double slope = std::pow(2. / 3., 0.75) - std::pow(1. / 3., 0.75);
    CHECK_RELATIVE(run.last("nodal", "H1"),
                   std::sqrt(9. / 8. * (std::sqrt(1. / 3.) + std::sqrt(2. / 3.)) - slope * slope),
                   1e-6);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
