#pragma once

#include "core/geometry/singular_set.h"
#include "core/integration/rough_places.h"

#include <deal.II/base/function.h>

#include <memory>

namespace quasi::internal
{
  /// The least and the greatest of some values. The range is empty if the first is greater.
  using ValueRange = std::pair<double, double>;

  constexpr ValueRange no_range(HUGE_VAL, -HUGE_VAL);

  inline void
  widen(ValueRange &range, const ValueRange &other)
  {
    range = {std::min(range.first, other.first), std::max(range.second, other.second)};
  }

  /// Asks for the nodal values of the L2 projections onto an #element, in reference coordinates.
  /// Those of `cells[i]` go to the #local_values from `first_indices[i]` on.
  struct CellProjections
  {
    const ReferenceElement &element;
    const std::vector<unsigned int> &cells;
    const unsigned int *first_indices;
    double *local_values;
  };

  /// One scalar component of the data u, as S in Q = W P S (see Plan) reads it. Several threads may
  /// call sample() at once.
  class Evaluator
  {
  public:
    virtual ~Evaluator() = default;

    /// The values at the points of a batch.
    virtual void
    sample(Batch &batch, Block &values) const = 0;

    /// The degree of piecewise polynomial data, for which quadrature is to be exact. 0 for other
    /// data.
    virtual unsigned int
    degree() const
    {
      return 0;
    }

    /// Computes exact @p projections without samples. It returns false if the data do not allow
    /// that.
    virtual bool
    project(const CellProjections & /*projections*/) const
    {
      return false;
    }

    /// Whether the data are a function of the @p element on each cell whose map is affine.
    virtual bool
    lies_in(const ReferenceElement & /*element*/) const
    {
      return false;
    }

    /// Widens the range of each cell of a batch, which is at its Batch::positions, by the finite
    /// values at the batch's points.
    virtual void
    widen_ranges(Batch &batch, std::vector<ValueRange> &ranges) const;

    bool
    has_composite_rules() const
    {
      return chooser && !chooser->is_idle();
    }

    /// Whether the user has asked for NaN where there are no data, so that NaN is no error.
    bool has_nan_fill = false;

    /// If false, the caller of sample() must hold a SingleThreaded object.
    bool is_thread_safe = true;

    /// The composite rules that the data need. Null if Gauss rules suffice.
    std::unique_ptr<const QuadratureChooser> chooser;
  };

  /// Throws ExcNonFiniteValue, whose message begins with @p what, unless all @p values are finite.
  void
  require_finite(const Batch &batch, const Block &values, const char *what = "The function");

  /// A component of a dealii::Function.
  class FunctionEvaluator : public Evaluator
  {
  public:
    /// The values and the gradients.
    virtual void
    sample(Batch &batch, Block &values, Components &gradients) const = 0;

    using Evaluator::sample;

    /// Like sample(), but throws ExcNonFiniteValue unless all results are finite. @p gradients may
    /// be null.
    void
    sample_finite(Batch &batch, Block &values, Components *gradients = nullptr) const;

    /// The singularities that the function itself and the caller declare.
    SingularSets singular_sets;

    /// Where a formula can be rough apart from the #singular_sets. Null if nowhere, or if the
    /// function is no formula.
    std::shared_ptr<const RoughPlaces> rough_places;

    /// Whether the function is an ExpressionFunction. Then the #rough_places are complete, and no
    /// other feature can hide between the quadrature points.
    bool is_formula = false;

    /// Whether the function is known to be smooth away from the #singular_sets.
    bool is_fully_declared = false;
  };

  /// The evaluator for one @p component of a @p function. With @p inner_traces, points on the
  /// boundary of a cell are moved inside by a few rounding errors.
  template <int dim>
  std::unique_ptr<FunctionEvaluator>
  function_evaluator(const Function<dim> &function,
                     const SingularSets &declared = {},
                     unsigned int component = 0,
                     bool inner_traces = false);
} // namespace quasi::internal
