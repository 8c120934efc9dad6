#pragma once

#include "core/base/parallel_loops.h"
#include "core/base/unset_vector.h"

#include <algorithm>
#include <atomic>

namespace quasi::internal
{
  /// Classes of the numbers 0 to size - 1, each named by its smallest member. Several threads may
  /// call find() and unite() at once.
  class DisjointSets
  {
  public:
    explicit DisjointSets(const std::size_t size)
      : parents(size)
    {
      for_indices(size, [this](const std::size_t i) { parents[i].store(i, relaxed); });
    }

    unsigned int
    find(unsigned int member)
    {
      for (;;)
        {
          const unsigned int parent = parents[member].load(relaxed);
          const unsigned int grandparent = parents[parent].load(relaxed);
          if (parent == grandparent)
            return parent;
          parents[member].store(grandparent, relaxed);
          member = grandparent;
        }
    }

    void
    unite(unsigned int a, unsigned int b)
    {
      for (;;)
        {
          a = find(a);
          b = find(b);
          // The exchange fails if another thread has given the root a parent.
          if (unsigned int root = std::max(a, b);
              a == b || parents[root].compare_exchange_weak(root, std::min(a, b), relaxed))
            return;
        }
    }

  private:
    /// A parent only ever changes to a smaller member of its class, so an old value does no harm.
    static constexpr std::memory_order relaxed = std::memory_order_relaxed;

    UnsetVector<std::atomic<unsigned int>> parents;
  };
} // namespace quasi::internal
