#pragma once

#include "core/dofs/component_dofs.h"
#include "core/linear_algebra/key_numbers.h"

namespace quasi::internal
{
  /// The cells around a vertex, edge or face, or one cell, and some DoFs that belong to exactly
  /// these cells.
  struct Patch
  {
    struct Target
    {
      /// The node of the DoF in the first cell.
      unsigned int node;

      /// Where the DoF's weights are to be written.
      double *weights;
    };

    /// The cells, each with the node of one of the DoFs.
    ArrayView<const CellNode> cells;
    ArrayView<const Target> targets;
  };

  /// The weights of an operator that solves one small system on each Patch, in the form that
  /// PlanBuilder::finish_blocks() takes.
  struct PatchWeights
  {
    using Solver = std::function<void(const std::vector<Patch> &)>;

    /// Adds to a key that the patches of two DoFs share only if their weights agree for equal
    /// nodes. It returns false if the patch is known to be like no other.
    using Describer = std::function<bool(ArrayView<const CellNode>, ExactKey &)>;

    /// Each DoF has @p block_size weights for each of its cells. Each thread works with its own
    /// copies of the two functions.
    PatchWeights(const ComponentDoFs &space,
                 std::size_t block_size,
                 const Describer &describe_patch,
                 const Solver &solve);

    /// For each owned DoF, where its #weights begin.
    UnsetVector<unsigned int> starts;
    UnsetVector<double> weights;
  };
} // namespace quasi::internal
