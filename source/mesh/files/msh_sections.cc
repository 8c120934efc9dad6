#include "mesh/files/msh_sections.h"

#include "base/common.h"
#include "base/encoding.h"
#include "mesh/files/numbers.h"

namespace quasi::internal
{
  namespace
  {
    /// @p lines are those between the start of a section, which is at @p number, and its end.
    void
    check_msh_lines(const std::string &lines, std::size_t number, const bool is_format_2)
    {
      std::istringstream stream(lines);
      const std::size_t first = number;
      std::vector<double> header;
      double n_entries = -1.;
      for (std::string line; std::getline(stream, line); ++number)
        {
          for (std::size_t begin = line.find_first_not_of(" \t"); begin != std::string::npos;)
            {
              const std::size_t end = line.find_first_of(" \t", begin);
              const std::string word = line.substr(begin, end - begin);
              const std::optional<double> value = parse_real(word);
              AssertThrow(value,
                          ExcInvalidInput(text("Line ", number, ": '", decoded(word.substr(0, 40)),
                                               "' is not a number.")));
              if (n_entries < 0.)
                header.push_back(*value);
              begin = line.find_first_not_of(" \t", end);
            }
          n_entries += line.find_first_not_of(" \t") != std::string::npos ? 1. : 0.;
        }
      // Format 4 gives the number of blocks first, and has further lines for them.
      header.resize(2);
      const double announced = header[is_format_2 ? 0 : 1];
      AssertThrow(is_format_2 ?
                    announced == n_entries :
                    announced >= 0. && header[0] >= 0. && header[0] + announced <= n_entries,
                  ExcInvalidInput(text("Line ", first + 1, " announces ", announced,
                                       " entries, but ", n_entries, " lines follow.")));
    }
  } // namespace

  void
  check_msh_sections(const std::string &contents, const bool is_binary, const bool is_format_2)
  {
    const auto line_at = [&](const std::size_t position) {
      return std::count(contents.begin(), contents.begin() + position, '\n') + 1;
    };
    const bool is_parametric = contents.find("$ParametricNodes") != std::string::npos;
    for (const std::string section : {is_parametric ? "ParametricNodes" : "Nodes", "Elements"})
      {
        const std::size_t start = contents.find("$" + section);
        const std::size_t end = contents.find("$End" + section, start);
        AssertThrow(
          end != std::string::npos,
          ExcInvalidInput(text("It is cut short ", start == std::string::npos ? "before" : "in",
                               " the section $", section, ", at ",
                               is_binary ? text("byte ", contents.size()) :
                                           text("line ", line_at(contents.size() - 1)),
                               ".")));
        if (const std::size_t body = start + section.size() + 1; !is_binary)
          check_msh_lines(contents.substr(body, end - body), line_at(start), is_format_2);
      }
  }
} // namespace quasi::internal
