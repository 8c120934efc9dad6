#include "app/report/plot.h"

#include "app/report/columns.h"
#include "app/results/named_values.h"
#include "app/results/step_names.h"

#include <set>

namespace quasi::app
{
  namespace
  {
    using internal::text;

    /// What a plot runs along.
    struct Abscissa
    {
      std::string label;
      /// The entry of coordinates_of() that varies along the axis, and so names no curve.
      std::string coordinate;
      std::function<double(const Row &)> value;
      bool is_logarithmic = true;
      /// An error of order r falls like x^(-r power). The power is 0 if there are no orders.
      double power = 0.;
    };

    /// One point of a curve.
    struct Sample
    {
      const Row *row;
      std::string curve;
      double y;
      std::optional<double> order;
    };

    using Samples = std::vector<Sample>;

    bool
    varies(const Rows &rows, const std::size_t coordinate)
    {
      return grouped(rows, [&](const Row &row) {
               return coordinates_of(row)[coordinate].text;
             }).size() > 1;
    }

    /// The axis for the first parameter that varies among the rows.
    Abscissa
    swept_abscissa(const Rows &rows)
    {
      const std::vector<Coordinate> all = coordinates_of(rows[0]);
      const auto along = [&](const std::size_t i) -> Abscissa {
        if (all[i].name == "largest angle")
          return {"180° − largest angle", all[i].name,
                  [](const Row &row) { return 180. - row.series.largest_angle; }};
        return {all[i].name, all[i].name,
                [i](const Row &row) { return *coordinates_of(row)[i].value; }};
      };
      for (const std::string name :
           {"aspect ratio", "largest angle", "degree", "n", "layers", "grading"})
        for (std::size_t i = 0; i < all.size(); ++i)
          if (all[i].name == name && varies(rows, i))
            return along(i);
      return along(0);
    }

    /// For series of one version, or for all those of an adaptive study.
    Abscissa
    abscissa_of(const Rows &rows)
    {
      const Row &first = rows[0];
      if (constant_of(first) || std::all_of(rows.begin(), rows.end(),
                                            [](const Row &row) { return row.level.index == 0; }))
        return swept_abscissa(rows);
      switch (first.series.is_exponential() ? Version::hp : first.series.version)
        {
          case Version::h:
            return {"n = 1/h", "n", [](const Row &row) { return row.level.n; }, true, 1.};
          case Version::p:
            return {"degree", "degree", [](const Row &row) { return row.series.degree; }, true, 1.};
          case Version::hp:
            return {text("N^{1/", first.dimension + 1, "}"), "layers", &Row::root_of_unknowns,
                    false, 1.};
          default:
            return {"unknowns N", "n",
                    [](const Row &row) { return std::max<double>(row.n_unknowns, 1.); }, true,
                    1. / first.dimension};
        }
    }

    std::string
    fraction_text(const double value)
    {
      for (const double denominator : {1., 2., 3., 4., 6.})
        if (const double top = std::round(value * denominator);
            std::abs(top - value * denominator) < 1e-9)
          return text(top, denominator == 1. ? "" : text("/", denominator));
      return text(std::setprecision(3), value);
    }

    std::string
    listed(Line parts)
    {
      parts.erase(std::remove(parts.begin(), parts.end(), ""), parts.end());
      return internal::join(parts);
    }

    std::string
    grading_label(const Series &series)
    {
      if (series.has_automatic_grading)
        return "grading auto";
      const std::string decimal = text(series.grading);
      return "grading " + (decimal.size() > 5 ? fraction_text(series.grading) : decimal);
    }

    /// A function that names the series of a row by the parameters that vary among @p rows.
    std::function<std::string(const Row &)>
    series_namer(const Rows &rows, const Abscissa &abscissa)
    {
      std::vector<std::size_t> varying;
      for (std::size_t i = 0; i < coordinates_of(rows[0]).size(); ++i)
        if (coordinates_of(rows[0])[i].name != abscissa.coordinate && varies(rows, i))
          varying.push_back(i);
      return [varying](const Row &row) {
        Line parts;
        for (const std::size_t i : varying)
          if (const Coordinate coordinate = coordinates_of(row)[i]; coordinate.name == "grading")
            parts.push_back(has_grading(row.series) ? grading_label(row.series) : "");
          else if (coordinate.value)
            parts.push_back(coordinate.name + " " + coordinate.text);
          else if (!row.series.estimator.empty())
            parts.push_back(row.series.grading_method + " by " + row.series.estimator);
          else if (coordinate.text != "move")
            parts.push_back(coordinate.text);
        const std::string name = listed(parts);
        return name.empty() && !varying.empty() ? grading_label(row.series) : name;
      };
    }

    /// A line of some order just below the last part of a curve.
    Plot::Curve
    slope_below(const Plot::Curve &curve,
                const double order,
                const Abscissa &abscissa,
                const double gap)
    {
      const auto place = [&](const double x) { return abscissa.is_logarithmic ? std::log(x) : x; };
      const double end = curve.points.back().first;
      const auto rise = [&](const double x) {
        return std::exp(order * abscissa.power * (place(end) - place(x)));
      };
      const std::size_t first = (curve.points.size() - 1) / 2;
      double height = HUGE_VAL;
      for (std::size_t i = first; i < curve.points.size(); ++i)
        height = std::min(height, curve.points[i].second / rise(curve.points[i].first) / gap);
      const double start = curve.points[first].first;
      return {(abscissa.is_logarithmic ? "order " : "b = ") + fraction_text(order),
              {{start, height * rise(start)}, {end, height}}};
    }

    /// Each predicted order gets a line. If none is predicted, the best curve gets a round one.
    void
    add_slopes(const std::vector<std::optional<double>> &orders,
               const Abscissa &abscissa,
               Plot &plot)
    {
      std::set<double> heights;
      std::multimap<double, std::size_t> by_height;
      for (std::size_t c = 0; c < plot.curves.size(); ++c)
        if (const auto &points = plot.curves[c].points; points.size() > 1)
          {
            by_height.emplace(points.back().second, c);
            heights.insert({points.front().second, points.back().second});
          }
      if (by_height.empty() || abscissa.power == 0.)
        return;
      const double gap = std::max(std::pow(*heights.rbegin() / *heights.begin(), 0.05), 1.05);
      std::set<std::string> shown;
      for (const auto &[height, c] : by_height)
        if (orders[c].value_or(0.) > 0. && shown.size() < 4 &&
            shown.insert(fraction_text(*orders[c])).second)
          plot.slopes.push_back(slope_below(plot.curves[c], *orders[c], abscissa, gap));

      const Plot::Curve &best = plot.curves[by_height.begin()->second];
      const auto [x0, y0] = best.points[(best.points.size() - 1) / 2];
      const auto [x1, y1] = best.points.back();
      const double observed = std::log(y0 / y1) / abscissa.power /
                              (abscissa.is_logarithmic ? std::log(x1 / x0) : x1 - x0);
      if (const double round = std::round(10. * observed) / 10.;
          shown.empty() && round > 0. && std::isfinite(round))
        plot.slopes.emplace_back(slope_below(best, round, abscissa, gap)).label += " (fitted)";
    }

    using Namer = std::function<std::string(const Sample &)>;

    /// Adds as few plots as hold a curve for each name.
    void
    add_curves(const Samples &samples,
               const Namer &name_of,
               const Abscissa &abscissa,
               const Plot &blank,
               std::vector<Plot> &plots)
    {
      const std::vector<Samples> curves = grouped(samples, name_of);
      const std::size_t n_plots = (curves.size() + Plot::max_curves - 1) / Plot::max_curves;
      for (std::size_t p = 0; p < n_plots; ++p)
        {
          Plot &plot = plots.emplace_back(blank);
          std::vector<std::optional<double>> orders;
          for (std::size_t c = p * curves.size() / n_plots; c < (p + 1) * curves.size() / n_plots;
               ++c)
            {
              Plot::Curve &curve = plot.curves.emplace_back(Plot::Curve{name_of(curves[c][0]), {}});
              for (const Sample &sample : curves[c])
                curve.points.emplace_back(abscissa.value(*sample.row), sample.y);
              std::sort(curve.points.begin(), curve.points.end());
              orders.push_back(curves[c].back().order);
            }
          add_slopes(orders, abscissa, plot);
        }
    }

    /// Adds the plots of one quantity, whose curves differ in their methods and series.
    void
    add_plots(Samples samples, const Rows &rows, Plot blank, std::vector<Plot> &plots)
    {
      samples.erase(
        std::remove_if(samples.begin(), samples.end(),
                       [](const Sample &s) { return !(s.y > 0. && std::isfinite(s.y)); }),
        samples.end());
      const Abscissa abscissa = abscissa_of(rows);
      blank.x_label = abscissa.label;
      blank.has_logarithmic_x = abscissa.is_logarithmic;
      const Namer method = [](const Sample &sample) { return sample.curve; };
      const Namer series = [name = series_namer(rows, abscissa)](const Sample &sample) {
        return name(*sample.row);
      };
      const auto add_each = [&](const std::vector<Samples> &parts, const Namer &title,
                                const Namer &curve) {
        for (const Samples &part : parts)
          {
            Plot titled = blank;
            titled.title = listed({blank.title, title(part[0])});
            add_curves(part, curve, abscissa, titled, plots);
          }
      };
      const std::vector<Samples> by_method = grouped(samples, method);
      const std::vector<Samples> by_series = grouped(samples, series);
      if (by_method.size() > 1 && by_method.size() * by_series.size() <= Plot::max_curves)
        add_curves(
          samples,
          [&](const Sample &s) {
            return listed({method(s), series(s)});
          },
          abscissa, blank, plots);
      else if (by_series.size() > 1 && by_method.size() <= by_series.size())
        add_each(by_method, method, series);
      else
        {
          if (by_series.size() > 1)
            add_each({by_method[0]}, method, series);
          add_each(by_series, series, method);
        }
    }

    Plot
    blank_plot(const std::string &name, const std::string &title, const std::string &y_label)
    {
      return {name, title, "", y_label, true, {}, {}};
    }

    void
    add_error_plots(const Rows &rows, std::vector<Plot> &plots)
    {
      for (std::size_t n = 0; n < rows[0].measurements.size(); ++n)
        {
          Samples errors;
          for (const Row &row : rows)
            errors.push_back({&row, row.method, row.measurements.at(n).error.value_or(0.),
                              row.measurements[n].predicted_rate});
          const std::string &norm = rows[0].measurements[n].norm;
          add_plots(errors, rows, blank_plot("convergence-" + norm, "", "error in " + norm), plots);
        }

      Samples estimates;
      Samples energies;
      for (const Row &row : rows)
        {
          for (const Estimation &entry : estimations_of(row))
            estimates.push_back({&row, entry.estimator, entry.value.value_or(0.),
                                 row.measurement("H1").predicted_rate});
          if (const std::optional<double> energy = row.number(value_names::energy);
              energy && row.number(value_names::iterations) && !row.measurement("H1").error)
            energies.push_back({&row, row.method, *energy, {}});
        }
      add_plots(estimates, rows, blank_plot("estimate", "", "estimate of the error in H1"), plots);
      add_plots(energies, rows, blank_plot("energy", "", "energy"), plots);
    }

    void
    add_value_plots(const Rows &rows, std::vector<Plot> &plots)
    {
      Line names;
      for (const Row &row : rows)
        for (const std::string &name : plain_value_names(row))
          find_or_append(names, name);
      for (const std::string &name : names)
        {
          Samples values;
          for (const Row &row : rows)
            values.push_back({&row, row.method, row.number(name).value_or(0.), {}});
          add_plots(values, rows, blank_plot("value-" + name, "", name), plots);
        }
    }

    /// Makes the names fit for files, and numbers those that come twice.
    void
    name_files(std::vector<Plot> &plots)
    {
      std::map<std::string, unsigned int> counts;
      for (Plot &plot : plots)
        {
          std::string name;
          for (const char c : plot.name.substr(0, 60))
            if ((c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'))
              name += c;
            else if (name.back() != '-')
              name += '-';
          name.erase(name.find_last_not_of('-') + 1);
          const unsigned int count = ++counts[name];
          plot.name = count == 1 ? name : text(name, "_", count);
        }
    }
  } // namespace

  std::vector<Plot>
  plots_of(const std::vector<Rows> &all_series)
  {
    Rows all;
    for (const Rows &series : all_series)
      all.insert(all.end(), series.begin(), series.end());
    const auto kind_of = [&](const Row &row) {
      const std::optional<MeasuredConstant> constant = constant_of(row);
      return constant ? text(row.dimension, "D, ", constant->topic) :
             all[0].series.version == Version::adaptive ? "" :
                                                          resolution_name(row.series);
    };
    std::vector<Plot> plots;
    for (const Rows &rows : grouped(all, kind_of))
      if (const std::optional<MeasuredConstant> first = constant_of(rows[0]))
        {
          Samples constants;
          for (const Row &row : rows)
            constants.push_back(
              {&row, row.method, constant_of(row).value().value.value_or(0.), {}});
          add_plots(constants, rows,
                    blank_plot("constants-" + kind_of(rows[0]), kind_of(rows[0]),
                               first->settled ? "constant (lower bound)" : "constant"),
                    plots);
        }
      else
        {
          add_error_plots(rows, plots);
          add_value_plots(rows, plots);
        }
    name_files(plots);
    return plots;
  }
} // namespace quasi::app
