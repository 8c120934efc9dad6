#pragma once

#include <quasi/internal/common.h>

#include <deal.II/base/function.h>

#include <vector>

/// Expands `INSTANTIATE(dim, Number)` for all dimensions.
#define QUASI_FOR_DIMENSIONS(INSTANTIATE, Number)                                                  \
  INSTANTIATE(1, Number) INSTANTIATE(2, Number) INSTANTIATE(3, Number)

// The same for all numbers of a dealii::Function besides `double`.
#ifdef DEAL_II_WITH_COMPLEX_VALUES
#define QUASI_FOR_OTHER_NUMBERS(INSTANTIATE)                                                       \
  QUASI_FOR_DIMENSIONS(INSTANTIATE, float)                                                         \
  QUASI_FOR_DIMENSIONS(INSTANTIATE, std::complex<float>)                                           \
  QUASI_FOR_DIMENSIONS(INSTANTIATE, std::complex<double>)
#else
#define QUASI_FOR_OTHER_NUMBERS(INSTANTIATE) QUASI_FOR_DIMENSIONS(INSTANTIATE, float)
#endif

namespace quasi::internal
{
  /**
   * Evaluates one component of a dealii::Function through a virtual that its class overrides.
   *
   * deal.II has five virtuals for values and five for gradients. Their defaults all end in value()
   * or gradient(), which return zero in Release builds and abort in Debug builds. So a class that
   * overrides only vector_value() cannot be asked for value_list(), nor the other way round.
   */
  template <int dim, typename Number = double>
  class FunctionCaller
  {
  public:
    explicit FunctionCaller(const Function<dim, Number> &function, unsigned int component = 0);

    /// Throws ExcInvalidInput if the class overrides no virtual for values.
    void
    require_values() const;

    Number
    value(const Point<dim> &point) const;

    /// Zeros if the class overrides no virtual for values. Both vectors have the same size.
    void
    values(const std::vector<Point<dim>> &points, std::vector<Number> &result) const;

    /// Whether values() costs as much as all_values().
    bool
    computes_all_components() const
    {
      return for_values != Call::value_list;
    }

    /// Sets `result[component][point]`. Only if the function is not asked for single components.
    void
    all_values(const std::vector<Point<dim>> &points,
               std::vector<std::vector<Number>> &result) const;

    /// Zeros if the class overrides no virtual for gradients.
    void
    gradients(const std::vector<Point<dim>> &points,
              std::vector<Tensor<1, dim, Number>> &result) const;

    /// False for those of deal.II's own classes that must not be called from two threads at once.
    bool
    is_thread_safe() const;

    const Function<dim, Number> &function;
    const unsigned int component;

  private:
    /// The virtual to call, by its name for values.
    enum class Call
    {
      none,
      value_list,
      vector_value_list,
      vector_values
    };

    Call
    choose(bool by_component, bool by_point, bool transposed) const;

    bool has_point_value;
    bool has_only_point_value;
    Call for_values;
    Call for_gradients;
  };
} // namespace quasi::internal
