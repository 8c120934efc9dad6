#pragma once

#include "app/program.h"
#include "support/checks.h"
#include "support/scratch.h"

#include <boost/property_tree/json_parser.hpp>

namespace quasi::tests
{
  using Json = boost::property_tree::ptree;
  using Arguments = std::vector<std::string>;

  /// One run of the program in this process, with an output folder of its own.
  struct Run
  {
    /// Runs a parameter file with a `--set` for each of @p overrides. Only they can ask for a
    /// report.
    explicit Run(const std::string &file,
                 const Arguments &overrides = {},
                 Arguments arguments = {},
                 MPI_Comm ranks = MPI_COMM_SELF)
    {
      arguments.insert(arguments.begin(), {file, "--quiet", "--output", scratch.path("out")});
      if (std::count(arguments.begin(), arguments.end(), "--print-parameters") == 0)
        arguments.insert(arguments.begin() + 1, {"--set", "Output/Report=false"});
      for (const std::string &assignment : overrides)
        arguments.insert(arguments.end(), {"--set", assignment});
      std::ostringstream out;
      std::ostringstream err;
      status = app::run(arguments, out, err, ranks);
      tables = out.str();
      messages = err.str();
      if (std::filesystem::exists(output("results.json")))
        boost::property_tree::read_json(output("results.json"), results);
    }

    /// Runs the defaults with @p overrides.
    static Run
    of(const Arguments &overrides)
    {
      return Run("/dev/null", overrides);
    }

    std::string
    output(const std::string &name) const
    {
      return scratch.path("out/" + name);
    }

    /// The rows of one method, of all series in order.
    std::vector<Json>
    rows(const std::string &method) const
    {
      BOOST_REQUIRE_MESSAGE(results.count("rows") == 1, messages);
      std::vector<Json> found;
      for (const auto &[key, row] : results.get_child("rows"))
        if (row.get<std::string>("method") == method)
          found.push_back(row);
      BOOST_REQUIRE(!found.empty());
      return found;
    }

    /// A number in the last row of a method.
    double
    last(const std::string &method, const std::string &column) const
    {
      BOOST_TEST_REQUIRE(status == 0, messages);
      return rows(method).back().get<double>(Json::path_type(column, '/'));
    }

    Scratch scratch;
    int status;
    std::string tables;
    std::string messages;
    Json results;
  };

  /// A precondition for tests that need another program.
  struct Has
  {
    boost::test_tools::assertion_result
    operator()(boost::unit_test::test_unit_id /*test*/) const
    {
      return std::system(("command -v " + program + " >/dev/null").c_str()) == 0;
    }

    std::string program;
  };

  inline std::string
  shipped(const std::string &name)
  {
    return source_file("parameter-files/" + name + ".prm");
  }
} // namespace quasi::tests
