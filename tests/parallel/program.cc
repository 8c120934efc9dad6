// Every rank also runs the program alone.

#include "support/runs.h"

namespace quasi::tests
{
  namespace
  {
    void
    check_rows(const std::string &file, Arguments overrides, const std::string &partition = "auto")
    {
      const Run serial(file, overrides);
      overrides.push_back("Mesh/Partition=" + partition);
      const Run parallel(file, overrides, {}, MPI_COMM_WORLD);
      BOOST_TEST_REQUIRE(serial.status == 0, serial.messages);
      BOOST_TEST_REQUIRE(parallel.status == 0, parallel.messages);
      if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
        return;
      const Json &rows = parallel.results.get_child("rows");
      BOOST_TEST_REQUIRE(rows.size() == serial.results.get_child("rows").size());
      auto expected = serial.results.get_child("rows").begin();
      for (const auto &[key, row] : rows)
        {
          const Json &same = (expected++)->second;
          const auto method = row.get<std::string>("method");
          BOOST_TEST_CONTEXT(file << " with " << join(overrides) << ": " << method << ", level "
                                  << row.get<int>("level"))
          for (const std::string column : {"cells", "dofs", "L2", "H1", "min", "max", "constant",
                                           "estimate_residual", "estimate_recovery"})
            BOOST_CHECK_SMALL(row.get(column, -1.) - same.get(column, -1.),
                              method == "galerkin" ? 1e-9 : 1e-12);
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(program_suite)

  BOOST_AUTO_TEST_CASE(the_main_job_is_reproduced)
  {
    for (const std::string partition : {"auto", "distributed", "fully-distributed", "shared"})
      check_rows(shipped("edge-singularity"), {"Mesh/Subdivisions=1, 3, 8"}, partition);
  }

  BOOST_AUTO_TEST_CASE(so_is_the_solution_by_ilu)
  {
    const std::string ilu = "Solver/Preconditioner=ilu";
    check_rows(shipped("edge-singularity"), {"Mesh/Subdivisions=1, 4", ilu});
    check_rows(shipped("hp-l-shape"), {"Mesh/Geometric layers=1, 3", ilu});
    check_rows("/dev/null", {"Study=poisson", "Mesh/Subdivisions=1", ilu});
  }

  BOOST_AUTO_TEST_CASE(so_are_the_other_experiments)
  {
    for (const std::string name :
         {"apel-wedges", "apel-tetrahedra", "corner-degree-2", "boundary-layer", "rough-data"})
      check_rows(shipped(name), {"Mesh/Subdivisions=2, 4"});
    check_rows(shipped("gmsh-l-shape"), {"Mesh/Refinements=0, 1"});
  }

  BOOST_AUTO_TEST_CASE(and_meshes_from_files_that_each_rank_refines_in_part)
  {
    check_rows(shipped("gmsh-l-shape"), {"Mesh/Refinements=3"});
    for (const std::string name : {"lprism-tets", "lprism-wedges"})
      check_rows("/dev/null",
                 {"Study=poisson", "Mesh/Domain=file",
                  "Mesh/File=" + source_file("tests/meshes/" + name + ".msh"), "Mesh/Refinements=2",
                  "Mesh/Grading=0.6", "Operators/Names=scott-zhang"});
  }

  BOOST_AUTO_TEST_CASE(and_those_that_each_rank_also_grades_in_part)
  {
    const std::vector<Arguments> gradings = {
      {"Mesh/Grading towards=singularities", "Mesh/Grading=0.6"},
      {"Mesh/Grading method=shishkin, bakhvalov", "Mesh/Grading towards=boundary",
       "Mesh/Layer width=0.01"}};
    for (const std::string name : {"lshape-v41", "lprism-tets", "lprism-wedges"})
      for (Arguments overrides : gradings)
        {
          overrides.insert(overrides.end(),
                           {"Study=poisson", "Mesh/Domain=file", "Mesh/Refinements=2",
                            "Mesh/File=" + source_file("tests/meshes/" + name + ".msh"),
                            "Operators/Names=scott-zhang"});
          check_rows("/dev/null", overrides);
        }
  }

  BOOST_AUTO_TEST_CASE(and_multigrids_of_several_levels)
  {
    for (const std::string method : {"tensor", "refine"})
      check_rows(shipped("corner-degree-2"),
                 {"Mesh/Subdivisions=24", "Mesh/Cells=hypercube", "Mesh/Grading=0.5",
                  "Mesh/Grading method=" + method, "Operators/Names="});
  }

  BOOST_AUTO_TEST_CASE(and_those_with_references_curves_and_coefficients)
  {
    check_rows(shipped("fichera"),
               {"Mesh/Subdivisions=2", "Mesh/Grading=auto", "Errors/Reference refinements=2"});
    check_rows(shipped("curved-sector"), {"Mesh/Subdivisions=2, 4", "Errors/Reference energy=",
                                          "Errors/Reference refinements=1"});
    for (const std::string name : {"kellogg", "hp-adaptive-l-shape"})
      check_rows(shipped(name), {"Mesh/Subdivisions=2", "Adaptivity/Maximum DoFs=150"});
  }

  BOOST_AUTO_TEST_CASE(and_those_of_high_order)
  {
    for (const std::string partition : {"auto", "shared"})
      {
        for (const std::string name : {"hp-power", "hp-l-shape", "hp-edge"})
          check_rows(shipped(name), {"Mesh/Geometric layers=1, 3"}, partition);
        check_rows(shipped("hp-l-shape"), {"Mesh/Geometric layers=4", "Mesh/Cells=simplex"},
                   partition);
        check_rows(shipped("doubled-rate"), {"Space/Degree=2, 4"}, partition);
      }
  }

  BOOST_AUTO_TEST_CASE(and_the_constants_and_adaptivity)
  {
    check_rows(shipped("largest-angle"), {"Mesh/Largest angle=120", "Constants/Enrichment=3, 4"});
    for (const std::string cells : {"simplex", "hypercube"})
      check_rows(shipped("adaptive-l-shape"),
                 {"Mesh/Cells=" + cells, "Mesh/Subdivisions=2", "Problem/Dirichlet=reentrant",
                  "Adaptivity/Maximum DoFs=100"});
    check_rows(shipped("apel-tetrahedra"),
               {"Mesh/Subdivisions=3", "Problem/Dirichlet=all",
                "Operators/Names=small-faces, long-edges", "Operators/Ends and sides=true"});
    BOOST_TEST(Run(shipped("edge-singularity"), {}, {"--validate"}, MPI_COMM_WORLD).status == 0);
  }

  BOOST_AUTO_TEST_CASE(and_all_kinds_of_mesh_and_problem)
  {
    const std::vector<Arguments> cases = {
      {"Dimension=1"},
      {"Problem/Dirichlet=none"},
      {"Problem/Robin=left", "Space/Degree=3"},
      {"Mesh/Domain=slit", "Function/Name=corner", "Mesh/Grading=0.5",
       "Mesh/Grading method=move, refine, tensor"},
      {"Mesh/Domain=sector", "Function/Name=corner", "Mesh/Cells=simplex", "Mesh/Grading=0.5",
       "Mesh/Grading method=move, refine"},
      {"Mesh/Domain=fichera", "Function/Name=vertex", "Mesh/Grading=0.7",
       "Mesh/Grading method=move, refine"}};
    for (Arguments overrides : cases)
      {
        overrides.insert(overrides.end(), {"Study=poisson", "Mesh/Subdivisions=1, 2, 4",
                                           "Operators/Names=clement, scott-zhang"});
        for (const std::string partition : {"auto", "shared"})
          check_rows("/dev/null", overrides, partition);
      }
  }

  BOOST_AUTO_TEST_CASE(an_error_in_one_corner_gives_one_message)
  {
    const Run run("/dev/null", {"Study=poisson", "Problem/Reaction=x + y - 0.1"}, {},
                  MPI_COMM_WORLD);
    BOOST_TEST(run.status == 2);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      BOOST_TEST(contains(run.messages, "Problem/Reaction"));
    else
      BOOST_TEST(run.messages == "");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
