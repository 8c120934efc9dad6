#pragma once

#include <optional>
#include <string>
#include <vector>

namespace quasi::app
{
  using Line = std::vector<std::string>;

  /// Cells of plain text, for the terminal, the page and LaTeX alike.
  struct Table
  {
    /// What a column is to a table that must be cut to fit a page.
    enum class Role
    {
      /// It is in every piece.
      key,
      value,
      /// It stays with the column before.
      attached,
      /// It is left out.
      minor
    };

    /// ` [1]`, for a note that is added if it is new.
    std::string
    mark(const std::string &note);

    std::string title;
    std::vector<Role> roles;
    std::vector<Line> header;
    /// Groups of lines, which may be shorter than the header.
    std::vector<std::vector<Line>> groups;
    Line notes;
  };

  /// The first column is flush left and the others are flush right.
  std::string
  as_text(const Table &table);

  std::string
  as_html(const Table &table);

  /// A file with booktabs tables, which compiles alone and can also be read with `\input`.
  std::string
  as_latex(const std::vector<Table> &tables);

  std::string
  html_text(const std::string &text);

  std::string
  latex_text(const std::string &text);
} // namespace quasi::app
