#pragma once

#include <quasi/internal/coefficient.h>
#include <quasi/mesh/discretization.h>

#include "app/poisson/exact_solution.h"

namespace quasi::app
{
  /// The operator -div(a grad u) + c u, as Problem/Diffusion and Problem/Reaction give it. The
  /// solver, the energy norm, the estimators and `scott-zhang` all take it from here.
  template <int dim>
  class Equation
  {
  public:
    /// Throws BadInput.
    Equation(const Settings &settings, const ExactSolution<dim> &exact_solution);

    /// For the library's assembly and norms on one mesh.
    EllipticOperator
    on(const Triangulation<dim> &triangulation) const;

    /// A formula of some @p key as the library takes it.
    Coefficient
    coefficient(const ExpressionFunction<dim> &formula, const KeyBase &key) const;

    /// a at a point of a cell with some material id. Throws BadInput unless it is positive.
    double
    diffusion_at(const Point<dim> &point, types::material_id id) const;

    /// Throws BadInput if a is negative at a vertex of an owned cell. It may be 0 or undefined
    /// there, as on its own jumps.
    void
    check_vertices(const Discretization<dim> &discretization) const;

    /// Whether a is given for each region, and differs between them.
    bool
    jumps_between_regions() const;

    /// False for a = 1, and for c = 0.
    const bool has_diffusion;
    const bool has_reaction;

    /// It is 1 if a is given for each region.
    const ExpressionFunction<dim> diffusion;
    const ExpressionFunction<dim> reaction;

  private:
    const sections::Problem &keys;
    const ExactSolution<dim> &exact_solution;

    /// By cell_label::region().
    std::vector<double> region_values;
  };
} // namespace quasi::app
