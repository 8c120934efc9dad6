#pragma once

#include <quasi/exceptions.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/block_vector_base.h>

#include <algorithm>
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
                       std::void_t<decltype(std::declval<VectorType>().zero_out_ghost_values())>>
    : std::true_type
  {
  };

  /// The entries with the indices in @p owned, all of which the vector must hold.
  template <typename VectorType>
  std::vector<double>
  read_owned(const VectorType &vector, const dealii::IndexSet &owned)
  {
    check_vector_size(vector.size(), owned.size());
    check_vector_layout(vector.locally_owned_elements() & owned, owned);
    std::vector<double> values;
    values.reserve(owned.n_elements());
    for (const dealii::types::global_dof_index index : owned)
      values.push_back(vector(index));
    return values;
  }

  template <typename VectorType>
  void
  check_writable(const VectorType &vector, const dealii::IndexSet &owned)
  {
    check_vector_size(vector.size(), owned.size());
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      {
        if (vector.n_blocks() > 0)
          check_writable(vector.block(0), vector.block(0).locally_owned_elements());
      }
    else
      AssertThrow(UpdatesGhosts<VectorType>::value || !vector.has_ghost_elements(),
                  ExcInvalidInput(
                    "A Trilinos vector with ghost entries is read-only. Give one without them."));
    check_vector_layout(vector.locally_owned_elements(), owned);
  }

  /// Overwrites the owned entries and renews any ghosts. Returns the end of the values.
  template <typename VectorType>
  const double *
  write_owned(const double *values, VectorType &vector)
  {
    if constexpr (dealii::IsBlockVector<VectorType>::value)
      for (unsigned int b = 0; b < vector.n_blocks(); ++b)
        values = write_owned(values, vector.block(b));
    else
      {
        const std::size_t size = vector.locally_owned_size();
        std::copy_n(values, size, vector.begin());
        values += size;
        if constexpr (UpdatesGhosts<VectorType>::value)
          if (vector.has_ghost_elements())
            vector.update_ghost_values();
      }
    return values;
  }
} // namespace quasi::internal
