#pragma once

#include <quasi/internal/common.h>

#include "core/linear_algebra/compressed_rows.h"

#include <functional>

namespace quasi::internal
{
  /// A list of the bits of some numbers. Two keys are equal only if they agree bit by bit.
  class ExactKey
  {
  public:
    void
    add(const std::uint64_t word)
    {
      *extend(1) = word;
    }

    void
    add(const void *address)
    {
      add(reinterpret_cast<std::uintptr_t>(address));
    }

    void
    add(const Direction &vector)
    {
      std::uint64_t *next = extend(3);
      for (unsigned int d = 0; d < 3; ++d)
        next[d] = bits(vector[d]);
    }

    void
    clear()
    {
      size = 0;
    }

    ArrayView<const std::uint64_t>
    words() const
    {
      return {buffer.data(), size};
    }

  private:
    std::uint64_t *
    extend(const unsigned int n_words)
    {
      size += n_words;
      if (size > buffer.size())
        buffer.resize(std::size_t(2) * size);
      return &buffer[size - n_words];
    }

    std::vector<std::uint64_t> buffer;
    unsigned int size = 0;
  };

  /// A hash table that numbers its keys from 0, as they come.
  class KeyTable
  {
  public:
    using Words = ArrayView<const std::uint64_t>;

    /// An empty key equals no other.
    unsigned int
    number_of(Words words);

    /// By number.
    CompressedRows<std::uint64_t> keys;

  private:
    struct Slot
    {
      std::uint32_t hash = 0;
      unsigned int number = invalid;
    };

    void
    grow();

    /// For open addressing. Their number is a power of two.
    std::vector<Slot> slots = std::vector<Slot>(1024);
    std::size_t n_filled = 0;
  };

  /// Gives the same number to items with the same ExactKey. The numbers count from 0 in the order
  /// in which the keys first appear, so they do not depend on the threads that compute them.
  struct KeyNumbers
  {
    /// Adds to the empty key of an item. It returns false for an item that is like no other.
    using Describer = std::function<bool(std::size_t item, ExactKey &)>;

    /// Each thread works with its own copy of @p describe_item.
    KeyNumbers(std::size_t n_items, const Describer &describe_item);

    UnsetVector<unsigned int> of_item;

    /// For each number, the first item that has it.
    std::vector<unsigned int> first_items;
  };
} // namespace quasi::internal
