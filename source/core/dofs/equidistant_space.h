#pragma once

#include "core/dofs/component_dofs.h"

#include <optional>

namespace quasi::internal
{
  /**
   * Collective. The same space with equidistant nodes, which have the numbers of the space's own.
   * It is empty unless some simplex or wedge has a degree above 2. There, only equidistant nodes
   * lie on lines parallel to the edges.
   */
  std::optional<ComponentDoFs>
  equidistant_space(const ComponentDoFs &space);

  /// For each owned DoF j of a space, the pairs of i and phi_i(X_j), where phi_i is the basis of
  /// the same space with other nodes.
  using ChangeOfBasis = CompressedRows<std::pair<unsigned int, double>>;

  ChangeOfBasis
  change_of_basis(const ComponentDoFs &from, const ComponentDoFs &to);

  /// Collective. The owned coefficients after a change_of_basis(). NaN spreads to the coefficients
  /// that depend on it.
  std::vector<double>
  with_nodes_of(const ComponentDoFs &to, const ComponentDoFs &from, std::vector<double> values);
} // namespace quasi::internal
