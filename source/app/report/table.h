#pragma once

#include "app/studies/row.h"

namespace quasi::app
{
  /// "degree 1, grading 0.5".
  std::string
  title_of(const Step &step);

  /// What Step::resolution() counts.
  std::string
  resolution_name(const Series &series);

  /// The rows of one series for a terminal, method by method, with their notes below.
  std::string
  series_table(const std::vector<Row> &rows);

  /// title_of(), and the resolution.
  std::string
  name_of(const Step &step);

  /// The Galerkin errors of adaptive series beside those of the others. Empty without adaptive
  /// ones.
  std::string
  comparison_table(const std::vector<std::vector<Row>> &all_series);

  /// A block for each estimate, with a line for each method and a column for each step.
  std::string
  constants_table(const std::vector<Row> &rows);
} // namespace quasi::app
