#include "support/runs.h"

#include <deal.II/base/multithread_info.h>

namespace quasi::tests
{
  namespace
  {
    /// The ILU must give the errors of the default solver, with iterations to spare.
    void
    check_ilu(const std::string &file, Arguments overrides)
    {
      overrides.insert(overrides.end(), {"Operators/Names=", "Output/VTU=none"});
      const Run by_default(file, overrides);
      overrides.emplace_back("Solver/Preconditioner=ilu");
      const Run by_ilu(file, overrides);
      BOOST_TEST_CONTEXT(file << " with " << join(overrides))
      {
        BOOST_TEST(by_ilu.last("galerkin", "iterations") < 500.);
        for (const std::string column : {"H1", "energy"})
          CHECK_RELATIVE(by_ilu.last("galerkin", column), by_default.last("galerkin", column),
                         1e-7);
      }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(solvers_suite)

  BOOST_AUTO_TEST_CASE(the_ilu_solves_on_graded_meshes)
  {
    for (const std::string name : {"edge-singularity", "apel-tetrahedra", "boundary-layer"})
      check_ilu(shipped(name), {"Mesh/Subdivisions=8"});
    check_ilu(shipped("corner-degree-2"), {"Mesh/Subdivisions=8", "Mesh/Grading method=refine"});
  }

  BOOST_AUTO_TEST_CASE(the_ilu_solves_at_high_degree)
  {
    check_ilu(shipped("hp-l-shape"), {"Mesh/Geometric layers=6"});
    check_ilu(shipped("hp-edge"), {"Mesh/Geometric layers=3"});
  }

  BOOST_AUTO_TEST_CASE(the_factorization_is_completed_where_the_ilu_stalls)
  {
    const Run run =
      Run::of({"Study=poisson", "Function/Expression=exp(x)", "Space/Degree=3",
               "Mesh/Extent=1, 1e-3", "Mesh/Subdivisions=16", "Problem/Dirichlet=left",
               "Operators/Names=", "Solver/Preconditioner=ilu"});
    BOOST_TEST(run.last("galerkin", "iterations") < 510.);
    CHECK_RELATIVE(run.last("galerkin", "energy"), 1e-3 * std::expm1(2.) / 2., 1e-5);
  }

  BOOST_AUTO_TEST_CASE(the_ilu_solves_with_all_or_none_of_the_nodes_fixed)
  {
    for (const std::string boundary : {"all", "none"})
      check_ilu("/dev/null", {"Study=poisson", "Function/Expression=exp(x + y)",
                              "Mesh/Subdivisions=1", "Problem/Dirichlet=" + boundary});
  }

  BOOST_AUTO_TEST_CASE(the_ilu_notices_an_error_at_the_level_of_the_tolerance)
  {
    const Run run = Run::of({"Study=poisson", "Function/Expression=x + y", "Mesh/Subdivisions=32",
                             "Solver/Preconditioner=ilu", "Solver/Tolerance=1e-6"});
    BOOST_TEST(contains(run.rows("galerkin")[0].get<std::string>("note"), "Solver/Tolerance"));
  }

#ifdef QUASI_WITH_TRILINOS
  // Below 1000 unknowns the multigrid has one level, so all these meshes are larger.
  BOOST_AUTO_TEST_CASE(the_multigrid_takes_at_most_40_steps_for_every_grading)
  {
    const std::vector<Arguments> cases = {
      {"Mesh/Subdivisions=16", "Mesh/Grading method=move, tensor"},
      {"Mesh/Subdivisions=8", "Mesh/Grading method=move, tensor", "Space/Degree=2"},
      {"Mesh/Subdivisions=8", "Mesh/Grading method=tensor", "Space/Degree=2", "Mesh/Cells=simplex"},
      {"Mesh/Subdivisions=6", "Mesh/Grading method=tensor", "Space/Degree=3", "Mesh/Cells=simplex"},
      {"Mesh/Subdivisions=6", "Mesh/Grading method=tensor", "Space/Degree=2", "Mesh/Cells=wedge"},
      {"Mesh/Subdivisions=3", "Mesh/Grading method=tensor", "Space/Degree=4"},
      {"Mesh/Subdivisions=4", "Mesh/Grading method=refine", "Space/Degree=2", "Mesh/Grading=0.6"},
      {"Mesh/Subdivisions=12", "Mesh/Grading method=tensor", "Mesh/Domain=fichera",
       "Function/Name=vertex"}};
    for (Arguments overrides : cases)
      {
        overrides.insert(overrides.begin(), {"Mesh/Grading=0.27", "Problem/Dirichlet=all",
                                             "Operators/Names=", "Output/VTU=none"});
        for (const Json &row : Run(shipped("edge-singularity"), overrides).rows("galerkin"))
          {
            BOOST_TEST(row.get<int>("dofs") > 1000);
            BOOST_TEST(row.get<int>("iterations") <= 40, join(overrides));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(so_it_does_on_needles_and_sheared_cells_of_higher_degree)
  {
    const std::vector<Arguments> cases = {
      {"Mesh/Domain=l-shape", "Mesh/Subdivisions=64", "Mesh/Grading=0.15"},
      {"Mesh/Extent=1, 1e-3", "Mesh/Subdivisions=40", "Problem/Dirichlet=left"},
      {"Dimension=3", "Mesh/Subdivisions=10", "Problem/Dirichlet=bottom",
       "Mesh/Aspect ratio=1e-3"}};
    for (Arguments overrides : cases)
      {
        overrides.insert(overrides.end(), {"Study=poisson", "Space/Degree=2",
                                           "Operators/Names=", "Problem/Right hand side=1"});
        BOOST_TEST(Run::of(overrides).last("galerkin", "iterations") <= 40., join(overrides));
      }
  }
#endif

  BOOST_AUTO_TEST_CASE(the_solution_has_the_same_bits_on_any_number_of_threads)
  {
    const unsigned int before = MultithreadInfo::n_threads();
    for (const std::string preconditioner : {"auto", "ilu"})
      {
        std::set<double> energies;
        for (const std::string n_threads : {"1", "3"})
          energies.insert(
            Run("/dev/null",
                {"Study=poisson", "Mesh/Subdivisions=100", "Space/Degree=2",
                 "Operators/Names=", "Output/VTU=none", "Solver/Preconditioner=" + preconditioner},
                {"--threads", n_threads})
              .last("galerkin", "energy"));
        BOOST_TEST(energies.size() == 1U, preconditioner);
      }
    MultithreadInfo::set_thread_limit(before);
  }

  BOOST_AUTO_TEST_CASE(a_polynomial_solution_is_found_on_many_levels)
  {
    for (const std::string variant :
         {"Mesh/Grading method=refine", "Mesh/Grading method=tensor", "Mesh/Cells=simplex",
          "Problem/Dirichlet=none", "Problem/Reaction=1e6"})
      {
        const Run run = Run::of({"Study=poisson", "Function/Expression=x^2 - 3 * x * y + y",
                                 "Mesh/Domain=l-shape", "Space/Degree=2", "Mesh/Subdivisions=24",
                                 "Mesh/Grading=0.5", "Operators/Names=", variant});
        BOOST_TEST(run.last("galerkin", "H1") < 1e-7, variant);
      }
  }

  BOOST_AUTO_TEST_CASE(so_is_one_of_degree_4_on_simplices_with_every_boundary_condition)
  {
    for (const std::string dimension : {"2", "3"})
      for (const std::string condition :
           {"Problem/Dirichlet=all", "Problem/Dirichlet=none", "Problem/Robin=left"})
        {
          const Run run =
            Run::of({"Study=poisson", "Function/Expression=x^4 - 3 * x * y^3 + y",
                     "Dimension=" + dimension, "Mesh/Cells=simplex", "Space/Degree=4",
                     dimension == "2" ? "Mesh/Subdivisions=12" : "Mesh/Subdivisions=3",
                     "Operators/Names=", condition});
          for (const std::string norm : {"L2", "H1"})
            BOOST_TEST(run.last("galerkin", norm) < 1e-8, dimension << "D, " << condition);
        }
  }

  BOOST_AUTO_TEST_CASE(the_multigrid_needs_trilinos)
  {
    const Run run = Run::of({"Study=poisson", "Mesh/Subdivisions=2", "Solver/Preconditioner=amg"});
#ifdef QUASI_WITH_TRILINOS
    BOOST_TEST(run.status == 0, run.messages);
#else
    BOOST_TEST(run.status == 2);
    BOOST_TEST(contains(run.messages, "Trilinos"));
#endif
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
