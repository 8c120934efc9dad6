#include "support/features.h"
#include "support/runs.h"

#include <iomanip>
#include <random>

// The promises of docs/problems.md, and those of docs/meshes.md on singularities and curves.
namespace quasi::tests
{
  namespace
  {
    constexpr double l_shape_energy = 0.2140758;

    Run
    problem_run(Arguments overrides, const Arguments &arguments = {})
    {
      overrides.insert(overrides.begin(), {"Study=poisson", "Operators/Names=", "Output/VTU=none"});
      return Run("/dev/null", overrides, arguments);
    }

    Run
    gallery_run(const std::string &name, Arguments overrides, const Arguments &arguments = {})
    {
      overrides.emplace_back("Output/VTU=none");
      return Run(shipped(name), overrides, arguments);
    }

    std::string
    last_note(const Run &run)
    {
      return run.rows("galerkin").back().get<std::string>("note");
    }

    void
    check_refusal(const Run &run, const std::string &key, const std::string &cause)
    {
      BOOST_TEST(run.status == 2, key << ": " << run.messages);
      BOOST_TEST((contains(run.messages, key + ":") && contains(run.messages, cause)),
                 run.messages);
    }

    /// The adaptive rows of a run.
    std::vector<Json>
    adaptive_rows(const Run &run)
    {
      std::vector<Json> rows = run.rows("galerkin");
      rows.erase(
        std::remove_if(rows.begin(), rows.end(),
                       [](const Json &row) { return row.get("version", "") != "adaptive"; }),
        rows.end());
      return rows;
    }

    /// The order of a column against N^(-1/2), between the last row and one with a quarter of its
    /// N.
    double
    adaptive_order(const std::vector<Json> &rows, const std::string &column)
    {
      const auto n = [](const Json &row) { return row.get<double>("unknowns"); };
      const Json &earlier = *std::find_if(rows.rbegin(), rows.rend() - 1, [&](const Json &row) {
        return 4. * n(row) <= n(rows.back());
      });
      return 2. * std::log(earlier.get<double>(column) / rows.back().get<double>(column)) /
             std::log(n(rows.back()) / n(earlier));
    }

    /// A star-shaped polygon as a fan of triangles, in Gmsh's format 2.
    std::string
    random_polygon(const unsigned int seed)
    {
      std::mt19937 generator(seed);
      const auto draw = [&] { return static_cast<double>(generator()) / 4294967296.; };
      constexpr unsigned int n = 8;
      std::string nodes = text(n + 1, " 0 0 0\n");
      std::string cells;
      for (unsigned int i = 0; i < n; ++i)
        {
          const double angle = 2. * numbers::PI * (i + 0.5 * draw()) / n;
          const double radius = (i % 2 == 0 ? 0.7 : 0.2) + 0.3 * draw();
          nodes +=
            text(i + 1, " ", radius * std::cos(angle), " ", radius * std::sin(angle), " 0\n");
          cells += text(i + 1, " 2 2 1 1 ", n + 1, " ", i + 1, " ", (i + 1) % n + 1, "\n");
        }
      return text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n", n + 1, "\n", nodes,
                  "$EndNodes\n$Elements\n", n, "\n", cells, "$EndElements\n");
    }

    /// The unit square with the regions `soft` (x < 1/2), `hard` and `both`.
    const char *const two_regions = "*NODE\n1,0,0\n2,0.5,0\n3,1,0\n4,0,1\n5,0.5,1\n6,1,1\n"
                                    "*ELEMENT,TYPE=CPS4,ELSET=soft\n1,1,2,5,4\n"
                                    "*ELEMENT,TYPE=CPS4,ELSET=hard\n2,2,3,6,5\n"
                                    "*ELSET,ELSET=both\n1,2\n"
                                    "*NSET,NSET=left\n1,4\n*NSET,NSET=right\n3,6\n";
  } // namespace

  BOOST_AUTO_TEST_SUITE(own_problems_suite)

  BOOST_AUTO_TEST_CASE(the_fichera_corner_has_its_exponents_and_order_1)
  {
    const Run listed = gallery_run("fichera", {"Mesh/Grading=auto"}, {"--validate"});
    for (const std::string line :
         {"edge (0, 0, 0) to (0, 1, 0), 270 degrees, Dirichlet: exponent 0.66667, mu 0.5",
          "vertex (0, 0, 0), Dirichlet: exponent 0.45417"})
      BOOST_TEST(contains(listed.tables, line), listed.tables);

    // The differences of the energies fall like the squared errors.
    const Run run =
      gallery_run("fichera", {"Errors/Reference refinements=0", "Mesh/Subdivisions=4, 8, 16"});
    const std::vector<Json> rows = run.rows("galerkin");
    const auto order = [&](const std::size_t first) {
      const auto energy = [&](const std::size_t i) {
        return rows.at(first + i).get<double>("energy");
      };
      return 0.5 * std::log2((energy(1) - energy(0)) / (energy(2) - energy(1)));
    };
    BOOST_TEST(order(3) > 0.94);
    BOOST_TEST(order(0) < 0.92);
    BOOST_TEST(rows[5].get<int>("dofs") == rows[2].get<int>("dofs"));
  }

  BOOST_AUTO_TEST_CASE(the_l_shape_reaches_its_energy_with_the_order_of_the_degree)
  {
    const Run run = gallery_run("l-shape-energy", {"Mesh/Subdivisions=16, 32"});
    const std::vector<Json> rows = run.rows("galerkin");
    BOOST_TEST(rows[3].get<double>("rate_H1") > 0.97);
    BOOST_TEST(rows[5].get<double>("rate_H1") < 0.7);
    BOOST_TEST(rows[7].get<double>("rate_H1") > 1.88);
    CHECK_RELATIVE(rows[1].get<double>("predicted_H1"), 2. / 3., 1e-12);
    BOOST_TEST(rows[7].get<double>("predicted_H1") == 2.);
    BOOST_TEST(rows[7].get<bool>("automatic_grading"));
    CHECK_RELATIVE(rows[7].get<double>("grading"), 0.25, 1e-12);
    CHECK_RELATIVE(rows[7].get<double>("energy"), l_shape_energy, 5e-6);
  }

  BOOST_AUTO_TEST_CASE(a_random_polygon_gets_the_order_of_the_degree)
  {
    const Scratch scratch;
    for (const unsigned int seed : {1U, 2U})
      {
        const Run run = problem_run({"Mesh/Domain=file",
                                     "Mesh/File=" + scratch.write("p.msh", random_polygon(seed)),
                                     "Problem/Right hand side=1", "Space/Degree=1, 2",
                                     "Mesh/Grading=1, auto", "Mesh/Refinements=3, 4, 5"});
        const std::vector<Json> rows = run.rows("galerkin");
        const auto order = [&](const std::size_t series) {
          const auto energy = [&](const std::size_t i) {
            return rows.at(3 * series + i).get<double>("energy");
          };
          return 0.5 * std::log2((energy(1) - energy(0)) / (energy(2) - energy(1)));
        };
        BOOST_TEST(order(1) > 0.95);
        BOOST_TEST(order(2) < 1.);
        BOOST_TEST(order(3) > 1.85);
      }
  }

  BOOST_AUTO_TEST_CASE(the_polygon_of_the_gallery_has_the_exponents_of_its_angles, *needs("Gmsh"))
  {
    const Run listed = gallery_run("polygon", {}, {"--validate"});
    const double notch = 2. * numbers::PI - 2. * std::atan(1. / 3.);
    BOOST_TEST(
      contains(listed.tables, text("exponent ", std::setprecision(5), numbers::PI / notch)));
    BOOST_TEST(contains(listed.tables, "(1.3, 2), 180 degrees, mixed: exponent 0.50000"));
    const Run run = gallery_run(
      "polygon", {"Space/Degree=1", "Mesh/Refinements=1, 2, 3", "Errors/Reference refinements=1"});
    const std::vector<Json> rows = run.rows("galerkin");
    BOOST_TEST(rows[0].get<double>("predicted_H1") == 0.5);
    BOOST_TEST(rows[4].get<double>("predicted_H1") == 1.);
    BOOST_TEST(rows[4].get<double>("rate_H1") > rows[1].get<double>("rate_H1") + 0.15);
  }

  BOOST_AUTO_TEST_CASE(declared_and_listed_places_are_graded)
  {
    // One point is a vertex of a coarse mesh, and the other is none.
    const Arguments two_points = {
      "Function/Expression=((x-0.5)^2+(y-0.5)^2)^(1/4) + ((x-1.4)^2+(y-0.6)^2)^(1/4)",
      "Function/Singularities=point(0.5, 0.5), point(1.4, 0.6)",
      "Function/Exponent=0.5",
      "Mesh/Extent=2, 1",
      "Mesh/Cells=simplex",
      "Mesh/Subdivisions=32, 64",
      "Operators/Names=nodal",
      "Output/VTU=none"};
    const auto with = [&](const Arguments &more) {
      Arguments all = two_points;
      all.insert(all.end(), more.begin(), more.end());
      return Run::of(all);
    };
    for (const Arguments &grading :
         {Arguments{"Mesh/Grading=auto"},
          Arguments{"Mesh/Grading centres=point(0.5, 0.5; 0.4), point(1.4, 0.6; 0.3)",
                    "Mesh/Grading method=refine", "Mesh/Subdivisions=8, 16"}})
      {
        const Run run = with(grading);
        BOOST_TEST(run.last("nodal", "predicted_H1") == 1.);
        BOOST_TEST(run.last("nodal", "rate_H1") > 0.8);
      }
    BOOST_TEST(with({"Mesh/Grading centres=point(0.5, 0.5; 0.4)"}).last("nodal", "predicted_H1") ==
               0.5);
    check_refusal(with({"Mesh/Grading=auto", "Mesh/Grading radius=0.48"}), "Mesh/Grading radius",
                  "overlap");
    check_refusal(with({"Mesh/Grading centres=point(1, 1; 0.5), point(1, 1; 0.3)"}),
                  "Mesh/Grading centres", "overlap");
    check_refusal(with({"Mesh/Grading centres=point(5, 1; 0.5)"}), "Mesh/Grading centres",
                  "outside");
    check_refusal(with({"Mesh/Grading=auto", "Function/Exponent=auto"}), "Mesh/Grading",
                  "Function/Exponent");
    check_refusal(with({"Mesh/Grading=auto", "Mesh/Grading towards=corner"}), "Mesh/Grading",
                  "singularities");
  }

  BOOST_AUTO_TEST_CASE(geometric_meshes_take_all_corners)
  {
    const auto error = [](const std::string &towards) {
      return problem_run({"Mesh/Domain=l-shape", "Problem/Right hand side=1",
                          "Mesh/Grading method=geometric", "Mesh/Grading towards=" + towards,
                          "Mesh/Subdivisions=1", "Mesh/Geometric layers=7",
                          "Errors/Reference energy=0.2140758"})
               .last("galerkin", "energy") -
             l_shape_energy;
    };
    BOOST_TEST(std::abs(error("singularities")) < 1.5e-7);
    BOOST_TEST(std::abs(error("corner")) > 1.5e-7);
  }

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

  BOOST_AUTO_TEST_CASE(h1_is_withheld_with_the_energy_norm)
  {
    const Run run =
      problem_run({"Mesh/Origin=-1, -1", "Mesh/Extent=2, 2", "Mesh/Subdivisions=4, 8",
                   "Problem/Diffusion=x*y > 0 ? 161 : 1", "Problem/Dirichlet values=x + y",
                   "Errors/Reference refinements=2"});
    BOOST_TEST(!run.rows("galerkin")[1].get_optional<double>("energy_norm"));
    BOOST_TEST(!run.rows("galerkin")[1].get_optional<double>("H1"));
  }

  BOOST_AUTO_TEST_CASE(places_between_the_samples_are_checked_too)
  {
    check_refusal(problem_run({"Problem/Right hand side=1", "Problem/Diffusion=x - 0.001"}),
                  "Problem/Diffusion", "positive");
    check_refusal(problem_run({"Problem/Right hand side=1", "Mesh/Domain=l-shape",
                               "Mesh/Grading centres=point(0.5, -0.5; 0.5)"}),
                  "Mesh/Grading centres", "outside");
  }

  BOOST_AUTO_TEST_CASE(hp_adaptivity_converges_exponentially)
  {
    const std::vector<Json> rows =
      adaptive_rows(gallery_run("hp-adaptive-l-shape", {"Adaptivity/Maximum DoFs=2400"}));
    // The error falls as fast against N^(1/3) in the second half as in the first, unlike a power of
    // N.
    const auto slope = [](const Json &a, const Json &b) {
      return std::log(a.get<double>("H1") / b.get<double>("H1")) /
             (std::cbrt(b.get<double>("unknowns")) - std::cbrt(a.get<double>("unknowns")));
    };
    const Json &middle = rows[rows.size() / 2];
    BOOST_TEST(slope(rows.front(), middle) > 0.4);
    BOOST_TEST(slope(middle, rows.back()) > slope(rows.front(), middle));
    BOOST_TEST(rows.back().get<double>("H1") < 4e-4);
    BOOST_TEST(rows.back().get<int>("highest_degree") >= 4);
    CHECK_RELATIVE(rows.back().get<double>("rate_H1"), slope(rows[rows.size() - 2], rows.back()),
                   1e-10);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
