#pragma once

#include "app/parameters/settings.h"
#include "app/results/row.h"

namespace quasi::app
{
  /// The steps of a study: all combinations of the lists in subsections Mesh and Space.
  class Sweep
  {
  public:
    Sweep(const Settings &settings, const unsigned int dimension)
      : settings(settings)
      , space_dimension(dimension)
    {
    }

    unsigned int
    dimension() const
    {
      return space_dimension;
    }

    std::vector<Series>
    series() const;

    std::vector<Level>
    levels() const;

    /// The steps of each series, along which orders are measured.
    std::vector<std::vector<Step>>
    sequences() const;

    /// The degree of the cells with some cell_label::layer().
    unsigned int
    degree(const Series &series, unsigned int layer) const;

    /// The key that sets the levels.
    const KeyBase &
    level_key() const;

    /// Whether the levels are refinements of a mesh file, and not subdivisions.
    bool
    is_file() const
    {
      return settings.domain_info().reads_file;
    }

    const Settings &settings;

    /// The least mu of `Grading = auto` for each degree. Where it is missing, series() has 1.
    std::map<unsigned int, double> automatic_gradings;

  protected:
    unsigned int space_dimension;
  };

  /// Whether a grading method resolves a boundary layer, and has no parameter mu.
  bool
  is_layer_method(const std::string &method);
} // namespace quasi::app
