#pragma once

#include "tools/meshes/subdivision.h"

namespace quasi::internal
{
  struct ConeExponent
  {
    double value;
    double uncertainty;
  };

  /**
   * The least lambda > 0 for which a harmonic function in a cone grows like rho^lambda.
   *
   * The triangles of @p section, seen from the origin, fill the cone. Its boundary lines with id 1
   * have Dirichlet conditions, and the others Neumann's. The eigenvalue comes from linear elements
   * on about @p n_triangles, which are graded towards the @p corners, and from extrapolation.
   */
  ConeExponent
  cone_exponent(const MeshData &section,
                const std::vector<meshes::Attractor> &corners,
                double n_triangles);
} // namespace quasi::internal
