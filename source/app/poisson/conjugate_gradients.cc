#include "app/poisson/conjugate_gradients.h"

#include <cmath>
#include <numeric>

namespace quasi::app
{
  ConjugateGradients::Progress
  ConjugateGradients::iterate(const std::vector<double> &b,
                              const double tolerance,
                              const unsigned int max_iterations,
                              std::vector<double> &x) const
  {
    const auto dot = [this](const std::vector<double> &u, const std::vector<double> &v) {
      return communicator.sum(std::inner_product(u.begin(), u.end(), v.begin(), 0.));
    };
    x.assign(b.size(), 0.);
    std::vector<double> residual = b;
    std::vector<double> direction(b.size());
    std::vector<double> work(b.size());
    const double start = dot(b, b);
    Progress progress{0, start == 0. ? 0. : 1.};
    for (double last_product = HUGE_VAL;
         progress.reduction > tolerance && progress.n_iterations < max_iterations;
         ++progress.n_iterations)
      {
        preconditioner(residual.data(), work.data());
        const double product = dot(residual, work);
        const double beta = product / last_product;
        last_product = product;
        for (std::size_t i = 0; i < x.size(); ++i)
          direction[i] = work[i] + beta * direction[i];
        matrix(direction.data(), work.data());
        const double alpha = product / dot(direction, work);
        for (std::size_t i = 0; i < x.size(); ++i)
          {
            x[i] += alpha * direction[i];
            residual[i] -= alpha * work[i];
          }
        progress.reduction = std::sqrt(dot(residual, residual) / start);
      }
    return progress;
  }

  unsigned int
  ConjugateGradients::solve(const std::vector<double> &b,
                            const double tolerance,
                            const unsigned int max_iterations,
                            std::vector<double> &x) const
  {
    const auto [n_iterations, reduction] = iterate(b, tolerance, max_iterations, x);
    if (reduction <= tolerance)
      return n_iterations;
    internal::throw_error(ExcNoConvergence(
      reduction < 1. || max_iterations < 100 ?
        internal::text("CG reduced the residual only to ", reduction, " of its start in ",
                       n_iterations,
                       " iterations. Raise Solver/Maximum iterations or Solver/Tolerance.") :
        "CG diverged. The cells are too stretched, or the problem is too nearly singular, for "
        "double precision."));
  }

  std::vector<double>
  ConjugateGradients::defect(const std::vector<double> &b,
                             const std::vector<double> &perturbation,
                             const std::vector<double> &x) const
  {
    std::vector<double> result(b.size());
    matrix(x.data(), result.data());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = b[i] - result[i] + perturbation[i];
    return result;
  }

  double
  maximum_norm(const std::vector<double> &vector, const internal::Communicator &communicator)
  {
    double greatest = 0.;
    for (const double entry : vector)
      greatest = std::max(greatest, std::abs(entry));
    return communicator.max(greatest);
  }
} // namespace quasi::app
