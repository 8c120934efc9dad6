#include "app/report/tabulate.h"

#include "app/report/columns.h"
#include "app/results/step_names.h"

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

    std::string
    value_text(const Row &row, const std::string &name)
    {
      const Value *value = row.find(name);
      if (const auto *truth = std::get_if<bool>(value))
        return *truth ? "yes" : "no";
      if (const auto *string = std::get_if<std::string>(value))
        return *string;
      if (const auto *count = std::get_if<std::size_t>(value))
        return text(*count);
      const std::optional<double> number = row.number(name);
      return number && std::isfinite(*number) ? text(std::setprecision(5), *number) : "-";
    }

    /// Which columns the table of a series has, besides those of the norms.
    struct SeriesColumns
    {
      explicit SeriesColumns(const Rows &rows)
        : has_range(!rows[0].measurements.empty())
        , estimations(estimations_of(rows[0]))
      {
        for (const Row &row : rows)
          {
            for (const std::string &name : plain_value_names(row))
              find_or_append(plain_values, name);
            has_range = has_range || row.number(value_names::min) || row.number(value_names::max);
            has_solver = has_solver || row.number(value_names::iterations);
          }
      }

      Line plain_values;
      /// `min` and `max`.
      bool has_range;
      /// `energy` and `CG`.
      bool has_solver = false;
      std::vector<Estimation> estimations;
    };

    Table
    empty_table(const Row &row, const SeriesColumns &columns)
    {
      using Role = Table::Role;
      Table table{title_of(row), {}, std::vector<Line>(1), {}, {}};
      const auto add = [&](const Role role, const Line &names) {
        table.header[0].insert(table.header[0].end(), names.begin(), names.end());
        table.roles.resize(table.header[0].size(), role);
      };
      const bool is_hp = row.series.is_exponential();
      add(Role::key, {"method", resolution_name(row.series)});
      add(Role::minor, {"cells"});
      add(Role::key, {"dofs"});
      if (is_hp)
        add(Role::key, {"degree", text("N^(1/", row.dimension + 1, ")")});
      for (const Measurement &measurement : row.measurements)
        {
          add(Role::value, {measurement.norm});
          add(Role::attached, is_hp ? Line{"b"} : Line{"order", "theory"});
        }
      add(Role::value, columns.plain_values);
      if (columns.has_range)
        add(Role::minor, {"min", "max"});
      if (columns.has_solver)
        {
          add(row.measurement("H1").error ? Role::minor : Role::value, {"energy"});
          add(Role::minor, {"CG"});
        }
      for (const Estimation &entry : columns.estimations)
        {
          add(Role::value, {entry.estimator});
          add(Role::attached, {"eff."});
        }
      return table;
    }

    Line
    row_line(const Row &row, const SeriesColumns &columns)
    {
      const bool is_hp = row.series.is_exponential();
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
      for (const std::string &name : columns.plain_values)
        line.push_back(value_text(row, name));
      if (columns.has_range)
        for (const char *name : {value_names::min, value_names::max})
          line.push_back(formatted(row.number(name), std::setprecision(3)));
      if (!row.number(value_names::iterations))
        return line;
      line.insert(line.end(), {formatted(row.number(value_names::energy), std::setprecision(10)),
                               value_text(row, value_names::iterations)});
      for (const Estimation &entry : estimations_of(row))
        line.insert(line.end(), {formatted(entry.value, std::scientific, std::setprecision(4)),
                                 order_text(entry.effectivity)});
      return line;
    }

  } // namespace

  std::optional<Table>
  comparison_table(const std::vector<Rows> &all_series)
  {
    if (all_series.empty() || all_series[0][0].series.version != Version::adaptive)
      return std::nullopt;
    const Row &first = all_series[0][0];
    const std::string norm = first.measurement(energy_norm_name).error ? energy_norm_name : "H1";
    if (!first.measurement(norm).error)
      return std::nullopt;
    std::vector<Line> lines;
    for (std::vector<Row> rows : all_series)
      {
        rows.erase(std::remove_if(rows.begin(), rows.end(),
                                  [&](const Row &row) {
                                    return row.method != galerkin_method ||
                                           !row.measurement(norm).error;
                                  }),
                   rows.end());
        if (rows.empty())
          continue;
        const auto error = [&](const Row &row) { return *row.measurement(norm).error; };
        const Row &last = rows.back();
        const Row &earlier = *std::find_if(rows.rbegin(), rows.rend() - 1, [&](const Row &row) {
          return 10 * row.n_unknowns <= last.n_unknowns;
        });
        const double order = last.dimension * std::log(error(earlier) / error(last)) /
                             std::log(1. * last.n_unknowns / earlier.n_unknowns);
        lines.push_back(
          {title_of(last), text(last.n_unknowns),
           formatted(error(last), std::scientific, std::setprecision(4)),
           std::isfinite(order) && last.measurement(norm).rate ? order_text(order) : "-",
           last.series.is_hp_adaptive() ?
             "-" :
             formatted(error(last) *
                         std::pow(last.n_unknowns, 1. * last.series.degree / last.dimension),
                       std::setprecision(3))});
      }
    Table table{"The finest meshes. Orders are against N^(-1/d), over the last tenfold rise of N.",
                std::vector<Table::Role>(5, Table::Role::value),
                {{"series", "N", norm, "order", norm + " N^(k/d)"}},
                {lines},
                {}};
    table.roles[0] = Table::Role::key;
    return table;
  }

  Table
  series_table(const Rows &rows)
  {
    const SeriesColumns columns(rows);
    Table table = empty_table(rows[0], columns);
    Line methods;
    for (const Row &row : rows)
      find_or_append(methods, row.method);
    for (const std::string &method : methods)
      {
        if (table.groups.empty() || rows.size() > methods.size())
          table.groups.emplace_back();
        for (const Row &row : rows)
          if (row.method == method)
            {
              Line &line = table.groups.back().emplace_back(row_line(row, columns));
              for (const std::string &note : row.notes)
                line[0] += table.mark(note);
            }
      }
    return table;
  }
} // namespace quasi::app
