#pragma once

#include <quasi/internal/linear_solver.h>

#include "core/linear_algebra/constraints.h"
#include "tools/assembly/row_matrix.h"

namespace quasi::internal
{
  /**
   * A symmetric positive definite system with its hanging nodes and Dirichlet values eliminated.
   * If x = P y + x_0 gives all entries from the free ones, the solver sees
   * P^T A P y = P^T (b - A x_0). Vectors hold the owned entries, and all calls are collective.
   */
  class LinearSystem
  {
  public:
    /// The entries for which @p fixed is not NaN are not free. Keeps a reference to the @p matrix.
    LinearSystem(const RowMatrix &matrix,
                 const AffineConstraints<double> &hanging_nodes,
                 const std::vector<double> &fixed,
                 const LinearSolver::Factory &make_solver);

    /**
     * The entries for which @p fixed is not NaN, which must be the same as in the constructor, get
     * those values unless they hang. Throws ExcNoConvergence.
     */
    LinearSolution
    solve(const std::vector<double> &fixed, std::vector<double> load, double tolerance) const;

  private:
    /// P^T times a vector.
    std::vector<double>
    to_free_entries(std::vector<double> vector) const;

    const RowMatrix &matrix;
    Constraints constraints;

    /// 1 for the entries that hang or are fixed, else 0.
    std::vector<std::uint8_t> is_bound;
    std::unique_ptr<const LinearSolver> solver;
  };
} // namespace quasi::internal
