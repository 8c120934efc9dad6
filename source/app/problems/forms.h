#pragma once

#include "data/source.h"
#include "mesh/space.h"

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <set>

namespace quasi::app
{
  using namespace internal;

  /// The same face, or the whole, of cells of one kind.
  struct Sites
  {
    /// The degrees of freedom of the element on the region of one cell.
    void
    find_dofs(const Space &space,
              unsigned int cell,
              std::vector<types::global_dof_index> &dofs) const;

    std::vector<unsigned int> cells;

    /// `invalid` for whole cells.
    unsigned int face;
  };

  std::vector<Sites>
  cell_sites(const Space &space);

  /// The boundary faces for whose ids @p wanted is true.
  std::vector<Sites>
  face_sites(const Space &space, const std::function<bool(types::boundary_id)> &wanted);

  /// Writes a function at the points of a batch, whose metric is known.
  using Density = std::function<void(Batch &, Block &)>;

  /// Integrals over cells or faces against the basis functions. The order of all sums is fixed.
  class Forms
  {
  public:
    using MatrixSink =
      std::function<void(const FullMatrix<double> &, const std::vector<types::global_dof_index> &)>;

    /// @p n_points as in OperatorData. @p extra_points are added to them.
    Forms(const Space &space,
          SingularSets sets,
          unsigned int n_points,
          unsigned int extra_points = 0);

    /// Adds the integrals of `density * phi_i` to @p load.
    void
    add_load(const std::vector<Sites> &sites, const Density &density, Vector<double> &load) const;

    /**
     * Hands @p sink the local matrices of `coefficient * phi_i * phi_j`, on cells with
     * `grad phi_i . grad phi_j` added. Only @p rough_sets grade their quadrature.
     */
    void
    for_matrices(const std::vector<Sites> &sites,
                 const Density &coefficient,
                 const SingularSets &rough_sets,
                 const MatrixSink &sink) const;

  private:
    /// Calls `add(batch, outputs)` in parallel and then `finish(dofs, outputs)` cell by cell.
    void
    integrate(const Sites &sites,
              const SingularSets &graded_towards,
              unsigned int rank,
              const std::function<void(Batch &, Block &)> &add,
              const std::function<void(const std::vector<types::global_dof_index> &,
                                       const double *)> &finish) const;

    const Space &space;
    SingularSets sets;
    unsigned int n_points;
    unsigned int extra_points;
  };
} // namespace quasi::app
