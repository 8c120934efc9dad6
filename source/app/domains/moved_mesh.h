#pragma once

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /**
   * A mesh whose vertices are moved towards some @p attractors, each with its own mu. Those that
   * lie on a coarse mesh are graded within its cells, and the others radially. With @p is_section
   * the result is the cross-section of an extruded mesh. The result holds at least the
   * cells of one @p part. Throws BadInput.
   */
  meshes::MeshData
  moved_mesh(const MeshFamily &family,
             const Series &series,
             const Level &level,
             const std::vector<meshes::Attractor> &attractors,
             bool is_section,
             const meshes::Part &part);
} // namespace quasi::app
