#pragma once

#include <string>

namespace quasi::app
{
  /// Replaces typographic blanks, minus signs and quotes in UTF-8 text by their ASCII kin.
  std::string
  plain_characters(std::string text);

  /**
   * A small text file as UTF-8 with plain_characters() and Unix line ends. It may be in UTF-8,
   * UTF-16, UTF-32 or Windows-1252. Throws BadInput if it cannot be read.
   */
  std::string
  read_text_file(const std::string &path);
} // namespace quasi::app
