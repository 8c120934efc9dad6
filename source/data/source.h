#pragma once

#include "data/batch.h"
#include "data/singular_set.h"

#include <deal.II/base/function.h>

#include <memory>

namespace quasi::internal
{
  /// Scalar data that can be sampled, from several threads at once.
  class Source
  {
  public:
    virtual ~Source() = default;

    /// The values at the points of a batch and, unless @p gradients is null, the gradients.
    virtual void
    sample(const Batch &batch, Block &values, std::vector<Direction> *gradients) const = 0;

    /// The same, but throws ExcNonFiniteValue unless all of them are finite.
    void
    sample_finite(const Batch &batch,
                  Block &values,
                  std::vector<Direction> *gradients = nullptr) const;

    SingularSets singular_sets;
  };

  /// A scalar function as a Source, with its own singularities and the @p declared ones.
  template <int dim>
  std::unique_ptr<Source>
  function_source(const Function<dim> &function,
                  const std::vector<Singularity<dim>> &declared = {});
} // namespace quasi::internal
