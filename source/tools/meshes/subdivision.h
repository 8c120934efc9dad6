#pragma once

#include <quasi/mesh/grading.h>

#include "tools/meshes/elements.h"

namespace quasi::internal
{
  /// What meshes::subdivide() returns, before any check, and the vertices without the grading.
  struct Subdivision
  {
    /// The @p coarse mesh may also be a surface in space. Of a @p part, only the coarse cells of
    /// that part and those that touch them are cut.
    Subdivision(MeshData coarse,
                unsigned int n,
                const std::vector<meshes::Attractor> &attractors,
                const meshes::Part &part = {});

    MeshData mesh;
    std::vector<Coordinates> uniform_vertices;
  };
} // namespace quasi::internal
