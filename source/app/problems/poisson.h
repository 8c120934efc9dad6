#pragma once

#include <quasi/measure/estimators.h>

#include "app/problems/coefficients.h"
#include "app/problems/linear_system.h"
#include "app/problems/subject.h"

namespace quasi::app
{
  struct GalerkinSolution : LinearSolution
  {
    /// For a pure Neumann problem, whose #values have mean zero: the mean of the exact solution.
    std::optional<double> exact_mean;
  };

  /// The boundary conditions of subsection Problem on one mesh. The rest is Neumann's.
  struct Boundaries
  {
    /// Throws BadInput.
    Boundaries(const Settings &settings, const meshes::MeshData &mesh);

    BoundaryIds dirichlet;
    BoundaryIds robin;
  };

  /// -Laplace u + c u = f, with boundary data from the Subject.
  template <int dim>
  class PoissonProblem
  {
  public:
    /// Throws BadInput.
    PoissonProblem(const Settings &settings, const Subject<dim> &subject);

    /// Collective. Throws BadInput for incompatible or undefined data, and ExcNoConvergence.
    GalerkinSolution
    solve(const Space &space,
          const AffineConstraints<double> &hanging_nodes,
          const Boundaries &boundaries) const;

    /// The problem as residual_estimator() takes it. It refers to this object.
    ResidualData<dim>
    residual_data(const Space &space, const Boundaries &boundaries) const;

    /// Collective. False if a given right hand side is not that of the function at some cell
    /// centres.
    bool
    is_consistent(const Space &space) const;

  private:
    const Settings &settings;
    const Subject<dim> &subject;
    ExpressionFunction<dim> reaction;
    ExpressionFunction<dim> robin_coefficient;

    /// f as the user gives it, or else the Laplacian of the solution.
    ExpressionFunction<dim> forcing;
  };
} // namespace quasi::app
