#pragma once

#include <quasi/reference/lifting.h>

#include "reference/nodal_matrices.h"

namespace quasi::internal
{
  /// lift() on the nodal values of the LagrangeSpace. Throws ExcInvalidInput.
  Extension
  lifting_of(Shape shape, const std::set<unsigned int> &edges, unsigned int degree, Lifting kind);
} // namespace quasi::internal
