#include <quasi/operators/oswald.h>

#include "operators/plan.h"

namespace quasi::internal
{
  std::unique_ptr<Method>
  prepare_oswald(const Setup &setup)
  {
    const Space &space = setup.space;
    std::vector<double> order(space.n_cells());
    std::vector<unsigned int> chosen(space.n_dofs, invalid);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      {
        order[cell] = sweep_order(space.geometry->centre(cell));
        for (const unsigned int dof : space.cell_dofs[cell])
          if (chosen[dof] == invalid || order[cell] < order[chosen[dof]])
            chosen[dof] = cell;
      }

    PlanBuilder plan(setup);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
        if (const unsigned int dof = space.cell_dofs[cell][node]; chosen[dof] == cell)
          plan.add(dof, plan.projection(cell) + node);
    return plan.finish();
  }
} // namespace quasi::internal
