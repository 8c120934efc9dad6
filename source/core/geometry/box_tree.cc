#include "core/geometry/box_tree.h"

namespace quasi::internal
{
  namespace
  {
    constexpr std::size_t items_per_leaf = 8;
  }

  struct BoxTree::Centre
  {
    std::array<double, 3> coordinates;
    std::size_t item;
  };

  BoxTree::BoxTree(const std::vector<Item> &unsorted)
  {
    std::vector<Centre> centres;
    centres.reserve(unsorted.size());
    for (const Item &item : unsorted)
      {
        const Coordinates sum = item.box.low + item.box.high;
        centres.push_back({{{sum[0], sum[1], sum[2]}}, centres.size()});
      }
    std::size_t n_leaves = 1;
    while (n_leaves * items_per_leaf < centres.size())
      n_leaves *= 2;
    hulls.resize(2 * n_leaves);
    items.reserve(centres.size());
    if (!centres.empty())
      build(1, 0, centres.size(), centres, unsorted);
  }

  void
  BoxTree::build(const std::size_t node,
                 const std::size_t begin,
                 const std::size_t end,
                 std::vector<Centre> &centres,
                 const std::vector<Item> &unsorted)
  {
    if (end - begin <= items_per_leaf)
      {
        hulls[node] = unsorted[centres[begin].item].box;
        for (std::size_t i = begin; i < end; ++i)
          hulls[node].merge_with(items.emplace_back(unsorted[centres[i].item]).box);
        return;
      }

    // The cells of a refined mesh are mostly in order already.
    const std::size_t middle = (begin + end) / 2;
    const auto hull_of = [&](const std::size_t first, const std::size_t last) {
      Box hull{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
      for (std::size_t i = first; i < last; ++i)
        {
          const auto [x, y, z] = centres[i].coordinates;
          hull.merge_with({{x, y, z}, {x, y, z}});
        }
      return hull;
    };
    Box hull = hull_of(begin, middle);
    const Box second = hull_of(middle, end);
    if (hull.meets(second))
      {
        hull.merge_with(second);
        const Direction size = hull.high - hull.low;
        const unsigned int d = size[0] >= std::max(size[1], size[2]) ? 0 :
                               size[1] >= size[2]                    ? 1 :
                                                                       2;
        std::nth_element(
          centres.begin() + begin, centres.begin() + middle, centres.begin() + end,
          [d](const Centre &a, const Centre &b) { return a.coordinates[d] < b.coordinates[d]; });
      }
    build(2 * node, begin, middle, centres, unsorted);
    build(2 * node + 1, middle, end, centres, unsorted);
    hulls[node] = hulls[2 * node];
    hulls[node].merge_with(hulls[2 * node + 1]);
  }

  void
  BoxTree::find(const Box &box, std::vector<unsigned int> &numbers) const
  {
    struct Node
    {
      std::size_t number;
      std::size_t begin;
      std::size_t end;
    };
    // Entries are written whether or not they are kept, since a branch could not be predicted.
    std::array<Node, 64> stack; // filled as far as it is read
    stack[0] = {1, 0, items.size()};
    std::size_t n_found = 0;
    for (std::size_t depth = 1; depth > 0;)
      if (const auto [node, begin, end] = stack[--depth]; end - begin > items_per_leaf)
        {
          stack[depth] = {2 * node + 1, (begin + end) / 2, end};
          depth += hulls[2 * node + 1].meets(box) ? 1 : 0;
          stack[depth] = {2 * node, begin, (begin + end) / 2};
          depth += hulls[2 * node].meets(box) ? 1 : 0;
        }
      else
        {
          if (numbers.size() < n_found + items_per_leaf)
            numbers.resize(2 * n_found + items_per_leaf);
          for (std::size_t i = begin; i < end; ++i)
            {
              numbers[n_found] = items[i].number;
              n_found += items[i].box.meets(box) ? 1 : 0;
            }
        }
    numbers.resize(n_found);
    std::sort(numbers.begin(), numbers.end());
  }
} // namespace quasi::internal
