#include "support/runs.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(output_suite)

  BOOST_AUTO_TEST_CASE(the_results_have_the_documented_columns)
  {
    const Run run = Run::of({"Study=poisson", "Mesh/Subdivisions=2, 6"});
    BOOST_TEST(run.results.get<int>("format") == 1);
    BOOST_TEST(run.results.get<std::string>("parameters.Mesh.Subdivisions") == "2, 6");
    const std::vector<Json> rows = run.rows("galerkin");
    BOOST_TEST(rows[0].get<std::string>("rate_L2") == "null");
    BOOST_TEST(contains(rows[0].get<std::string>("note"), "first row"));
    CHECK_RELATIVE(rows[1].get<double>("rate_L2"),
                   std::log(rows[0].get<double>("L2") / rows[1].get<double>("L2")) / std::log(3.),
                   1e-14);

    const std::string csv = contents_of(run.output("results.csv"));
    BOOST_TEST(std::count(csv.begin(), csv.end(), '\n') == 5);
    BOOST_TEST(contains(csv, "," + rows[1].get<std::string>("H1") + ","));
    for (const std::string column :
         {"method", "degree", "grading", "level", "cells", "dofs", "L2", "H1", "rate_L2", "rate_H1",
          "min", "max", "seconds", "energy", "iterations", "note"})
      {
        BOOST_TEST(rows[1].count(column) == 1);
        BOOST_TEST(contains(csv.substr(0, csv.find('\n')), column));
      }
  }

  BOOST_AUTO_TEST_CASE(a_picture_has_the_function_each_approximation_and_its_error)
  {
    for (const std::string cells : {"hypercube", "simplex", "wedge"})
      {
        const Run run = Run::of({"Study=poisson", "Dimension=3", "Mesh/Cells=" + cells,
                                 "Mesh/Subdivisions=1, 2", "Space/Degree=2"});
        BOOST_TEST(!std::filesystem::exists(run.output("degree2-move1-level0.vtu")));
        const std::string picture = contents_of(run.output("degree2-move1-level1.vtu"));
        for (const std::string name :
             {"function", "galerkin", "scott_zhang", "galerkin_error_L2", "scott_zhang_error_H1"})
          BOOST_TEST((picture.find("Name=\"" + name + "\"") != std::string::npos),
                     name << " on " << cells);
      }
  }

  BOOST_AUTO_TEST_CASE(a_failed_solve_keeps_the_finished_rows)
  {
    const Run run = Run::of({"Study=poisson", "Function/Expression=exp(x*y)",
                             "Mesh/Subdivisions=2, 128", "Solver/Maximum iterations=3"});
    BOOST_TEST(run.status == 1);
    BOOST_TEST(contains(run.messages, "Solver/Maximum iterations"));
    BOOST_TEST(run.rows("galerkin").size() == 1);
    BOOST_TEST(contains(run.tables, "galerkin"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
