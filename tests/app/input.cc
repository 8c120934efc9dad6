#include "app/command_line.h"
#include "support/runs.h"

namespace quasi::tests
{
  namespace
  {
    void
    check_bad_input(const Run &run, const std::string &part)
    {
      BOOST_TEST(run.status == 2, part);
      BOOST_TEST(contains(run.messages, part));
      BOOST_TEST(std::count(run.messages.begin(), run.messages.end(), '\n') == 1);
    }

    void
    check_bad_file(const std::string &contents, const std::string &part)
    {
      const Scratch scratch;
      check_bad_input(Run(scratch.write("a.prm", contents)), part);
    }

    struct DecimalComma : std::numpunct<char>
    {
      char
      do_decimal_point() const override
      {
        return ',';
      }

      char
      do_thousands_sep() const override
      {
        return '.';
      }

      std::string
      do_grouping() const override
      {
        return "\3";
      }
    };
  } // namespace

  BOOST_AUTO_TEST_SUITE(input_suite)

  BOOST_AUTO_TEST_CASE(a_file_means_the_same_however_it_is_typed)
  {
    const Scratch scratch;
    const std::string clean = "subsection Mesh\n set Grading = 0.5\nend\nsubsection Operators\n "
                              "set Names = clement, scott-zhang\nend\n";
    const std::string expected = Run(scratch.write("clean.prm", clean)).tables;
    BOOST_TEST(contains(expected, "grading 0.5"));
    const std::string untidy =
      "SUBSECTION mesh\r\n\tSet\tgrading\u00a0=\u00a01/2 # mu\r\nEND\r\nsubsection "
      "Operators\r\nset Names = Cl\u00e9ment, \\\r\n  Scott\u2013Zhang,\r\nend";
    const Arguments variants = {
      "\xEF\xBB\xBF" + clean,
      as_utf16(clean),
      "# caf\xE9\n" + clean,
      "include clean.prm",
      untidy,
      R"({"Mesh": {"Grading": 0.5, "Grading_20method": {"value": "move"}}, "Operators": {"Names": ["clement", "scott-zhang"]}})",
      Run(scratch.path("clean.prm"), {}, {"--print-parameters"}).tables,
      Run(scratch.path("clean.prm"), {}, {"--print-parameters", "json"}).tables};
    for (const std::string &variant : variants)
      {
        const Run run(scratch.write("variant.prm", variant));
        BOOST_TEST(run.tables == expected, run.messages);
      }
  }

  BOOST_AUTO_TEST_CASE(lists_formulas_and_paths_as_people_type_them)
  {
    const Scratch scratch;
    scratch.write("my #1 mesh.msh", contents_of(source_file("tests/meshes/slit.msh")));
    const Run run(scratch.write(
      "a.prm", "subsection Mesh\n set Domain = File\n set File = \"my #1 mesh.msh\" # slit\nend\n"
               "subsection Function\n set Expression = 2*PI*x**1\nend\n"));
    CHECK_RELATIVE(run.last("scott-zhang", "max"), 2. * numbers::PI, 1e-12);
    BOOST_TEST(
      Run::of({"Mesh/Aspect ratio=1,10,100", "Mesh/Subdivisions=1"}).rows("scott-zhang").size() ==
      3);
  }

  BOOST_AUTO_TEST_CASE(constants_hold_in_every_number_wherever_they_are_defined)
  {
    const Scratch scratch;
    const auto file = [&](const std::string &n, const std::string &eps, const std::string &shift,
                          const std::string &one) {
      return scratch.write(
        "a.prm", text("set Study = poisson\nset Dimension = ", one, " + 1\n",
                      "subsection Mesh\n set Subdivisions = ", n, ",2*", n,
                      "\n set Grading method = shishkin\n", " set Origin = ", shift, ", ", shift,
                      "^2 - 1\n set Extent = 2*", one, ", ", one, "\nend\n",
                      "subsection Operators\n set Names = large-faces\n set Axis = ", one,
                      ", 0\nend\n", "subsection Errors\n set Norms = L(", n, "), W(", one, ", ", n,
                      ")\nend\n", "subsection Function\n set Expression = exp(-y/", eps,
                      ")\n set Singularities = layer(", shift, ", 0; y; ", eps, ")\n",
                      " set Constants = n = 4*one, one = 1, e = 1e-3, w = 1, layer = -1\nend\n"));
    };
    const Run plain(file("4", "2e-3", "(-1)", "1"));
    const Run named(file("N", "e", "layer", "one"),
                    {"Function/Constants=n = 4*one, one = 1, e = 2e-3, w = 1, layer = -1"});
    BOOST_TEST(named.last("large-faces", "W1_4") == plain.last("large-faces", "W1_4"));
    BOOST_TEST(named.tables == plain.tables);
    BOOST_TEST(Run(file("4", "e", "0", "1"), {"Mesh/Subdivisions=n", "Mesh/Origin=0,0"})
                 .last("galerkin", "cells") == 16);
  }

  BOOST_AUTO_TEST_CASE(a_file_without_keys_and_a_key_without_effect_get_a_note)
  {
    const Scratch scratch;
    const std::string empty = scratch.write("empty.prm", "# nothing yet\n");
    const Run run(empty);
    BOOST_TEST(contains(run.messages, "empty.prm sets no key, so the defaults run"));
    BOOST_TEST(run.tables == Run::of({}).tables);
    BOOST_TEST(contains(Run(empty, {}, {"--validate"}).messages, "sets no key"));

    std::ostringstream stream;
    app::run({scratch.write("a.prm", "subsection Mesh\n set Angle = 1\nend"), "--output",
              scratch.path("out"), "--set", "Output/Report=false"},
             stream, stream, MPI_COMM_SELF);
    BOOST_TEST(contains(stream.str(), "a.prm:2: Mesh/Angle has no effect"));
  }

  BOOST_AUTO_TEST_CASE(the_boundaries_of_a_mesh_file)
  {
    const Scratch scratch;
    const std::string two_parts =
      "*NODE\n1,0,0\n2,1,0\n3,0,1\n4,2,0\n5,3,0\n6,2,1\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n2,4,5,6\n"
      "*NSET,NSET=\"inlet, left\"\n1,3\n*NSET,NSET=all\n4,6\n";
    const auto run = [&](const std::string &dirichlet, const Arguments &options = {}) {
      return Run("/dev/null",
                 {"Study=poisson", "Problem/Right hand side=1", "Space/Degree=2",
                  "Mesh/Domain=file", "Mesh/File=" + scratch.write("a.inp", two_parts),
                  "Problem/Dirichlet=" + dirichlet},
                 options);
    };
    BOOST_TEST(
      contains(run("\"inlet, left\"").messages, "the one with the vertex (2, 0) has no Dirichlet"));
    BOOST_TEST(contains(run("all").messages, "a smaller group of this name"));
    const std::string summary = run("\"inlet, left\", 2", {"--validate"}).tables;
    BOOST_TEST(contains(summary, "2 Tri from (0, 0) to (3, 1)"));
    BOOST_TEST(contains(summary, "'1' or 'inlet, left': 1 face"));
  }

  BOOST_AUTO_TEST_CASE(results_do_not_depend_on_the_locale)
  {
    const Arguments overrides = {"Mesh/Grading=0.5", "Mesh/Subdivisions=4, 40",
                                 "Function/Expression=1.5*x^2", "Output/Report=true"};
    const Run plain = Run::of(overrides);
    const std::locale before =
      std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
    const Run foreign = Run::of(overrides);
    std::locale::global(before);
    BOOST_TEST(foreign.tables == plain.tables);
    BOOST_TEST(foreign.last("scott-zhang", "H1") == plain.last("scott-zhang", "H1"));
    for (const std::string file :
         {"tables.tex", "convergence-H1.gp", "cells-1.gp", "degree1-move0.5-level1.vtu"})
      BOOST_TEST((contents_of(foreign.output(file)) == contents_of(plain.output(file)) &&
                  !contents_of(plain.output(file)).empty()),
                 file);
  }

  BOOST_AUTO_TEST_CASE(a_mistake_in_a_file_gets_line_key_and_remedy)
  {
    check_bad_file("subsection Mesh\n  set Gradng = 1\nend",
                   "a.prm:2: There is no key 'Gradng' in subsection Mesh. Did you mean 'Grading'?");
    check_bad_file("set Degree = 1", "It belongs in subsection Space.");
    check_bad_file("subsection Mesh\n\n  set Grading = 0,5\nend",
                   "a.prm:3: Mesh/Grading: Give a number above 0 and up to 1, not '0'. Commas "
                   "separate the entries; write decimal numbers with a point.");
    check_bad_file("set Study = poisson\nset study = poisson",
                   "a.prm:2: Study: This key is set twice");
    check_bad_file("subsection Mesh\n set Aspect ratio = 1,5\nend", "Write '1.5' or '1, 5'.");
    check_bad_file("subsection Mesh\n set Aspect ratio = 2,5, 10\nend", "Write '2.5' or '2, 5'.");
    check_bad_file("set Study = poisson\ninclude a.prm", "Move that line below the 'include'");
    check_bad_file("{\"Study\": " + std::string(100, '['), "nested more than 16 deep");
    check_bad_file(std::string(1 << 21, '#'), "larger than 1 MB");
    check_bad_file("subsection Function\n set Expression = " + std::string(100000, '(') + "\nend",
                   "deeper than 200");
    check_bad_file("subsection Mesh\n", "Add a line 'end'");
    check_bad_file("end", "closes no subsection");
    check_bad_file("Dimension = 3", "a.prm:1: Cannot read");
    check_bad_file("include a.prm", "include itself");
    check_bad_file("{\"Mesh\": }", "not valid JSON");
    check_bad_file("subsection Function\n set Expression = 1,5*x\nend",
                   "a.prm:2: Function/Expression:");
    check_bad_input(Run("absent.prm"), "absent.prm: Cannot open");
  }

  BOOST_AUTO_TEST_CASE(values_that_do_not_fit_together_name_their_key)
  {
    const std::vector<std::pair<Arguments, std::string>> cases = {
      {{"Mesh/Domain=lshape"}, "Did you mean 'l-shape'?"},
      {{"Mesh/Subdivisions=4, 4"}, "4 twice"},
      {{"Mesh/Subdivisions=4 8 16"}, "Write '4, 8, 16', not '4 8 16'."},
      {{"Mesh/Grading=1; 0.5"}, "Write '1, 0.5'"},
      {{"Operators/Names=nodal clement"}, "Write 'nodal, clement'"},
      {{"Function/Constants=a = b, b = 2*a"}, "a, b go round in a circle"},
      {{"Function/Constants=mu = 0.5", "Mesh/Grading method=map", "Mesh/Map=x^mu; y"},
       "Rename the constant"},
      {{"Mesh/Subdivisions=2.5"}, "whole number"},
      {{"Dimension=3", "Mesh/Subdivisions=100000"}, "GB of memory"},
      {{"Dimension=3", "Mesh/Domain=file", "Mesh/File=" + source_file("tests/meshes/slit.msh"),
        "Mesh/Layers=1000000", "Mesh/Refinements=4"},
       "GB of memory"},
      {{"Mesh/Extent=1, 1, 1"}, "Mesh/Extent: Give 2 numbers"},
      {{"Mesh/Cells=wedge"}, "Mesh/Cells: Wedges need"},
      {{"Mesh/Domain=fichera", "Dimension=2"}, "needs dimension 3"},
      {{"Mesh/Domain=file", "Mesh/File=absent.msh"}, "Mesh/File: Cannot read the mesh"},
      {{"Mesh/File=some.msh"}, "set Domain = file"},
      {{"Mesh/Grading method=map", "Mesh/Map=x*(1 - x); y"}, "Mesh/Map: Cell"},
      {{"Mesh/Cells=simplex", "Space/Degree=9"},
       "Space/Degree: Cells of type Tri take degree 8 at most"},
      {{"Mesh/Grading method=geometric", "Mesh/Geometric layers=20"},
       "Mesh/Geometric layers: The outermost of 20 layers would have degree 20"},
      {{"Mesh/Grading method=geometric", "Mesh/Geometric factor=1"}, "must be below 1"},
      {{"Mesh/Grading method=geometric", "Space/Degree slope=-1"}, "Space/Degree slope"},
      {{"Mesh/Grading method=geometric", "Mesh/Grading centre=0.3, 0.3"},
       "no vertex at (0.3, 0.3)"},
      {{"Mesh/Grading method=geometric", "Mesh/Domain=fichera"}, "extruding a plane one"},
      {{"Mesh/Cells=simplex", "Operators/Names=folded"}, "folded needs lines, quadrilaterals"},
      {{"Study=constants", "Constants/Estimates=isotropc(0, 1)"}, "Did you mean 'isotropic'?"},
      {{"Study=constants", "Constants/Estimates=isotropic(2, 1)"},
       "Constants/Estimates: An estimate needs m = 0 or 1"},
      {{"Study=constants", "Constants/Estimates=stability"}, "Write 'stability(m)'"},
      {{"Study=constants", "Constants/Enrichment=4"}, "two rising degrees"},
      {{"Mesh/Largest angle=2*pi/3"}, "in degrees"},
      {{"Study=adaptive", "Dimension=3", "Mesh/Cells=wedge"}, "cannot be refined adaptively"},
      {{"Study=adaptive", "Adaptivity/Estimators=recovery", "Adaptivity/Recovery operator=gauss"},
       "recovers nothing"},
      {{"Study=adaptive", "Function/Name=vertex"}, "is not in L2. Choose 'recovery'"},
      {{"Mesh/Aspect ratio=1,5*2"}, "may be one number or two"},
      {{"Dimension=3", "Mesh/Extent=1,5, 2"}, "may be one number or two"},
      {{"Mesh/Subdivisions=1,024"}, "looks like the end of a number"},
      {{"Quadrature/Points=65"}, "The limit is 64"},
      {{"Space/Degree=2", "Operators/Names=weighted-mean"}, "degree 1 only"},
      {{"Space/Degree=2", "Quadrature/Points=2"}, "Quadrature/Points: Degree 2 needs at least 3"},
      {{"Mesh/Domain=sector", "Operators/Names=long-edges"}, "'long-edges' refuses this mesh"},
      {{"Mesh/Grading method=refine", "Mesh/Grading=0.5", "Operators/Names=long-edges"},
       "'long-edges' refuses this mesh"},
      {{"Operators/Axis=z"}, "no coordinate z"},
      {{"Function/Expression=sqrt(x - 0.5)"}, "Function/Expression: The function is not a number"},
      {{"Function/Expression=x*y", "Function/Gradient=x; y"}, "Function/Gradient: At"},
      {{"Function/Name=none"}, "nothing to interpolate"},
      {{"Function/Singularities=point(1)"}, "Give 2 numbers"},
      {{"Problem/Dirichlet=lft"}, "Did you mean 'left'?"},
      {{"Study=poisson", "Problem/Reaction=-1"}, "Problem/Reaction: This is -1"},
      {{"Study=poisson", "Function/Name=step"}, "not in H1"},
      {{"Problem/Dirichlet=left", "Problem/Robin=left"}, "in Problem/Dirichlet as well"},
      {{"Errors/Norms=H2"}, "no norm 'H2'"}};
    for (const auto &[overrides, part] : cases)
      check_bad_input(Run::of(overrides), part);
  }

  BOOST_AUTO_TEST_CASE(the_command_line)
  {
    const std::string file = shipped("rough-data");
    check_bad_input(Run(file, {}, {"--thread", "2"}), "Did you mean '--threads'?");
    check_bad_input(Run(file, {}, {"--threads=0"}), "--threads: Give a whole number");
    check_bad_input(Run(file, {}, {"--set"}), "needs a value");
    check_bad_input(Run(file, {"Mesh/Grading"}), "Subsection/Key=value");
    check_bad_input(Run(file, {}, {"--output", file + "/below"}), "Cannot write to the folder");
    check_bad_input(
      Run(file, {"Mesh/Domain=sector", "Operators/Names=small-faces"}, {"--validate"}),
      "refuses this mesh");
    const Run valid(file, {}, {"--validate"});
    BOOST_TEST(valid.status == 0);
    BOOST_TEST(!std::filesystem::exists(valid.output("")));
    BOOST_TEST(contains(Run(file, {}, {"--list"}).tables, "ern-guermond"));
    BOOST_TEST(app::CommandLine({"some/study.prm"}).output == "output/study");
    BOOST_TEST(contains(Run(file, {}, {"--version"}).tables, "(deal.II 9."));
    BOOST_TEST(contains(Run(file, {}, {"--help"}).tables, "Exit status"));
  }

  BOOST_AUTO_TEST_CASE(the_parameter_reference_is_current)
  {
    BOOST_TEST(Run("/dev/null", {}, {"--print-parameters", "markdown"}).tables ==
                 contents_of(source_file("docs/parameters.md")),
               "Write docs/parameters.md anew with quasi --print-parameters markdown.");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
