#include "support/mesh_files.h"

namespace quasi::tests
{
  namespace
  {
    /// (0,2) x (0,1) in two squares.
    const std::string deck_nodes = "1,0,0\n2,1,0\n3,2,0\n4,0,1\n5,1,1\n6,2,1\n";
    const std::string deck_cells = "*Element, type=CPS4, elset=cells\n1,1,2,5,4\n2,2,3,6,5\n";
    const std::string deck = "*Node\n" + deck_nodes + deck_cells;
  } // namespace

  BOOST_AUTO_TEST_SUITE(abaqus_files_suite)

  BOOST_AUTO_TEST_CASE(an_abaqus_assembly_has_its_sets_and_surfaces)
  {
    const MeshData mesh = read_text(R"(*Heading
** A brick and a wedge
*Part, name=Block
*Node
 1, 0., 0., 0.
 2, 1., 0., 0.
 3, 1., 1., 0.
 4, 0., 1., 0.
 5, 0., 0., 1.D0
 6, 1., 0., 1.
 7, 1., 1., 1.
 8, 0., 1., +1.
20, 2., , 0.
21, 2., 0., 1.
*Element, type=C3D8R, elset=Brick
1, 1, 2, 3, 4,
5, 6, 7, 8
*ELEMENT, TYPE=C3D6
7, 2, 20, 3, 6, 21, 7
*Nset, nset=Left, generate
 1, 8
*End Part
*Assembly, name=Assembly
*Instance, name=Block-1, part=Block
 10., 0., 0.
*End Instance
*Nset, nset="Lid, hot", instance=Block-1, generate
 5, 8, 1
*Elset, elset=both, internal, instance=Block-1
 brick, 7
*Surface, type=ELEMENT, name=Floor
both, S1
*Surface, name=Left
Block-1.1, S6
*End Assembly
)")
                            .mesh;
    CHECK_RELATIVE(measure_of(mesh), 1.5, 1e-14);
    BOOST_TEST(mesh.vertices[0][0] == 10.);
    BOOST_TEST(count_faces(mesh, "Block-1.Left") == 5);
    for (const auto &[name, n_faces, axis, place] :
         {std::tuple("Lid, hot", 1U, 2, 1.), {"floor", 2, 2, 0.}, {"Left", 1, 0, 10.}})
      {
        BOOST_TEST(count_faces(mesh, name) == n_faces);
        for (const meshes::Element &face : mesh.boundary)
          for (const unsigned int v : face.vertices)
            BOOST_TEST(
              (mesh.boundary_ids(name).count(face.id) == 0 || mesh.vertices[v][axis] == place));
      }
  }

  BOOST_AUTO_TEST_CASE(the_samples_have_their_faces)
  {
    for (const auto &[file, name, n_faces] : {std::tuple("strip-gen", "left", 4U),
                                              {"strip-generate", "left", 4},
                                              {"combine", "both", 4},
                                              {"spos", "wall", 4},
                                              {"nset-of-elset", "fixed", 4},
                                              {"namespaces", "wall", 2},
                                              {"namespaces", "nset:wall", 2},
                                              {"refpoints", "0", 8},
                                              {"unused-part", "0", 8},
                                              {"continued", "0", 8},
                                              {"mass", "0", 8},
                                              {"system", "0", 8}})
      BOOST_TEST_CONTEXT(file)
      {
        const MeshData mesh = read_test_mesh(text("inp-", file, ".inp")).mesh;
        BOOST_TEST(mesh.cells.size() == 4);
        BOOST_TEST(count_faces(mesh, name) == n_faces);
      }
    const meshes::MeshFile namesakes = read_test_mesh("inp-namespaces.inp");
    BOOST_TEST(extent_of(namesakes.mesh, "wall") == "(1, 0) to (1, 1)");
    BOOST_TEST(extent_of(namesakes.mesh, "nset:wall") == "(0, 0) to (0, 1)");
    BOOST_TEST(contains(namesakes.notes.at(0), "'nset:wall'"));
    BOOST_TEST(extent_of(read_test_mesh("inp-system.inp").mesh) == "(1, 0) to (2, 1)");
    BOOST_TEST(contains(read_test_mesh("inp-mass.inp").notes.at(0), "'MASS' fill no space"));
  }

  BOOST_AUTO_TEST_CASE(a_group_may_be_written_in_many_ways)
  {
    const std::string two = "*Surface, name=a\ncells, S1\n1, S4\n*Surface, name=b\n1, S4\n2, S2\n";
    const std::string bottom = "(0, 0) to (2, 0)";
    const std::string left = "(0, 0) to (0, 1)";
    const std::vector<std::pair<std::string, std::string>> cases = {
      {"* N Set , n set = g , Gen\n1, 3", bottom},
      {"*NSE,\n** a comment\n NS=g,\n GENERATE\n1, 4, 3,", left},
      {"*Nset, nset=g,\n1, 4", left},
      {"*Nset, nset=a\n1\n*Nset, nset=G\na,\n*NSET, NSET=g\n4", left},
      {"*Surf, na=g, ty=no\n1\n4, 1.0", left},
      {"*Surface, name=g\nlater, S1\n*Elset, elset=later, generate\n1, 9", bottom},
      {"*Surface, name=g\n1,", "(0, 0) to (1, 1)"},
      {"*Elset, elset=g\n1\n*Nset, nset=g\n1, 4", left},
      {"*Element, type=T2D2, elset=e\n7, 1, 4\n*Nset, nset=g, elset\ne", left},
      {"*Element, type=R2D2\n7, 1, 4\n*Surface, name=g\n7, SNEG", left},
      {two + "*Surface, name=g, combine=intersection\na, b", left},
      {two + "*Surface, name=g, comb=diff\na\nb", bottom},
      {"*Node Print, nset=x\nU\n*Amplitude, input=absent\n*Nset, nset=g\n1, 4", left}};
    for (const auto &[lines, extent] : cases)
      BOOST_TEST_CONTEXT(lines)
      {
        const meshes::MeshFile file = read_text(deck + lines);
        BOOST_TEST(extent_of(file.mesh, "g") == extent);
        BOOST_TEST(file.notes.empty());
      }
    const MeshData shell =
      read_text(replaced(deck, "CPS4", "S4R") + "*Surface, name=g\n2, E2\n*Nset, nset=h\n1,4").mesh;
    BOOST_TEST(extent_of(shell, "g") == "(2, 0) to (2, 1)");
    // The groups are numbered as they come: cells, g, h.
    BOOST_TEST(extent_of(shell, "3") == left);
    BOOST_TEST(shell.cells[0].id == 1);
  }

  BOOST_AUTO_TEST_CASE(nodes_may_have_their_own_coordinates)
  {
    BOOST_TEST(extent_of(read_text("*System\n5,5,0, 5,6,0\n" + deck).mesh) == "(4, 5) to (5, 7)");
    BOOST_TEST(extent_of(read_text("*System\n5,5,0, 5,6,0\n9,7,0\n" + deck).mesh) ==
               "(5, 5) to (6, 7)");
    const MeshData tetrahedron =
      read_text("*Node, system=C\n1,0,0,0\n2,2,90,0\n*Node, system=S\n3,3,180,0\n4,4,30,90\n"
                "*Element, type=C3D4\n1,1,2,3,4")
        .mesh;
    BOOST_TEST(extent_of(tetrahedron) == "(-3, 0, 0) to (0, 2, 4)");
  }

  BOOST_AUTO_TEST_CASE(instances_are_shifted_and_then_turned)
  {
    const meshes::MeshFile file = read_text(
      "*Part, name=P\n" + deck +
      "*Nset, nset=end\n3, 6\n*Surface, name=s\n1, S4\n*End Part\n"
      "*Part, name=Empty\n*End Part\n*Assembly, name=All\n"
      "*Instance, name=A, part=p\n*End Instance\n"
      "*Instance, name=B, part=P\n5, 0, 0\n1, 0, 0, 1, 0, 2, 90\n*End Instance\n"
      "*Instance, name=C, part=Empty\n0, -3\n" +
      deck +
      "*End Instance\n"
      "*Nset, nset=feet, instance=B, generate\n1, 3\n*Nset, nset=feet\nAll.C.1, C.2\n"
      "*Surface, name=both, combine=union\nA.s, B.s\n*End Assembly\n*Tie, name=t\nA.s, B.s\n");
    CHECK_RELATIVE(measure_of(file.mesh), 6., 1e-14);
    BOOST_TEST(extent_of(file.mesh, "A.end") == "(2, 0) to (2, 1)");
    BOOST_TEST(extent_of(file.mesh, "B.end") == "(0, 6) to (1, 6)");
    BOOST_TEST(count_faces(file.mesh, "end") == 2);
    BOOST_TEST(count_faces(file.mesh, "feet") == 3);
    BOOST_TEST(extent_of(file.mesh, "feet") == "(0, -3) to (1, 6)");
    BOOST_TEST(extent_of(file.mesh, "both") == "(0, 0) to (1, 4)");
    BOOST_TEST(contains(join(file.notes), "Ties"));
    BOOST_TEST(contains(join(file.notes), "3 parts"));
    BOOST_TEST(read_text("*Part, name=P\n" + deck + "*End Part\n").mesh.cells.size() == 2);
  }

  BOOST_AUTO_TEST_CASE(files_are_included_within_limits)
  {
    const Scratch scratch;
    const auto read = [&](const std::string &contents) {
      return meshes::read_mesh(scratch.write("main.inp", contents));
    };
    std::filesystem::create_directory(scratch.path("My Parts"));
    scratch.write("nodes.txt", deck_nodes);
    scratch.write("My Parts/cells.inp", deck_cells);
    scratch.write("My Parts/mesh.inp",
                  "*Node\n*Include, input=nodes.txt\n*INCLUDE,INPUT=cells.inp");
    BOOST_TEST(read("*Include, input=\"My Parts\\mesh.inp\"").mesh.cells.size() == 2);
    BOOST_TEST(read("*Node, input=nodes.txt\n" + deck_cells).mesh.cells.size() == 2);

    scratch.write("bad.inp", "\n1, x");
    CHECK_REFUSES(read("*Node, input=bad.inp"), "Line 2 of 'bad.inp': 'x' is not a number");
    scratch.write("back.inp", "*Include, input=./main.inp");
    CHECK_REFUSES(read("*Include, input=back.inp"), "includes itself");
    for (unsigned int i = 1; i <= 17; ++i)
      scratch.write(text(i), i < 17 ? text("*Include, input=", i + 1) : deck);
    BOOST_TEST(read("*Include, input=2").mesh.cells.size() == 2);
    CHECK_REFUSES(read("*Include, input=1"), "more than 16 deep");
    scratch.write("empty", "");
    CHECK_REFUSES(read(join(std::vector<std::string>(1001, "*Include, input=empty"), "\n")),
                  "More than 1000 files");
    CHECK_REFUSES(read("*Include, input=My Parts"), "does not exist");
  }

  BOOST_AUTO_TEST_CASE(a_short_file_cannot_ask_for_any_size)
  {
    std::string instances = "*Part, name=P\n*End Part\n";
    for (unsigned int i = 0; i <= 10000; ++i)
      instances += text("*Instance, part=P, name=", i, "\n*End Instance\n");
    CHECK_REFUSES(read_text(instances), "more than 10000 instances");
    CHECK_REFUSES(read_text("*Nset, nset=a, generate\n" +
                            join(std::vector<std::string>(6, "1, 100000\n"), "") + "1, 55000000"),
                  "more than 5e7");
  }

  BOOST_AUTO_TEST_CASE(a_pyramid_has_its_faces_and_a_shell_may_cover_one)
  {
    const MeshData mesh =
      read_text(
        "*Node\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,3\n*Element, type=C3D5\n1,1,2,3,4,5\n"
        "*Element, type=S4\n2,1,2,3,4\n*Surface, name=base\n2, S2\n*Surface, name=front\n1, S2\n")
        .mesh;
    CHECK_RELATIVE(measure_of(mesh), 1., 1e-14);
    BOOST_TEST(extent_of(mesh, "base") == "(0, 0, 0) to (1, 1, 0)");
    BOOST_TEST(extent_of(mesh, "front") == "(0, 0, 0) to (1, 0, 3)");
  }

  BOOST_AUTO_TEST_CASE(what_would_change_the_mesh_is_never_skipped)
  {
    const std::vector<std::pair<std::string, std::string>> cases = {
      {"*NGEN\n1, 3", "Line 11: *NGEN changes the mesh"},
      {"*Imperfection\n1, 0.1", "changes the mesh"},
      {"*Model Change, remove\ncells", "changes the mesh"},
      {"*Elemnt, type=CPS4", "Did you mean '*element'?"},
      {"*EL, type=CPS4", "short for several"},
      {"*Element, type=CPS4, offset=10", "'offset' of *Element is not supported"},
      {"*Nset, nset=a, in", "short for several"},
      {"*Nset\n1", "needs a value for its parameter 'nset'"},
      {"*Nset, nset=a\ncells", "no node set 'cells'"},
      {"*Nset, nset=a, instance=I\n1", "no instance 'I'"},
      {"*Nset, nset=a, generate\n1, 1000000000", "far larger than the mesh"},
      {"*Surface, name=a\n1, S5", "Line 12: An element of type Quad has no side 'S5'"},
      {"*Surface, name=a\n1, INTERIOR", "no side 'INTERIOR'"},
      {"*Surface, name=a\n3, S1", "no element 3"},
      {"*Surface, name=a, crop\nb", "'crop' of *Surface"},
      {"*Surface, name=a, type=cutting surface", "is not supported"},
      {"*Surface, name=a, combine=union\nb", "no surface 'b'"},
      {"*Element, type=S3\n5, 1, 2, 4\n*Surface, name=a\n5, S1", "edges are E1 to E3"},
      {"*Node\n1, 7, 7", "Node 1 comes twice"},
      {"*System\n0,0,0, 0,0,1\n*Node\n9,1,1", "no direction"},
      {"*Instance, name=I, part=P", "no part 'P'"},
      {"*Part, name=P", "cut short before the end of 'P'"}};
    for (const auto &entry : cases)
      CHECK_REFUSES(read_text(deck + entry.first), entry.second);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
