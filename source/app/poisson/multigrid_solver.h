#pragma once

#include <quasi/internal/linear_solver.h>
#include <quasi/internal/scalar_space.h>

namespace quasi::app
{
#ifdef QUASI_WITH_TRILINOS
  /// Collective. CG with Trilinos' smoothed aggregation, set up for graded and stretched meshes.
  std::unique_ptr<const internal::LinearSolver>
  multigrid_solver(const internal::SystemMatrix &matrix,
                   const internal::ScalarSpace &space,
                   unsigned int max_iterations);
#endif
} // namespace quasi::app
