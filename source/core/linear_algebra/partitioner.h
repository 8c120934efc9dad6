#pragma once

#include <quasi/internal/communicator.h>

#include "core/linear_algebra/compressed_rows.h"

#include <deal.II/base/index_set.h>

#include <cstdint>

namespace quasi::internal
{
  using GlobalIndex = types::global_dof_index;

  /// A row of a matrix, by ascending column.
  using SparseRow = std::vector<std::pair<GlobalIndex, double>>;

  /// Sorts the entries by column and sums those of the same column.
  void
  compress(SparseRow &row);

  /// Appends a multiple of @p other to @p row.
  void
  append(SparseRow &row, double factor, const SparseRow &other);

  /// Collective. This rank's indices, if each rank has @p n_owned of them after those of the lower
  /// ranks.
  IndexSet
  consecutive_indices(const Communicator &communicator, std::size_t n_owned);

  /**
   * The entries of a distributed vector that one rank needs: first those it owns, then its ghosts,
   * each in ascending order. The position in this list is an entry's local index. Unlike in
   * Utilities::MPI::Partitioner, the owned entries need not be contiguous.
   */
  class Partitioner
  {
  public:
    enum class Combine
    {
      sum,
      min
    };

    /// Collective. The ghosts are the indices in @p wanted that are not owned. Repetitions are
    /// allowed.
    Partitioner(const Communicator &communicator,
                const IndexSet &owned,
                std::vector<GlobalIndex> wanted);

    std::size_t
    n_ghosts() const
    {
      return ghosts.size();
    }

    std::size_t
    size() const
    {
      return n_owned + n_ghosts();
    }

    /// The local index of a global one, or `invalid` if the entry is neither owned nor a ghost.
    unsigned int
    local(const GlobalIndex index) const
    {
      return index - first_owned < n_contiguous ? index - first_owned : search(index);
    }

    GlobalIndex
    global(const std::size_t index) const
    {
      return index < n_contiguous ? first_owned + index :
             index < n_owned      ? owned.nth_index_in_set(index) :
                                    ghosts[index - n_owned];
    }

    /**
     * Copies the owners' values to the ghosts, like update_ghost_values(). This function and
     * combine() exchange messages with neighbouring ranks only. Both are instantiated for `double`,
     * GlobalIndex and `std::uint8_t`.
     */
    template <typename Number>
    void
    update(const Number *owned_values, Number *ghost_values) const;

    template <typename Number>
    void
    update(Number *values) const
    {
      update(values, values + n_owned);
    }

    /// Merges the values of the ghosts into those of their owners, like compress() of a vector.
    template <typename Number>
    void
    combine(Combine operation, const Number *ghost_values, Number *owned_values) const;

    /// update() for the rows of a matrix: appends the rows of the ghosts to the owned @p rows.
    void
    update(std::vector<SparseRow> &rows) const;

    /// combine() for the rows of a matrix: adds the rows of the ghosts to their owners' rows, and
    /// removes them.
    void
    combine(std::vector<SparseRow> &rows) const;

    Communicator communicator;
    IndexSet owned;
    std::size_t n_owned;

  private:
    /// For each other rank, the positions to exchange among the owned values or among the ghosts.
    using Routes = std::map<unsigned int, std::vector<unsigned int>>;

    unsigned int
    search(GlobalIndex index) const;

    template <typename Number>
    std::map<unsigned int, std::vector<Number>>
    exchange(const Routes &outgoing, const Number *values, const Routes &incoming) const;

    /// Appends the @p sources that other ranks send to the matching @p targets on this rank.
    void
    exchange(const Routes &outgoing,
             const SparseRow *sources,
             const Routes &incoming,
             SparseRow *targets) const;

    GlobalIndex first_owned = 0;

    /// #n_owned if the owned indices are contiguous, else 0.
    std::size_t n_contiguous = 0;

    std::vector<GlobalIndex> ghosts;
    Routes exports;
    Routes imports;
  };
} // namespace quasi::internal
