#include "app/reporter.h"

#include <quasi/internal/files.h>

#include "app/domains/curved_boundary.h"
#include "app/domains/grading_places.h"
#include "app/report/columns.h"
#include "app/report/tabulate.h"
#include "app/results/step_names.h"

namespace quasi::app
{
  Reporter::Reporter(const CommandLine &command,
                     const Settings &settings,
                     const meshes::MeshData &file_mesh,
                     const Communicator &communicator,
                     std::ostream &tables,
                     std::ostream &messages)
    : Observer(communicator)
    , tables(tables)
    , messages(messages)
    , progress(command.quiet ? nowhere : messages, command.quiet ? 0 : Progress::width_of(messages))
    , results(settings, file_mesh)
  {
    if (command.action != CommandLine::Action::run)
      return;
    communicator.together([&] {
      folder.emplace(command.output);
      if (!command.resume)
        return;
      const std::string path = folder->path / "results.json";
      if (const std::optional<std::string> contents = read_bytes(path))
        results.resume(*contents, path);
      else
        messages << "Note: There is no " << path << " to resume from." << std::endl;
    });
    if (*settings.output.report)
      report.emplace(settings, *folder, command.file);
  }

  void
  Reporter::remark(const std::string &sentence)
  {
    messages << "Note: " << sentence << std::endl;
  }

  void
  Reporter::describe_mesh(const Step &step, const std::string &report)
  {
    const std::optional<std::string> polygon = curve_remark(*family, step);
    const std::string description = report + (family->target(step.series) == "singularities" ?
                                                GradingPlaces(*family, step.series).listing() :
                                                "");
    if (std::exchange(last_description, description) != description)
      tables << text("# ", step.dimension, "D, ", name_of(step), "\n", description,
                     polygon ? "  " + *polygon + "\n" : "")
             << std::endl;
  }

  void
  Reporter::expect(const std::size_t n_meshes)
  {
    progress.expect(n_meshes);
  }

  Rows
  Reporter::run_mesh(const Step &step, const std::function<Rows()> &compute)
  {
    if (step.series.version == Version::adaptive)
      progress.expect(1);
    else if (const std::optional<Rows> kept = results.take_earlier(step))
      return recall_mesh(*kept);
    progress.begin(name_of(step));
    Rows rows;
    try
      {
        rows = compute();
      }
    catch (...)
      {
        progress.end("failed");
        throw;
      }
    progress.end(rows[0].n_dofs > 0 ? text(rows[0].n_dofs, " DoFs done") : "done");
    rows = enter(std::move(rows));
    on_first_rank([&] {
      // The report of an earlier run would pass for that of the new rows.
      folder->remove("report.html");
      folder->remove("tables.tex");
      results.save(*folder);
    });
    return rows;
  }

  Rows
  Reporter::enter(Rows rows)
  {
    if (const std::optional<std::string> polygon =
          family != nullptr ? curve_remark(*family, rows[0]) : std::nullopt)
      for (Row &row : rows)
        find_or_append(row.notes, *polygon);
    results.add(rows);
    series_rows.insert(series_rows.end(), rows.begin(), rows.end());
    return rows;
  }

  Rows
  Reporter::recall_mesh(const Rows &rows)
  {
    progress.begin(name_of(rows[0]));
    progress.end("recalled");
    return enter(rows);
  }

  bool
  Reporter::recall_series()
  {
    const std::vector<Rows> series = results.take_earlier_series();
    for (const Rows &rows : series)
      {
        progress.expect(1);
        recall_mesh(rows);
      }
    finish_series();
    return !series.empty();
  }

  void
  Reporter::finish_series()
  {
    if (series_rows.empty())
      return;
    for (const Table &table : tables_of(finished.emplace_back(std::exchange(series_rows, {}))))
      tables << as_text(table) << std::flush;
  }

  void
  Reporter::illustrate(const Step &step, const std::function<CrossSection(bool)> &cut)
  {
    if (!report || !Report::is_pictured(finished.size()))
      return;
    const bool is_first = series_rows.empty();
    const CrossSection section = cut(is_first);
    on_first_rank([&] {
      if (is_first || !section.polygons.empty())
        report->keep_pictures(finished.size(), step, section);
    });
  }

  void
  Reporter::write_file(const std::string &name, const std::function<void(std::ostream &)> &produce)
  {
    communicator.together([&] {
      if (!name.empty())
        folder->write(name, produce);
    });
  }

  void
  Reporter::finish_study()
  {
    if (finished.empty())
      throw std::runtime_error("The study has made no rows.");
    if (const std::optional<Table> comparison = comparison_table(finished))
      tables << as_text(*comparison) << std::flush;
    results.drop_earlier();
    on_first_rank([&] {
      results.save(*folder);
      write_report(/*is_complete=*/true);
    });
  }

  void
  Reporter::salvage()
  {
    try
      {
        finish_series();
        if (communicator.rank == 0 && !finished.empty())
          write_report(/*is_complete=*/false);
      }
    catch (const std::exception &error)
      {
        remark("There is no report. " + message_of(error));
      }
  }

  void
  Reporter::on_first_rank(const std::function<void()> &action) const
  {
    communicator.together([&] {
      if (communicator.rank == 0)
        action();
    });
  }

  void
  Reporter::write_report(const bool is_complete)
  {
    if (report)
      for (const std::string &problem : report->write(finished, results, is_complete))
        remark(problem);
  }
} // namespace quasi::app
