#include <quasi/internal/encoding.h>

#include "app/report/plot.h"
#include "app/report/table.h"
#include "app/results/csv.h"
#include "app/studies/cross_section.h"
#include "support/runs.h"
#include "support/spaces.h"

namespace quasi::tests
{
  namespace
  {
    namespace utf = boost::unit_test;

    const std::string hostile_text =
      "`touch trace` @x 'a' \"b\" \\' <script>&amp; $_^{#%~\u00e9\u03bc \\";

    std::size_t
    occurrences(const std::string &whole, const std::string &part)
    {
      return (whole.size() - replaced(whole, part, "").size()) / part.size();
    }

    bool
    compiles(const Scratch &scratch, const std::string &document)
    {
      scratch.write("paper.tex", document);
      return std::system(("cd " + scratch.path("") +
                          " && pdflatex -halt-on-error paper </dev/null >/dev/null")
                           .c_str()) == 0 &&
             contents_of(scratch.path("paper.log")).find("Overfull") == std::string::npos;
    }

    /// Errors of exactly this order.
    app::Rows
    series_of_order(const double order, const double grading)
    {
      app::Rows rows;
      for (unsigned int level = 0; level < 4; ++level)
        {
          app::Row &row = rows.emplace_back();
          static_cast<app::Step &>(row) = {{1, "move", grading, 1.}, {level, 2U << level}, 1, 2};
          row.method = "galerkin";
          row.measurements = {{"L2", {}, {}, {}}, {"H1", std::pow(row.h(), order), {}, order}};
        }
      return rows;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(report_suite)

  BOOST_AUTO_TEST_CASE(a_plot_has_the_errors_and_a_slope_for_each_predicted_order)
  {
    const std::vector<app::Plot> plots =
      app::plots_of({series_of_order(2. / 3., 1.), series_of_order(1., 0.5)});
    BOOST_TEST_REQUIRE(plots.size() == 1);
    const app::Plot &plot = plots[0];
    BOOST_TEST(plot.name == "convergence-H1");
    BOOST_TEST(plot.curves.at(1).label == "grading 0.5");
    BOOST_TEST((plot.curves[1].points.back() == std::pair(16., 1. / 16.)));
    BOOST_TEST(plot.slopes.at(1).label == "order 2/3");
    const auto &line = plot.slopes[1].points;
    CHECK_RELATIVE(std::log(line[0].second / line[1].second) /
                     std::log(line[1].first / line[0].first),
                   2. / 3., 1e-14);
  }

  BOOST_AUTO_TEST_CASE(a_plot_has_eight_curves_at_most_and_a_fitted_slope_without_a_prediction)
  {
    std::vector<app::Rows> all_series;
    for (const double grading : {1., 0.5, 0.25})
      {
        app::Rows &rows = all_series.emplace_back();
        for (app::Row row : series_of_order(2.01, grading))
          for (const std::string method : {"galerkin", "nodal", "clement"})
            {
              row.method = method;
              row.measurements[1].predicted_rate.reset();
              rows.push_back(row);
            }
      }
    const std::vector<app::Plot> plots = app::plots_of(all_series);
    BOOST_TEST(plots.at(0).curves.size() == 3);
    BOOST_TEST(plots.at(1).name == "convergence-H1_2");
    for (const app::Plot &plot : plots)
      BOOST_TEST(plot.curves.size() <= 8);
    BOOST_TEST_REQUIRE(plots[0].slopes.size() == 1);
    BOOST_TEST(contains(plots[0].slopes[0].label, "fitted"));
  }

  BOOST_AUTO_TEST_CASE(the_latex_tables_are_short_and_have_the_footnotes)
  {
    const Run run =
      Run::of({"Study=poisson", "Mesh/Domain=sector", "Mesh/Subdivisions=2", "Output/Report=true"});
    const std::string tables = contents_of(run.output("tables.tex"));
    for (const std::string column : {"& cells", "& min", "& max", "& CG", "& energy"})
      BOOST_TEST(occurrences(tables, column) == 0, column);
    BOOST_TEST(contains(tables, "& DoFs"));
    BOOST_TEST(contains(tables, "replaced by a polygon"));
    BOOST_TEST(contains(contents_of(run.output("report.html")), "replaced by a polygon"));
    BOOST_TEST(contains(app::latex_text("\u03bc"), "U+03BC"));
  }

  BOOST_AUTO_TEST_CASE(a_cross_section_covers_the_domain_once)
  {
    const MeshData prism = meshes::extrude(meshes::l_shape(2), 3, 0., 1.);
    for (const MeshData &mesh : {prism, meshes::cut_into_simplices(prism)})
      {
        Triangulation<3> triangulation;
        mesh.create_triangulation(triangulation);
        double area = 0.;
        for (const auto &[corners, value] :
             app::cross_section(triangulation, {}, {}, "", true).polygons)
          for (std::size_t i = 0; i < corners.size(); ++i)
            area += cross_product_2d(corners[(i + 1) % corners.size()]) * corners[i] / 2.;
        CHECK_RELATIVE(area, 3., 1e-13);
      }
    Triangulation<2> large;
    meshes::box(2, 70).create_triangulation(large);
    BOOST_TEST(app::cross_section(large, {}, {}, "", false).polygons.empty());
    BOOST_TEST(app::cross_section(large, {}, {}, "", true).polygons.size() ==
               app::CrossSection::max_polygons);
  }

  BOOST_AUTO_TEST_CASE(the_page_holds_everything, *utf::precondition(Has{"gnuplot"}))
  {
    const Run run(shipped("edge-singularity"),
                  {"Mesh/Subdivisions=1, 2", "Mesh/Grading=0.5", "Output/Report=true"});
    BOOST_TEST(run.messages == "");
    const std::string page = contents_of(run.output("report.html"));
    BOOST_TEST(occurrences(page, "src=\"data:image/svg+xml;base64,") == 4);
    BOOST_TEST(occurrences(page, "src=") == 4);
    BOOST_TEST(occurrences(page, "href=\"#") == occurrences(page, "href="));
    BOOST_TEST(contains(page, text("<td>", std::scientific, std::setprecision(4),
                                   run.last("galerkin", "H1"), "</td>")));
    for (const std::string name : {"convergence-L2", "convergence-H1", "mesh-1", "cells-1"})
      {
        BOOST_TEST(contents_of(run.output(name + ".pdf")).rfind("%PDF", 0) == 0);
        BOOST_TEST(
          (page.find(to_base64(contents_of(run.output(name + ".svg")))) != std::string::npos));
      }
    BOOST_TEST(contains(contents_of(run.output("convergence-H1.gp")),
                        run.rows("galerkin")[1].get<std::string>("H1")));

    const std::size_t start = page.find("<pre>") + 5;
    BOOST_TEST(
      Run(run.scratch.write("again.prm", page.substr(start, page.find("</pre>") - start))).tables ==
      run.tables);
  }

  BOOST_AUTO_TEST_CASE(only_renamed_figures_outlive_their_run)
  {
    const Run first = Run::of({"Output/Report=true", "Mesh/Subdivisions=2", "Errors/Norms=Linf"});
    std::filesystem::copy(first.output("convergence-Linf.gp"), first.output("mine.gp"));
    BOOST_TEST(Run("/dev/null", {"Output/Report=true", "Mesh/Subdivisions=2"},
                   {"--output", first.output("")})
                 .status == 0);
    BOOST_TEST(!std::filesystem::exists(first.output("convergence-Linf.gp")));
    BOOST_TEST(std::filesystem::exists(first.output("mine.gp")));
  }

  BOOST_AUTO_TEST_CASE(without_gnuplot_the_rest_is_written)
  {
    const std::string path = std::getenv("PATH");
    setenv("PATH", "/nonexistent", 1);
    const Run run = Run::of({"Output/Report=true"});
    setenv("PATH", path.c_str(), 1);
    BOOST_TEST(run.status == 0);
    BOOST_TEST(occurrences(run.messages, "gnuplot is missing") == 1);
    BOOST_TEST(contains(contents_of(run.output("report.html")), "gnuplot is missing"));
    for (const std::string file : {"tables.tex", "convergence-H1.gp", "mesh-1.gp"})
      BOOST_TEST(std::filesystem::exists(run.output(file)), file);
  }

  BOOST_AUTO_TEST_CASE(text_stays_text_in_html_and_csv)
  {
    const Scratch scratch;
    const Run run(scratch.write("<i>\xE9.prm", ""),
                  {"Output/Report=true", "Mesh/Subdivisions=1", "Mesh/Map=" + hostile_text});
    const std::string page = contents_of(run.output("report.html"));
    BOOST_TEST(contains(page, "<h1>&lt;i&gt;\u00e9</h1>"));
    BOOST_TEST(contains(page, "&lt;script&gt;&amp;amp;"));
    BOOST_TEST(occurrences(page, "<script") == 0);

    app::Row row = series_of_order(1., 1.)[0];
    row.method = "=1+\"2\",3";
    BOOST_TEST(contains(app::as_csv({app::record_of(row, 0, true)}), "\n\"'=1+\"\"2\"\",3\",1,"));
  }

  BOOST_AUTO_TEST_CASE(and_in_gnuplot, *utf::precondition(Has{"gnuplot"}))
  {
    const Scratch scratch;
    const std::string label = replaced(hostile_text, "trace", scratch.path("trace")) +
                              "\nsystem 'touch " + scratch.path("trace") + "'";
    app::Plot plot = app::plots_of({series_of_order(1., 1.)}).at(0);
    plot.title = plot.y_label = plot.curves[0].label = label;
    const app::Drawing drawing = app::draw(app::figure_of(plot));
    BOOST_TEST(drawing.problem == "");
    BOOST_TEST(occurrences(drawing.svg, "` @x 'a' \"b\" \\' &lt;script>") >= 3);
    BOOST_TEST(!std::filesystem::exists(scratch.path("trace")));
  }

  BOOST_AUTO_TEST_CASE(the_latex_tables_compile_alone_and_in_a_paper,
                       *utf::precondition(Has{"pdflatex"}))
  {
    const Scratch scratch;
    const Run run = Run::of({"Study=adaptive", "Adaptivity/Maximum DoFs=300",
                             "Adaptivity/Fraction=0.1", "Errors/Norms=Linf, W(1, 3), d(1, 1; 4)",
                             "Operators/Names=hp-scott-zhang-homogeneous", "Output/Report=true"});
    const std::string tables = contents_of(run.output("tables.tex"));
    BOOST_TEST(contains(tables, "\\toprule"));
    BOOST_TEST(compiles(scratch, tables));

    using Role = app::Table::Role;
    const app::Table table{hostile_text,
                           {Role::key, Role::value},
                           {{"*a", "b"}},
                           {{{"[x]", "1.5e-03 [1]"}, {"*", "1e+06"}}},
                           {hostile_text}};
    scratch.write("tables.tex", app::as_latex({table}));
    BOOST_TEST(contains(app::as_latex({table}), "$1.5\\cdot10^{-3}$"));
    BOOST_TEST(compiles(
      scratch,
      R"(\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\message{AFTERWARDS}\end{document})"));
    BOOST_TEST(contains(contents_of(scratch.path("paper.log")), "AFTERWARDS"));
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
