#pragma once

#include <quasi/internal/linear_solver.h>

namespace quasi::app
{
  /**
   * Collective. CG with deal.II's ILU(0) in the reverse Cuthill-McKee order. On several ranks each
   * factorizes its diagonal block. It needs no optional library, but its iterations grow like 1/h.
   * Where the ILU(0) stalls, as on stretched cells of high degree, it changes to the complete
   * factorization if that is small enough. The owned rows must be contiguous.
   */
  std::unique_ptr<const internal::LinearSolver>
  ilu_solver(const internal::SystemOperator &system, unsigned int max_iterations);
} // namespace quasi::app
