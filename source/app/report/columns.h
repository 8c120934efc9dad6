#pragma once

#include "base/common.h"

#include <iomanip>
#include <optional>

namespace quasi::app
{
  using Line = std::vector<std::string>;

  template <typename... Manipulators>
  std::string
  formatted(const std::optional<double> &number, const Manipulators &...manipulators)
  {
    return number ? internal::text(manipulators..., *number) : "-";
  }

  /// The first column is flush left and the others are flush right.
  inline std::string
  aligned(const std::vector<Line> &lines)
  {
    std::vector<std::size_t> widths;
    for (const Line &line : lines)
      {
        widths.resize(std::max(widths.size(), line.size()));
        for (std::size_t c = 0; c < line.size(); ++c)
          widths[c] = std::max(widths[c], line[c].size());
      }
    std::string result;
    for (const Line &line : lines)
      {
        for (std::size_t c = 0; c < line.size(); ++c)
          result +=
            internal::text(c == 0 ? std::left : std::right,
                           std::setw(static_cast<int>(widths[c]) + (c == 0 ? 0 : 2)), line[c]);
        result += "\n";
      }
    return result;
  }

  /// The position of an item, which is appended if it is new.
  inline std::size_t
  find_or_append(Line &list, const std::string &item)
  {
    const std::size_t index = std::find(list.begin(), list.end(), item) - list.begin();
    if (index == list.size())
      list.push_back(item);
    return index;
  }

  /// Numbered notes below a table.
  inline std::string
  footnotes(const Line &notes)
  {
    std::string result;
    for (std::size_t n = 0; n < notes.size(); ++n)
      result += internal::text(n == 0 ? "\n" : "", "[", n + 1, "] ", notes[n], "\n");
    return result;
  }
} // namespace quasi::app
