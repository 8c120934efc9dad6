#pragma once

#include <string>

namespace quasi::app
{
  /// decoded() text, with typographic blanks, minus signs and quotes replaced by their ASCII kin.
  std::string
  plain_text(const std::string &bytes);

  /// A small file as plain_text(). Throws BadInput if it cannot be read.
  std::string
  read_text_file(const std::string &path);
} // namespace quasi::app
