#include "app/report/results.h"

#include "app/parameters/parameter_file.h"
#include "app/report/json.h"

#include <unistd.h>

#include <fstream>
#include <variant>

namespace quasi::app
{
  namespace
  {
    using Field = std::variant<std::monostate, bool, std::size_t, double, std::string>;
    using Fields = std::vector<std::pair<std::string, Field>>;

    Field
    number_field(const std::optional<double> &number)
    {
      return number && std::isfinite(*number) ? Field(*number) : Field();
    }

    /// The row's notes, and the reasons for the gaps that a reader of the table expects.
    std::string
    note_of(const Row &row)
    {
      Names notes = row.notes;
      if (row.constant)
        {
          if (std::isinf(row.constant->value.value_or(0.)))
            notes.emplace_back("The constant is infinite: the left side does not vanish for all "
                               "functions for which the right side does.");
          else if (!row.constant->settled.value_or(true))
            notes.emplace_back(
              "The constant has not settled. It is a lower bound that may rise without end.");
          notes.emplace_back("A row of constants has no errors or coefficients.");
          return join(notes, " ");
        }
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

    Fields
    fields_of(const MeasuredConstant &constant)
    {
      const auto degree = [&](const std::size_t i) {
        return constant.enrichment ? Field(std::size_t((*constant.enrichment)[i])) : Field();
      };
      return {{"subject", constant.subject},
              {"constant", number_field(constant.value)},
              {"infinite", constant.value ? Field(std::isinf(*constant.value)) : Field()},
              {"coarse_constant", number_field(constant.coarse_value)},
              {"settled", constant.settled ? Field(*constant.settled) : Field()},
              {"coarse_enrichment", degree(0)},
              {"enrichment", degree(1)},
              {"worst_cell", constant.worst_cell ? Field(*constant.worst_cell) : Field()},
              {"reference", constant.reference_value ? Field(constant.reference) : Field()},
              {"reference_value", number_field(constant.reference_value)}};
    }

    Fields
    fields_of(const Row &row, const bool with_solver)
    {
      const std::array<std::string, 4> versions = {{"h", "p", "hp", "adaptive"}};
      Fields fields = {{"method", row.method},
                       {"degree", std::size_t(row.series.degree)},
                       {"grading", row.series.grading},
                       {"grading_method", row.series.grading_method},
                       {"aspect_ratio", row.series.aspect_ratio},
                       {"largest_angle", row.series.largest_angle},
                       {"dimension", std::size_t(row.dimension)},
                       {"version", versions.at(static_cast<std::size_t>(row.series.version))},
                       {"geometric_layers", std::size_t(row.level.geometric_layers)},
                       {"highest_degree", std::size_t(row.highest_degree)},
                       {"level", std::size_t(row.level.index)},
                       {"h", row.h()},
                       {"cells", row.n_cells},
                       {"dofs", row.n_dofs},
                       {"unknowns", row.n_unknowns}};
      for (const Measurement &measurement : row.measurements)
        {
          fields.emplace_back(measurement.norm, number_field(measurement.error));
          fields.emplace_back("rate_" + measurement.norm, number_field(measurement.rate));
          fields.emplace_back("predicted_" + measurement.norm,
                              number_field(measurement.predicted_rate));
        }
      fields.insert(
        fields.end(),
        {{"min", number_field(row.min)}, {"max", number_field(row.max)}, {"seconds", row.seconds}});
      if (with_solver)
        fields.insert(
          fields.end(),
          {{"energy", number_field(row.energy)},
           {"iterations", row.iterations ? Field(std::size_t(*row.iterations)) : Field()}});
      if (!row.estimations.empty())
        fields.emplace_back("refined_by",
                            row.series.estimator.empty() ? Field() : Field(row.series.estimator));
      for (const Estimation &entry : row.estimations)
        fields.insert(fields.end(),
                      {{"estimate_" + entry.estimator, number_field(entry.value)},
                       {"effectivity_" + entry.estimator, number_field(entry.effectivity)}});
      if (row.constant)
        for (const auto &field : fields_of(*row.constant))
          fields.push_back(field);
      fields.emplace_back("note", note_of(row));
      return fields;
    }

    std::string
    field_text(const Field &field,
               const std::string &null,
               std::string (*quote)(const std::string &))
    {
      if (const auto *truth = std::get_if<bool>(&field))
        return *truth ? "true" : "false";
      if (const auto *count = std::get_if<std::size_t>(&field))
        return std::to_string(*count);
      if (const auto *number = std::get_if<double>(&field))
        return exact_number(*number);
      const auto *string = std::get_if<std::string>(&field);
      return string != nullptr ? quote(*string) : null;
    }

    std::string
    csv_string(const std::string &string)
    {
      if (string.find_first_of(",\"\n") == std::string::npos)
        return string;
      std::string result;
      for (const char c : string)
        result.append(c == '"' ? 2 : 1, c);
      return '"' + result + '"';
    }

    std::string
    results_json(const Settings &settings, const std::vector<Row> &rows)
    {
      Names lines;
      for (const Row &row : rows)
        {
          JsonMembers members;
          for (const auto &[name, field] : fields_of(row, row.iterations.has_value()))
            members.emplace_back(name, field_text(field, "null", json_string));
          lines.push_back(json_line(members));
        }
      return json_block(
               {{"format", "1"},
                {"versions", json_line({{"quasi", json_string(QUASI_VERSION)},
                                        {"deal.II", json_string(DEAL_II_PACKAGE_VERSION)}})},
                {"parameters",
                 parameters_as_json(
                   settings, [](const KeyBase &key) { return json_string(key.value_text); })},
                {"rows", json_array(lines)}}) +
             "\n";
    }

    std::string
    results_csv(const std::vector<Row> &rows)
    {
      std::string result;
      for (const Row &row : rows)
        {
          Names header;
          Names cells;
          for (const auto &[name, field] : fields_of(row, /*with_solver=*/true))
            {
              header.push_back(csv_string(name));
              cells.push_back(field_text(field, "", csv_string));
            }
          result += (result.empty() ? join(header, ",") + "\n" : "") + join(cells, ",") + "\n";
        }
      return result;
    }
  } // namespace

  ResultFolder::ResultFolder(std::filesystem::path path, const Settings &settings)
    : path(std::move(path))
    , settings(settings)
  {
    std::error_code error;
    std::filesystem::create_directories(this->path, error);
    const std::filesystem::path probe = this->path / text(".write-test-", getpid());
    if (error || !std::ofstream(probe))
      throw BadInput(text("Cannot write to the folder '", this->path.string(), "'",
                          error ? ": " + error.message() : "",
                          ". Choose another one with --output."));
    std::filesystem::remove(probe);
  }

  void
  ResultFolder::add(const std::vector<Row> &new_rows)
  {
    rows.insert(rows.end(), new_rows.begin(), new_rows.end());
    write("results.json", [this](std::ostream &stream) { stream << results_json(settings, rows); });
    write("results.csv", [this](std::ostream &stream) { stream << results_csv(rows); });
  }

  void
  ResultFolder::write(const std::string &name,
                      const std::function<void(std::ostream &)> &produce) const
  {
    const std::filesystem::path draft = path / text(".", name, ".", getpid());
    std::ofstream stream(draft, std::ios::binary);
    stream.imbue(std::locale::classic());
    if (stream)
      produce(stream);
    stream.close();
    std::error_code error;
    if (stream)
      std::filesystem::rename(draft, path / name, error);
    if (!stream || error)
      {
        std::filesystem::remove(draft, error);
        throw std::runtime_error(
          text("Cannot write '", (path / name).string(), "'. Is the disk full?"));
      }
  }
} // namespace quasi::app
