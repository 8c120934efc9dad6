#include <quasi/operators/scott_zhang.h>

#include "core/operators/registration.h"
#include "core/plan/faces.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  Method
  prepare_scott_zhang(const Setup &setup)
  {
    return prepared_together(setup, [&] {
      const UnsetVector<FaceChoice> choices = choose_faces(setup);
      return PlanBuilder(setup).finish_rows([&](const unsigned int dof, RowWriter &row) {
        if (const FaceChoice &choice = choices[dof]; choice.cell != invalid)
          row.add(choice.preference == FaceChoice::inside_cell ?
                    row.projection(choice.cell) :
                    row.projection(choice.cell, choice.face),
                  choice.node);
      });
    });
  }

  void
  register_scott_zhang(OperatorRegistry &registry)
  {
    registry.add<ScottZhang>("scott-zhang", "projection on one face").sampling =
      OperatorInfo::Sampling::faces;
    registry.allow_surfaces(prepare_scott_zhang);
  }
} // namespace quasi::internal
