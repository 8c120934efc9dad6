#pragma once

#include "core/dofs/node_sweep.h"
#include "core/plan/method.h"

#include <functional>

namespace quasi::internal
{
  /// Visits the cells in batches, on several threads. The batches have the quadrature points of
  /// PlanBuilder::load(), and Batch::compute_metric() has been called.
  void
  for_each_cell_batch(const Setup &setup, const std::function<void(Batch &)> &visit);

  /// A vector with the volume of each of the given @p cells, and 0 for all other cells.
  std::vector<double>
  cell_volumes(const ComponentDoFs &space, const std::vector<unsigned int> &cells);
} // namespace quasi::internal
