#include "mesh/files/numbers.h"

#include "base/common.h"

#include <charconv>

namespace quasi::internal
{
  std::optional<double>
  parse_real(const std::string_view word)
  {
    std::string plain(word.substr(word.rfind('+', 0) == 0 ? 1 : 0));
    std::replace_if(
      plain.begin(), plain.end(), [](const char c) { return c == 'D' || c == 'd'; }, 'e');
    double value = 0.;
    const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
    return error == std::errc() && end == plain.data() + plain.size() ? std::optional(value) :
                                                                        std::nullopt;
  }

  std::size_t
  to_index(const double number, const std::string &what)
  {
    AssertThrow(number >= 0. && number < 1e15 && number == std::floor(number),
                ExcInvalidInput(text(what, " cannot be ", number, ".")));
    return static_cast<std::size_t>(number);
  }
} // namespace quasi::internal
