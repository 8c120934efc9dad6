#include "support/problems.h"

// The promises of docs/problems.md on the diffusion.
namespace quasi::tests
{
  namespace
  {
    /// The unit square with the regions `soft` (x < 1/2), `hard` and `both`.
    const char *const two_regions = "*NODE\n1,0,0\n2,0.5,0\n3,1,0\n4,0,1\n5,0.5,1\n6,1,1\n"
                                    "*ELEMENT,TYPE=CPS4,ELSET=soft\n1,1,2,5,4\n"
                                    "*ELEMENT,TYPE=CPS4,ELSET=hard\n2,2,3,6,5\n"
                                    "*ELSET,ELSET=both\n1,2\n"
                                    "*NSET,NSET=left\n1,4\n*NSET,NSET=right\n3,6\n";
  } // namespace

  BOOST_AUTO_TEST_SUITE(diffusion_problems_suite)

  BOOST_AUTO_TEST_CASE(regions_of_a_file_have_their_own_diffusion)
  {
    const Scratch scratch;
    const auto with = [&](const std::string &diffusion) {
      return problem_run({"Mesh/Domain=file", "Mesh/File=" + scratch.write("two.inp", two_regions),
                          "Mesh/Refinements=2", "Problem/Dirichlet=left, right",
                          "Problem/Dirichlet values=right: 1", "Problem/Diffusion=" + diffusion});
    };
    // Two resistors in series.
    for (const std::string diffusion :
         {"soft: 1; hard: 9", "Soft = 1, hard = 3^2", "x < 0.5 ? 1 : 9"})
      CHECK_RELATIVE(with(diffusion).last("galerkin", "energy"), 1.8, 1e-11);
    check_refusal(with("soft: 1"), "Problem/Diffusion", "none of these regions");
    check_refusal(with("soft: 1; both: 2"), "Problem/Diffusion", "share a cell");
    check_refusal(with("soft: 1; hart: 2"), "Problem/Diffusion", "hard");
    for (const std::string diffusion : {"soft: 1; hard: 0", "x - 0.3", "0"})
      check_refusal(with(diffusion), "Problem/Diffusion", "must be positive");
    check_refusal(with("soft: 1 + x; hard: 1"), "Problem/Diffusion", "takes a number");
  }

  BOOST_AUTO_TEST_CASE(the_estimators_follow_the_diffusion)
  {
    // A constant factor a scales the estimates and the energy norm by its root. The flux of this
    // function jumps with the diffusion, which the derived load and the estimator must both see.
    const auto run_with = [](const std::string &diffusion) {
      return problem_run({"Study=adaptive", "Function/Expression=sin(2*x + y)",
                          "Problem/Dirichlet=left", "Adaptivity/Estimators=residual, recovery",
                          "Adaptivity/Maximum DoFs=0", "Mesh/Subdivisions=8, 16",
                          "Problem/Diffusion=" + diffusion});
    };
    const Run plain = run_with("1");
    const Run scaled = run_with("9");
    CHECK_RELATIVE(scaled.last("galerkin", "energy_norm"), 3. * plain.last("galerkin", "H1"), 1e-7);
    for (const std::string column : {"estimate_residual", "estimate_recovery"})
      CHECK_RELATIVE(scaled.last("galerkin", column), 3. * plain.last("galerkin", column), 1e-7);
    for (const std::string diffusion : {"x < 0.5 ? 1 : 100", "exp(3*x*y)"})
      {
        const Run run = run_with(diffusion);
        CHECK_RELATIVE(run.last("galerkin", "rate_energy_norm"), 1., 0.02);
        CHECK_RELATIVE(run.last("galerkin", "effectivity_residual"),
                       run.rows("galerkin")[0].get<double>("effectivity_residual"), 0.05);
      }
  }

  BOOST_AUTO_TEST_CASE(kellogg_reaches_order_1_adaptively)
  {
    const Run run = gallery_run("kellogg", {"Adaptivity/Maximum DoFs=2500", "Mesh/Subdivisions=4"});
    const std::vector<Json> rows = adaptive_rows(run);
    // With the same error in each cell, L dyadic rings around the origin give an error like
    // (1 - 2^(-L/10)) N^(-1/2). Each step adds one ring, so the first factor still grows here.
    const auto constant = [&](const std::size_t step) {
      return rows[step].get<double>("energy_norm") * std::sqrt(rows[step].get<double>("dofs")) /
             (1. - std::exp2(-0.1 * static_cast<double>(step + 1)));
    };
    for (std::size_t step = rows.size() - 10; step < rows.size(); ++step)
      BOOST_TEST(constant(step) < constant(step - 3));
    BOOST_TEST(adaptive_order(rows, "energy_norm") > 0.9);
    // The published energy norm of the solution is 0.5650115. The boundary values are not exact.
    CHECK_RELATIVE(rows.back().get<double>("energy") -
                     std::pow(rows.back().get<double>("energy_norm"), 2),
                   0.5650115 * 0.5650115, 2e-4);

    const Arguments coarse = {"Study=poisson", "Mesh/Subdivisions=2", "Mesh/Cells=simplex"};
    BOOST_TEST(gallery_run("kellogg", coarse).rows("galerkin")[0].get_child("remarks").empty());
    Arguments wrong = coarse;
    wrong.emplace_back("Problem/Diffusion=x*y > 0 ? 150 : 1");
    wrong.emplace_back("Mesh/Subdivisions=4");
    BOOST_TEST(contains(last_note(gallery_run("kellogg", wrong)), "not that of the function"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
