#pragma once

#include <quasi/internal/coefficient.h>
#include <quasi/internal/linear_solver.h>
#include <quasi/internal/scalar_space.h>

#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace quasi::internal
{
  /// How the load vector is integrated.
  enum class LoadRule
  {
    /// Once.
    plain,
    /// With more and more points, until the solution has settled.
    checked,
    /**
     * The same, but as a(u, phi_i) with the exact solution u. That needs no second derivatives of
     * u, whose integrals across a front of width w would lose a factor h / w to cancellation. It
     * also has the sources on surfaces across which the flux of u jumps.
     */
    weak
  };

  struct GalerkinSolution : LinearSolution
  {
    /// For a pure Neumann problem, whose #values have mean zero: the mean of the exact solution.
    std::optional<double> exact_mean;

    /// For a pure Neumann problem: the sum of the integrals of f and g, if only
    /// WeakForm::has_curved_boundary explains it.
    std::optional<double> incompatibility = std::nullopt;

    /// What the quadrature error of rough data may change in the solution, in the energy norm and
    /// as the root mean square of the coefficients.
    double energy_doubt = 0.;
    double value_doubt = 0.;

    /// Whether WeakForm::checks_exact has found that the exact solution poses another problem.
    bool is_inconsistent = false;
  };

  /// The quadrature of the data has run out of its budget.
  class QuadratureFailure : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /**
   * The Galerkin problem of -div(a grad u) + c u = f: find u_h with given Dirichlet values such
   * that
   *
   *     (a grad u_h, grad v) + (c u_h, v) + (b u_h, v)_Robin = (f, v) + (g, v)_{Neumann, Robin}
   *
   * for all v that vanish on the Dirichlet boundary. The Dirichlet values and g = a du/dn + b u
   * come from the #exact solution u, or else from the #boundary_data.
   */
  struct WeakForm : EllipticOperator
  {
    /**
     * Collective. Calls the InputErrorHandler of data that are undefined or incompatible. Throws
     * QuadratureFailure, and ExcNoConvergence from the solver.
     */
    GalerkinSolution
    solve(const ScalarSpace &space,
          const AffineConstraints<double> &hanging_nodes,
          const LinearSolver::Factory &make_solver) const;

    /// b, which must not be negative.
    Coefficient robin;

    /// f, or Laplace u if #forcing_is_laplacian.
    Coefficient forcing;
    Coefficient exact;

    /// Whether f is to be formed as c u - #forcing. With a diffusion, that takes LoadRule::weak.
    bool forcing_is_laplacian = false;

    /// Whether solve() is to compare the loads of f and of the #exact solution.
    bool checks_exact = false;

    /// The Dirichlet values or g on some boundaries. They are zero on the others.
    std::map<types::boundary_id, Coefficient> boundary_data;

    /// The rest of the boundary is Neumann's.
    std::set<types::boundary_id> dirichlet_boundaries;
    std::set<types::boundary_id> robin_boundaries;

    /// Whether the cells only approach the domain, so that the data of a pure Neumann problem are
    /// not quite compatible on them.
    bool has_curved_boundary = false;

    /// Whether the Dirichlet values are the values at the nodes, and not Scott and Zhang's.
    bool has_nodal_dirichlet_values = false;

    /// It is called if the Dirichlet data are not finite where they are sampled.
    InputErrorHandler fail_dirichlet_values;

    /// As in OperatorData.
    unsigned int n_quadrature_points = 0;
    LoadRule load_rule = LoadRule::plain;

    /// The factor by which the solver reduces the residual.
    double tolerance = 1e-12;
  };

  /// Collective. Whether f + Laplace u - c u vanishes on each cell, relative to its terms.
  bool
  solves_poisson_equation(const ScalarSpace &space,
                          const Coefficient &f,
                          const Coefficient &laplacian,
                          const Coefficient &c,
                          const Coefficient &u);
} // namespace quasi::internal
