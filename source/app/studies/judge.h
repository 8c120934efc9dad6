#pragma once

#include "app/report/vtu.h"
#include "app/studies/norms.h"
#include "app/studies/stage.h"

namespace quasi::app
{
  /// Above the first share of a norm that the quadrature cannot resolve, the row says so. Above the
  /// second the norm is withheld.
  constexpr double noticeable_share = 1e-5;
  constexpr double intolerable_share = 1e-3;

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

    /// Even if the row has it normalized.
    std::optional<double> absolute_h1_error;
    /// Whether the error is so small that its digits are noise, and so have no order.
    bool is_noise = false;
  };

  /// Measures the errors of a study, and notes in the rows where their digits are in doubt.
  template <int dim>
  class Judge
  {
  public:
    /// Throws BadInput.
    Judge(const Settings &settings, const Subject<dim> &subject);

    /// Collective. Enters the errors in the rows, and the cellwise L2 and H1 errors in @p picture.
    void
    measure(const Space &space, std::vector<Outcome> &outcomes, VtuFields &picture) const;

    const std::vector<NamedNorm<dim>> norms;

  private:
    /// Whether the function has a norm, as far as its regularity tells.
    bool
    exists(const NamedNorm<dim> &entry) const;

    std::vector<std::vector<Error>>
    errors_of(const Space &space,
              const std::vector<Outcome> &outcomes,
              unsigned int extra_points) const;

    /// @p checks are the same errors from a finer rule.
    void
    enter(const std::vector<Error> &errors,
          const std::vector<Error> &checks,
          double volume,
          Outcome &outcome,
          VtuFields &picture) const;

    const Settings &settings;
    const Subject<dim> &subject;
  };
} // namespace quasi::app
