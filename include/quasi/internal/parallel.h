#pragma once

#include <cstddef>
#include <functional>

namespace quasi::internal
{
  /**
   * Calls `work(begin, end)` on deal.II's threads for the consecutive ranges of length @p chunk
   * that cover [0, size). The ranges do not depend on the number of threads, so neither do results.
   */
  void
  parallel_for(std::size_t size,
               std::size_t chunk,
               const std::function<void(std::size_t, std::size_t)> &work);

  /// The chunk with which parallel_for() gives each thread one range, unless @p size is small. It
  /// is only for work whose result does not depend on the ranges.
  std::size_t
  chunk_per_thread(std::size_t size);

  /**
   * Calls `work(i)` for all i < @p size in deal.II's tasks, which run on TBB, on Taskflow or on
   * plain threads. If some calls throw, this throws the exception of the lowest i.
   */
  void
  run_as_tasks(std::size_t size, const std::function<void(std::size_t)> &work);
} // namespace quasi::internal
