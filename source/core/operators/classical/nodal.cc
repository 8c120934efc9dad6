#include <quasi/operators/nodal.h>

#include "core/operators/registration.h"
#include "core/plan/equidistant_plan.h"
#include "core/plan/patches.h"

namespace quasi::internal
{
  Method
  prepare_nodal(const Setup &setup)
  {
    const EquidistantPlan plan(setup);
    return prepared_together(setup, [&] {
      const UnsetVector<CellNode> chosen = first_cells(plan.setup.space);
      return plan.finish([&](const unsigned int dof, RowWriter &row) {
        if (const auto [cell, node] = chosen[dof]; cell != invalid)
          row.add(row.node_value(cell, node), 0);
      });
    });
  }

  void
  register_nodal(OperatorRegistry &registry)
  {
    registry.add<Nodal>("nodal", "the value at each node").sampling =
      OperatorInfo::Sampling::points;
    registry.allow_surfaces(prepare_nodal);
  }
} // namespace quasi::internal
