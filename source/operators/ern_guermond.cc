#include <quasi/operators/ern_guermond.h>

#include "operators/plan_builder.h"

namespace quasi::internal
{
  Method
  prepare_ern_guermond(const Setup &setup)
  {
    return prepared_together(setup, [&] {
      return PlanBuilder(setup).finish_cellwise(
        Probe::Kind::projection,
        [](unsigned int /*dof*/, const unsigned int n_cells) { return 1. / n_cells; });
    });
  }
} // namespace quasi::internal
