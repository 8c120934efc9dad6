#pragma once

#include <optional>
#include <string>

namespace quasi::app
{
  /// A script that holds its data, and writes NAME.svg and NAME.pdf.
  struct Figure
  {
    /// From the commands that draw it, and its size in pixels.
    static Figure
    of(const std::string &name,
       const std::string &commands,
       unsigned int width,
       unsigned int height);

    /// The first line of the script of a figure.
    static std::string
    heading(const std::string &name)
    {
      return "# Run 'gnuplot " + name + ".gp' to draw this figure of quasi's again.\n";
    }

    std::string name;
    std::string script;
  };

  /// A string of gnuplot's in which no character has a meaning, a backquote least of all.
  std::string
  gnuplot_text(const std::string &text);

  struct Drawing
  {
    std::string svg;
    /// Empty if this gnuplot cannot write it.
    std::string pdf;
    /// A sentence on why either is missing.
    std::string problem;
  };

  /// Runs gnuplot in a private folder, without a shell and without its start-up files.
  Drawing
  draw(const Figure &figure);
} // namespace quasi::app
