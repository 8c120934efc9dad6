#pragma once

#include <quasi/internal/mesh_queries.h>

#include "core/geometry/geometry.h"

namespace quasi::internal
{
  /// The cells of a mesh with their linear maps.
  Geometry
  geometry_of(const MeshData &mesh);
} // namespace quasi::internal
