#pragma once

#include <quasi/mesh/mesh_data.h>

#include "app/parameters/settings.h"

namespace quasi::app
{
  using BoundaryIds = std::set<types::boundary_id>;

  /// The ids that a key names: `all`, `none`, or names and numbers of boundaries. Throws BadInput.
  BoundaryIds
  boundaries_named(const Key<Names> &key, const meshes::MeshData &mesh);

  /// The boundary conditions of subsection Problem on one mesh. The rest is Neumann's.
  struct Boundaries
  {
    /// Throws BadInput.
    Boundaries(const Settings &settings, const meshes::MeshData &mesh);

    BoundaryIds dirichlet;
    BoundaryIds robin;
  };
} // namespace quasi::app
