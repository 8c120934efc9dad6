#pragma once

#include "core/linear_algebra/constraints.h"
#include "tools/solvers/prolongation.h"

// The two ways in which the Multigrid finds its next level. Both are collective.
namespace quasi::internal
{
  /**
   * From the functions of degree 1 into the @p space. The unknowns that are not free have a flag
   * in @p is_bound, and the @p constraints give the values at hanging vertices.
   */
  Prolongation
  polynomial_coarsening(const SymmetricMatrix &matrix,
                        const ComponentDoFs &space,
                        const Constraints &constraints,
                        const std::vector<std::uint8_t> &is_bound);

  /**
   * Smoothed aggregation (Vanek, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation
   * for second and fourth order elliptic problems", Computing, 1996), in which an unknown is
   * strongly connected to its nearest neighbours. So stretched cells are merged along their short
   * sides only. The entries of the matrix cannot show those sides: on a stretched hexahedron all of
   * them are large.
   */
  Prolongation
  geometric_coarsening(const SymmetricMatrix &matrix);
} // namespace quasi::internal
