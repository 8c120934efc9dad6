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

  /// Where the outputs of a batch go among the local values. The names are those of Plan::Group.
  struct LaneTargets
  {
    std::size_t n_lanes;
    const unsigned int *positions;
    const unsigned int *first_indices;
    std::size_t n_outputs;
    const unsigned int *outputs;
    bool adds;
  };

  /// Writes `block[outputs[j] * n_lanes + lane]` to `first_indices[positions[lane]] + j`.
  void
  store_lanes(const LaneTargets &targets, const double *block, double *local_values);

  /// Sets the entries from @p begin to @p end of @p result whose rows are not empty.
  void
  combine_rows(const RowsView &rows,
               std::size_t begin,
               std::size_t end,
               const double *local_values,
               double *result);
} // namespace quasi::internal::kernels
