#include "app/report/table.h"

#include "app/report/columns.h"

#include <map>

namespace quasi::app
{
  namespace
  {
    /// Everything that a study can sweep over, with its name.
    std::vector<std::pair<std::string, std::string>>
    coordinates_of(const Step &step)
    {
      using internal::text;
      const Series &series = step.series;
      return {{"degree", text(series.degree)},
              {"n", text(step.level.n)},
              {"method", series.grading_method},
              {"grading", text(series.grading)},
              {"layers", text(step.level.geometric_layers)},
              {"aspect ratio", text(series.aspect_ratio)},
              {"largest angle", text(series.largest_angle)}};
    }

    std::string
    entry_text(const Row &row, Line &notes)
    {
      const MeasuredConstant &constant = *row.constant;
      std::string result =
        formatted(constant.value, std::showpoint, std::setprecision(constant.settled ? 4 : 7));
      if (constant.value && std::isinf(*constant.value))
        result = "infinite";
      else if (!constant.settled.value_or(true))
        result =
          formatted(constant.coarse_value, std::showpoint, std::setprecision(4)) + " < " + result;
      for (const std::string &note : row.notes)
        result += internal::text(" [", find_or_append(notes, note) + 1, "]");
      return result;
    }
  } // namespace

  std::string
  constants_table(const std::vector<Row> &rows)
  {
    Line columns;
    Line subjects;
    Line notes;
    std::vector<Line> header(coordinates_of(rows[0]).size());
    std::map<std::string, Line> methods;
    std::map<std::pair<std::string, std::string>, Line> lines;
    const auto put = [&](const std::string &subject, const std::string &method,
                         const std::string &label, const std::size_t column,
                         const std::string &entry) {
      find_or_append(methods[subject], method);
      Line &line = lines.try_emplace({subject, method}, Line{label}).first->second;
      line.resize(std::max(line.size(), column + 2), "-");
      line[column + 1] = entry;
    };
    for (const Row &row : rows)
      {
        const std::size_t column = find_or_append(columns, name_of(row));
        const auto coordinates = coordinates_of(row);
        for (std::size_t i = 0; i < header.size(); ++i)
          {
            header[i].resize(columns.size() + 1, coordinates[i].first);
            header[i][column + 1] = coordinates[i].second;
          }
        const MeasuredConstant &constant = *row.constant;
        find_or_append(subjects, constant.subject);
        put(constant.subject, row.method, row.method, column, entry_text(row, notes));
        if (constant.reference_value)
          put(constant.subject, row.method + " reference", "  " + constant.reference, column,
              formatted(constant.reference_value, std::showpoint, std::setprecision(7)));
      }

    std::vector<Line> varying;
    std::copy_if(header.begin(), header.end(), std::back_inserter(varying), [](const Line &line) {
      return std::adjacent_find(line.begin() + 1, line.end(), std::not_equal_to<>()) != line.end();
    });
    std::string result;
    for (const std::string &subject : subjects)
      {
        std::vector<Line> block = varying.empty() ? std::vector<Line>{header[0]} : varying;
        Line &names = methods[subject];
        // A reference may first come with a later degree, but belongs below its constant.
        for (const std::string &method : names)
          if (method.find(' ') == std::string::npos)
            for (const std::string &key : {method, method + " reference"})
              if (const auto found = lines.find({subject, key}); found != lines.end())
                block.emplace_back(found->second).resize(columns.size() + 1, "-");
        result +=
          internal::text("# ", rows[0].dimension, "D, ", subject, "\n\n", aligned(block), "\n");
      }
    if (std::any_of(rows.begin(), rows.end(),
                    [](const Row &row) { return !row.constant->settled.value_or(true); }))
      result += "Two numbers are lower bounds from two enrichments, which have not settled.\n";
    return result + footnotes(notes) + "\n";
  }
} // namespace quasi::app
