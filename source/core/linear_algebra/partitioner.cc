#include "core/linear_algebra/partitioner.h"

#include <algorithm>
#include <cstdint>

namespace quasi::internal
{
  void
  compress(SparseRow &row)
  {
    std::stable_sort(row.begin(), row.end(),
                     [](const auto &a, const auto &b) { return a.first < b.first; });
    SparseRow merged;
    for (const auto &[column, value] : row)
      if (!merged.empty() && merged.back().first == column)
        merged.back().second += value;
      else
        merged.emplace_back(column, value);
    row.swap(merged);
  }

  void
  append(SparseRow &row, const double factor, const SparseRow &other)
  {
    for (const auto &[column, value] : other)
      row.emplace_back(column, factor * value);
  }

  IndexSet
  consecutive_indices(const Communicator &communicator, const std::size_t n_owned)
  {
    std::vector<GlobalIndex> starts = {0};
    for (const std::vector<std::size_t> &size :
         communicator.all_gather(std::vector<std::size_t>{n_owned}))
      starts.push_back(starts.back() + size[0]);
    IndexSet owned(starts.back());
    owned.add_range(starts[communicator.rank], starts[communicator.rank + 1]);
    return owned;
  }

  Partitioner::Partitioner(const Communicator &communicator,
                           const IndexSet &owned,
                           std::vector<GlobalIndex> wanted)
    : communicator(communicator)
    , owned(owned)
    , n_owned(owned.n_elements())
  {
    this->owned.compress();
    if (n_owned > 0 && owned.is_contiguous())
      {
        first_owned = owned.nth_index_in_set(0);
        n_contiguous = n_owned;
      }
    if (!communicator.is_parallel())
      return;

    wanted.erase(std::remove_if(wanted.begin(), wanted.end(),
                                [&](const GlobalIndex index) { return owned.is_element(index); }),
                 wanted.end());
    std::sort(wanted.begin(), wanted.end());
    ghosts.assign(wanted.begin(), std::unique(wanted.begin(), wanted.end()));
    IndexSet ghost_set(owned.size());
    ghost_set.add_indices(ghosts.begin(), ghosts.end());
    ghost_set.compress();
    const std::vector<unsigned int> owners =
      Utilities::MPI::compute_index_owner(this->owned, ghost_set, communicator.handle);

    std::map<unsigned int, std::vector<GlobalIndex>> requests;
    for (unsigned int g = 0; g < ghosts.size(); ++g)
      {
        imports[owners[g]].push_back(g);
        requests[owners[g]].push_back(ghosts[g]);
      }
    for (const auto &[rank, indices] : communicator.send(requests))
      for (const GlobalIndex index : indices)
        exports[rank].push_back(local(index));
  }

  unsigned int
  Partitioner::search(const GlobalIndex index) const
  {
    if (n_contiguous == 0 && owned.is_element(index))
      return owned.index_within_set(index);
    const auto found = std::lower_bound(ghosts.begin(), ghosts.end(), index);
    return found != ghosts.end() && *found == index ? n_owned + (found - ghosts.begin()) : invalid;
  }

  template <typename Number>
  std::map<unsigned int, std::vector<Number>>
  Partitioner::exchange([[maybe_unused]] const Routes &outgoing,
                        [[maybe_unused]] const Number *values,
                        [[maybe_unused]] const Routes &incoming) const
  {
    std::map<unsigned int, std::vector<Number>> received;
#ifdef QUASI_WITH_MPI
    constexpr int tag = 7151;
    std::map<unsigned int, std::vector<Number>> sent;
    std::vector<MPI_Request> requests(outgoing.size() + incoming.size());
    auto request = requests.begin();
    for (const auto &[rank, positions] : incoming)
      {
        received[rank].resize(positions.size());
        MPI_Irecv(received[rank].data(), static_cast<int>(positions.size() * sizeof(Number)),
                  MPI_BYTE, static_cast<int>(rank), tag, communicator.handle, &*request++);
      }
    for (const auto &[rank, positions] : outgoing)
      {
        std::vector<Number> &message = sent[rank];
        for (const unsigned int position : positions)
          message.push_back(values[position]);
        MPI_Isend(message.data(), static_cast<int>(message.size() * sizeof(Number)), MPI_BYTE,
                  static_cast<int>(rank), tag, communicator.handle, &*request++);
      }
    if (!requests.empty())
      MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
#endif
    return received;
  }

  template <typename Number>
  void
  Partitioner::update(const Number *owned_values, Number *ghost_values) const
  {
    for (const auto &[rank, message] : exchange(exports, owned_values, imports))
      {
        auto value = message.begin();
        for (const unsigned int position : imports.at(rank))
          ghost_values[position] = *value++;
      }
  }

  template <typename Number>
  void
  Partitioner::combine(const Combine operation,
                       const Number *ghost_values,
                       Number *owned_values) const
  {
    for (const auto &[rank, message] : exchange(imports, ghost_values, exports))
      {
        auto value = message.begin();
        for (const unsigned int position : exports.at(rank))
          owned_values[position] = operation == Combine::sum ?
                                     static_cast<Number>(owned_values[position] + *value++) :
                                     std::min(owned_values[position], *value++);
      }
  }

#define QUASI_INSTANTIATE(Number)                                                                  \
  template void Partitioner::update(const Number *, std::add_pointer_t<Number>) const;             \
  template void Partitioner::combine(Combine, const Number *, std::add_pointer_t<Number>) const;
  QUASI_INSTANTIATE(double)
  QUASI_INSTANTIATE(GlobalIndex)
  QUASI_INSTANTIATE(std::uint8_t)
#undef QUASI_INSTANTIATE

  void
  Partitioner::exchange(const Routes &outgoing,
                        const SparseRow *sources,
                        const Routes &incoming,
                        SparseRow *targets) const
  {
    struct Entry
    {
      /// The number of the row within its route, which both ranks order alike.
      unsigned int row;
      GlobalIndex column;
      double value;
    };
    std::map<unsigned int, std::vector<Entry>> mail;
    for (const auto &[rank, positions] : outgoing)
      for (unsigned int row = 0; row < positions.size(); ++row)
        for (const auto &[column, value] : sources[positions[row]])
          mail[rank].push_back({row, column, value});
    for (const auto &[rank, entries] : communicator.send(mail))
      for (const Entry &entry : entries)
        targets[incoming.at(rank)[entry.row]].emplace_back(entry.column, entry.value);
  }

  void
  Partitioner::update(std::vector<SparseRow> &rows) const
  {
    rows.resize(size());
    exchange(exports, rows.data(), imports, rows.data() + n_owned);
  }

  void
  Partitioner::combine(std::vector<SparseRow> &rows) const
  {
    exchange(imports, rows.data() + n_owned, exports, rows.data());
    rows.resize(n_owned);
    std::for_each(rows.begin(), rows.end(), compress);
  }
} // namespace quasi::internal
