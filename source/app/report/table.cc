#include "app/report/table.h"

#include "base/common.h"

#include <algorithm>
#include <iomanip>

namespace quasi::app
{
  using internal::text;

  namespace
  {
    using Line = std::vector<std::string>;

    template <typename... Manipulators>
    std::string
    formatted(const std::optional<double> &number, const Manipulators &...manipulators)
    {
      return number ? text(manipulators..., *number) : "-";
    }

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
        line.insert(line.end(), {"degree", text("N^(1/", row.root, ")")});
      for (const Measurement &measurement : row.measurements)
        if (version == Version::hp)
          line.insert(line.end(), {measurement.norm, "b"});
        else
          line.insert(line.end(), {measurement.norm, "order", "theory"});
      line.insert(line.end(), {"min", "max"});
      if (row.iterations)
        line.insert(line.end(), {"energy", "CG"});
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
      return line;
    }

    /// The first column is flush left and the others are flush right.
    std::string
    aligned(const std::vector<Line> &lines)
    {
      std::vector<std::size_t> widths;
      for (const Line &line : lines)
        {
          widths.resize(std::max(widths.size(), line.size()));
          for (std::size_t c = 0; c < line.size(); ++c)
            widths[c] = std::max(widths[c], line[c].size());
        }
      std::string result;
      for (const Line &line : lines)
        {
          for (std::size_t c = 0; c < line.size(); ++c)
            result += text(c == 0 ? std::left : std::right,
                           std::setw(static_cast<int>(widths[c]) + (c == 0 ? 0 : 2)), line[c]);
          result += "\n";
        }
      return result;
    }

    std::size_t
    find_or_append(Line &list, const std::string &item)
    {
      const std::size_t index = std::find(list.begin(), list.end(), item) - list.begin();
      if (index == list.size())
        list.push_back(item);
      return index;
    }
  } // namespace

  std::string
  title_of(const Step &step)
  {
    const Series &series = step.series;
    const bool has_mu = series.grading_method != "shishkin" &&
                        series.grading_method != "bakhvalov" && !series.is_geometric();
    Line parts;
    if (series.version != Version::p)
      parts.push_back(text(series.is_geometric() ? "lowest degree " : "degree ", series.degree));
    if (series.version != Version::h)
      parts.push_back(text("n = ", step.level.n));
    if (has_mu)
      parts.push_back(text("grading ", series.grading));
    if (series.grading_method != "move")
      parts.push_back(series.grading_method);
    if (series.is_geometric() && series.version == Version::p)
      parts.push_back(text(step.level.geometric_layers, " layers"));
    if (series.aspect_ratio != 1.)
      parts.push_back(text("aspect ratio ", series.aspect_ratio));
    return internal::join(parts);
  }

  std::string
  resolution_name(const Series &series)
  {
    return series.version == Version::h ? "n" : series.version == Version::p ? "degree" : "layers";
  }

  std::string
  series_table(const std::vector<Row> &rows)
  {
    if (rows.empty())
      return "";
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
    std::string result = text("# ", title_of(rows[0]), "\n\n", aligned(lines));
    for (std::size_t n = 0; n < notes.size(); ++n)
      result += text(n == 0 ? "\n" : "", "[", n + 1, "] ", notes[n], "\n");
    return result + "\n";
  }
} // namespace quasi::app
