#include <quasi/operators/ern_guermond.h>

#include "operators/plan.h"

namespace quasi::internal
{
  std::unique_ptr<Method>
  prepare_ern_guermond(const Setup &setup)
  {
    const Space &space = setup.space;
    std::vector<unsigned int> n_cells(space.n_dofs);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (const unsigned int dof : space.cell_dofs[cell])
        ++n_cells[dof];

    PlanBuilder plan(setup);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      {
        unsigned int slot = plan.projection(cell);
        for (const unsigned int dof : space.cell_dofs[cell])
          plan.add(dof, slot++, 1. / n_cells[dof]);
      }
    return plan.finish();
  }
} // namespace quasi::internal
