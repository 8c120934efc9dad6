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
} // namespace quasi::app
