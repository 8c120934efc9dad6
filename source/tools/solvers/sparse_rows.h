#pragma once

#include "core/linear_algebra/partitioner.h"

namespace quasi::internal
{
  /// An entry of a row, whose column is a local index of some Partitioner.
  struct MatrixEntry
  {
    unsigned int column;
    double value;
  };

  /// Sums the terms of one sparse row after another, in a time that is proportional to their
  /// number.
  class RowSum
  {
  public:
    explicit RowSum(const std::size_t n_columns)
      : places(n_columns, invalid)
    {
    }

    void
    add(const unsigned int column, const double value)
    {
      if (places[column] == invalid)
        {
          places[column] = entries.size();
          MatrixEntry &entry = entries.emplace_back();
          entry.column = column;
          entry.value = value;
        }
      else
        entries[places[column]].value += value;
    }

    /// Ends the row. The result is valid until the next call.
    const std::vector<MatrixEntry> &
    take()
    {
      for (const MatrixEntry &entry : entries)
        places[entry.column] = invalid;
      finished.swap(entries);
      entries.clear();
      return finished;
    }

  private:
    std::vector<unsigned int> places;
    std::vector<MatrixEntry> entries;
    std::vector<MatrixEntry> finished;
  };

  /// The columns of some @p rows that are not @p owned, with repetitions.
  inline std::vector<GlobalIndex>
  ghost_columns(const std::vector<SparseRow> &rows, const IndexSet &owned)
  {
    std::vector<GlobalIndex> ghosts;
    if (owned.n_elements() < owned.size())
      for (const SparseRow &row : rows)
        for (const auto &[column, value] : row)
          if (!owned.is_element(column))
            ghosts.push_back(column);
    return ghosts;
  }
} // namespace quasi::internal
