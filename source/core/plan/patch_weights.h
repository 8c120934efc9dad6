#pragma once

#include "core/dofs/cell_classes.h"
#include "core/plan/patches.h"

namespace quasi::internal
{
  /// The weights of an operator that solves one small system on each Patch, in the form that
  /// PlanBuilder::finish_blocks() takes.
  struct PatchWeights
  {
    /// Writes the weights of the Patch::nodes, one node after the other.
    using Solver = std::function<void(const Patch &, double *)>;

    /// Sets a key that two patches share only if they have the same weights. It returns false if
    /// the patch is known to be like no other.
    using Describer = std::function<bool(const Patch &, ExactKey &)>;

    /// Each node has @p block_size weights for each of its cells. Distinct patches are solved on
    /// several threads, each with a Solver of its own.
    PatchWeights(const ComponentDoFs &space,
                 std::size_t block_size,
                 const Describer &describe_patch,
                 const std::function<Solver()> &make_solver);

    /// For each owned DoF, where its #weights begin.
    std::vector<unsigned int> starts;
    std::vector<double> weights;
  };
} // namespace quasi::internal
