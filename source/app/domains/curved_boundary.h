#pragma once

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /**
   * If the domain of a step is curved but its cells are straight, this says which polygon stands in
   * for it, and what that does to the results. For curved cells it names a corner that is flat.
   * Throws BadInput.
   */
  std::optional<std::string>
  curve_remark(const MeshFamily &meshes, const Step &step);
} // namespace quasi::app
