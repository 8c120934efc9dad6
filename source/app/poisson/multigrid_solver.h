#pragma once

#include <quasi/internal/linear_solver.h>

namespace quasi::app
{
#ifdef QUASI_WITH_TRILINOS
  /// Collective. CG with the system's multigrid, over Trilinos on the coarsest level.
  std::unique_ptr<const internal::LinearSolver>
  multigrid_solver(const internal::SystemOperator &system, unsigned int max_iterations);
#endif
} // namespace quasi::app
