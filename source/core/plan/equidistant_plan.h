#pragma once

#include "core/dofs/equidistant_space.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  /**
   * Makes the Plan of operators that are defined by their values at equidistant nodes.
   *
   * Above degree 2, only equidistant nodes of a simplex lie on lines parallel to its edges, and
   * without that the error on a stretched cell grows with the aspect ratio. So on a mesh with
   * simplices or wedges, an operator states its functionals N_i for the equidistant nodes, and
   * finish() makes the coefficients at the element's own nodes X_j of them:
   *
   *   (Q u)(X_j) = sum_i N_i(u) phi_i(X_j),
   *
   * where phi_i is the equidistant Lagrange basis. Both sets of nodes have the same numbers. On a
   * mesh of hypercubes the element's own nodes lie on such lines, and are kept.
   */
  class EquidistantPlan
  {
  public:
    /// Collective.
    explicit EquidistantPlan(const Setup &own_setup);

    EquidistantPlan(const EquidistantPlan &) = delete;
    EquidistantPlan &
    operator=(const EquidistantPlan &) = delete;

    /// Whether an owned coefficient depends on the functional of this node, which may be a ghost.
    bool
    needs(const unsigned int dof) const
    {
      return lattice ? is_needed[dof] : setup.space.owns(dof);
    }

    /// The @p rule writes the functional of each node that the plan needs().
    Method
    finish(const RowWriter::Rule &rule) const;

  private:
    /// The space with equidistant nodes, unless it is the operator's own.
    std::optional<ComponentDoFs> lattice;

  public:
    /// Its space has the nodes of the functionals, and lists all cells and boundary faces at the
    /// nodes that needs() names.
    const Setup setup;

  private:
    ChangeOfBasis to_own_nodes;
    std::vector<bool> is_needed;
  };
} // namespace quasi::internal
