#include <quasi/operators/oswald.h>

#include "core/operators/registration.h"
#include "core/plan/patches.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  Method
  prepare_oswald(const Setup &setup)
  {
    return prepared_together(setup, [&] {
      const UnsetVector<CellNode> chosen = first_cells(setup.space);
      return PlanBuilder(setup).finish_rows([&](const unsigned int dof, RowWriter &row) {
        if (const auto [cell, node] = chosen[dof]; cell != invalid)
          row.add(row.projection(cell), node);
      });
    });
  }

  void
  register_oswald(OperatorRegistry &registry)
  {
    registry.add<Oswald>("oswald", "projection on one cell");
    registry.allow_surfaces(prepare_oswald);
  }
} // namespace quasi::internal
