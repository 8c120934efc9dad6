#include "tools/assembly/coefficient_samples.h"

#include "tools/expressions/features.h"

namespace quasi::internal
{
  template <int dim>
  Coefficient::Coefficient(const ExpressionFunction<dim> &formula,
                           const std::vector<Singularity<dim>> &singularities,
                           InputErrorHandler fail,
                           const bool inner_traces)
    : fail(std::move(fail))
  {
    struct Storage
    {
      ExpressionFunction<dim> formula;
      std::unique_ptr<FunctionEvaluator> evaluator;
    };
    const auto storage = std::make_shared<Storage>(Storage{formula, nullptr});
    storage->evaluator =
      function_evaluator(storage->formula, sets_of(singularities), 0, inner_traces);
    source = {storage, storage->evaluator.get()};
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template Coefficient::Coefficient(const ExpressionFunction<dim> &,                               \
                                    const std::vector<Singularity<(dim)>> &, InputErrorHandler,    \
                                    bool);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE

  void
  sample(const Coefficient &function, Batch &batch, Block &values, Components *gradients)
  {
    try
      {
        function.source->sample_finite(batch, values, gradients);
      }
    catch (const ExcNonFiniteValue &error)
      {
        function.fail(message_of(error) + " It must be finite inside the domain.");
      }
  }

  void
  sample_reaction(const Coefficient &reaction, Batch &batch, Block &values)
  {
    if (!reaction)
      return values.assign(batch.size(), 0.);
    sample(reaction, batch, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (values[i] < 0.)
        reaction.fail(text("This is ", values[i], " at ",
                           describe(batch.point(i), batch.geometry.dimension),
                           ". CG needs it to be nowhere negative."));
  }

  void
  sample_diffusion(const Coefficient &diffusion, Batch &batch, Block &values)
  {
    if (!diffusion)
      return values.assign(batch.size(), 1.);
    sample(diffusion, batch, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      {
        if (!diffusion.cell_factors.empty())
          values[i] *= diffusion.cell_factors[batch.cells[i % batch.n_lanes()]];
        if (values[i] <= 0.)
          diffusion.fail(text("This is ", values[i], " at ",
                              describe(batch.point(i), batch.geometry.dimension),
                              ". It must be positive everywhere."));
      }
  }

  std::shared_ptr<const RoughPlaces>
  rough_places_of(const std::vector<const Coefficient *> &data)
  {
    std::vector<std::shared_ptr<const expression::Features>> features;
    for (const Coefficient *function : data)
      if (*function)
        features.push_back(
          std::static_pointer_cast<const expression::Features>(function->source->rough_places));
    return expression::Features::merged(features);
  }

  std::unique_ptr<const QuadratureChooser>
  chooser_for(const std::vector<const Coefficient *> &data)
  {
    SingularSets sets;
    // The sets of a function without features must be graded, even beside other formulas.
    SingularSets other_sets;
    for (const Coefficient *function : data)
      if (*function)
        {
          SingularSets &list = function->source->is_fully_declared ? other_sets : sets;
          for (const SingularSet &set : function->source->singular_sets)
            if (std::find(list.begin(), list.end(), set) == list.end())
              list.push_back(set);
        }
    for (const SingularSet &set : other_sets)
      sets.erase(std::remove(sets.begin(), sets.end(), set), sets.end());
    return make_quadrature_chooser(rough_places_of(data), sets, other_sets);
  }
} // namespace quasi::internal
