#pragma once

#include <quasi/internal/common.h>
#include <quasi/internal/communicator.h>

#include <deal.II/base/index_set.h>

#include <functional>
#include <memory>
#include <vector>

namespace quasi::internal
{
  /// The locally owned rows of a symmetric positive definite matrix, for a solver to copy.
  struct SystemMatrix
  {
    using Columns = std::vector<types::global_dof_index>;

    const Communicator &communicator;
    const IndexSet &owned;

    /// Where the owned unknowns lie.
    const std::vector<Coordinates> &points;

    /// For each owned row, an upper bound of the number of its entries.
    std::vector<unsigned int> row_lengths;

    /// `append_row(i, columns, values)` appends the entries of the i-th owned row.
    std::function<void(unsigned int, Columns &, std::vector<double> &)> append_row;
  };

  /// Collective. Reads the owned entries of one vector, and writes those of another.
  using VectorMap = std::function<void(const double *, double *)>;

  /// A symmetric positive definite matrix A, in the forms that solvers ask for.
  struct SystemOperator
  {
    using CoarseSolverFactory = std::function<VectorMap(const SystemMatrix &)>;

    const Communicator &communicator;
    const IndexSet &owned;

    /// The product with A. A solver may keep a copy of this function.
    VectorMap multiply;
    std::function<SystemMatrix()> rows;

    /// Collective. Returns a multigrid cycle for A, whose coarsest level is left to another solver.
    std::function<VectorMap(const CoarseSolverFactory &)> make_multigrid;
  };

  /// A solver for one SystemOperator A. Vectors hold the owned entries, and all calls are
  /// collective.
  class LinearSolver
  {
  public:
    using Values = std::vector<double>;

    /// Sets up a solver. The solver must not keep a reference to the argument.
    using Factory = std::function<std::unique_ptr<const LinearSolver>(const SystemOperator &)>;

    virtual ~LinearSolver() = default;

    /**
     * Sets @p x so that |b - A x| <= @p tolerance |b|, and returns the number of iterations. Throws
     * ExcNoConvergence.
     */
    virtual unsigned int
    solve(const Values &b, double tolerance, Values &x) const = 0;

    /// The order of magnitude of the largest entry of A^{-1} (b + perturbation - A x).
    virtual double
    estimate_error(const Values &b, const Values &perturbation, const Values &x) const = 0;
  };

  /// The solution of a linear system with constraints.
  struct LinearSolution
  {
    /// The owned entries.
    std::vector<double> values;

    /// The bilinear form of the solution with itself.
    double energy = 0.;
    unsigned int iterations = 0;

    /// About how far the residual and the rounding of the matrix can move a coefficient.
    double uncertainty = 0.;
  };
} // namespace quasi::internal
