#pragma once

#include "mesh/space.h"

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/vector.h>

namespace quasi::app
{
  /// A symmetric positive definite problem on a space with constraints, solved by CG with AMG.
  class LinearSystem
  {
  public:
    struct Solution
    {
      Vector<double> values;
      double energy;
      unsigned int iterations;
    };

    /// The constraints must be closed.
    LinearSystem(const internal::Space &space, const AffineConstraints<double> &constraints);

    void
    add(const FullMatrix<double> &local, const std::vector<types::global_dof_index> &dofs);

    /// Throws ExcNoConvergence.
    Solution
    solve(Vector<double> load, double tolerance, unsigned int max_iterations);

  private:
    const internal::Space &space;
    AffineConstraints<double> homogeneous;
    TrilinosWrappers::SparseMatrix matrix;

    /// A function that satisfies the constraints, and the unconstrained matrix times it.
    Vector<double> lifting;
    Vector<double> lifting_image;
  };
} // namespace quasi::app
