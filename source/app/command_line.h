#pragma once

#include <optional>
#include <string>
#include <vector>

namespace quasi::app
{
  struct CommandLine
  {
    enum class Action
    {
      run,
      validate,
      help,
      version,
      list,
      print_parameters
    };

    /// From the arguments after the program's name. Throws BadInput.
    explicit CommandLine(const std::vector<std::string> &arguments);

    static const char *
    usage();

    Action action = Action::run;
    std::string file;
    std::vector<std::string> overrides;
    std::string output;
    std::string format = "prm";
    std::optional<unsigned int> n_threads;
    bool quiet = false;
    bool resume = false;
  };
} // namespace quasi::app
