#pragma once

#include "core/dofs/component_dofs.h"

namespace quasi::internal
{
  /// The owned rows of a matrix that couples the degrees of freedom of each cell, without
  /// constraints.
  class RowMatrix
  {
  public:
    explicit RowMatrix(const ComponentDoFs &space);

    /// Adds a local matrix, which is given by rows.
    void
    add(const std::vector<unsigned int> &dofs, const double *local);

    /// Collective. From owned entries to owned entries, with the magnitudes of all if @p absolute.
    std::vector<double>
    times(std::vector<double> vector, bool absolute = false) const;

    const Partitioner &partitioner;
    std::vector<std::size_t> starts;

    /// Indices into the #partitioner, ascending in each row.
    std::vector<unsigned int> columns;
    std::vector<double> values;

  private:
    /// Where each column is in the row in hand.
    std::vector<unsigned int> places;
  };
} // namespace quasi::internal
