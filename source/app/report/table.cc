#include "app/report/table.h"

#include "app/report/columns.h"

#include <algorithm>
#include <iomanip>

namespace quasi::app
{
  using internal::text;

  namespace
  {
    std::string
    order_text(const std::optional<double> &order)
    {
      return formatted(order, std::fixed, std::setprecision(2));
    }

    Line
    header_line(const Row &row)
    {
      const Version version = row.series.version;
      Line line = {"method", resolution_name(row.series), "cells", "dofs"};
      if (version == Version::hp)
        line.insert(line.end(), {"degree", text("N^(1/", row.dimension + 1, ")")});
      for (const Measurement &measurement : row.measurements)
        if (version == Version::hp)
          line.insert(line.end(), {measurement.norm, "b"});
        else
          line.insert(line.end(), {measurement.norm, "order", "theory"});
      line.insert(line.end(), {"min", "max"});
      if (row.iterations)
        line.insert(line.end(), {"energy", "CG"});
      for (const Estimation &entry : row.estimations)
        line.insert(line.end(), {entry.estimator, "eff."});
      return line;
    }

    Line
    row_line(const Row &row)
    {
      const bool is_hp = row.series.version == Version::hp;
      Line line = {row.method, text(row.resolution()), text(row.n_cells), text(row.n_dofs)};
      if (is_hp)
        line.insert(line.end(), {text(row.highest_degree), order_text(row.root_of_unknowns())});
      for (const Measurement &measurement : row.measurements)
        {
          line.insert(line.end(),
                      {formatted(measurement.error, std::scientific, std::setprecision(4)),
                       order_text(measurement.rate)});
          if (!is_hp)
            line.push_back(order_text(measurement.predicted_rate));
        }
      line.insert(line.end(), {formatted(row.min, std::setprecision(3)),
                               formatted(row.max, std::setprecision(3))});
      if (row.iterations)
        line.insert(line.end(),
                    {formatted(row.energy, std::setprecision(10)), text(*row.iterations)});
      for (const Estimation &entry : row.estimations)
        if (entry.value)
          line.insert(line.end(), {formatted(entry.value, std::scientific, std::setprecision(4)),
                                   order_text(entry.effectivity)});
      return line;
    }

  } // namespace

  std::string
  title_of(const Step &step)
  {
    const Series &series = step.series;
    const bool has_mu = series.grading_method != "shishkin" &&
                        series.grading_method != "bakhvalov" && !series.is_geometric() &&
                        series.version != Version::adaptive;
    Line parts;
    if (series.version != Version::p)
      parts.push_back(text(series.is_geometric() ? "lowest degree " : "degree ", series.degree));
    if (series.version != Version::h)
      parts.push_back(text("n = ", step.level.n));
    if (has_mu)
      parts.push_back(text("grading ", series.grading));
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
  comparison_table(const std::vector<std::vector<Row>> &all_series)
  {
    if (all_series.empty() || all_series[0][0].series.version != Version::adaptive ||
        !all_series[0][0].measurements[1].error)
      return "";
    std::vector<Line> lines = {{"series", "N", "H1", "order", "H1 N^(k/d)"}};
    for (std::vector<Row> rows : all_series)
      {
        rows.erase(std::remove_if(rows.begin(), rows.end(),
                                  [](const Row &row) {
                                    return row.method != "galerkin" || !row.measurements[1].error;
                                  }),
                   rows.end());
        if (rows.empty())
          continue;
        const auto error = [](const Row &row) { return *row.measurements[1].error; };
        const Row &last = rows.back();
        const Row &earlier = *std::find_if(rows.rbegin(), rows.rend() - 1, [&](const Row &row) {
          return 10 * row.n_unknowns <= last.n_unknowns;
        });
        const double order = last.dimension * std::log(error(earlier) / error(last)) /
                             std::log(1. * last.n_unknowns / earlier.n_unknowns);
        lines.push_back({title_of(last), text(last.n_unknowns),
                         formatted(error(last), std::scientific, std::setprecision(4)),
                         std::isfinite(order) ? order_text(order) : "-",
                         formatted(error(last) * std::pow(last.n_unknowns,
                                                          1. * last.series.degree / last.dimension),
                                   std::setprecision(3))});
      }
    return "# The finest meshes. Orders are against N^(-1/d), over the last tenfold rise of "
           "N.\n\n" +
           aligned(lines) + "\n";
  }

  std::string
  resolution_name(const Series &series)
  {
    return series.version == Version::h  ? "n" :
           series.version == Version::p  ? "degree" :
           series.version == Version::hp ? "layers" :
                                           "step";
  }

  std::string
  series_table(const std::vector<Row> &rows)
  {
    Line methods;
    for (const Row &row : rows)
      find_or_append(methods, row.method);

    std::vector<Line> lines = {header_line(rows[0])};
    Line notes;
    for (const std::string &method : methods)
      {
        if (method != methods[0] && rows.size() > methods.size())
          lines.emplace_back();
        for (const Row &row : rows)
          if (row.method == method)
            {
              Line &line = lines.emplace_back(row_line(row));
              for (const std::string &note : row.notes)
                line[0] += text(" [", find_or_append(notes, note) + 1, "]");
            }
      }
    return text("# ", title_of(rows[0]), "\n\n", aligned(lines), footnotes(notes), "\n");
  }
} // namespace quasi::app
