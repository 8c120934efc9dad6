#include <quasi/program.h>

#include <quasi/operators/registry.h>

#include "app/command_line.h"
#include "app/domains/mesh_file.h"
#include "app/parameters/parameter_file.h"
#include "app/program.h"
#include "app/reporter.h"
#include "app/studies/study.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <unistd.h>

#include <csignal>
#include <iomanip>
#include <iostream>
#include <thread>

namespace quasi::app
{
  namespace
  {
    template <typename Info>
    std::string
    listing(const std::string &title, const std::vector<Info> &infos)
    {
      std::string result = title + "\n";
      for (const Info &info : infos)
        result += text("  ", std::left, std::setw(26), info.name, " ", info.description, "\n");
      return result;
    }

    std::string
    catalogue(const Settings &settings)
    {
      std::string result = listing("Operators", list_operators()) +
                           listing("\nDomains (Mesh/Domain)", program::list_domains()) +
                           listing("\nStudies (Study)", program::list_studies());
      for (const auto &[title, key] :
           {std::pair<const char *, const KeyBase *>("Functions", &settings.function.name),
            {"Grading methods", &settings.mesh.grading_method}})
        {
          result += text("\n", title, " (", key->path(), ")\n");
          for (const std::string &line : Utilities::break_text_into_lines(key->description, 78))
            result += "  " + trim(line) + "\n";
        }
      return result;
    }

    void
    compute(const CommandLine &command,
            const Settings &settings,
            const Communicator &communicator,
            std::ostream &tables,
            std::ostream &messages)
    {
      if (command.n_threads)
        MultithreadInfo::set_thread_limit(*command.n_threads);
      // `/dev/null` with `--set` is the way to run without a file.
      if (settings.is_file_empty && (command.file != "/dev/null" || command.overrides.empty()))
        messages << "Note: " << command.file << " sets no key, so the defaults run"
                 << (command.overrides.empty() ? "." : ", apart from --set.") << std::endl;
      meshes::MeshFile file;
      communicator.together([&] { file = read_mesh_file(settings); });
      Reporter reporter(command, settings, file.mesh, communicator, tables, messages);
      const auto call_study = [&](void (Study::*action)(const StudyContext &) const) {
        for_each_dimension(settings, file, reporter, [&](const StudyEnvironment &environment) {
          reporter.set_meshes(environment.family);
          (settings.study().*action)(StudyContext(environment));
        });
      };
      if (command.action == CommandLine::Action::validate)
        {
          call_study(&Study::validate);
          tables << command.file << " is valid." << std::endl;
          return;
        }
      try
        {
          call_study(&Study::run);
        }
      catch (...)
        {
          reporter.salvage();
          throw;
        }
      Names remarks;
      for (const KeyBase *key : settings.keys)
        if (!key->was_read && key->value_text != key->default_text && !command.resume)
          remarks.push_back(text(key->origin, ": ", key->path(), " has no effect in this study."));
      reporter.finish_study();
      if (command.quiet)
        return;
      for (const std::string &sentence : remarks)
        reporter.remark(sentence);
      messages << "The results are in " << command.output
               << (*settings.output.report ? ". Open report.html there." : ".") << std::endl;
    }

    void
    dispatch(const CommandLine &command,
             const Communicator &communicator,
             std::ostream &tables,
             std::ostream &messages)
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
          communicator.together(
            [&] { read_parameter_file(command.file, settings, command.overrides); });
          if (command.action == Action::print_parameters)
            tables << print_parameters(settings, command.format);
          else
            compute(command, settings, communicator, tables, messages);
        }
    }

    /// The exit status and the message for the exception in hand.
    std::pair<int, std::string>
    explain_failure()
    {
      try
        {
          throw;
        }
      catch (const BadInput &error)
        {
          return {2, error.what()};
        }
      catch (const std::bad_alloc &)
        {
          return {1, "The memory has run out. The finished rows are kept."};
        }
      catch (const std::exception &error)
        {
          return {1, message_of(error) + " The finished rows are kept."};
        }
    }

    /**
     * Whether all ranks call this soon. They do after the errors that the program checks for, but
     * not if one runs out of memory inside deal.II. Lower ranks give up first, so that one speaks.
     */
    bool
    all_arrive([[maybe_unused]] const Communicator &spare)
    {
#ifdef QUASI_WITH_MPI
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(spare.handle, &request);
      int done = 0;
      for (unsigned int waited = 0; done == 0 && waited < 1000 + 100 * std::min(spare.rank, 20U);
           ++waited)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(10));
          MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        }
      return done != 0;
#else
      return true;
#endif
    }

    /// On one rank, Open MPI would spend a third of a second on starting a daemon and on looking
    /// for networks. Variables that the user has set stay as they are.
    void
    shorten_start_of_mpi()
    {
      // NOLINTBEGIN(concurrency-mt-unsafe): no thread has been started
      for (const char *set_by_launcher :
           {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD", "SLURM_PROCID"})
        if (std::getenv(set_by_launcher) != nullptr)
          return;
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      // NOLINTEND(concurrency-mt-unsafe)
    }

    /// The files need no care, because each is replaced in one step.
    void
    stop_on_interrupt(const int number)
    {
      constexpr std::string_view farewell =
        "\nInterrupted. The finished rows are kept, and --resume goes on from them.\n";
      std::ignore = write(STDERR_FILENO, farewell.data(), farewell.size());
      std::ignore = std::signal(number, SIG_DFL);
      std::ignore = std::raise(number);
    }
  } // namespace

  int
  run(const std::vector<std::string> &arguments,
      std::ostream &tables,
      std::ostream &messages,
      MPI_Comm ranks)
  {
    Communicator communicator;
#ifdef QUASI_WITH_MPI
    const Utilities::MPI::DuplicatedCommunicator spare(ranks);
#else
    const MPI_Comm *spare = &ranks;
#endif
    std::ostringstream unheard;
    try
      {
        communicator = Communicator(ranks);
        dispatch(CommandLine(arguments), communicator, communicator.rank == 0 ? tables : unheard,
                 communicator.rank == 0 ? messages : unheard);
        if (communicator.any(!tables.flush()))
          throw std::runtime_error("Cannot write to standard output.");
        return 0;
      }
    catch (const std::exception &)
      {
        const auto [status, message] = explain_failure();
        const bool is_alone = communicator.is_parallel() && !all_arrive(Communicator(*spare));
        if (communicator.rank == 0 || is_alone)
          messages << "Error: " << message << std::endl;
#ifdef QUASI_WITH_MPI
        if (is_alone)
          MPI_Abort(ranks, status);
#endif
        return status;
      }
  }
} // namespace quasi::app

namespace quasi
{
  int
  run_program(int argc, char **argv)
  {
    // Trilinos needs MPI even on one rank.
    std::optional<Utilities::MPI::MPI_InitFinalize> mpi;
    if (!Utilities::MPI::job_supports_mpi())
      {
        app::shorten_start_of_mpi();
        mpi.emplace(argc, argv);
      }
    // A background job ignores Ctrl-C, and the caller may have a use of its own for it.
    const auto previous = std::signal(SIGINT, app::stop_on_interrupt);
    if (previous != SIG_DFL)
      static_cast<void>(std::signal(SIGINT, previous));
    const int status =
      app::run({argv + std::min(argc, 1), argv + argc}, std::cout, std::cerr, MPI_COMM_WORLD);
    static_cast<void>(std::signal(SIGINT, previous));
    return status;
  }
} // namespace quasi
