#pragma once

#include <quasi/internal/common.h>

#include <algorithm>
#include <vector>

namespace quasi::internal
{
  /// The points between two corners, including those on the boundary.
  struct Box
  {
    /// Grows to hold another box.
    void
    merge_with(const Box &other)
    {
      for (unsigned int d = 0; d < 3; ++d)
        {
          low[d] = std::min(low[d], other.low[d]);
          high[d] = std::max(high[d], other.high[d]);
        }
    }

    /// Moves each face outwards.
    void
    extend(const double distance)
    {
      low -= Coordinates(distance, distance, distance);
      high += Coordinates(distance, distance, distance);
    }

    double
    diagonal() const
    {
      return std::sqrt(low.distance_square(high));
    }

    bool
    meets(const Box &other) const
    {
      // Without branches, which the processor could not predict.
      double gap = 0.;
      for (unsigned int d = 0; d < 3; ++d)
        gap = std::max(gap, std::max(low[d] - other.high[d], other.low[d] - high[d]));
      return gap == 0.;
    }

    bool
    contains(const Box &other) const
    {
      return meets({other.low, other.low}) && meets({other.high, other.high});
    }

    Coordinates low;
    Coordinates high;
  };

  /// Finds the boxes of a list that meet another box. It is a binary tree that halves the list at
  /// the median, and takes a fraction of the time of deal.II's RTree to build.
  class BoxTree
  {
  public:
    struct Item
    {
      Box box;
      unsigned int number;
    };

    explicit BoxTree(const std::vector<Item> &unsorted);

    /// Sets @p numbers to those of the items that meet a @p box, in ascending order.
    void
    find(const Box &box, std::vector<unsigned int> &numbers) const;

  private:
    struct Centre;

    /// Sorts the @p centres from @p begin to @p end into the tree below a @p node.
    void
    build(std::size_t node,
          std::size_t begin,
          std::size_t end,
          std::vector<Centre> &centres,
          const std::vector<Item> &unsorted);

    std::vector<Item> items;

    /// The hull of each node's items. The children of node n are 2n and 2n + 1, and the root is 1.
    std::vector<Box> hulls;
  };
} // namespace quasi::internal
