#pragma once

#include <quasi/data/data.h>

#include "core/data/evaluator_factory.h"

namespace quasi::internal
{
  /// For a real function. A @p tolerance of 0 keeps the quadrature from adapting.
  template <int dim>
  std::shared_ptr<const EvaluatorFactory>
  function_factory(std::shared_ptr<const Function<dim>> function, double tolerance);

  /// The function of Data::batched().
  template <int dim>
  std::shared_ptr<const Function<dim>>
  batched_function(typename Data<dim>::BatchFunction function, unsigned int n_components);

  /// One Part of a function of floats or complex numbers, to which the result refers.
  template <int dim, typename Number>
  std::shared_ptr<const Function<dim>>
  part_of_function(const Function<dim, Number> &function, Part part);
} // namespace quasi::internal
