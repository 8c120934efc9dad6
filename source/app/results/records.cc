#include "app/results/records.h"

#include "app/parameters/key.h"
#include "app/results/named_values.h"

#include <algorithm>
#include <limits>
#include <set>

namespace quasi::app
{
  namespace
  {
    const std::array<std::string, 4> version_names = {{"h", "p", "hp", "adaptive"}};

    /// The end of the note of a row that has no measurements and is no constant.
    constexpr std::string_view no_errors_note = "This study measures no errors.";

    /// The row's notes, and the reasons for the gaps that a reader of the table expects.
    std::string
    note_of(const Row &row)
    {
      Names notes = row.notes;
      if (const std::optional<MeasuredConstant> constant = constant_of(row))
        {
          if (std::isinf(constant->value.value_or(0.)))
            notes.emplace_back("The constant is infinite: the left side does not vanish for all "
                               "functions for which the right side does.");
          else if (!constant->settled.value_or(true))
            notes.emplace_back(
              "The constant has not settled. It is a lower bound that may rise without end.");
          notes.emplace_back("A row of constants has no errors or coefficients.");
        }
      else if (row.measurements.empty())
        notes.emplace_back(no_errors_note);
      Names without_rate;
      Names without_prediction;
      for (const Measurement &measurement : row.measurements)
        {
          if (measurement.error && !measurement.rate)
            without_rate.push_back(measurement.norm);
          if (!measurement.predicted_rate)
            without_prediction.push_back(measurement.norm);
        }
      if (!without_rate.empty())
        notes.push_back(row.level.index == 0 ? "The first row of a series has no rates." :
                                               "The rate needs two errors above rounding in " +
                                                 join(without_rate) + ".");
      if (!without_prediction.empty())
        notes.push_back("No order is predicted for " + join(without_prediction) + ".");
      return join(notes, " ");
    }

    /// Takes the columns out of a record one by one. Those that are left are the Row::values.
    class RecordReader
    {
    public:
      explicit RecordReader(const Record &record)
      {
        rest.values = record;
      }

      Value
      take(const std::string &name)
      {
        const auto found = std::find_if(rest.values.begin(), rest.values.end(),
                                        [&](const auto &entry) { return entry.first == name; });
        if (found == rest.values.end())
          return {};
        Value value = found->second;
        rest.values.erase(found);
        return value;
      }

      std::string
      take_text(const std::string &name)
      {
        const Value value = take(name);
        return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : "";
      }

      std::optional<double>
      take_number(const std::string &name)
      {
        const std::optional<double> number = rest.number(name);
        const bool is_null = std::holds_alternative<std::monostate>(take(name));
        AssertThrow(number || is_null, ExcInvalidInput(text("A row has no number as ", name, ".")));
        return number;
      }

      template <typename Number>
      void
      require(const std::string &name, Number &target)
      {
        if constexpr (std::is_integral_v<Number>)
          {
            const Value value = take(name);
            const auto *count = std::get_if<std::size_t>(&value);
            AssertThrow(count != nullptr && *count <= std::numeric_limits<Number>::max(),
                        ExcInvalidInput(text("A row lacks its ", name, ".")));
            target = static_cast<Number>(*count);
          }
        else
          {
            const std::optional<double> number = take_number(name);
            AssertThrow(number, ExcInvalidInput(text("A row lacks its ", name, ".")));
            target = *number;
          }
      }

      Row rest;
    };

    void
    read_step(RecordReader &reader, Step &step)
    {
      Series &series = step.series;
      const std::size_t version =
        std::find(version_names.begin(), version_names.end(), reader.take_text("version")) -
        version_names.begin();
      AssertThrow(version < version_names.size(), ExcInvalidInput("A row lacks its version."));
      series.version = static_cast<Version>(version);
      series.grading_method = reader.take_text("grading_method");
      if (const auto *name = std::get_if<std::string>(reader.rest.find(value_names::refined_by)))
        series.estimator = *name;
      reader.require("degree", series.degree);
      reader.require("grading", series.grading);
      series.has_automatic_grading = reader.take("automatic_grading") == Value(true);
      reader.require("aspect_ratio", series.aspect_ratio);
      reader.require("largest_angle", series.largest_angle);
      reader.require("level", step.level.index);
      reader.require("n", step.level.n);
      reader.require("geometric_layers", step.level.geometric_layers);
      reader.require("highest_degree", step.highest_degree);
      reader.require("dimension", step.dimension);
      reader.take("h");
    }
  } // namespace

  Record
  record_of(const Row &row, const std::size_t mesh, const bool with_solver)
  {
    Record record = {{"method", row.method},
                     {"degree", std::size_t(row.series.degree)},
                     {"grading", row.series.grading},
                     {"grading_method", row.series.grading_method},
                     {"aspect_ratio", row.series.aspect_ratio},
                     {"largest_angle", row.series.largest_angle},
                     {"dimension", std::size_t(row.dimension)},
                     {"version", version_names.at(static_cast<std::size_t>(row.series.version))},
                     {"geometric_layers", std::size_t(row.level.geometric_layers)},
                     {"highest_degree", std::size_t(row.highest_degree)},
                     {"level", std::size_t(row.level.index)},
                     {"mesh", mesh},
                     {"n", std::size_t(row.level.n)},
                     {"h", row.h()},
                     {"cells", row.n_cells},
                     {"dofs", row.n_dofs},
                     {"unknowns", row.n_unknowns}};
    for (const Measurement &measurement :
         row.measurements.empty() ? std::vector<Measurement>{{"L2"}, {"H1"}} : row.measurements)
      {
        record.emplace_back(measurement.norm, value_or_null(measurement.error));
        record.emplace_back("rate_" + measurement.norm, value_or_null(measurement.rate));
        record.emplace_back("predicted_" + measurement.norm,
                            value_or_null(measurement.predicted_rate));
      }

    RecordReader values(row.values);
    for (const char *name : {value_names::min, value_names::max})
      record.emplace_back(name, values.take(name));
    record.emplace_back("seconds", row.seconds);
    for (const char *name : {value_names::energy, value_names::iterations})
      if (with_solver || row.find(name) != nullptr)
        record.emplace_back(name, values.take(name));
    if (row.series.has_automatic_grading)
      record.emplace_back("automatic_grading", true);
    record.insert(record.end(), values.rest.values.begin(), values.rest.values.end());
    record.emplace_back("note", note_of(row));

    for (auto &[name, value] : record)
      if (const auto *real = std::get_if<double>(&value); real != nullptr && !std::isfinite(*real))
        value = Value();
    return record;
  }

  std::pair<Row, std::size_t>
  row_of(const Record &record)
  {
    RecordReader reader(record);
    Row row;
    std::size_t mesh = 0;
    reader.require("mesh", mesh);
    read_step(reader, row);
    row.method = reader.take_text("method");
    reader.require("cells", row.n_cells);
    reader.require("dofs", row.n_dofs);
    reader.require("unknowns", row.n_unknowns);
    reader.require("seconds", row.seconds);
    for (const auto &[name, value] : record)
      if (const std::string norm = name.substr(name.find('_') + 1); name == "rate_" + norm)
        row.measurements.push_back({norm, reader.take_number(norm), reader.take_number(name),
                                    reader.take_number("predicted_" + norm)});
    AssertThrow(row.measurements.size() >= 2, ExcInvalidInput("A row lacks its errors."));
    const std::string note = reader.take_text("note");
    row.values = reader.rest.values;
    if (constant_of(row) || note.find(no_errors_note) != std::string::npos)
      row.measurements.clear();
    return {row, mesh};
  }

  void
  check_column_names(const Row &row)
  {
    std::set<std::string> names = {"remarks"};
    for (const auto &[name, value] : record_of(row, 0, /*with_solver=*/true))
      {
        AssertThrow(!name.empty(), ExcInvalidInput("Each value and norm of a row needs a name."));
        AssertThrow(names.insert(name).second,
                    ExcInvalidInput(text("A row has two columns '", name, "'. Rename one.")));
      }
    for (const auto &[name, value] : row.values)
      AssertThrow(name.rfind("rate_", 0) != 0,
                  ExcInvalidInput(
                    text("Names such as '", name, "' are for the orders of Row::measurements.")));
  }
} // namespace quasi::app
