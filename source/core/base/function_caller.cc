#include "core/base/function_caller.h"

#include <quasi/internal/overrides.h>

#include "core/base/vector_types.h"

#include <deal.II/numerics/fe_field_function.h>

#include <utility>

namespace quasi::internal
{
  namespace
  {
    /// Function::value_list(), in a loop that costs half as much as deal.II's.
    template <int dim, typename Number>
    void
    call_at_points(const Function<dim, Number> &function,
                   const unsigned int component,
                   const Point<dim> *points,
                   const std::size_t n_points,
                   Number *values)
    {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < n_points; ++i)
        values[i] = function.value(points[i], component);
    }
  } // namespace

  template <int dim, typename Number>
  FunctionCaller<dim, Number>::FunctionCaller(const Function<dim, Number> &function,
                                              const unsigned int component)
    : function(function)
    , component(component)
    , has_point_value(overrides(function, &Function<dim, Number>::value))
  {
    using Base = Function<dim, Number>;
    const auto has = [&](const auto... members) { return (overrides(function, members) || ...); };
    for_values =
      choose(has(&Base::value, &Base::value_list),
             has(&Base::vector_value, &Base::vector_value_list), has(&Base::vector_values));
    if (function.n_components > 1 &&
        dynamic_cast<const PrefersAllComponents *>(&function) != nullptr)
      for_values = Call::vector_values;
    has_only_point_value = for_values == Call::value_list && !has(&Base::value_list);
    for_gradients = choose(has(&Base::gradient, &Base::gradient_list),
                           has(&Base::vector_gradient, &Base::vector_gradient_list),
                           has(&Base::vector_gradients));
  }

  template <int dim, typename Number>
  typename FunctionCaller<dim, Number>::Call
  FunctionCaller<dim, Number>::choose(const bool by_component,
                                      const bool by_point,
                                      const bool transposed) const
  {
    // As in VectorTools, a function of several components is asked for all of them if it can be.
    if (by_point && (function.n_components > 1 || !by_component))
      return Call::vector_value_list;
    if (by_component)
      return Call::value_list;
    return transposed ? Call::vector_values : Call::none;
  }

  template <int dim, typename Number>
  void
  FunctionCaller<dim, Number>::require_values() const
  {
    AssertThrow(for_values != Call::none,
                ExcInvalidInput("The function has no values. Override value(), value_list(), "
                                "vector_value() or vector_value_list(), and mark it 'override' so "
                                "that the compiler checks the signature."));
  }

  template <int dim, typename Number>
  Number
  FunctionCaller<dim, Number>::value(const Point<dim> &point) const
  {
    if (for_values == Call::value_list && has_point_value)
      return function.value(point, component);
    require_values();
    std::vector<Number> result(1);
    values({point}, result);
    return result[0];
  }

  template <int dim, typename Number>
  void
  FunctionCaller<dim, Number>::values(const std::vector<Point<dim>> &points,
                                      std::vector<Number> &result) const
  {
    if (has_only_point_value)
      return call_at_points(function, component, points.data(), points.size(), result.data());
    if (for_values == Call::value_list)
      return function.value_list(points, result, component);
    std::vector<std::vector<Number>> all;
    all_values(points, all);
    result.swap(all[component]);
  }

  template <int dim, typename Number>
  void
  FunctionCaller<dim, Number>::all_values(const std::vector<Point<dim>> &points,
                                          std::vector<std::vector<Number>> &result) const
  {
    const unsigned int n_components = function.n_components;
    result.resize(n_components);
    for (std::vector<Number> &of_component : result)
      if (for_values == Call::vector_value_list)
        of_component.resize(points.size());
      else
        of_component.assign(points.size(), Number());
    if (for_values == Call::vector_values)
      function.vector_values(points, result);
    if (for_values != Call::vector_value_list)
      return;

    // Making a Vector costs more than most functions do, so they serve several calls, and are left
    // as zeros. This call takes them away, since the function may itself come here.
    thread_local std::vector<Vector<Number>> spare;
    std::vector<Vector<Number>> all = std::exchange(spare, {});
    all.resize(points.size());
    for (Vector<Number> &one : all)
      if (one.end() != one.begin() + n_components)
        one.reinit(n_components);
    function.vector_value_list(points, all);
    for (unsigned int c = 0; c < n_components; ++c)
      for (std::size_t i = 0; i < points.size(); ++i)
        result[c][i] = std::exchange(all[i][c], Number());
    spare = std::move(all);
  }

  template <int dim, typename Number>
  void
  FunctionCaller<dim, Number>::gradients(const std::vector<Point<dim>> &points,
                                         std::vector<Tensor<1, dim, Number>> &result) const
  {
    using Gradients = std::vector<Tensor<1, dim, Number>>;
    if (for_gradients == Call::value_list)
      function.gradient_list(points, result, component);
    else if (for_gradients == Call::vector_value_list)
      {
        std::vector<Gradients> all(points.size(), Gradients(function.n_components));
        function.vector_gradient_list(points, all);
        for (std::size_t i = 0; i < points.size(); ++i)
          result[i] = all[i][component];
      }
    else
      {
        std::vector<Gradients> all(function.n_components, Gradients(points.size()));
        if (for_gradients == Call::vector_values)
          function.vector_gradients(points, all);
        result = all[component];
      }
  }

  template <int dim, typename Number>
  bool
  FunctionCaller<dim, Number>::is_thread_safe() const
  {
    // An FEFieldFunction fills its GridTools::Cache on demand, without a lock.
    bool is_field = false;
    for_each_vector_type<Number>([&](const auto *vector) {
      using Field = Functions::FEFieldFunction<dim, VectorOf<decltype(vector)>>;
      is_field = is_field || dynamic_cast<const Field *>(&function) != nullptr;
    });
    return !is_field;
  }

#define QUASI_INSTANTIATE(dim, Number) template class FunctionCaller<dim, Number>;
  QUASI_FOR_DIMENSIONS(QUASI_INSTANTIATE, double)
#undef QUASI_INSTANTIATE

  // Other numbers are only data, of which no gradient is needed.
#define QUASI_INSTANTIATE(dim, Number)                                                             \
  template FunctionCaller<dim, Number>::FunctionCaller(const Function<dim, Number> &,              \
                                                       unsigned int);                              \
  template void FunctionCaller<dim, Number>::require_values() const;                               \
  template void FunctionCaller<dim, Number>::values(const std::vector<Point<(dim)>> &,             \
                                                    std::vector<Number> &) const;                  \
  template bool FunctionCaller<dim, Number>::is_thread_safe() const;
  QUASI_FOR_OTHER_NUMBERS(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
