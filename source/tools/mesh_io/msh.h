#pragma once

// What holds for a mesh of Gmsh, whether it comes from a file or from a script.

#include "tools/mesh_io/raw_mesh.h"

namespace quasi::internal
{
  /// The shape and the number of nodes of an element type. Throws ExcInvalidInput.
  std::pair<CellKind, std::size_t>
  msh_element_type(long type);

  inline NodeOrder
  msh_node_order(const long type)
  {
    return type == 24 || type == 40 || type == 53 || type == 60 ? NodeOrder::gmsh_edges :
                                                                  NodeOrder::gmsh;
  }

  /// Throws ExcInvalidInput if a geometry of some @p dimension has left only its boundary.
  void
  require_cells_of_geometry(const RawMesh &raw, unsigned int dimension);

  inline constexpr const char *periodic_note =
    "Its periodicity is not used. Periodic faces are taken as ordinary boundary.";
} // namespace quasi::internal
