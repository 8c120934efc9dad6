#include "support/scratch.h"
#include "support/spaces.h"

namespace quasi::tests
{
  namespace
  {
    std::size_t
    count_faces(const MeshData &mesh, const std::string &name)
    {
      const std::set<types::boundary_id> ids = mesh.boundary_ids(name);
      return std::count_if(mesh.boundary.begin(), mesh.boundary.end(),
                           [&](const meshes::Element &face) { return ids.count(face.id) != 0; });
    }

    meshes::MeshFile
    read_test_mesh(const std::string &name)
    {
      return meshes::read_mesh(source_file("tests/meshes/" + name + ".msh"));
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(files_suite)

  BOOST_AUTO_TEST_CASE(every_form_of_the_l_shape_has_its_groups)
  {
    for (const std::string form : {"v41", "v22", "clockwise", "v41-binary", "order2", "two-groups"})
      BOOST_TEST_CONTEXT(form)
      {
        const meshes::MeshFile file = read_test_mesh("lshape-" + form);
        BOOST_TEST(file.mesh.cells.size() == 126);
        BOOST_TEST(file.mesh.vertices.size() == 80);
        BOOST_TEST(count_faces(file.mesh, "reentrant") == 8);
        BOOST_TEST(count_faces(file.mesh, "2") == 24);
        BOOST_TEST(file.notes.size() == (form == "order2" ? 1 : 0));
      }
    BOOST_TEST(count_faces(read_test_mesh("lshape-two-groups").mesh, "wall:all") == 32);
    BOOST_TEST(count_faces(read_test_mesh("lshape-no-groups").mesh, "0") == 32);
  }

  BOOST_AUTO_TEST_CASE(a_slit_stays_open)
  {
    const meshes::MeshFile file = read_test_mesh("slit-interface");
    BOOST_TEST(file.mesh.vertices.size() == 106);
    BOOST_TEST(contains(file.notes.at(0), "not on the boundary"));
  }

  BOOST_AUTO_TEST_CASE(damaged_files_are_refused)
  {
    const Scratch scratch;
    const std::string whole = contents_of(source_file("tests/meshes/lshape-v22.msh"));
    CHECK_REFUSES(meshes::read_mesh(scratch.path("absent.msh")), "does not exist");
    CHECK_REFUSES(meshes::read_mesh(scratch.write("half.msh", whole.substr(0, whole.size() / 2))),
                  "cut short");
    const std::string start = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 "
                              "0\n3 2 0 0\n$EndNodes\n$Elements\n1\n";
    CHECK_REFUSES(
      meshes::read_mesh(scratch.write("flat.msh", start + "1 2 2 0 1 1 2 3\n$EndElements\n")),
      "Cell 0 with centre (1, 0) is flat");
    CHECK_REFUSES(
      meshes::read_mesh(scratch.write("node.msh", start + "1 2 2 0 1 1 2 7\n$EndElements\n")),
      "damaged");
  }

  BOOST_AUTO_TEST_CASE(no_script_is_run)
  {
    const Scratch scratch;
    const std::string script = "Printf(\"ran\") > \"" + scratch.path("trace") + "\";\n";
    CHECK_REFUSES(meshes::read_mesh(scratch.write("script.msh", script)), "no Gmsh mesh");
    scratch.write("mesh.msh.opt", script);
    BOOST_TEST(meshes::read_mesh(
                 scratch.write("mesh.msh", contents_of(source_file("tests/meshes/slit.msh"))))
                 .mesh.cells.size() == 170);
    BOOST_TEST(!std::filesystem::exists(scratch.path("trace")));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
