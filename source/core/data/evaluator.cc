#include "core/data/evaluator.h"

#include <quasi/internal/overrides.h>

#include <quasi/data/rough_function.h>
#include <quasi/internal/analyzed_function.h>

#include "core/base/function_caller.h"
#include "core/kernels/pointwise.h"

namespace quasi::internal
{
  namespace
  {
    /// Moves @p point a little towards @p inside: far enough that rounding cannot undo the move.
    Coordinates
    nudged(const Coordinates &point, const Coordinates &inside)
    {
      const Direction way = inside - point;
      double share = 1e-14;
      for (unsigned int d = 0; d < 3; ++d)
        if (way[d] != 0.)
          share = std::max(share, std::min(1e-9, 1e-14 * std::abs(point[d] / way[d])));
      return point + share * way;
    }

    template <int dim>
    class FunctionComponent final : public FunctionEvaluator
    {
    public:
      FunctionComponent(const Function<dim> &function,
                        const SingularSets &declared,
                        const unsigned int component,
                        const bool inner_traces)
        : caller(function, component)
        , rough(dynamic_cast<const RoughFunction<dim> *>(&function))
        , inner_traces(inner_traces)
      {
        is_thread_safe = caller.is_thread_safe();
        singular_sets = declared;
        if (rough != nullptr)
          append(singular_sets, rough->singularities());
        std::copy_if(singular_sets.begin(), singular_sets.end(), std::back_inserter(jumps),
                     [](const SingularSet &set) { return set.is_jump; });
        if (const auto *formula = dynamic_cast<const AnalyzedFunction *>(&function))
          {
            rough_places = formula->rough_places();
            is_formula = true;
            is_fully_declared = formula->is_fully_declared();
          }
        chooser = make_quadrature_chooser(rough_places, singular_sets);
      }

      void
      sample(Batch &batch, Block &values) const override
      {
        std::vector<Point<dim>> moved;
        const std::vector<Point<dim>> &points = points_of(batch, moved);
        values.resize(points.size());
        caller.require_values();
        if (moved.empty() && caller.computes_all_components())
          {
            if (batch.shared.source != &caller.function)
              caller.all_values(points, batch.shared.components);
            batch.shared.source = &caller.function;
            values = batch.shared.components[caller.component];
          }
        else
          caller.values(points, values);
        skip_hits(batch, values);
      }

      void
      sample(Batch &batch, Block &values, Components &gradients) const override
      {
        std::vector<Point<dim>> moved;
        const std::vector<Point<dim>> &points = points_of(batch, moved);
        values.resize(points.size());
        std::vector<Tensor<1, dim>> vectors(points.size());
        if (rough != nullptr && overrides(*rough, &RoughFunction<dim>::value_and_gradient_list))
          rough->value_and_gradient_list(points, values, vectors);
        else
          {
            caller.values(points, values);
            caller.gradients(points, vectors);
          }
        kernels::deinterleave(dim, points.size(), &vectors[0][0],
                              outputs_of(gradients, dim, points.size()));
        skip_hits(batch, values);
        for (unsigned int d = 0; d < dim; ++d)
          skip_hits(batch, gradients[d]);
      }

    private:
      /// Rounding can put a point of an unresolved part onto the pole of a formula. It counts as 0.
      void
      skip_hits(const Batch &batch, Block &values) const
      {
        if (rough_places && !batch.rule().resolved)
          std::replace_if(
            values.begin(), values.end(), [](const double value) { return !std::isfinite(value); },
            0.);
      }

      /// The batch's own points, or @p moved if traces need others.
      const std::vector<Point<dim>> &
      points_of(const Batch &batch, std::vector<Point<dim>> &moved) const
      {
        if (!batch.rule().has_traces || (rough == nullptr && jumps.empty() && !inner_traces))
          return batch.points<dim>();
        moved = batch.points<dim>();
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
          {
            const Coordinates inside = batch.geometry.centre(batch.cells[lane]);
            for (std::size_t i = lane; i < moved.size(); i += batch.n_lanes())
              {
                if (inner_traces)
                  moved[i] = unpad<dim>(nudged(pad(moved[i]), inside));
                for (const SingularSet &jump : jumps)
                  moved[i] = unpad<dim>(off_the_jump(jump, pad(moved[i]), inside));
                if (rough != nullptr)
                  moved[i] = rough->trace_point(moved[i], unpad<dim>(inside));
              }
          }
        return moved;
      }

      /// Moves a point that lies on a jump, up to rounding, to the side of @p inside.
      static Coordinates
      off_the_jump(const SingularSet &jump, const Coordinates &point, const Coordinates &inside)
      {
        const double side = jump.offset(inside)[0];
        const double margin = 16. * (jump.rounding(point) + jump.rounding(inside));
        return std::abs(jump.offset(point)[0]) <= margin && std::abs(side) > 4. * margin ?
                 point + (2. * margin / std::abs(side)) * (inside - point) :
                 point;
      }

      FunctionCaller<dim> caller;
      const RoughFunction<dim> *rough;
      bool inner_traces;
      SingularSets jumps;
    };
  } // namespace

  void
  Evaluator::widen_ranges(Batch &batch, std::vector<ValueRange> &ranges) const
  {
    Block &values = batch.scratch[0];
    sample(batch, values);
    for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
      for (std::size_t i = lane; i < values.size(); i += batch.n_lanes())
        if (std::isfinite(values[i]))
          widen(ranges[batch.positions[lane]], {values[i], values[i]});
  }

  void
  require_finite(const Batch &batch, const Block &values, const char *what)
  {
    if (kernels::all_finite(values.size(), values.data()))
      return;
    const auto first = std::find_if(values.begin(), values.end(),
                                    [](const double value) { return !std::isfinite(value); });
    throw_error(ExcNonFiniteValue(
      text(what, std::isnan(*first) ? " is not a number at " : " is infinite at ",
           describe(batch.point(first - values.begin()), batch.geometry.dimension), ".")));
  }

  void
  FunctionEvaluator::sample_finite(Batch &batch, Block &values, Components *gradients) const
  {
    gradients != nullptr ? sample(batch, values, *gradients) : sample(batch, values);
    require_finite(batch, values);
    for (unsigned int d = 0; gradients != nullptr && d < batch.geometry.dimension; ++d)
      require_finite(batch, (*gradients)[d], "The gradient of the function");
  }

  template <int dim>
  std::unique_ptr<FunctionEvaluator>
  function_evaluator(const Function<dim> &function,
                     const SingularSets &declared,
                     const unsigned int component,
                     const bool inner_traces)
  {
    return std::make_unique<FunctionComponent<dim>>(function, declared, component, inner_traces);
  }

  template std::unique_ptr<FunctionEvaluator>
  function_evaluator(const Function<1> &, const SingularSets &, unsigned int, bool);
  template std::unique_ptr<FunctionEvaluator>
  function_evaluator(const Function<2> &, const SingularSets &, unsigned int, bool);
  template std::unique_ptr<FunctionEvaluator>
  function_evaluator(const Function<3> &, const SingularSets &, unsigned int, bool);
} // namespace quasi::internal
