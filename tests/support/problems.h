#pragma once

// Runs of problems that a parameter file states itself.

#include "support/runs.h"

namespace quasi::tests
{
  constexpr double l_shape_energy = 0.2140758;

  inline Run
  problem_run(Arguments overrides, const Arguments &arguments = {})
  {
    overrides.insert(overrides.begin(), {"Study=poisson", "Operators/Names=", "Output/VTU=none"});
    return Run("/dev/null", overrides, arguments);
  }

  inline Run
  gallery_run(const std::string &name, Arguments overrides, const Arguments &arguments = {})
  {
    overrides.emplace_back("Output/VTU=none");
    return Run(shipped(name), overrides, arguments);
  }

  inline std::string
  last_note(const Run &run)
  {
    return run.rows("galerkin").back().get<std::string>("note");
  }

  inline void
  check_refusal(const Run &run, const std::string &key, const std::string &cause)
  {
    BOOST_TEST(run.status == 2, key << ": " << run.messages);
    BOOST_TEST((contains(run.messages, key + ":") && contains(run.messages, cause)), run.messages);
  }

  /// The adaptive rows of a run.
  inline std::vector<Json>
  adaptive_rows(const Run &run)
  {
    std::vector<Json> rows = run.rows("galerkin");
    rows.erase(std::remove_if(rows.begin(), rows.end(),
                              [](const Json &row) { return row.get("version", "") != "adaptive"; }),
               rows.end());
    return rows;
  }

  /// The order of a column against N^(-1/2), between the last row and one with a quarter of its
  /// N.
  inline double
  adaptive_order(const std::vector<Json> &rows, const std::string &column)
  {
    const auto n = [](const Json &row) { return row.get<double>("unknowns"); };
    const Json &earlier = *std::find_if(rows.rbegin(), rows.rend() - 1, [&](const Json &row) {
      return 4. * n(row) <= n(rows.back());
    });
    return 2. * std::log(earlier.get<double>(column) / rows.back().get<double>(column)) /
           std::log(n(rows.back()) / n(earlier));
  }
} // namespace quasi::tests
