#pragma once

#include "core/data/evaluator.h"
#include "core/dofs/cell_groups.h"
#include "core/integration/sampler.h"

#include <functional>

namespace quasi::internal
{
  /// Writes a function at the points of a batch, whose metric is known.
  using PointValues = std::function<void(Batch &, Block &)>;

  /// The owned entries of a load vector.
  struct Load
  {
    explicit Load(const std::size_t size)
      : values(size)
      , doubts(size)
    {
    }

    std::vector<double> values;

    /// How wrong each value may be because of a singularity; see Tail.
    std::vector<double> doubts;
  };

  /**
   * Integrals over cells or faces against the basis functions. The order of all sums is fixed. On
   * the cells of a ComponentDoFs they are complete for the owned degrees of freedom. Nothing
   * communicates.
   */
  class Forms
  {
  public:
    /// Takes the degrees of freedom of a cell or face, and its vector or its matrix by rows.
    using Sink = std::function<void(const std::vector<unsigned int> &, const double *)>;

    /// @p n_points as in OperatorData. @p extra_points are added to them.
    Forms(const ComponentDoFs &space,
          std::unique_ptr<const QuadratureChooser> chooser,
          unsigned int n_points,
          unsigned int extra_points = 0);

    /// With the rules that suit some @p data, which must outlive this object.
    Forms(const ComponentDoFs &space, const Evaluator &data, unsigned int n_points);

    /// Adds the integrals of `density * phi_i` to the owned entries.
    void
    add_load(const std::vector<CellGroup> &groups, const PointValues &density, Load &load) const;

    /// Adds the integrals of `field . grad phi_i` over cells.
    void
    add_gradient_load(const std::vector<CellGroup> &groups,
                      const std::function<void(Batch &, Components &)> &field,
                      Load &load) const;

    /// The local matrices of `coefficient * phi_i * phi_j`, on cells with
    /// `diffusion * grad phi_i . grad phi_j` added. An empty @p diffusion is 1.
    void
    for_matrices(const std::vector<CellGroup> &groups,
                 const PointValues &coefficient,
                 const Sink &sink,
                 const PointValues &diffusion = {}) const;

  private:
    using Kernel = std::function<void(Batch &, Block &)>;

    void
    add_vectors(const std::vector<CellGroup> &groups, const Kernel &add, Load &load) const;

    /// Calls `add(batch, outputs)` in parallel, with lanes running fastest, and then the sink cell
    /// by cell. Cells with a singularity also give their Tail::doubt to @p doubt_sink, if there is
    /// one.
    void
    integrate(const CellGroup &group,
              unsigned int rank,
              const Kernel &add,
              const Sink &sink,
              const Sink &doubt_sink = {}) const;

    const ComponentDoFs &space;
    std::unique_ptr<const QuadratureChooser> own_chooser;

    /// May be null.
    const QuadratureChooser *chooser;
    unsigned int n_points;
    unsigned int extra_points = 0;

    /// See Evaluator::degree().
    unsigned int data_degree = 0;
  };
} // namespace quasi::internal
