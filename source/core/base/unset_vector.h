#pragma once

#include <memory>
#include <type_traits>
#include <vector>

namespace quasi::internal
{
  /// Asks the system to map a large new array with few large pages, where the system has them.
  void
  prefer_large_pages(void *begin, std::size_t n_bytes);

  /// An allocator that leaves new numbers unset. The threads that fill a large array then also
  /// share the cost of mapping its pages.
  template <typename T>
  struct UnsetAllocator : std::allocator<T>
  {
    template <typename Other>
    struct rebind // NOLINT(readability-identifier-naming): the standard's name
    {
      using other = UnsetAllocator<Other>; // NOLINT(readability-identifier-naming)
    };

    T *
    allocate(const std::size_t size)
    {
      T *items = std::allocator<T>::allocate(size);
      prefer_large_pages(items, size * sizeof(T)); // NOLINT(bugprone-sizeof-expression)
      return items;
    }

    template <typename Object, typename... Arguments>
    void
    construct(Object *place, Arguments &&...arguments)
    {
      if constexpr (sizeof...(Arguments) == 0)
        new (place) Object;
      else
        new (place) Object(std::forward<Arguments>(arguments)...);
    }
  };

  template <typename T>
  using UnsetVector = std::vector<T, UnsetAllocator<T>>;
} // namespace quasi::internal
