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
  } // namespace

  BOOST_AUTO_TEST_SUITE(parts_suite)

  BOOST_AUTO_TEST_CASE(refined_parts_make_up_the_refined_mesh_and_agree_on_their_ghosts)
  {
    constexpr unsigned int n_parts = 5;
    std::mt19937 random(1);
    for (const std::string kind : {"hypercube", "simplex", "pyramid"})
      BOOST_TEST_CONTEXT(kind)
      {
        const unsigned int n = kind == "hypercube" ? 4 : 2;
        const MeshData coarse = distorted(unit_box(3, kind, n), n, false, random);
        const MeshData whole = meshes::refine(meshes::refine(coarse));
        std::set<std::vector<double>> missing;
        for (const meshes::Element &cell : whole.cells)
          missing.insert(places_of(whole, cell));

        std::map<std::uint64_t, CellRecord> by_number;
        std::size_t n_wrong = 0;
        for (unsigned int index = 0; index < n_parts; ++index)
          {
            const MeshData part = meshes::refine_part(coarse, 2, {index, n_parts});
            BOOST_TEST(part.cells.size() < whole.cells.size() / 2);
            for (std::size_t c = 0; c < part.cells.size(); ++c)
              {
                const CellRecord record(part.cells[c].owner, places_of(part, part.cells[c]));
                n_wrong +=
                  by_number.emplace(part.cell_numbers.at(c), record).first->second != record ? 1 :
                                                                                               0;
                n_wrong += record.first == index && missing.erase(record.second) != 1 ? 1 : 0;
              }
          }
        BOOST_TEST(n_wrong == 0U);
        BOOST_TEST(missing.empty());
      }
    CHECK_REFUSES(meshes::refine_part(meshes::box(2, 1), 1, {2, 2}), "no part 2");
    CHECK_REFUSES(meshes::refine_part(meshes::box(2, 1), 40, {0, 2}), "too many cells");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
