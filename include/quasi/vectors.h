#pragma once

#include <quasi/exceptions.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/block_vector_base.h>

#include <algorithm>
#include <complex>
#include <type_traits>
#include <vector>

/// How the library reads and writes deal.II's many vector classes.
namespace quasi::internal
{
  void
  check_vector_size(std::size_t size, std::size_t n_dofs);

  void
  check_vector_layout(const dealii::IndexSet &owned, const dealii::IndexSet &expected);

  template <typename VectorType, typename = void>
  struct UpdatesGhosts : std::false_type
  {
  };

  template <typename VectorType>
  struct UpdatesGhosts<VectorType,
                       std::void_t<decltype(std::declval<VectorType>().get_partitioner())>>
    : std::true_type
  {
  };

  template <typename VectorType, typename = void>
  struct HasTrilinosMap : std::false_type
  {
  };

  template <typename VectorType>
  struct HasTrilinosMap<VectorType,
                        std::void_t<decltype(std::declval<VectorType>().trilinos_partitioner())>>
    : std::true_type
  {
  };

  /// PETSc's vectors give no access to their memory.
  template <typename VectorType, typename = void>
  struct HasIterators : std::false_type
  {
  };

  template <typename VectorType>
  struct HasIterators<VectorType, std::void_t<decltype(std::declval<VectorType &>().begin())>>
    : std::true_type
  {
  };

  /// The type in which the library holds the entries of a vector.
  template <typename VectorType>
  using EntryOf = std::conditional_t<std::is_floating_point_v<typename VectorType::value_type>,
                                     double,
                                     std::complex<double>>;

  /// The entries that this rank can read without an exchange.
  template <typename VectorType>
  dealii::IndexSet
  readable_elements(const VectorType &vector)
  {
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      {
        dealii::IndexSet all(vector.size());
        for (unsigned int b = 0; b < vector.n_blocks(); ++b)
          all.add_indices(readable_elements(vector.block(b)),
                          vector.get_block_indices().block_start(b));
        return all;
      }
    else if constexpr (HasTrilinosMap<VectorType>::value)
      {
        // A vector that was made from the relevant set alone does not know which entries it owns.
        dealii::IndexSet stored(vector.size());
        std::vector<dealii::types::global_dof_index> indices;
        for (int i = 0; i < vector.trilinos_partitioner().NumMyElements(); ++i)
          indices.push_back(vector.trilinos_partitioner().GID64(i));
        std::sort(indices.begin(), indices.end());
        stored.add_indices(indices.begin(), indices.end());
        return stored;
      }
    else
      return vector.locally_owned_elements();
  }

  /// The entries with the indices in @p owned, all of which the vector must hold.
  template <typename VectorType>
  std::vector<EntryOf<VectorType>>
  read_owned(const VectorType &vector, const dealii::IndexSet &owned)
  {
    check_vector_size(vector.size(), owned.size());
    check_vector_layout(readable_elements(vector) & owned, owned);
    std::vector<EntryOf<VectorType>> values(owned.n_elements());
    auto value = values.begin();
    for (auto range = owned.begin_intervals(); range != owned.end_intervals(); ++range)
      for (dealii::types::global_dof_index index = *range->begin(), last = range->last();
           index <= last; ++index)
        *value++ = vector(index);
    return values;
  }

  template <typename VectorType>
  bool
  is_read_only(const VectorType &vector)
  {
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      {
        for (unsigned int b = 0; b < vector.n_blocks(); ++b)
          if (is_read_only(vector.block(b)))
            return true;
        return false;
      }
    else
      return !UpdatesGhosts<VectorType>::value && vector.has_ghost_elements();
  }

  template <typename VectorType>
  void
  check_writable(const VectorType &vector, const dealii::IndexSet &owned)
  {
    check_vector_size(vector.size(), owned.size());
    AssertThrow(
      !is_read_only(vector),
      ExcInvalidInput(
        "A Trilinos or PETSc vector with ghost entries is read-only. Give one without them."));
    check_vector_layout(vector.locally_owned_elements(), owned);
  }

  /// Collective. Completes the writing of entries, and makes the ghost entries valid.
  template <typename VectorType>
  void
  update_ghosts(VectorType &vector)
  {
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      for (unsigned int b = 0; b < vector.n_blocks(); ++b)
        update_ghosts(vector.block(b));
    else if constexpr (UpdatesGhosts<VectorType>::value)
      {
        // has_ghost_elements() tells only whether the ghost entries are valid at present.
        if (vector.get_partitioner()->n_ghost_indices() > 0 ||
            vector.get_partitioner()->n_import_indices() > 0)
          vector.update_ghost_values();
      }
    else if constexpr (!HasIterators<VectorType>::value)
      vector.compress(dealii::VectorOperation::insert);
  }

  /// Returns the end of the values.
  template <typename Entry, typename VectorType>
  const Entry *
  copy_to_owned(const Entry *values, VectorType &vector)
  {
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      for (unsigned int b = 0; b < vector.n_blocks(); ++b)
        values = copy_to_owned(values, vector.block(b));
    else
      {
        if constexpr (HasIterators<VectorType>::value)
          std::copy_n(values, vector.locally_owned_size(), vector.begin());
        else
          {
            const dealii::IndexSet owned = vector.locally_owned_elements();
            std::vector<dealii::types::global_dof_index> indices;
            for (const dealii::types::global_dof_index index : owned)
              indices.push_back(index);
            vector.set(indices, std::vector<typename VectorType::value_type>(
                                  values, values + indices.size()));
          }
        values += vector.locally_owned_size();
      }
    return values;
  }

  /// Collective. Overwrites the owned entries and updates any ghost entries.
  template <typename Entry, typename VectorType>
  void
  write_owned(const Entry *values, VectorType &vector)
  {
    copy_to_owned(values, vector);
    update_ghosts(vector);
  }

  /**
   * write_owned() with the values that `compute()` returns. If that @p throws_alone, the rank still
   * sends its entries to the neighbours that wait for them.
   */
  template <typename VectorType, typename Compute>
  void
  write_result(VectorType &vector, const bool throws_alone, const Compute &compute)
  {
    decltype(compute()) values;
    try
      {
        values = compute();
      }
    catch (...)
      {
        if (throws_alone)
          update_ghosts(vector);
        throw;
      }
    write_owned(values.data(), vector);
  }
} // namespace quasi::internal
