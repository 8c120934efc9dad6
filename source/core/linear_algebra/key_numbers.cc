#include "core/linear_algebra/key_numbers.h"

#include "core/kernels/checksum.h"

namespace quasi::internal
{
  namespace
  {
    std::uint32_t
    hash_of(const KeyTable::Words words)
    {
      // The products do not wait for one another.
      std::uint64_t sum = 0;
      std::uint64_t factor = 0x9e3779b97f4a7c15ULL;
      for (const std::uint64_t word : words)
        {
          factor += 0xc2b2ae3d27d4eb4eULL;
          sum += (word ^ (word >> 32U)) * factor;
        }
      return kernels::mixed(sum >> 32U, sum);
    }

    bool
    are_equal(const KeyTable::Words a, const KeyTable::Words b)
    {
      std::uint64_t difference = a.size() ^ b.size();
      for (std::size_t i = 0, n = std::min(a.size(), b.size()); i < n; ++i)
        difference |= a[i] ^ b[i];
      return difference == 0;
    }
  } // namespace

  unsigned int
  KeyTable::number_of(const Words words)
  {
    if (words.size() > 0)
      {
        const std::uint32_t hash = hash_of(words);
        std::size_t place = hash & (slots.size() - 1);
        for (; slots[place].number != invalid; place = (place + 1) & (slots.size() - 1))
          if (slots[place].hash == hash && are_equal(keys[slots[place].number], words))
            return slots[place].number;
        slots[place] = {hash, static_cast<unsigned int>(keys.size())};
        if (2 * ++n_filled > slots.size())
          grow();
      }
    keys.push_back(words);
    return keys.size() - 1;
  }

  void
  KeyTable::grow()
  {
    for (const Slot &slot : std::exchange(slots, std::vector<Slot>(4 * slots.size())))
      if (slot.number != invalid)
        {
          std::size_t place = slot.hash & (slots.size() - 1);
          while (slots[place].number != invalid)
            place = (place + 1) & (slots.size() - 1);
          slots[place] = slot;
        }
  }

  KeyNumbers::KeyNumbers(const std::size_t n_items, const Describer &describe_item)
    : of_item(n_items)
  {
    const std::size_t chunk = chunk_per_thread(n_items);
    std::vector<KeyTable> tables(n_items / chunk + 1);
    std::vector<std::vector<unsigned int>> firsts(tables.size());
    parallel_for(n_items, chunk, [&](const std::size_t begin, const std::size_t end) {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it may have a state
      const Describer own_describer = describe_item;
      KeyTable table;
      std::vector<unsigned int> own_firsts;
      ExactKey key;
      for (std::size_t item = begin; item < end; ++item, key.clear())
        {
          if (!own_describer(item, key))
            key.clear();
          of_item[item] = table.number_of(key.words());
          if (of_item[item] == own_firsts.size())
            own_firsts.push_back(item);
        }
      tables[begin / chunk] = std::move(table);
      firsts[begin / chunk] = std::move(own_firsts);
    });

    // The first table takes in the keys of the others.
    first_items = std::move(firsts[0]);
    for (std::size_t t = 1; t < tables.size(); ++t)
      {
        std::vector<unsigned int> numbers;
        for (std::size_t k = 0; k < firsts[t].size(); ++k)
          if (numbers.emplace_back(tables[0].number_of(tables[t].keys[k])) == first_items.size())
            first_items.push_back(firsts[t][k]);
        unsigned int *own = of_item.data() + t * chunk;
        for_indices(std::min(chunk, n_items - t * chunk),
                    [&numbers, own](const std::size_t i) { own[i] = numbers[own[i]]; });
      }
  }
} // namespace quasi::internal
