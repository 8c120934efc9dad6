#pragma once

#include <quasi/data/expression_function.h>
#include <quasi/internal/common.h>

#include <functional>

namespace quasi::internal
{
  class FunctionEvaluator;

  /// Throws an exception with a message on the input that it stands for. It must not return.
  using InputErrorHandler = std::function<void(const std::string &)>;

  /// A formula of a WeakForm.
  struct Coefficient
  {
    /// Stands for a function that is not known, or for a term that the equation does not have.
    Coefficient() = default;

    /**
     * Copies the @p formula. The @p singularities add to those that the formula declares. With
     * @p inner_traces, a formula that jumps at the boundary has its values from inside.
     */
    template <int dim>
    Coefficient(const ExpressionFunction<dim> &formula,
                const std::vector<Singularity<dim>> &singularities,
                InputErrorHandler fail = {},
                bool inner_traces = false);

    explicit operator bool() const
    {
      return source != nullptr;
    }

    std::shared_ptr<const FunctionEvaluator> source;

    /// It is called for values that are not finite or have the wrong sign.
    InputErrorHandler fail;

    /// Unless this is empty, the formula is multiplied by a factor for each active cell.
    std::vector<double> cell_factors;
  };

  /// The operator -div(a grad u) + c u. Its energy norm is (|a^(1/2) grad v|^2 + |c^(1/2)
  /// v|^2)^(1/2).
  struct EllipticOperator
  {
    /// a, which must be positive. Without a formula it is 1.
    Coefficient diffusion;

    /// c, which must not be negative. Without a formula it is 0.
    Coefficient reaction;
  };
} // namespace quasi::internal
