#pragma once

#include "mesh/inner_faces.h"
#include "mesh/space.h"

#include <deal.II/lac/affine_constraints.h>

namespace quasi::internal
{
  /**
   * Constrains the hanging nodes of a space of one degree to the polynomial on the coarser side of
   * their face. It stands in for DoFTools::make_hanging_node_constraints(), which in deal.II 9.4
   * does not take a face of a hexahedron that is cut in one direction only.
   */
  void
  constrain_hanging_nodes(const Space &space,
                          const std::vector<InnerFace> &inner,
                          AffineConstraints<double> &constraints);
} // namespace quasi::internal
