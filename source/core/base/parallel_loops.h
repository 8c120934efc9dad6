#pragma once

#include <quasi/internal/parallel.h>

#include <atomic>
#include <numeric>
#include <vector>

// Loops on several threads, for bodies that take a few nanoseconds.
namespace quasi::internal
{
  constexpr std::size_t light_chunk = 16384;

  /// Calls `visit(i)` for all i < @p size.
  template <typename Visitor>
  void
  for_indices(const std::size_t size, const Visitor &visit, const std::size_t chunk = light_chunk)
  {
    parallel_for(size, chunk, [&visit](const std::size_t begin, const std::size_t end) {
      const Visitor own = visit; // its captures can then stay in registers
      for (std::size_t i = begin; i < end; ++i)
        own(i);
    });
  }

  /// The number of i < @p size for which `holds(i)`.
  template <typename Predicate>
  std::size_t
  count_indices(const std::size_t size, const Predicate &holds)
  {
    std::atomic<std::size_t> total = 0;
    parallel_for(size, light_chunk, [&](const std::size_t begin, const std::size_t end) {
      std::size_t count = 0;
      for (std::size_t i = begin; i < end; ++i)
        count += holds(i) ? 1 : 0;
      total += count;
    });
    return total;
  }

  /// Those i in ascending order.
  template <typename Predicate>
  std::vector<unsigned int>
  select_indices(const std::size_t size, const Predicate &holds)
  {
    std::vector<std::size_t> starts(size / light_chunk + 2);
    parallel_for(size, light_chunk, [&](const std::size_t begin, const std::size_t end) {
      std::size_t count = 0;
      for (std::size_t i = begin; i < end; ++i)
        count += holds(i) ? 1 : 0;
      starts[begin / light_chunk + 1] = count;
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<unsigned int> selected(starts.back());
    parallel_for(size, light_chunk, [&](const std::size_t begin, const std::size_t end) {
      unsigned int *next = selected.data() + starts[begin / light_chunk];
      const unsigned int *last = selected.data() + starts[begin / light_chunk + 1];
      if (next + (end - begin) == last)
        return std::iota(next, next + (end - begin), begin);
      for (std::size_t i = begin; next != last; ++i)
        if (holds(i))
          *next++ = i;
    });
    return selected;
  }
} // namespace quasi::internal
