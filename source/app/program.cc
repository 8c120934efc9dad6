#include <quasi/program.h>

#include <quasi/operators/registry.h>

#include "app/command_line.h"
#include "app/parameters/parameter_file.h"
#include "app/program.h"
#include "app/report/results.h"
#include "app/report/table.h"
#include "app/studies/convergence.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <iomanip>
#include <iostream>

namespace quasi::app
{
  namespace
  {
    /// Sends a study's findings to the terminal and to the output folder.
    class Reporter final : public Observer
    {
    public:
      Reporter(const CommandLine &command,
               const Settings &settings,
               std::ostream &tables,
               std::ostream &messages)
        : quiet(command.quiet)
        , tables(tables)
        , messages(messages)
      {
        if (command.action == CommandLine::Action::run)
          folder.emplace(command.output, settings);
      }

      void
      remark(const std::string &sentence) override
      {
        messages << "Note: " << sentence << std::endl;
      }

      void
      finish_mesh(const std::vector<Row> &rows) override
      {
        folder->add(rows);
        series_rows.insert(series_rows.end(), rows.begin(), rows.end());
        if (!quiet)
          messages << title_of(rows[0].series) << ", n = " << rows[0].level.n << ": "
                   << rows[0].n_dofs << " DoFs done" << std::endl;
      }

      void
      finish_series() override
      {
        tables << series_table(std::exchange(series_rows, {})) << std::flush;
      }

      void
      write_file(const std::string &name,
                 const std::function<void(std::ostream &)> &produce) override
      {
        folder->write(name, produce);
      }

    private:
      bool quiet;
      std::ostream &tables;
      std::ostream &messages;
      std::optional<ResultFolder> folder;
      std::vector<Row> series_rows;
    };

    std::string
    catalogue(const Settings &settings)
    {
      std::string result = "Operators\n";
      for (const OperatorInfo &info : list_operators())
        result += text("  ", std::left, std::setw(15), info.name, " ", info.description, "\n");
      for (const auto &[title, key] :
           {std::pair<const char *, const KeyBase *>("Functions", &settings.function.name),
            {"Domains", &settings.mesh.domain},
            {"Grading methods", &settings.mesh.grading_method},
            {"Studies", &settings.general.study}})
        {
          result += text("\n", title, " (", key->path(), ")\n");
          for (const std::string &line : Utilities::break_text_into_lines(key->description, 78))
            result += "  " + trim(line) + "\n";
        }
      return result;
    }

    /// Starts MPI, which Trilinos needs, unless the caller has. It runs until the process ends.
    void
    start_mpi()
    {
      if (Utilities::MPI::job_supports_mpi())
        return;
      static int argc = 0;
      static char **argv = nullptr;
      static const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
    }

    void
    compute(const CommandLine &command,
            const Settings &settings,
            std::ostream &tables,
            std::ostream &messages)
    {
      start_mpi();
      if (command.n_threads)
        MultithreadInfo::set_thread_limit(*command.n_threads);
      if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
        return;

      Reporter reporter(command, settings, tables, messages);
      if (command.action == CommandLine::Action::validate)
        {
          validate_study(settings, reporter);
          tables << command.file << " is valid." << std::endl;
          return;
        }
      try
        {
          run_study(settings, reporter);
        }
      catch (...)
        {
          reporter.finish_series();
          throw;
        }
      if (command.quiet)
        return;
      for (const KeyBase *key : settings.keys)
        if (!key->was_read && key->value_text != key->default_text)
          reporter.remark(text(key->origin, ": ", key->path(), " has no effect in this study."));
      messages << "The results are in " << command.output << "." << std::endl;
    }

    void
    dispatch(const CommandLine &command, std::ostream &tables, std::ostream &messages)
    {
      using Action = CommandLine::Action;
      Settings settings;
      if (command.action == Action::help)
        tables << CommandLine::usage();
      else if (command.action == Action::version)
        tables << "quasi " QUASI_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ")\n";
      else if (command.action == Action::list)
        tables << catalogue(settings);
      else
        {
          if (!command.file.empty())
            read_parameter_file(command.file, settings);
          for (const std::string &assignment : command.overrides)
            apply_override(assignment, settings);
          if (command.action == Action::print_parameters)
            tables << print_parameters(settings, command.format);
          else
            compute(command, settings, tables, messages);
        }
    }
  } // namespace

  int
  run(const std::vector<std::string> &arguments, std::ostream &tables, std::ostream &messages)
  {
    try
      {
        dispatch(CommandLine(arguments), tables, messages);
        return 0;
      }
    catch (const BadInput &error)
      {
        messages << "Error: " << error.what() << std::endl;
        return 2;
      }
    catch (const std::bad_alloc &)
      {
        messages << "Error: The memory has run out. The finished rows are kept." << std::endl;
        return 1;
      }
    catch (const std::exception &error)
      {
        messages << "Error: " << message_of(error) << " The finished rows are kept." << std::endl;
        return 1;
      }
  }
} // namespace quasi::app

namespace quasi
{
  int
  run_program(int argc, char **argv)
  {
    return app::run({argv + std::min(argc, 1), argv + argc}, std::cout, std::cerr);
  }
} // namespace quasi
