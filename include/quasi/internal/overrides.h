#pragma once

#include <array>
#include <cstdint>
#include <cstring>

namespace quasi::internal
{
  /// Marks a dealii::Function whose vector_values() is the fastest way to several components.
  struct PrefersAllComponents
  {
  };

  /**
   * The code that a virtual @p member runs for @p object. C++ cannot ask this, so it is read from
   * the virtual table as the Itanium C++ ABI lays that out, which GCC and Clang follow.
   */
  template <typename Class, typename Signature>
  const void *
  code_of(const Class &object, Signature Class::*const member)
  {
    std::array<std::uintptr_t, 2> words = {};
    static_assert(sizeof(member) == sizeof(words), "The compiler must follow the Itanium ABI.");
    std::memcpy(words.data(), &member, sizeof(words));
    const char *table = nullptr;
    std::memcpy(&table, static_cast<const void *>(&object), sizeof(table));
    const void *code = nullptr;
    // The first word is the offset into the table, plus 1 on some processors.
    std::memcpy(&code, table + (words[0] & ~std::uintptr_t(1)), sizeof(code));
    return code;
  }

  /// Whether the class of @p object overrides a virtual @p member of its base `Class`.
  template <typename Class, typename Signature>
  bool
  overrides(const Class &object, Signature Class::*const member)
  {
    static const struct Plain : Class
    {
    } plain{};
    return code_of(object, member) != code_of<Class>(plain, member);
  }
} // namespace quasi::internal
