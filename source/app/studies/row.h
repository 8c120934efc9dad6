#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace quasi::app
{
  /// What varies along a series: the mesh size, the degree, or the layers of a geometric mesh.
  enum class Version
  {
    h,
    p,
    hp
  };

  /// One combination of the swept values.
  struct Series
  {
    /// On a geometric mesh, that of the innermost layer.
    unsigned int degree;
    std::string grading_method;
    double grading;
    double aspect_ratio;
    Version version = Version::h;

    bool
    is_geometric() const
    {
      return grading_method == "geometric";
    }
  };

  /// One mesh of a series.
  struct Level
  {
    /// The position in the list that varies.
    unsigned int index;
    /// The subdivisions, or 2 to the power of the refinements. The nominal mesh size is 1/n.
    unsigned int n;
    unsigned int geometric_layers = 1;
  };

  /// One space of a study.
  struct Step
  {
    /// The number that varies along the series.
    unsigned int
    resolution() const
    {
      return series.version == Version::h ? level.n :
             series.version == Version::p ? series.degree :
                                            level.geometric_layers;
    }

    Series series;
    Level level;
    unsigned int highest_degree;
  };

  struct Measurement
  {
    std::string norm;
    std::optional<double> error;
    std::optional<double> rate;
    std::optional<double> predicted_rate;
  };

  /// The result of one method on one mesh.
  struct Row : Step
  {
    double
    root_of_unknowns() const
    {
      return std::pow(n_unknowns, 1. / root);
    }

    std::string method;
    std::size_t n_cells = 0;
    std::size_t n_dofs = 0;
    /// The dimension of the space: the degrees of freedom that no constraint fixes.
    std::size_t n_unknowns = 0;
    /// The hp version converges like exp(-b N^(1/root)) in the N unknowns.
    unsigned int root = 1;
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
