#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace quasi::app
{
  /// run_program() with the arguments after the program's name, and with streams of one's own.
  int
  run(const std::vector<std::string> &arguments, std::ostream &tables, std::ostream &messages);
} // namespace quasi::app
