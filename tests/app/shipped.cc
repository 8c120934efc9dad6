#include "app/parameters/parameter_file.h"
#include "support/runs.h"

namespace quasi::tests
{
  namespace
  {
    /// Whether this build has the optional features that a parameter file needs.
    bool
    can_run(const app::Settings &settings)
    {
      const std::string &study = *settings.general.study;
      if (settings.mesh_path().extension() == ".geo")
        return has_feature("Gmsh");
      return (has_feature("LAPACK") && has_feature("UMFPACK")) ||
             (study != "constants" && study != "polynomials");
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(shipped_suite)

  BOOST_AUTO_TEST_CASE(every_parameter_file_runs_at_a_small_size_and_is_in_the_gallery)
  {
    const std::string gallery = contents_of(source_file("docs/gallery.md"));
    for (const auto &entry : std::filesystem::directory_iterator(source_file("parameter-files")))
      if (entry.path().extension() == ".prm")
        BOOST_TEST_CONTEXT(entry.path())
        {
          app::Settings settings;
          app::read_parameter_file(entry.path(), settings);
          if (!can_run(settings))
            continue;
          Arguments overrides = {"Output/Report=true", "Adaptivity/Maximum DoFs=100",
                                 "Constants/Enrichment=2, 3", "Mesh/Geometric layers=1, 2",
                                 *settings.general.study == "constants" ? "Mesh/Subdivisions=1" :
                                                                          "Mesh/Subdivisions=2, 4"};
          for (const app::KeyBase *key : std::vector<const app::KeyBase *>{
                 &settings.mesh.refinements, &settings.mesh.aspect_ratio, &settings.mesh.grading,
                 &settings.space.degree})
            {
              Arguments values = app::readers::split_list(key->value_text);
              values.resize(std::min<std::size_t>(values.size(), 2));
              overrides.push_back(key->path() + "=" + join(values));
            }
          const Run run(entry.path(), overrides);
          BOOST_TEST_REQUIRE(run.status == 0, run.messages);
          BOOST_TEST(run.messages.find("gnuplot failed") == std::string::npos, run.messages);
          const Json &last = run.results.get_child("rows").back().second;
          BOOST_TEST(
            std::max({last.get("constant", 0.), last.get("L2", 0.), last.get("energy", 0.)}) > 0.);
          BOOST_TEST(contains(contents_of(run.output("report.html")), "<table>"));
          BOOST_TEST((gallery.find(entry.path().filename()) != std::string::npos));
          BOOST_TEST(contains(contents_of(entry.path()), "# Expect:"));
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
