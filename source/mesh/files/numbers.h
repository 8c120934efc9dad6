#pragma once

#include <optional>
#include <string>

namespace quasi::internal
{
  /// Nothing unless all of @p word is a number. Fortran's exponents and a plus sign are allowed.
  std::optional<double>
  parse_real(std::string_view word);

  /// Throws ExcInvalidInput, which names @p what, unless the number is whole and not negative.
  std::size_t
  to_index(double number, const std::string &what);
} // namespace quasi::internal
