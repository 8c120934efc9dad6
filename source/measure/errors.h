#pragma once

#include "measure/integrand.h"

namespace quasi::internal
{
  /// How error_norms() integrates.
  struct ErrorQuadrature
  {
    /// As in ErrorData.
    unsigned int n_points = 0;

    /// Added to the points that 0 chooses.
    unsigned int extra_points = 0;
  };

  /**
   * error_norms(), free of the dimension, for the owned entries of some vectors. Without
   * @p trust_gradient it throws if the function varies while its gradient is zero.
   */
  std::vector<std::vector<Error>>
  measure_errors(const Space &space,
                 const FunctionSource &source,
                 bool trust_gradient,
                 std::vector<std::vector<double>> fields,
                 const std::vector<Integrand> &norms,
                 const ErrorQuadrature &quadrature);
} // namespace quasi::internal
