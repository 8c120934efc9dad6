#include "support/problems.h"

// The promises of docs/problems.md on errors without a known solution.
namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(reference_errors_suite)

  BOOST_AUTO_TEST_CASE(a_reference_solution_gives_the_true_errors_within_their_doubts)
  {
    // The same problem is stated once by its solution and once by its data.
    const Arguments common = {
      "Mesh/Subdivisions=4, 8",  "Mesh/Cells=simplex", "Problem/Dirichlet=left, bottom",
      "Problem/Diffusion=1 + x", "Problem/Reaction=2", "Problem/Robin=top"};
    for (const std::string grading : {"1", "0.6"})
      {
        Arguments known = common;
        known.insert(known.end(), {"Mesh/Grading=" + grading, "Function/Expression=exp(x)*cos(y)"});
        Arguments unknown = common;
        unknown.insert(
          unknown.end(),
          {"Mesh/Grading=" + grading, "Problem/Right hand side=exp(x)*cos(y)",
           "Problem/Dirichlet values=exp(x)*cos(y)", "Errors/Reference refinements=2",
           "Problem/Neumann values=right: 2*exp(1)*cos(y); top: exp(x)*(cos(1) - (1 + x)*sin(1))"});
        const Run exact = problem_run(known);
        const Run run = problem_run(unknown);
        CHECK_RELATIVE(run.last("galerkin", "energy"), exact.last("galerkin", "energy"), 1e-9);
        CHECK_RELATIVE(run.last("galerkin", "L2"), exact.last("galerkin", "L2"),
                       1.1 * run.last("galerkin", "doubt_L2"));
        for (const std::string norm : {"H1", "energy_norm"})
          CHECK_RELATIVE(run.last("galerkin", norm), exact.last("galerkin", norm),
                         0.5 * run.last("galerkin", "doubt_H1"));
      }
  }

  BOOST_AUTO_TEST_CASE(an_adaptive_series_has_a_reference_of_its_own)
  {
    const Run run = problem_run({"Study=adaptive", "Mesh/Domain=l-shape",
                                 "Problem/Right hand side=1", "Mesh/Subdivisions=2",
                                 "Adaptivity/Maximum DoFs=200", "Errors/Reference refinements=2"});
    const Json last = adaptive_rows(run).back();
    CHECK_RELATIVE(last.get<double>("H1"), std::sqrt(l_shape_energy - last.get<double>("energy")),
                   0.01);
  }

  BOOST_AUTO_TEST_CASE(errors_that_a_reference_cannot_resolve_are_withheld)
  {
    for (const std::string reference :
         {"Errors/Reference energy=0.214", "Errors/Reference refinements=1"})
      {
        const Run run = problem_run({"Mesh/Domain=l-shape", "Problem/Right hand side=1",
                                     "Mesh/Subdivisions=2, 4, 16", reference});
        BOOST_TEST(run.rows("galerkin")[0].get("H1", 0.) > 0.);
        BOOST_TEST(run.rows("galerkin")[2].get<std::string>("H1") == "null");
        BOOST_TEST(contains(last_note(run), "too inaccurate"));
      }
  }

  BOOST_AUTO_TEST_CASE(references_that_cannot_serve_are_refused)
  {
    const auto with = [](Arguments more) {
      more.insert(more.begin(),
                  {"Mesh/Domain=l-shape", "Problem/Right hand side=1", "Mesh/Subdivisions=2, 8"});
      return problem_run(more);
    };
    check_refusal(with({"Errors/Reference energy=0.2000"}), "Errors/Reference energy",
                  "below the energy");
    check_refusal(with({"Errors/Reference energy=1.0", "Problem/Dirichlet values=x"}),
                  "Errors/Reference energy", "Reference refinements");
    check_refusal(with({"Errors/Reference refinements=1", "Mesh/Subdivisions=8, 2"}),
                  "Errors/Reference refinements", "no finer");
    check_refusal(with({"Errors/Reference refinements=10", "Mesh/Subdivisions=512"}),
                  "Errors/Reference refinements", "memory");
    check_refusal(with({"Problem/Neumann values=1"}), "Problem/Neumann values", "No boundary");
    check_refusal(with({"Problem/Dirichlet values=1", "Function/Name=corner"}),
                  "Problem/Dirichlet values", "function");
    BOOST_TEST(contains(last_note(with({"Problem/Dirichlet values=outer: 1"})), "not in H1"));
  }

  BOOST_AUTO_TEST_CASE(constant_dirichlet_values_let_the_energies_fall_to_the_reference)
  {
    // u = log(1 + x) / log(2).
    const Arguments common = {"Dimension=1", "Problem/Diffusion=1 + x", "Mesh/Subdivisions=8"};
    Arguments by_data = common;
    by_data.insert(by_data.end(),
                   {"Problem/Dirichlet values=right: 1", "Errors/Reference energy=1/log(2)"});
    Arguments by_solution = common;
    by_solution.emplace_back("Function/Expression=log(1 + x)/log(2)");
    CHECK_RELATIVE(problem_run(by_data).last("galerkin", "energy_norm"),
                   problem_run(by_solution).last("galerkin", "energy_norm"), 1e-7);
  }

  BOOST_AUTO_TEST_CASE(h1_is_withheld_with_the_energy_norm)
  {
    const Run run =
      problem_run({"Mesh/Origin=-1, -1", "Mesh/Extent=2, 2", "Mesh/Subdivisions=4, 8",
                   "Problem/Diffusion=x*y > 0 ? 161 : 1", "Problem/Dirichlet values=x + y",
                   "Errors/Reference refinements=2"});
    BOOST_TEST(!run.rows("galerkin")[1].get_optional<double>("energy_norm"));
    BOOST_TEST(!run.rows("galerkin")[1].get_optional<double>("H1"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
