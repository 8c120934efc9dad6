#pragma once

#include "core/dofs/layers.h"
#include "core/plan/row_writer.h"

#include <unordered_map>

namespace quasi::internal
{
  /// Whether a boundary face is perpendicular to the axis, and so on an end of the domain.
  /// Otherwise it is on a side.
  bool
  is_end(const Layers &layers, const BoundaryFace &face);

  /// The rim of a node on a Dirichlet side is the line in which the cross-section through the node
  /// meets a boundary face at that node. Projecting on rims preserves the boundary values.
  class Rims
  {
  public:
    Rims(const Setup &setup, const Layers &layers);

    /// Adds to a @p row the value at the node of the L2 projection on its rim. Returns false if the
    /// node has no rim.
    bool
    add_functional(unsigned int dof, RowWriter &row) const;

  private:
    struct Rim
    {
      unsigned int cell;
      Region region;
      /// The node in the coordinates of the region.
      Coordinates point;
      double order;
    };

    const ComponentDoFs &space;
    std::unordered_map<unsigned int, Rim> rims;
  };
} // namespace quasi::internal
