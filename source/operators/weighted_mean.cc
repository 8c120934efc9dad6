#include <quasi/operators/weighted_mean.h>

#include "operators/plan.h"

namespace quasi::internal
{
  namespace
  {
    class One final : public Source
    {
    public:
      void
      sample(const Batch &batch,
             Block &values,
             std::vector<Direction> * /*gradients*/) const override
      {
        values.assign(batch.size(), 1.);
      }
    };
  } // namespace

  std::unique_ptr<Method>
  prepare_weighted_mean(const Setup &setup)
  {
    for (const LagrangeSpace *element : setup.space.elements)
      AssertThrow(
        element->degree == 1,
        ExcInvalidInput(text("weighted-mean is defined for degree 1 only, not for degree ",
                             element->degree, ".")));

    Vector<double> scale(setup.space.n_dofs);
    scale = 1.;
    scale = load_plan(setup, scale)->apply(One());
    for (double &entry : scale)
      entry = 1. / entry;
    return load_plan(setup, scale);
  }
} // namespace quasi::internal
