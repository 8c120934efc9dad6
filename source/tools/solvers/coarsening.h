#pragma once

#include "tools/solvers/prolongation.h"

namespace quasi::internal
{
  /**
   * Collective. Smoothed aggregation (Vanek, Mandel and Brezina, "Algebraic multigrid by smoothed
   * aggregation for second and fourth order elliptic problems", Computing, 1996), in which an
   * unknown is strongly connected to its nearest neighbours. So stretched cells are merged along
   * their short sides only. The entries of the matrix cannot show those sides: on a stretched
   * hexahedron all of them are large.
   *
   * Nodes of any degree are merged in this way. The space of degree 1 would be a cheaper first
   * level, but it lacks the functions of high degree along the long sides.
   */
  Prolongation
  geometric_coarsening(const SymmetricMatrix &matrix);
} // namespace quasi::internal
