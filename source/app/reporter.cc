#include "app/reporter.h"

#include "app/report/step_names.h"
#include "app/report/tabulate.h"
#include "base/files.h"

namespace quasi::app
{
  Reporter::Reporter(const CommandLine &command,
                     const Settings &settings,
                     const Communicator &communicator,
                     std::ostream &tables,
                     std::ostream &messages)
    : Observer(communicator)
    , tables(tables)
    , messages(messages)
    , progress(command.quiet ? nowhere : messages, command.quiet ? 0 : Progress::width_of(messages))
    , results(settings)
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
    if (std::exchange(last_description, report) != report)
      tables << text("# ", step.dimension, "D, ", name_of(step), "\n", report) << std::endl;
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
    else if (const Rows *kept = results.upcoming())
      {
        if (name_of(kept->front()) != name_of(step))
          throw BadInput("Cannot resume: results.json has no rows for " + name_of(step) +
                         ". Leave out --resume to start again.");
        return recall_mesh();
      }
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
    results.add(rows);
    series_rows.insert(series_rows.end(), rows.begin(), rows.end());
    on_first_rank([&] {
      // They would be taken for those of the new rows.
      folder->remove("report.html");
      folder->remove("tables.tex");
      results.save(*folder);
    });
    return rows;
  }

  Rows
  Reporter::recall_mesh()
  {
    Rows rows = *results.upcoming();
    results.add(rows);
    series_rows.insert(series_rows.end(), rows.begin(), rows.end());
    progress.begin(name_of(rows[0]));
    progress.end("recalled");
    return rows;
  }

  bool
  Reporter::recall_series()
  {
    if (!results.has_upcoming_series())
      return false;
    do
      {
        progress.expect(1);
        recall_mesh();
      }
    while (results.upcoming()->front().level.index > 0);
    finish_series();
    return true;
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
    if (const std::optional<Table> comparison = comparison_table(finished))
      tables << as_text(*comparison) << std::flush;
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
