#include <quasi/operators/l2_projection.h>

#include "core/operators/registration.h"
#include "core/plan/mass_matrix.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  Method
  prepare_l2_projection(const Setup &setup)
  {
    return prepared_together(setup, [&] {
      Method method = PlanBuilder(setup).finish_sum(LocalFunctionals::Kind::load);
      method.mass = std::make_shared<MassMatrix>(setup);
      return method;
    });
  }

  void
  register_l2_projection(OperatorRegistry &registry)
  {
    registry.add<L2Projection>("l2-projection", "the global projection").p_optimal_in_l2 = true;
    registry.allow_surfaces(prepare_l2_projection);
  }
} // namespace quasi::internal
