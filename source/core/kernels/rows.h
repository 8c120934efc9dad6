#pragma once

#include <cstddef>

namespace quasi::internal::kernels
{
  /// The rows of a Plan, whose members have the same meaning.
  struct RowsView
  {
    const unsigned int *starts;
    const unsigned int *term_indices;
    unsigned int block_size;
    /// Null if each row is the mean of its terms.
    const unsigned int *weight_starts;
    const double *weights;
    bool is_uniform;
  };

  /// Sets the entries from @p begin to @p end of @p result whose rows are not empty.
  void
  combine_rows(const RowsView &rows,
               std::size_t begin,
               std::size_t end,
               const double *local_values,
               double *result);
} // namespace quasi::internal::kernels
