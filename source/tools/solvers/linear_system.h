#pragma once

#include <quasi/internal/linear_solver.h>

#include "core/linear_algebra/constraints.h"
#include "tools/solvers/symmetric_matrix.h"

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
    /// The entries for which @p fixed is not NaN are not free.
    LinearSystem(SymmetricMatrix matrix,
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

    /// A times a vector, with the magnitudes of all entries if @p absolute.
    std::vector<double>
    times(const std::vector<double> &vector, bool absolute = false) const;

    Constraints constraints;

    /// 1 for the entries that hang or are fixed, else 0.
    std::vector<std::uint8_t> is_bound;

    /// A is the sum of these two. The first has the diagonal and the entries between free unknowns.
    SymmetricMatrix free_part;
    SymmetricMatrix bound_part;

    /// P^T A P, if there are hanging nodes. Otherwise that is the #free_part.
    std::optional<SymmetricMatrix> condensed_matrix;
    std::unique_ptr<const LinearSolver> solver;
  };
} // namespace quasi::internal
