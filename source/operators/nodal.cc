#include <quasi/operators/nodal.h>

#include "operators/plan.h"

namespace quasi::internal
{
  std::unique_ptr<Method>
  prepare_nodal(const Setup &setup)
  {
    const Space &space = setup.space;
    PlanBuilder plan(setup);
    std::vector<bool> done(space.n_dofs);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
        if (const unsigned int dof = space.cell_dofs[cell][node]; !done[dof])
          {
            done[dof] = true;
            plan.add(dof, plan.projection(
                            cell, Region::spanned_by(0, {space.elements[cell]->nodes[node]})));
          }
    return plan.finish();
  }
} // namespace quasi::internal
