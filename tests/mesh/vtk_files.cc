#include "support/mesh_files.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(vtk_files_suite)

  BOOST_AUTO_TEST_CASE(any_attribute_may_stand_beside_the_cells)
  {
    std::vector<std::string> names = test_meshes("vtk-", 6);
    names.emplace_back("vtu-padded.vtu");
    for (const std::string &name : names)
      BOOST_TEST_CONTEXT(name)
      {
        BOOST_TEST(measure_of(read_test_mesh(name).mesh) == 1.);
      }
    CHECK_REFUSES(read_text(mesh_text("vtk-color.vtk") + "BLANKING 4 char\n"),
                  "'blanking' is no keyword");
  }

  BOOST_AUTO_TEST_CASE(the_first_known_array_gives_the_groups)
  {
    const MeshData mesh =
      read_text(mesh_text("vtk-polyline.vtk") +
                "CELL_DATA 2\nSCALARS marker int\n1 1\nCOLOR_SCALARS c 1\n0.5 1\n"
                "FIELD f 2\nNULL_ARRAY\nBoundary%20ID 1 2 int\n0 7\n")
        .mesh;
    BOOST_TEST(count_faces(mesh, "7") == 2);
  }

  BOOST_AUTO_TEST_CASE(every_kind_of_data_set_gives_its_cells)
  {
    for (const std::string &name : test_meshes("grid", 9))
      BOOST_TEST_CONTEXT(name)
      {
        const meshes::MeshFile file = read_test_mesh(name);
        BOOST_TEST(file.mesh.cells.size() == 6);
        BOOST_TEST(count_faces(file.mesh, "0") == 10);
        BOOST_TEST(extent_of(file.mesh) == "(1, 2) to (4, 3)");
        BOOST_TEST(measure_of(file.mesh) == 3.);
        BOOST_TEST(file.notes.empty());
      }
    const std::string image = mesh_text("grid-image.vtk");
    BOOST_TEST(extent_of(read_text(replaced(image, "4 3 1", "4 3 5")).mesh) ==
               "(1, 2, 0) to (4, 3, 4)");
    BOOST_TEST(extent_of(read_text(replaced(image, "4 3 1", "1 3 1")).mesh) == "(2) to (3)");
    BOOST_TEST(
      measure_of(
        read_text(replaced(vtk_start, "UNSTRUCTURED_GRID", "POLYDATA") +
                  "POINTS 4 int\n0 0 0 2 0 0 0 1 0 2 1 0\nTRIANGLE_STRIPS 1 5\n4 0 1 2 3\n")
          .mesh) == 2.);
  }

  BOOST_AUTO_TEST_CASE(ghost_cells_and_hidden_cells_are_left_out)
  {
    const std::string image = mesh_text("grid-image.vtk");
    const std::string array = "SCALARS vtkGhostType unsigned_char\nLOOKUP_TABLE default\n";
    for (const std::string &flags : {"CELL_DATA 6\n" + array + "0 0 1 0 16 32",
                                     "POINT_DATA 12\n" + array + "1 0 0 0 0 0 0 2 0 0 0 0"})
      {
        const meshes::MeshFile file = read_text(image + flags);
        BOOST_TEST(file.mesh.cells.size() == 4);
        BOOST_TEST(extent_of(file.mesh) == "(1, 2) to (3, 3)");
        BOOST_TEST(contains(file.notes.at(0), "left out"));
      }
  }

  BOOST_AUTO_TEST_CASE(a_structured_ring_is_closed)
  {
    const meshes::MeshFile file =
      read_text(replaced(vtk_start, "UNSTRUCTURED", "STRUCTURED") +
                "DIMENSIONS 2 5 1\nPOINTS 10 double\n"
                "1 0 0 2 0 0  0 1 0 0 2 0  -1 0 0 -2 0 0  0 -1 0 0 -2 0  1 -2e-16 0 2 -4e-16 0\n");
    BOOST_TEST(file.mesh.boundary.size() == 8);
    BOOST_TEST(measure_of(file.mesh) == 6.);
    BOOST_TEST(contains(file.notes.at(0), "joined"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
