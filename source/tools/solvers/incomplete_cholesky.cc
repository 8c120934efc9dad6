#include "tools/solvers/incomplete_cholesky.h"

#include <random>

namespace quasi::internal
{
  namespace
  {
    /// A power of two that exceeds the number of entries from any row back to those of its columns.
    std::size_t
    ring_size(const SymmetricMatrix &matrix)
    {
      std::size_t size = 1;
      for (std::size_t position = 0; position < matrix.size(); ++position)
        if (const SymmetricMatrix::Range row = matrix.row(position); row.begin < row.middle)
          while (size <= row.end - matrix.row(matrix.position_of[matrix.columns[row.begin]]).begin)
            size *= 2;
      return size;
    }
  } // namespace

  IncompleteCholesky::IncompleteCholesky(const SymmetricMatrix &matrix)
    : matrix(matrix)
    , factor(matrix.values.size())
    , inverse_pivots(matrix.size())
  {
    // The least shift that gives a stable factorization keeps most of the line smoother.
    const Communicator &communicator = matrix.partitioner->communicator;
    for (int attempt = 0; attempt < 14; ++attempt)
      if (!communicator.any(!factorize(attempt == 0 ? 0. : std::ldexp(2.5e-5, 2 * attempt))))
        if (const double eigenvalue = largest_eigenvalue(); eigenvalue < 1.8)
          {
            // The true eigenvalue times the damping must stay below 2.
            damping = std::min(1., 1.3 / eigenvalue);
            return;
          }
    throw_error(
      ExcNoConvergence("The matrix is not positive definite. The cells are too stretched, or "
                       "the problem is too nearly singular, for double precision."));
  }

  bool
  IncompleteCholesky::factorize(const double shift)
  {
    // The row in hand of U E, by column.
    std::vector<double> scaled(matrix.size());
    const unsigned int *columns = matrix.columns.data();
    // The pivots need all digits of the rows that are still in use. Those lie in a ring buffer.
    std::vector<double> recent(ring_size(matrix));
    const std::size_t mask = recent.size() - 1;
    for (std::size_t position = 0; position < matrix.size(); ++position)
      {
        const unsigned int i = matrix.order[position];
        const SymmetricMatrix::Range row = matrix.row(position);
        double pivot = (1. + shift) * matrix.diagonal[i];
        for (std::size_t k = row.begin; k < row.middle; ++k)
          {
            const SymmetricMatrix::Range other = matrix.row(matrix.position_of[columns[k]]);
            double entry = matrix.values[k];
            for (std::size_t m = other.begin; m < other.middle; ++m)
              entry -= scaled[columns[m]] * recent[m & mask];
            scaled[columns[k]] = entry;
            recent[k & mask] = entry * inverse_pivots[columns[k]];
            factor[k] = static_cast<float>(recent[k & mask]);
            pivot -= entry * recent[k & mask];
          }
        for (std::size_t k = row.begin; k < row.middle; ++k)
          scaled[columns[k]] = 0.;
        if (!(pivot > 0.))
          return false;
        inverse_pivots[i] = 1. / pivot;
      }
    return true;
  }

  void
  IncompleteCholesky::apply(double *vector) const
  {
    const unsigned int *columns = matrix.columns.data();
    for (std::size_t position = 0; position < matrix.size(); ++position)
      {
        const SymmetricMatrix::Range row = matrix.row(position);
        double sum = 0.;
        for (std::size_t k = row.begin; k < row.middle; ++k)
          sum += factor[k] * vector[columns[k]];
        vector[matrix.order[position]] -= sum;
      }
    for (std::size_t i = 0; i < matrix.size(); ++i)
      vector[i] *= damping * inverse_pivots[i];
    for (std::size_t position = matrix.size(); position-- > 0;)
      {
        const SymmetricMatrix::Range row = matrix.row(position);
        const double own = vector[matrix.order[position]];
        for (std::size_t k = row.begin; k < row.middle; ++k)
          vector[columns[k]] -= factor[k] * own;
      }
  }

  double
  IncompleteCholesky::largest_eigenvalue() const
  {
    const auto dot = [this](const std::vector<double> &a, const std::vector<double> &b) {
      return matrix.partitioner->communicator.sum(
        std::inner_product(a.begin(), a.end(), b.begin(), 0.));
    };
    std::minstd_rand random(1 + matrix.partitioner->communicator.rank);
    std::vector<double> vector(matrix.size());
    std::vector<double> product(matrix.size());
    for (std::size_t i = 0; i < vector.size(); ++i)
      vector[i] = (static_cast<double>(random()) / std::minstd_rand::max() - 0.5) /
                  std::sqrt(matrix.diagonal[i]);

    // The power method, with Rayleigh's quotient in the energy norm.
    double quotient = 0.;
    for (unsigned int step = 0; step < 6; ++step)
      {
        matrix.vmult(vector.data(), product.data());
        const double energy = dot(vector, product);
        vector = product;
        apply(vector.data());
        quotient = dot(vector, product) / energy;
      }
    return quotient;
  }
} // namespace quasi::internal
