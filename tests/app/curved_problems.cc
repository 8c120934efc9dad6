#include "support/features.h"
#include "support/problems.h"

// The promises of docs/meshes.md and docs/problems.md on curved domains.
namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(curved_problems_suite)

  BOOST_AUTO_TEST_CASE(the_curved_sector_reaches_its_energy_with_order_4)
  {
    for (const std::string cells : {"simplex", "hypercube"})
      {
        const Run run =
          gallery_run("curved-sector", {"Mesh/Cells=" + cells, "Mesh/Subdivisions=16, 32"});
        CHECK_RELATIVE(run.last("galerkin", "energy"), 0.1431207064, 4e-6);
        BOOST_TEST(2. * run.last("galerkin", "rate_H1") > 3.75);
        BOOST_TEST(!contains(last_note(run), "polygon"));
      }
    const Run straight =
      gallery_run("curved-sector", {"Mesh/Curved=false", "Mesh/Subdivisions=16, 32"});
    BOOST_TEST(2. * straight.last("galerkin", "rate_H1") < 2.3);
    BOOST_TEST(contains(last_note(straight), "Mesh/Curved = true"));

    const Run adaptive = gallery_run(
      "curved-sector", {"Study=adaptive", "Mesh/Subdivisions=2", "Adaptivity/Maximum DoFs=2000"});
    BOOST_TEST(adaptive_order(adaptive_rows(adaptive), "H1") > 1.85);
    check_refusal(gallery_run("curved-sector", {"Mesh/Grading method=tensor"}), "Mesh/Curved",
                  "'move'");
  }

  BOOST_AUTO_TEST_CASE(a_script_keeps_its_curved_boundary_and_interface, *needs("Gmsh"))
  {
    const Scratch scratch;
    const auto order = [&](const std::string &script, Arguments more) {
      more.insert(more.begin(),
                  {"Mesh/Domain=file", "Mesh/Curved=true", "Space/Degree=2",
                   "Problem/Right hand side=1", "Mesh/Refinements=1, 2",
                   "Mesh/File=" + scratch.write("a.geo", "SetFactory(\"OpenCASCADE\");" + script)});
      return 2. * problem_run(more).last("galerkin", "rate_H1");
    };
    CHECK_RELATIVE(order("Disk(1)={0,0,0,1};MeshSize{1}=0.5;", {"Errors/Reference energy=pi/8"}),
                   4., 0.02);
    CHECK_RELATIVE(
      order(
        "Disk(1)={0,0,0,1};Disk(2)={0,0,0,0.5};BooleanFragments{Surface{1,2};Delete;}{}\n"
        "Physical Surface(\"core\")={2};Physical Surface(\"shell\")={3};Mesh.MeshSizeMax=0.4;",
        {"Problem/Diffusion=core: 10; shell: 1", "Errors/Reference energy=pi/8*(15/16 + 1/160)"}),
      4., 0.02);
    CHECK_RELATIVE(order("Sphere(1)={0,0,0,1};Mesh.MeshSizeMin=0.7;Mesh.MeshSizeMax=0.7;",
                         {"Errors/Reference energy=4*pi/45"}),
                   4., 0.06);
  }

  BOOST_AUTO_TEST_CASE(a_curved_domain_takes_its_h1_error_from_the_refined_reference)
  {
    // On the half disc with a Neumann diameter, u = (1 - r^2) / 4 and the energy is pi / 16.
    const auto with = [](Arguments more) {
      more.insert(more.begin(), {"Mesh/Domain=sector", "Mesh/Angle=pi", "Mesh/Curved=true",
                                 "Mesh/Cells=simplex", "Mesh/Subdivisions=4", "Space/Degree=2",
                                 "Problem/Dirichlet=outer", "Problem/Right hand side=1"});
      return problem_run(more);
    };
    const Run by_energy = with({"Errors/Reference energy=pi/16"});
    BOOST_TEST(contains(last_note(by_energy), "error of the geometry"));
    BOOST_TEST(!by_energy.rows("galerkin")[0].get_optional<double>("doubt_H1"));
    CHECK_RELATIVE(with({"Errors/Reference energy=pi/16", "Errors/Reference refinements=2"})
                     .last("galerkin", "H1"),
                   with({"Function/Name=expression", "Function/Expression=(1 - x^2 - y^2)/4"})
                     .last("galerkin", "H1"),
                   0.1);
  }

  BOOST_AUTO_TEST_CASE(a_pure_neumann_problem_allows_for_the_error_of_the_geometry)
  {
    const auto with = [](const std::string &flux) {
      return problem_run({"Mesh/Domain=sector", "Mesh/Curved=true", "Mesh/Subdivisions=16",
                          "Problem/Dirichlet=none", "Problem/Right hand side=1",
                          "Problem/Neumann values=outer: " + flux});
    };
    // u = -r^2 / 4.
    const Run run = with("-1/2");
    CHECK_RELATIVE(run.last("galerkin", "energy"), 3. * numbers::PI / 32., 5e-3);
    BOOST_TEST(contains(last_note(run), "add up to"));
    check_refusal(with("-1"), "Problem/Right hand side", "incompatible");
  }

  BOOST_AUTO_TEST_CASE(a_cell_that_a_curve_flattens_is_named, *needs("Gmsh"))
  {
    const Scratch scratch;
    const auto note = [&](const std::string &meshing) {
      return last_note(problem_run(
        {"Mesh/Domain=file", "Mesh/Curved=true", "Mesh/Refinements=0", "Problem/Right hand side=1",
         "Mesh/File=" +
           scratch.write("a.geo", "Point(1)={0,0,0};Point(2)={1,0,0};Point(3)={0,1,0};"
                                  "Point(4)={-1,0,0};Circle(1)={2,1,3};Circle(2)={3,1,4};"
                                  "Line(3)={4,2};Curve Loop(1)={1,2,3};Plane Surface(1)={1};" +
                                    meshing)}));
    };
    BOOST_TEST(contains(note("Transfinite Curve{1,2,3}=2;Transfinite Surface{1};"),
                        "flattens the corner of a cell at (0, 1)"));
    BOOST_TEST(!contains(note("Mesh.MeshSizeMax=0.3;"), "flattens"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
