#pragma once

#include "operators/method.h"

#include <functional>

namespace quasi::internal
{
  /// The cells around a vertex, edge or face, or one cell.
  struct Patch
  {
    std::vector<unsigned int> cells;

    /// The nodes of the first cell that exactly these cells share.
    std::vector<unsigned int> nodes;
  };

  /// Visits patches whose nodes cover each degree of freedom once.
  void
  for_each_patch(const Space &space, const std::function<void(const Patch &)> &visit);

  /**
   * Visits, in parallel, batches with their metric that cover each cell once. The points are those
   * of a Probe on the whole cell with moments of degree `moment_degree(cell)`.
   */
  void
  for_each_cell_batch(const Setup &setup,
                      const std::function<unsigned int(unsigned int)> &moment_degree,
                      const std::function<void(Batch &)> &visit);

  /// The same with the points of PlanBuilder::load().
  void
  for_each_cell_batch(const Setup &setup, const std::function<void(Batch &)> &visit);
} // namespace quasi::internal
