#include "app/results/step_names.h"

#include <quasi/internal/common.h>

#include <iomanip>

namespace quasi::app
{
  using internal::text;

  bool
  has_grading(const Series &series)
  {
    return series.grading_method != "shishkin" && series.grading_method != "bakhvalov" &&
           !series.is_geometric() && series.version != Version::adaptive;
  }

  std::string
  title_of(const Step &step)
  {
    const Series &series = step.series;
    std::vector<std::string> parts;
    if (series.version != Version::p)
      parts.push_back(
        text(series.is_geometric() || series.is_hp_adaptive() ? "lowest degree " : "degree ",
             series.degree));
    if (series.version != Version::h)
      parts.push_back(text("n = ", step.level.n));
    if (has_grading(series))
      parts.push_back(series.has_automatic_grading ?
                        text("grading auto (least mu ", std::setprecision(4), series.grading, ")") :
                        text("grading ", series.grading));
    if (series.grading_method != "move")
      parts.push_back(series.grading_method);
    if (!series.estimator.empty())
      parts.push_back("by " + series.estimator);
    if (series.is_geometric() && series.version == Version::p)
      parts.push_back(text(step.level.geometric_layers, " layers"));
    if (series.aspect_ratio != 1.)
      parts.push_back(text("aspect ratio ", series.aspect_ratio));
    if (series.largest_angle != 90.)
      parts.push_back(text("largest angle ", series.largest_angle));
    return internal::join(parts);
  }

  std::string
  name_of(const Step &step)
  {
    return text(title_of(step), ", ", resolution_name(step.series), " = ", step.resolution());
  }

  std::string
  resolution_name(const Series &series)
  {
    return series.version == Version::h  ? "n" :
           series.version == Version::p  ? "degree" :
           series.version == Version::hp ? "layers" :
                                           "step";
  }

  std::vector<Coordinate>
  coordinates_of(const Step &step)
  {
    const Series &series = step.series;
    const auto number = [](const std::string &name, const double value) {
      return Coordinate{name, text(value), value};
    };
    return {
      number("degree", series.degree),
      number("n", step.level.n),
      {"method", series.grading_method, {}},
      {"grading", series.has_automatic_grading ? "auto" : text(series.grading), series.grading},
      number("layers", step.level.geometric_layers),
      number("aspect ratio", series.aspect_ratio),
      number("largest angle", series.largest_angle)};
  }
} // namespace quasi::app
