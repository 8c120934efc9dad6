#pragma once

#include "measure/integrand.h"

namespace quasi::internal
{
  /**
   * Raises the cellwise maxima of an error, known from quadrature points, to the true ones: by a
   * lattice that reaches the boundary of each cell, then by a search in the worst cells.
   */
  void
  search_maxima(const Space &space,
                const FunctionSource &source,
                const std::vector<double> &field,
                const Integrand &integrand,
                std::vector<PowerSum> &cellwise);
} // namespace quasi::internal
