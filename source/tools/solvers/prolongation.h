#pragma once

#include "tools/solvers/symmetric_matrix.h"

namespace quasi::internal
{
  /// A sparse matrix P from the unknowns of a coarse level to those of a SymmetricMatrix.
  class Prolongation
  {
  public:
    /// Collective. The owned @p rows have as columns the global indices of this rank's @p coarse
    /// unknowns, which lie at the @p points.
    Prolongation(const SymmetricMatrix &fine,
                 std::vector<SparseRow> rows,
                 const IndexSet &coarse,
                 std::vector<Coordinates> points);

    /// Collective. P^T A P for the @p fine matrix A.
    SymmetricMatrix
    coarse_matrix(const SymmetricMatrix &fine) const;

    /// `fine += P * coarse`.
    void
    vmult_add(const std::vector<double> &coarse, double *fine) const;

    /// P^T times a vector.
    std::vector<double>
    restricted(const std::vector<double> &fine) const;

    /// On all ranks together.
    std::size_t
    n_coarse() const
    {
      return partitioner->owned.size();
    }

  private:
    /// The rows of P^T H P for the owned and the ghost unknowns, where A = H + H^T.
    CompressedRows<MatrixEntry>
    half_product(const SymmetricMatrix &fine) const;

    std::size_t n_owned_rows;

    /// Those of the owned unknowns and of the ghosts.
    CompressedRows<MatrixEntry> rows;
    std::optional<Partitioner> partitioner;
    std::vector<Coordinates> points;
  };
} // namespace quasi::internal
