#pragma once

#include <quasi/internal/weak_form.h>
#include <quasi/measure/estimators.h>

#include "app/poisson/boundary_data.h"
#include "app/poisson/coefficients.h"
#include "app/poisson/equation.h"

namespace quasi::app
{
  /// An Equation with its right hand side and boundary data, given or from the ExactSolution.
  template <int dim>
  class PoissonProblem
  {
  public:
    /// Throws BadInput.
    PoissonProblem(const MeshFamily &meshes,
                   const ExactSolution<dim> &exact_solution,
                   const Equation<dim> &equation);

    /// Collective. Throws BadInput for incompatible or undefined data, QuadratureFailure,
    /// and ExcNoConvergence from the solver.
    GalerkinSolution
    solve(const ScalarSpace &space,
          const Discretization<dim> &discretization,
          const Boundaries &boundaries,
          LoadRule load_rule) const;

    /// The coefficients, and the right hand side and boundary values unless they are derived.
    std::vector<const Function<dim> *>
    data_formulas() const;

    /// The problem as residual_estimator() takes it. It refers to this object.
    ResidualData<dim>
    residual_data(const ScalarSpace &space, const Boundaries &boundaries) const;

    /// Collective. False if a given right hand side is not that of the function on some cell.
    /// With a diffusion, GalerkinSolution::is_inconsistent tells instead.
    bool
    is_consistent(const ScalarSpace &space) const;

    /// Whether the right hand side comes from the function.
    bool
    is_derived() const
    {
      return exact_solution.function && settings.problem.right_hand_side->empty();
    }

    const Equation<dim> &equation;
    const BoundaryData<dim> boundary_data;

  private:
    const Settings &settings;
    bool has_curved_boundary;
    const ExactSolution<dim> &exact_solution;
    ExpressionFunction<dim> robin_coefficient;

    /// f as the user gives it, or else the Laplacian of the solution.
    ExpressionFunction<dim> forcing;
  };
} // namespace quasi::app
