#pragma once

#include <quasi/internal/survey.h>

#include "app/results/named_values.h"
#include "app/studies/mesh_level.h"
#include "app/studies/norms.h"
#include "app/studies/vtu.h"

namespace quasi::app
{
  /// Above the first share of a norm that the quadrature cannot resolve, the row says so. Above the
  /// second the norm is withheld.
  constexpr double noticeable_share = 2e-5;
  constexpr double intolerable_share = 1e-3;

  /// What to do about a formula that the quadrature cannot resolve.
  constexpr const char *quadrature_advice = " Declare the place in Function/Singularities, or "
                                            "refine the mesh there. Quadrature/Points gives "
                                            "a plain rule instead.";

  /// What one method has made on one mesh.
  struct Outcome
  {
    Row row;

    /// Nothing if the method has no result here.
    std::optional<Coefficients> values;

    /// What to add to the values before comparing them with the function.
    double shift = 0.;

    /// As in LinearSolution.
    double uncertainty = 0.;

    /// As in GalerkinSolution.
    double energy_doubt = 0.;
    double value_doubt = 0.;

    /// In the energy norm if the row has that, and else in H1, even if the row has it normalized.
    std::optional<double> absolute_energy_error;
    /// Whether the error is so small that its digits are noise, and so have no order.
    bool is_noise = false;

    /// False for a Galerkin solution of a problem that the function does not solve.
    bool approximates_function = true;

    /// Whether the quadrature of the load leaves the values without three correct digits.
    bool is_unreliable = false;
  };

  /// Measures the errors of a study, and notes in the rows where their digits are in doubt.
  template <int dim>
  class ErrorEvaluator
  {
  public:
    /// Throws BadInput.
    ErrorEvaluator(const Settings &settings, const ExactSolution<dim> &exact_solution);

    /// Collective. Enters the errors in the rows, and the cellwise L2 and H1 errors in @p picture.
    /// The function must be known. The @p equation serves the energy norm.
    void
    measure(const ScalarSpace &space,
            const EllipticOperator &equation,
            const Survey &survey,
            std::vector<Outcome> &outcomes,
            VtuFields &picture) const;

    bool
    has_energy_norm() const;

    const std::vector<NamedNorm<dim>> norms;

  private:
    /// For each of the #norms. Nothing where the function does not have the norm.
    using Errors = std::vector<std::optional<Error>>;

    /// Whether the function has a norm, as far as its regularity and its survey tell.
    bool
    exists(const NamedNorm<dim> &entry, const Survey &survey) const;

    /// For each outcome with values. @p n_points is as in ErrorData, and so are the exceptions.
    std::vector<Errors>
    errors_of(const ScalarSpace &space,
              const EllipticOperator &equation,
              const Survey &survey,
              const std::vector<Outcome> &outcomes,
              unsigned int n_points) const;

    /// Tells a formula that fails on a part of the domain from one that fails only at a rough
    /// place.
    bool
    is_finite_at_gauss_points(const ScalarSpace &space,
                              const Survey &survey,
                              const std::vector<Outcome> &outcomes) const;

    void
    enter(const Errors &errors, double volume, Outcome &outcome, VtuFields &picture) const;

    /// Says how far the @p errors of Quadrature/Points are from the @p controlled ones, if there
    /// are any.
    void
    remark_on_plain_rule(const Errors &errors, const Errors *controlled, Row &row) const;

    const Settings &settings;
    const ExactSolution<dim> &exact_solution;
  };
} // namespace quasi::app
