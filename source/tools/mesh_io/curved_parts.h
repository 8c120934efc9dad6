#pragma once

#include "tools/mesh_io/raw_mesh.h"

namespace quasi::internal
{
  /// A meshes::CurvedPart, with the numbers that a file gives its nodes.
  struct RawPart
  {
    std::vector<std::size_t> vertices;
    unsigned int degree;
    std::vector<std::size_t> nodes;
  };

  /**
   * The edges and faces of an @p entry that have nodes of their own. A line or a face counts among
   * its own parts. Throws ExcInvalidInput if the order of the nodes is not known.
   */
  std::vector<RawPart>
  curved_parts_of(const RawMesh::Entry &entry);
} // namespace quasi::internal
