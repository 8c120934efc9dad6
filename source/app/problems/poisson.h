#pragma once

#include "app/problems/discretization.h"
#include "app/problems/subject.h"

namespace quasi::app
{
  struct GalerkinSolution
  {
    Vector<double> values;

    /// The bilinear form of the solution with itself.
    double energy = 0.;

    unsigned int iterations = 0;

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

    /// Throws BadInput for incompatible or undefined data, and ExcNoConvergence.
    GalerkinSolution
    solve(const Discretization<dim> &discretization, const Boundaries &boundaries) const;

  private:
    /// The hanging nodes and the Dirichlet data.
    AffineConstraints<double>
    constraints(const Discretization<dim> &discretization, const Boundaries &boundaries) const;

    const Settings &settings;
    const Subject<dim> &subject;
    ExpressionFunction<dim> reaction;
    ExpressionFunction<dim> robin_coefficient;

    /// f as the user gives it, or else the Laplacian of the solution.
    ExpressionFunction<dim> forcing;
  };
} // namespace quasi::app
