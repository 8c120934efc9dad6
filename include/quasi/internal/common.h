#pragma once

#include <quasi/config.h>
#include <quasi/exceptions.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>

#include <cstdint>
#include <cstring>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace quasi
{
  using namespace dealii;
}

namespace quasi::internal
{
  /// A point in any dimension, padded with zeros. It lets the core be compiled once.
  using Coordinates = Point<3>;

  /// A difference of Coordinates.
  using Direction = Tensor<1, 3>;

  constexpr unsigned int invalid = numbers::invalid_unsigned_int;

  template <int dim>
  Coordinates
  pad(const Tensor<1, dim> &point)
  {
    Coordinates result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }

  template <int dim>
  Point<dim>
  unpad(const Direction &point)
  {
    Point<dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }

  /// Equal only for numbers that no operation can tell apart, unlike 0 and -0.
  inline std::uint64_t
  bits(const double value)
  {
    std::uint64_t result = 0;
    std::memcpy(&result, &value, sizeof(result));
    return result;
  }

  /// A mistake of the program's user. The text says where it is and what to do.
  class BadInput : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// AssertThrow() without a condition, for the ends of functions that return a value.
  template <typename Exception>
  [[noreturn]] void
  throw_error(const Exception &exception)
  {
    AssertThrow(false, exception);
  }

  /// An argument of text(). Its type is erased, so that all messages share one compiled stream.
  struct TextPart
  {
    template <typename Value>
    explicit TextPart(const Value &part)
      : value(&part)
      , write(
          [](std::ostream &stream, const void *own) { stream << *static_cast<const Value *>(own); })
    {
    }

    const void *value;
    void (*write)(std::ostream &, const void *);
  };

  std::string
  text_of(std::initializer_list<TextPart> parts);

  /// The arguments written one after the other, whatever the global locale.
  template <typename... Parts>
  std::string
  text(const Parts &...parts)
  {
    return text_of({TextPart(static_cast<const std::decay_t<const Parts> &>(parts))...});
  }

  /// The strings in @p parts with @p separator between them.
  template <typename Range>
  std::string
  join(const Range &parts, const std::string &separator = ", ")
  {
    std::string result;
    bool first = true;
    for (const auto &part : parts)
      {
        result += (first ? "" : separator) + part;
        first = false;
      }
    return result;
  }

  /// The entry of a map for a key, which `make()` supplies the first time.
  template <typename Map, typename Make>
  const typename Map::mapped_type &
  cached(Map &map, const typename Map::key_type &key, const Make &make)
  {
    const auto found = map.find(key);
    return found != map.end() ? found->second : map.emplace(key, make()).first->second;
  }

  /// "(x, y)" for messages.
  std::string
  describe(const Direction &point, unsigned int dimension);
} // namespace quasi::internal
