#pragma once

#include "app/poisson/exact_solution.h"

namespace quasi::app
{
  /// Problem/Dirichlet values and Problem/Neumann values, for each boundary id that has a formula.
  template <int dim>
  struct BoundaryData
  {
    /// Throws BadInput.
    BoundaryData(const MeshFamily &meshes, const ExactSolution<dim> &exact_solution);

    struct Entry
    {
      ExpressionFunction<dim> formula;
      const KeyBase &key;
    };

    std::map<types::boundary_id, Entry> entries;

    /// Whether some Dirichlet values are not zero, whether some are not constant, and whether some
    /// Neumann values are not zero.
    bool has_dirichlet_values = false;
    bool has_varying_dirichlet_values = false;
    bool has_neumann_values = false;

    /// Whether a key gives formulas for named boundaries.
    bool is_piecewise = false;

    /// A vertex at which the Dirichlet values of two boundaries differ.
    std::optional<Coordinates> jump;
  };

  /// The value of a @p formula, if it has no variables.
  std::optional<double>
  constant_value(const std::string &formula, const Settings &settings);
} // namespace quasi::app
