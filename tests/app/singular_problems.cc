#include "support/features.h"
#include "support/problems.h"

#include <iomanip>
#include <random>

// The promises of docs/meshes.md on singularities, and of docs/adaptivity.md on hp-adaptivity.
namespace quasi::tests
{
  namespace
  {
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
  } // namespace

  BOOST_AUTO_TEST_SUITE(singular_problems_suite)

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

  BOOST_AUTO_TEST_CASE(places_between_the_samples_are_checked_too)
  {
    check_refusal(problem_run({"Problem/Right hand side=1", "Problem/Diffusion=x - 0.001"}),
                  "Problem/Diffusion", "positive");
    check_refusal(problem_run({"Problem/Right hand side=1", "Mesh/Domain=l-shape",
                               "Mesh/Grading centres=point(0.5, -0.5; 0.5)"}),
                  "Mesh/Grading centres", "outside");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
