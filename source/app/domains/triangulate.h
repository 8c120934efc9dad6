#pragma once

#include <quasi/internal/communicator.h>

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /// Collective. One graded mesh of a family, as Mesh/Partition distributes it. With @p is_shared
  /// every rank must hold all cells. Throws BadInput.
  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  triangulate(const MeshFamily &family,
              const Series &series,
              const Level &level,
              const Communicator &communicator,
              bool is_shared = false);
} // namespace quasi::app
