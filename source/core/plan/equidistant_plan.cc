#include "core/plan/equidistant_plan.h"

namespace quasi::internal
{
  namespace
  {
    /// Collective. The equidistant_space(), which lists the ghost cells and their faces too.
    std::optional<ComponentDoFs>
    lattice_with_ghosts(const ComponentDoFs &space)
    {
      std::optional<ComponentDoFs> lattice = equidistant_space(space);
      if (!lattice)
        return lattice;
      lattice->cells = select_indices(
        space.n_cells(), [&](const std::size_t cell) { return space.elements[cell] != nullptr; });
      lattice->boundary.insert(lattice->boundary.end(), space.ghost_boundary.begin(),
                               space.ghost_boundary.end());
      lattice->ghost_boundary.clear();
      return lattice;
    }
  } // namespace

  EquidistantPlan::EquidistantPlan(const Setup &own_setup)
    : lattice(lattice_with_ghosts(own_setup.space))
    , setup{lattice ? *lattice : own_setup.space, own_setup}
  {
    if (!lattice)
      return;
    to_own_nodes = change_of_basis(*lattice, own_setup.space);
    is_needed.resize(lattice->n_dofs);
    for (std::size_t dof = 0; dof < to_own_nodes.size(); ++dof)
      for (const auto &[node, value] : to_own_nodes[dof])
        is_needed[node] = true;
  }

  Method
  EquidistantPlan::finish(const RowWriter::Rule &rule) const
  {
    PlanBuilder builder(setup);
    if (!lattice)
      return builder.finish_rows(rule);
    const WeightRows functionals =
      builder.write_rows(lattice->n_dofs, [this, rule](const unsigned int dof, RowWriter &row) {
        if (is_needed[dof])
          rule(dof, row);
      });

    // Many coefficients read one functional, so each functional becomes one local value first.
    std::vector<unsigned int> local_indices(lattice->n_dofs, invalid);
    for (unsigned int node = 0; node < local_indices.size(); ++node)
      if (const unsigned int first = functionals.starts[node],
          n_terms = functionals.starts[node + 1] - first;
          n_terms > 0)
        {
          const unsigned int *inputs = &functionals.local_indices[first];
          local_indices[node] =
            functionals.weights.empty() ?
              *inputs :
              builder.multiply(share(Dense(1, n_terms, &functionals.weights[first])),
                               LocalIndices(inputs, inputs + n_terms))[0];
        }
    for (unsigned int dof = 0; dof < to_own_nodes.size(); ++dof)
      for (const auto &[node, value] : to_own_nodes[dof])
        if (local_indices[node] != invalid)
          builder.add(dof, local_indices[node], value);
    return builder.finish();
  }
} // namespace quasi::internal
