#include <quasi/operators/weighted_mean.h>

#include "core/operators/registration.h"
#include "core/plan/plan_builder.h"

namespace quasi::internal
{
  namespace
  {
    class One final : public Evaluator
    {
    public:
      void
      sample(Batch &batch, Block &values) const override
      {
        values.assign(batch.size(), 1.);
      }
    };
  } // namespace

  Method
  prepare_weighted_mean(const Setup &setup)
  {
    return prepared_together(setup, [&] {
      for (const unsigned int cell : setup.space.cells)
        AssertThrow(
          setup.space.elements[cell]->degree == 1,
          ExcInvalidInput(text("weighted-mean is defined for degree 1 only, not for degree ",
                               setup.space.elements[cell]->degree, ".")));

      std::vector<double> integrals(setup.space.n_owned);
      PlanBuilder(setup).finish_sum(LocalFunctionals::Kind::load).plan->apply(One(), integrals);
      std::vector<double> factors = integrals;
      for (double &factor : factors)
        factor = factor != 0. ? 1. / factor : 0.;
      Method method = PlanBuilder(setup).finish_sum(LocalFunctionals::Kind::load, factors);
      method.basis_integrals = std::move(integrals);
      return method;
    });
  }

  void
  register_weighted_mean(OperatorRegistry &registry)
  {
    OperatorInfo &info =
      registry.add<WeightedMean>("weighted-mean", "mean weighted by the hat function");
    info.reproduced_degree = reproduces::constants;
    info.max_degree = 1;
    registry.allow_surfaces(prepare_weighted_mean);
  }
} // namespace quasi::internal
