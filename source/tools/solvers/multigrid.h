#pragma once

#include "tools/solvers/incomplete_cholesky.h"
#include "tools/solvers/prolongation.h"

#include <deque>

namespace quasi::internal
{
  /// A V-cycle with Galerkin's coarse matrices, and one step of an IncompleteCholesky before and
  /// after each coarse correction. All calls are collective.
  class Multigrid
  {
  public:
    /// Keeps a reference to the @p matrix. The levels come from geometric_coarsening(). A level
    /// that is small or hardly shrinks goes to the solver that @p make_coarse_solver returns.
    Multigrid(const SymmetricMatrix &matrix,
              const SystemOperator::CoarseSolverFactory &make_coarse_solver);

    /// Sets @p x to an approximate solution of A x = b on some @p level, where 0 is the finest.
    void
    cycle(const double *b, double *x, std::size_t level = 0) const;

  private:
    struct Level
    {
      const SymmetricMatrix &matrix;
      Prolongation prolongation;
      IncompleteCholesky smoother;
      mutable std::vector<double> work;
    };

    std::deque<SymmetricMatrix> coarse_matrices;
    std::deque<Level> levels;
    VectorMap coarse_solver;
  };
} // namespace quasi::internal
