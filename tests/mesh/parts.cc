#include "support/spaces.h"

namespace quasi::tests
{
  namespace
  {
    /// The owner of a cell, and the places of its vertices in their order.
    using CellRecord = std::pair<unsigned int, std::vector<double>>;

    std::vector<double>
    places_of(const MeshData &mesh, const meshes::Element &element)
    {
      std::vector<double> places;
      for (const unsigned int v : element.vertices)
        places.insert(places.end(),
                      {mesh.vertices[v][0], mesh.vertices[v][1], mesh.vertices[v][2]});
      return places;
    }

    /// The own cells of the parts must make up the @p whole, and all must agree on their ghosts.
    void
    check_parts(const MeshData &whole, const std::function<MeshData(meshes::Part)> &make_part)
    {
      constexpr unsigned int n_parts = 5;
      std::set<std::vector<double>> missing;
      for (const meshes::Element &cell : whole.cells)
        missing.insert(places_of(whole, cell));

      std::map<std::uint64_t, CellRecord> by_number;
      std::size_t n_wrong = 0;
      for (unsigned int index = 0; index < n_parts; ++index)
        {
          const MeshData part = make_part({index, n_parts});
          BOOST_TEST(part.cells.size() < whole.cells.size() / 2);
          for (std::size_t c = 0; c < part.cells.size(); ++c)
            {
              const CellRecord record(part.cells[c].owner, places_of(part, part.cells[c]));
              n_wrong +=
                by_number.emplace(part.cell_numbers.at(c), record).first->second != record ? 1 : 0;
              n_wrong += record.first == index && missing.erase(record.second) != 1 ? 1 : 0;
            }
        }
      BOOST_TEST(n_wrong == 0U);
      BOOST_TEST(missing.empty());
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(parts_suite)

  BOOST_AUTO_TEST_CASE(refined_parts_make_up_the_refined_mesh_and_agree_on_their_ghosts)
  {
    std::mt19937 random(1);
    for (const std::string kind : {"hypercube", "simplex", "pyramid"})
      BOOST_TEST_CONTEXT(kind)
      {
        const unsigned int n = kind == "hypercube" ? 4 : 2;
        const MeshData coarse = distorted(unit_box(3, kind, n), n, false, random);
        check_parts(meshes::refine(meshes::refine(coarse)),
                    [&](const meshes::Part part) { return meshes::refine_part(coarse, 2, part); });
      }
    CHECK_REFUSES(meshes::refine_part(meshes::box(2, 1), 1, {2, 2}), "no part 2");
    CHECK_REFUSES(meshes::refine_part(meshes::box(2, 1), 40, {0, 2}), "too many cells");
  }

  BOOST_AUTO_TEST_CASE(so_do_the_parts_of_a_graded_subdivision)
  {
    std::mt19937 random(2);
    meshes::Attractor corner = meshes::Attractor::corner();
    corner.mu = 0.4;
    for (const std::string kind : {"hypercube", "simplex", "wedge"})
      BOOST_TEST_CONTEXT(kind)
      {
        const MeshData coarse = distorted(unit_box(3, kind, 4), 4, false, random);
        check_parts(meshes::subdivide(coarse, 4, {corner}), [&](const meshes::Part part) {
          return meshes::subdivide_part(coarse, 4, {corner}, part);
        });
      }
    CHECK_REFUSES(meshes::subdivide_part(meshes::box(2, 2), 2, {}, {2, 2}), "no part 2");
  }

  BOOST_AUTO_TEST_CASE(a_part_is_graded_like_the_whole_mesh)
  {
    const meshes::Attractor corner = meshes::Attractor::corner();
    const std::array<std::function<void(MeshData &)>, 2> gradings = {
      {[&](MeshData &mesh) { meshes::grade_radially(mesh, corner, 0.5); },
       [&](MeshData &mesh) {
         meshes::grade_along_axes(mesh, {corner}, meshes::power_profile(0.5));
       }}};
    for (const auto &grade : gradings)
      {
        MeshData whole = meshes::refine(meshes::l_shape(16));
        grade(whole);
        check_parts(whole, [&](const meshes::Part part) {
          MeshData mesh = meshes::refine_part(meshes::l_shape(16), 1, part);
          meshes::grade_part(mesh, meshes::l_shape(1), grade);
          return mesh;
        });
      }
    MeshData part = meshes::l_shape(4, {0, 2});
    CHECK_REFUSES(meshes::grade_part(part, meshes::l_shape(1),
                                     [](MeshData &mesh) { mesh = meshes::refine(mesh); }),
                  "not change cells");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
