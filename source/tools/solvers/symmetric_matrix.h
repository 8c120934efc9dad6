#pragma once

#include <quasi/internal/linear_solver.h>

#include "core/dofs/component_dofs.h"
#include "tools/solvers/sparse_rows.h"

namespace quasi::internal
{
  /**
   * The owned rows of a symmetric matrix A = L + D + L^T + G, without L^T. G has the columns of the
   * ghosts. Each unknown has a point, and L is lower triangular if the unknowns are taken in
   * sweep order: by the products of their points with a fixed direction. Vectors hold the owned
   * entries in their usual order.
   */
  class SymmetricMatrix
  {
  public:
    /// Appends the entries of the row of an owned unknown. Those of one column are summed, and
    /// those of L^T are ignored.
    using RowReader = std::function<void(unsigned int, std::vector<MatrixEntry> &)>;

    SymmetricMatrix(std::shared_ptr<const Partitioner> partitioner,
                    std::vector<Coordinates> points,
                    const RowReader &read_row);

    /// Zeros, with room for the couplings of the degrees of freedom on each cell.
    explicit SymmetricMatrix(const ComponentDoFs &space);

    /// Adds a symmetric local matrix.
    void
    add(const std::vector<unsigned int> &dofs, const double *local);

    /// Collective. Removes the entries off the diagonal whose row or column @p is_bound, and
    /// returns the matrix of those entries, which has no #points.
    SymmetricMatrix
    split_off(std::vector<std::uint8_t> is_bound);

    /// Collective. `result = A * vector`, with the magnitudes of all entries if @p absolute.
    void
    vmult(const double *vector, double *result, bool absolute = false) const;

    /// All entries of the owned rows. The result refers to this matrix.
    SystemMatrix
    whole_rows() const;

    std::size_t
    size() const
    {
      return order.size();
    }

    /// Where a row lies in #columns and #values: L from `begin` to `middle`, then G up to `end`.
    struct Range
    {
      std::size_t begin;
      std::size_t middle;
      std::size_t end;
    };

    /// The row of the unknown `order[position]`.
    Range
    row(const std::size_t position) const
    {
      return {starts[position], starts[position] + n_lower[position], starts[position + 1]};
    }

    std::shared_ptr<const Partitioner> partitioner;
    std::vector<Coordinates> points;

    /// The owned unknowns in sweep order, and the position of each in that list.
    std::vector<unsigned int> order;
    std::vector<unsigned int> position_of;

    /// By unknown.
    std::vector<double> diagonal;

    /// In each row of L, the columns are in sweep order.
    std::vector<unsigned int> columns;
    std::vector<double> values;

  private:
    SymmetricMatrix() = default;

    /// Fills all but the #values, which it fills only if @p has_values.
    void
    read_rows(const RowReader &read_row, bool has_values);

    template <bool absolute>
    void
    multiply(const double *vector, double *result) const;

    std::vector<std::size_t> starts;
    std::vector<unsigned int> n_lower;

    /// For add(): the entry of the local matrix that belongs to each column, or zero.
    std::vector<double> scattered;
  };
} // namespace quasi::internal
