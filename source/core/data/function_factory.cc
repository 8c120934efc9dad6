#include "core/data/function_factory.h"

#include "core/base/function_caller.h"
#include "core/integration/adaptive_rule.h"
#include "core/integration/graded_rule.h"

namespace quasi::internal
{
  namespace
  {
    /// What a PartOfFunction passes on from its function.
    struct ThreadSafety
    {
      bool is_thread_safe;
    };

    template <int dim, typename Number>
    class PartOfFunction final : public Function<dim>, public ThreadSafety
    {
    public:
      PartOfFunction(const Function<dim, Number> &function, const Part part)
        : Function<dim>(function.n_components)
        , ThreadSafety{FunctionCaller<dim, Number>(function).is_thread_safe()}
        , part(part)
      {
        for (unsigned int component = 0; component < function.n_components; ++component)
          callers.emplace_back(function, component);
      }

      void
      value_list(const std::vector<Point<dim>> &points,
                 std::vector<double> &values,
                 const unsigned int component) const override
      {
        std::vector<Number> numbers(points.size());
        callers[component].require_values();
        callers[component].values(points, numbers);
        std::transform(numbers.begin(), numbers.end(), values.begin(),
                       [this](const Number &number) { return part_of(number, part); });
      }

    private:
      std::vector<FunctionCaller<dim, Number>> callers;
      Part part;
    };

    template <int dim>
    class BatchedFunction final : public Function<dim>
    {
    public:
      BatchedFunction(typename Data<dim>::BatchFunction function, const unsigned int n_components)
        : Function<dim>(n_components)
        , function(std::move(function))
      {
      }

      void
      vector_values(const std::vector<Point<dim>> &points,
                    std::vector<std::vector<double>> &values) const override
      {
        const unsigned int n = this->n_components;
        std::vector<double> interleaved;
        std::vector<double> &all = n == 1 ? values[0] : interleaved;
        all.assign(n * points.size(), std::nan(""));
        function(make_array_view(points), make_array_view(all));
        for (unsigned int c = 0; c < n && n > 1; ++c)
          for (std::size_t i = 0; i < points.size(); ++i)
            values[c][i] = all[i * n + c];
      }

    private:
      typename Data<dim>::BatchFunction function;
    };

    template <int dim>
    class FunctionFactory final : public EvaluatorFactory
    {
    public:
      FunctionFactory(std::shared_ptr<const Function<dim>> function, const double tolerance)
        : function(std::move(function))
        , tolerance(tolerance)
      {
      }

      unsigned int
      n_components() const override
      {
        return function->n_components;
      }

      std::unique_ptr<Evaluator>
      make_evaluator(const Target &target, const unsigned int component) const override
      {
        std::unique_ptr<FunctionEvaluator> result =
          function_evaluator(*function, target.declared, component, target.inner_traces);
        if (const auto *safety = dynamic_cast<const ThreadSafety *>(function.get()))
          result->is_thread_safe = safety->is_thread_safe;
        if (tolerance > 0.)
          result->chooser = std::make_unique<AdaptiveRules>(
            [evaluator = FunctionCaller<dim>(*function, component)](const Coordinates &point) {
              return evaluator.value(unpad<dim>(point));
            },
            tolerance);
        else if (target.has_plain_rule)
          result->chooser = std::make_unique<GradedRules>(result->singular_sets);
        return result;
      }

    private:
      std::shared_ptr<const Function<dim>> function;
      double tolerance;
    };
  } // namespace

  template <int dim>
  std::shared_ptr<const EvaluatorFactory>
  function_factory(std::shared_ptr<const Function<dim>> function, const double tolerance)
  {
    return std::make_shared<FunctionFactory<dim>>(std::move(function), tolerance);
  }

  template <int dim>
  std::shared_ptr<const Function<dim>>
  batched_function(typename Data<dim>::BatchFunction function, const unsigned int n_components)
  {
    return std::make_shared<BatchedFunction<dim>>(std::move(function), n_components);
  }

  template <int dim, typename Number>
  std::shared_ptr<const Function<dim>>
  part_of_function(const Function<dim, Number> &function, const Part part)
  {
    return std::make_shared<PartOfFunction<dim, Number>>(function, part);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::shared_ptr<const EvaluatorFactory> function_factory(                               \
    std::shared_ptr<const Function<(dim)>>, double);                                               \
  template std::shared_ptr<const Function<(dim)>> batched_function<dim>(Data<dim>::BatchFunction,  \
                                                                        unsigned int);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE

#define QUASI_INSTANTIATE(dim, Number)                                                             \
  template std::shared_ptr<const Function<(dim)>> part_of_function(const Function<dim, Number> &,  \
                                                                   Part);
  QUASI_FOR_OTHER_NUMBERS(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
