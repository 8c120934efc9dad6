#pragma once

#include "operators/method.h"

namespace quasi::internal
{
  /// Sets the nodes on the Dirichlet boundaries whose chosen face has the boundary id @p id.
  Method
  prepare_boundary(const Setup &setup, types::boundary_id id, bool nodal = false);

} // namespace quasi::internal
