#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <type_traits>

namespace quasi::internal::kernels
{
  /// Hands a constant to a generic lambda.
  template <std::size_t n>
  using Count = std::integral_constant<std::size_t, n>;

  template <std::size_t width>
  struct Register
  {
    static_assert(width == 1);
    using Type = double;
  };

  template <>
  struct Register<4>
  {
    using Type [[gnu::vector_size(4 * sizeof(double))]] = double;
  };

  template <>
  struct Register<8>
  {
    using Type [[gnu::vector_size(8 * sizeof(double))]] = double;
  };

  /// One double, or four or eight that the compiler keeps in a vector register.
  template <std::size_t width>
  struct Pack
  {
    void
    load(const double *source)
    {
      std::memcpy(&value, source, sizeof(value));
    }

    void
    store(double *target) const
    {
      std::memcpy(target, &value, sizeof(value));
    }

    void
    drop_signs()
    {
      value = value > -value ? value : -value;
    }

    bool
    is_zero() const
    {
      std::array<double, width> entries;
      store(entries.data());
      return entries == std::array<double, width>{};
    }

    typename Register<width>::Type value;
  };
} // namespace quasi::internal::kernels
