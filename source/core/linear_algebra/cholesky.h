#pragma once

#include <deal.II/lac/full_matrix.h>

#include <vector>

namespace quasi::internal
{
  /**
   * Solves small symmetric positive definite systems. Unlike LAPACKFullMatrix it allocates nothing
   * when it is reused, which matters for one 4 x 4 system at every vertex.
   */
  class Cholesky
  {
  public:
    /// Reads the lower triangle. Returns false if the matrix is not positive definite.
    [[nodiscard]] bool
    factorize(const dealii::FullMatrix<double> &matrix);

    /// Overwrites a right-hand side with the solution.
    void
    solve(std::vector<double> &vector) const;

  private:
    std::size_t size = 0;

    /// The factor by rows, with the reciprocals of its diagonal.
    std::vector<double> lower;
  };
} // namespace quasi::internal
