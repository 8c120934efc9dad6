#pragma once

#include <deal.II/base/quadrature.h>

#include <vector>

namespace quasi
{
  /**
   * The nodes of an embedded hierarchical nodal basis: a rule on [0,1] whose Lagrange basis has the
   * degree k, and among its points those of a rule for a lower degree K. The element is
   * `FE_DGQArbitraryNodes<dim>(nodes.quadrature)`. See Angermann and Henke, "Interpolation,
   * Projection and Hierarchical Bases in Discontinuous Galerkin Methods", section 5.
   */
  struct EmbeddedNodes
  {
    /// Gauss-Lobatto points of degree @p k, up to 64. K is 1, or 2 if k is even.
    static EmbeddedNodes
    gauss_lobatto(unsigned int coarse_degree, unsigned int k);

    /// The K + 1 Gauss points with Kronrod's K + 2 between them, so k = 2K + 2. K is up to 31.
    static EmbeddedNodes
    gauss_kronrod(unsigned int coarse_degree);

    /// With ascending points.
    dealii::Quadrature<1> quadrature;
    /// The numbers of the K + 1 embedded points.
    std::vector<unsigned int> coarse;
  };
} // namespace quasi
