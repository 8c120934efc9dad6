#pragma once

#include <quasi/internal/linear_solver.h>

namespace quasi::app
{
  /**
   * The preconditioned method of conjugate gradients. The sums of deal.II's vectors, and so the
   * results of its SolverCG, would change with the number of threads. All calls are collective.
   */
  struct ConjugateGradients
  {
    struct Progress
    {
      unsigned int n_iterations;

      /// |b - A x| / |b|.
      double reduction;
    };

    /// Starts from x = 0, and stops when the residual has fallen by the factor @p tolerance.
    Progress
    iterate(const std::vector<double> &b,
            double tolerance,
            unsigned int max_iterations,
            std::vector<double> &x) const;

    /// The same, but it returns the number of iterations, or throws ExcNoConvergence with advice
    /// for the user.
    unsigned int
    solve(const std::vector<double> &b,
          double tolerance,
          unsigned int max_iterations,
          std::vector<double> &x) const;

    /// b + perturbation - A x.
    std::vector<double>
    defect(const std::vector<double> &b,
           const std::vector<double> &perturbation,
           const std::vector<double> &x) const;

    internal::Communicator communicator;
    internal::VectorMap matrix;
    internal::VectorMap preconditioner;
  };

  /// Collective.
  double
  maximum_norm(const std::vector<double> &vector, const internal::Communicator &communicator);
} // namespace quasi::app
