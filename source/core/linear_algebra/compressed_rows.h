#pragma once

#include "core/base/parallel_loops.h"
#include "core/base/unset_vector.h"

#include <deal.II/base/array_view.h>

#include <numeric>
#include <vector>

namespace quasi::internal
{
  /// Lists of varying length in one array, stored like the rows of a CSR matrix.
  template <typename T>
  class CompressedRows
  {
  public:
    CompressedRows() = default;

    /**
     * Sorts items into @p n_lists lists and keeps their order. `produce(add)` is called twice and
     * must call `add(list, item)` for the same items each time.
     */
    template <typename Producer>
    CompressedRows(const std::size_t n_lists, const Producer &produce)
      : starts(n_lists + 2, 0)
    {
      // Counting at `list + 2` leaves the starts in place once the items are filled in.
      produce([&](const std::size_t list, const T &) { ++starts[list + 2]; });
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      items.resize(starts.back());
      produce([&](const std::size_t list, const T &item) { items[starts[list + 1]++] = item; });
      starts.pop_back();
    }

    /// List i has the items from `starts[i]` to `starts[i + 1]`.
    CompressedRows(UnsetVector<std::size_t> starts, UnsetVector<T> items)
      : starts(std::move(starts))
      , items(std::move(items))
    {
    }

    /// Lists with the lengths `length_of(list)`, whose items are to be set through data(). The
    /// result takes no push_back().
    template <typename Length>
    static CompressedRows
    with_lengths(const std::size_t n_lists, const Length &length_of)
    {
      CompressedRows rows;
      const std::size_t first = n_lists > 0 ? length_of(0) : 0;
      if (count_indices(n_lists, [&](const std::size_t i) { return length_of(i) != first; }) == 0)
        rows.common_length = first;
      for (std::size_t list = 0; list < n_lists && rows.common_length == 0; ++list)
        rows.starts.push_back(rows.starts.back() + length_of(list));
      rows.items.resize(rows.common_length > 0 ? n_lists * first : rows.starts.back());
      return rows;
    }

    void
    reserve(const std::size_t n_lists, const std::size_t n_items)
    {
      starts.reserve(n_lists + 1);
      items.reserve(n_items);
    }

    /// Appends a list.
    template <typename Range>
    void
    push_back(const Range &list)
    {
      items.insert(items.end(), list.begin(), list.end());
      starts.push_back(items.size());
    }

    std::size_t
    size() const
    {
      return common_length > 0 ? items.size() / common_length : starts.size() - 1;
    }

    /// In all lists together.
    std::size_t
    n_items() const
    {
      return items.size();
    }

    std::size_t
    memory_consumption() const
    {
      return starts.capacity() * sizeof(std::size_t) + items.capacity() * sizeof(T);
    }

    dealii::ArrayView<const T>
    operator[](const std::size_t list) const
    {
      if (common_length > 0)
        return {items.data() + list * common_length, common_length};
      return {items.data() + starts[list], starts[list + 1] - starts[list]};
    }

    T *
    data(const std::size_t list)
    {
      return items.data() + (common_length > 0 ? list * common_length : starts[list]);
    }

  private:
    /// If it is not 0, the #starts are not needed.
    std::size_t common_length = 0;
    UnsetVector<std::size_t> starts = {0};
    UnsetVector<T> items;
  };
} // namespace quasi::internal
