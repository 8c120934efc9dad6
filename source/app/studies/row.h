#pragma once

#include <optional>
#include <string>
#include <vector>

namespace quasi::app
{
  /// The meshes along which orders are measured: one combination of the swept values.
  struct Series
  {
    unsigned int degree;
    std::string grading_method;
    double grading;
    double aspect_ratio;
  };

  /// One mesh of a series.
  struct Level
  {
    /// The position in the list of meshes.
    unsigned int index;

    /// The subdivisions, or 2 to the power of the refinements. The nominal mesh size is 1/n.
    unsigned int n;
  };

  struct Measurement
  {
    std::string norm;
    std::optional<double> error;
    std::optional<double> rate;
    std::optional<double> predicted_rate;
  };

  /// The result of one method on one mesh.
  struct Row
  {
    std::string method;
    Series series;
    Level level;
    std::size_t n_cells = 0;
    std::size_t n_dofs = 0;
    std::vector<Measurement> measurements;
    std::optional<double> min;
    std::optional<double> max;
    double seconds = 0.;

    /// Of the Galerkin solution.
    std::optional<double> energy;
    std::optional<unsigned int> iterations;

    /// Sentences on what is missing or doubtful.
    std::vector<std::string> notes;
  };
} // namespace quasi::app
