#pragma once

#include <quasi/exceptions.h>
#include <quasi/internal/overrides.h>

#include <deal.II/base/function.h>
#include <deal.II/base/tensor_function.h>

#include <algorithm>
#include <complex>
#include <type_traits>

namespace quasi
{
  namespace internal
  {
    /// Which part of a complex number.
    enum class Part
    {
      real,
      imaginary
    };

    template <typename Number>
    double
    part_of(const Number &number, const Part part)
    {
      return part == Part::real ? std::real(number) : std::imag(number);
    }

    template <typename Number>
    inline constexpr bool is_complex = false;

    template <typename Real>
    inline constexpr bool is_complex<std::complex<Real>> = true;

    /// The components of a value: of a number, a Tensor or a SymmetricTensor. Other types have no
    /// members here.
    template <typename Value, typename = void>
    struct ValueComponents
    {
    };

    template <typename Value>
    struct ValueComponents<
      Value,
      std::enable_if_t<std::is_convertible_v<Value, double> || is_complex<Value>>>
    {
      using Number = std::conditional_t<is_complex<Value>, Value, double>;
      static constexpr unsigned int size = 1;

      static Number
      get(const Value &value, unsigned int /*component*/)
      {
        return value;
      }
    };

    template <typename Value>
    struct ValueComponents<Value, std::enable_if_t<(Value::rank > 0)>>
    {
      using Number = std::decay_t<
        decltype(std::declval<const Value &>()[Value::unrolled_to_component_indices(0)])>;
      static constexpr unsigned int size = Value::n_independent_components;

      static Number
      get(const Value &value, const unsigned int component)
      {
        return value[Value::unrolled_to_component_indices(component)];
      }
    };

    /// The ValueComponents of what a `Callable` returns for some `Arguments`.
    template <typename Callable, typename... Arguments>
    using ResultComponents =
      ValueComponents<std::decay_t<std::invoke_result_t<const Callable &, const Arguments &...>>>;

    /// Exists only if a `Callable` returns a number or a tensor for some `Arguments`.
    template <typename Callable, typename... Arguments>
    using ResultNumber = typename ResultComponents<Callable, Arguments...>::Number;

    /// One Part of the values of a callable.
    template <int dim, typename Callable>
    class LambdaFunction : public dealii::Function<dim>, public PrefersAllComponents
    {
    public:
      using Components = ResultComponents<Callable, dealii::Point<dim>>;

      explicit LambdaFunction(Callable callable, const Part part = Part::real)
        : dealii::Function<dim>(Components::size)
        , callable(std::move(callable))
        , part(part)
      {
      }

      double
      value(const dealii::Point<dim> &point, const unsigned int component = 0) const final
      {
        return part_of(Components::get(callable(point), component), part);
      }

      void
      value_list(const std::vector<dealii::Point<dim>> &points,
                 std::vector<double> &values,
                 const unsigned int component = 0) const final
      {
        std::transform(points.begin(), points.end(), values.begin(),
                       [&](const dealii::Point<dim> &point) { return value(point, component); });
      }

      void
      vector_values(const std::vector<dealii::Point<dim>> &points,
                    std::vector<std::vector<double>> &values) const final
      {
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            const auto all = callable(points[i]);
            for (unsigned int c = 0; c < Components::size; ++c)
              values[c][i] = part_of(Components::get(all, c), part);
          }
      }

    private:
      Callable callable;
      Part part;
    };

    template <int dim, typename Callable, typename Gradient>
    class LambdaWithGradient final : public LambdaFunction<dim, Callable>
    {
    public:
      using Derivatives = ResultComponents<Gradient, dealii::Point<dim>>;
      static_assert(Derivatives::size == dim * LambdaFunction<dim, Callable>::Components::size,
                    "The gradient must be a Tensor whose rank is one more than that of the value.");

      LambdaWithGradient(Callable callable, Gradient derivatives)
        : LambdaFunction<dim, Callable>(std::move(callable))
        , derivatives(std::move(derivatives))
      {
      }

      dealii::Tensor<1, dim>
      gradient(const dealii::Point<dim> &point, const unsigned int component = 0) const override
      {
        const auto all = derivatives(point);
        dealii::Tensor<1, dim> row;
        for (unsigned int d = 0; d < dim; ++d)
          row[d] = Derivatives::get(all, component * dim + d);
        return row;
      }

    private:
      Gradient derivatives;
    };

    /**
     * A callable that refers to the values or the gradients of a TensorFunction, through whichever
     * of the two virtuals its class overrides. If it overrides neither, deal.II would return zeros
     * in Release builds, and the callable throws ExcInvalidInput.
     */
    template <typename Base, int dim, typename Value>
    auto
    caller_of(const Base &function,
              Value (Base::*one)(const dealii::Point<dim> &) const,
              void (Base::*many)(const std::vector<dealii::Point<dim>> &, std::vector<Value> &)
                const,
              const char *name)
    {
      return [&function, one, many, name, has_one = overrides(function, one),
              has_many = overrides(function, many)](const dealii::Point<dim> &point) {
        if (has_one)
          return (function.*one)(point);
        AssertThrow(has_many, ExcInvalidInput(std::string("The TensorFunction must override ") +
                                              name + "() or " + name + "_list()."));
        std::vector<Value> values(1);
        (function.*many)({point}, values);
        return values[0];
      };
    }

    template <int rank, int dim, typename Number>
    auto
    values_of(const dealii::TensorFunction<rank, dim, Number> &function)
    {
      using Base = dealii::TensorFunction<rank, dim, Number>;
      return caller_of(function, &Base::value, &Base::value_list, "value");
    }
  } // namespace internal

  /**
   * A dealii::Function from two lambdas, for norms of the error that need derivatives. @p value
   * returns a real number or a Tensor, and @p gradient a Tensor of the next rank, whose last index
   * is that of the derivative.
   *
   * @code
   * const auto u = quasi::make_function<2>(
   *   [](const Point<2> &p) { return p[0] * p[1]; },
   *   [](const Point<2> &p) { return Point<2>(p[1], p[0]); });
   * @endcode
   */
  template <int dim, typename Value, typename Gradient>
  auto
  make_function(Value value, Gradient gradient)
  {
    return internal::LambdaWithGradient<dim, Value, Gradient>(std::move(value),
                                                              std::move(gradient));
  }

  /// A dealii::Function without a gradient, from a lambda that returns a real number or a tensor.
  template <int dim,
            typename Value,
            typename Number = internal::ResultNumber<Value, dealii::Point<dim>>>
  auto
  make_function(Value value)
  {
    static_assert(!internal::is_complex<Number>, "The lambda must return real numbers.");
    return internal::LambdaFunction<dim, Value>(std::move(value));
  }

  /// A dealii::Function that refers to a real TensorFunction.
  template <int dim, int rank, typename Number>
  auto
  make_function(const dealii::TensorFunction<rank, dim, Number> &function)
  {
    static_assert(!internal::is_complex<Number>, "The TensorFunction must be real.");
    using Base = dealii::TensorFunction<rank, dim, Number>;
    return make_function<dim>(
      internal::values_of(function),
      internal::caller_of(function, &Base::gradient, &Base::gradient_list, "gradient"));
  }
} // namespace quasi
