#pragma once

#include "data/graded_rule.h"
#include "mesh/sites.h"

#include <functional>

namespace quasi::app
{
  using namespace internal;

  /// Writes a function at the points of a batch, whose metric is known.
  using Density = std::function<void(Batch &, Block &)>;

  /**
   * Integrals over cells or faces against the basis functions. The order of all sums is fixed. On
   * the cells of a Space they are complete for the owned degrees of freedom. Nothing communicates.
   */
  class Forms
  {
  public:
    /// Takes the degrees of freedom of a site, and its vector or its matrix by rows.
    using Sink = std::function<void(const std::vector<unsigned int> &, const double *)>;

    /// @p n_points as in OperatorData. @p extra_points are added to them.
    Forms(const Space &space,
          SingularSets sets,
          unsigned int n_points,
          unsigned int extra_points = 0);

    /// Adds the integrals of `density * phi_i` to the owned entries.
    void
    add_load(const std::vector<Sites> &sites,
             const Density &density,
             std::vector<double> &load) const;

    /// The local matrices of `coefficient * phi_i * phi_j`, on cells with `grad phi_i . grad phi_j`
    /// added.
    void
    for_matrices(const std::vector<Sites> &sites,
                 const Density &coefficient,
                 const Sink &sink) const;

  private:
    /// Calls `add(batch, outputs)` in parallel, with lanes running fastest, and then the sink site
    /// by site.
    void
    integrate(const Sites &sites,
              unsigned int rank,
              const std::function<void(Batch &, Block &)> &add,
              const Sink &sink) const;

    const Space &space;
    GradedRules refiner;
    unsigned int n_points;
    unsigned int extra_points;
  };
} // namespace quasi::app
