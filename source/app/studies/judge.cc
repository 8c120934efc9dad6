#include "app/studies/judge.h"

#include "measure/errors.h"
#include "operators/patches.h"

namespace quasi::app
{
  namespace
  {
    double
    volume_of(const Space &space)
    {
      const std::vector<double> volumes = cell_volumes(space, space.owned_cells);
      return space.communicator().sum(std::accumulate(volumes.begin(), volumes.end(), 0.));
    }
  } // namespace

  template <int dim>
  Judge<dim>::Judge(const Settings &settings, const Subject<dim> &subject)
    : norms(read_norms<dim>(settings.errors.norms))
    , settings(settings)
    , subject(subject)
  {
  }

  template <int dim>
  bool
  Judge<dim>::exists(const NamedNorm<dim> &entry) const
  {
    const bool has_jump = subject.regularity.kind == Regularity::Kind::power &&
                          subject.regularity.codimension == 1 && subject.regularity.exponent == 0.;
    return entry.is_standard ?
             subject.regularity.is_in_sobolev_space(entry.norm.has_value ? 0 : 1, entry.norm.p) :
             !has_jump || entry.norm.directions.empty();
  }

  template <int dim>
  std::vector<std::vector<Error>>
  Judge<dim>::errors_of(const Space &space,
                        const std::vector<Outcome> &outcomes,
                        const unsigned int extra_points) const
  {
    std::vector<std::vector<double>> fields;
    for (const Outcome &outcome : outcomes)
      if (outcome.values)
        for (double &value : fields.emplace_back(outcome.values->begin(), outcome.values->end()))
          value += outcome.shift;
    std::vector<Integrand> wanted;
    for (const NamedNorm<dim> &entry : norms)
      if (exists(entry))
        wanted.emplace_back(entry.norm);
    try
      {
        return measure_errors(space,
                              *function_source(*subject.function, sets_of(subject.singularities)),
                              /*trust_gradient=*/true, std::move(fields), wanted,
                              {*settings.quadrature.points, extra_points});
      }
    catch (const ExcNonFiniteValue &error)
      {
        subject.key().fail(message_of(error) + " It must be finite inside the cells. Declare a "
                                               "singular place in Function/Singularities.");
      }
  }

  template <int dim>
  void
  Judge<dim>::enter(const std::vector<Error> &errors,
                    const std::vector<Error> &checks,
                    const double volume,
                    Outcome &outcome,
                    VtuFields &picture) const
  {
    Row &row = outcome.row;
    Names unsettled;
    for (std::size_t n = 0, e = 0; n < norms.size(); ++n)
      {
        const std::string &name = norms[n].name;
        if (!exists(norms[n]))
          {
            row.notes.push_back(text("The function is too rough to have the norm ", name, "."));
            continue;
          }
        const Error &error = errors[e];
        if (error.unresolved > intolerable_share || !std::isfinite(error.value))
          row.notes.push_back(
            text("The norm ", name,
                 " is infinite, or too concentrated at the singularity to be computed."));
        else
          {
            row.measurements[n].error =
              error.value /
              (*settings.errors.normalize ? std::pow(volume, 1. / norms[n].norm.p) : 1.);
            if (name == "H1")
              outcome.absolute_h1_error = error.value;
            if (error.unresolved > noticeable_share)
              row.notes.push_back(text("The singularity is so strong that ", name,
                                       " has only about three correct digits."));
            if (std::abs(checks[e].value - error.value) > intolerable_share * error.value &&
                std::fmod(norms[n].norm.p, 2.) != 1.)
              unsettled.push_back(name);
          }
        if (n < 2)
          picture.cellwise.emplace_back(row.method + "_error_" + name, error.cellwise);
        ++e;
      }

    const double mean_error = exists(norms[0]) ? errors[0].value / std::sqrt(volume) : HUGE_VAL;
    const double rounding = 1e-14 * std::max(std::abs(*row.min), std::abs(*row.max));
    outcome.is_noise = mean_error <= std::max(rounding, outcome.uncertainty);
    if (outcome.is_noise)
      row.notes.emplace_back(outcome.uncertainty > rounding ?
                               "The error is at the level of rounding and of Solver/Tolerance." :
                               "The error is at the level of rounding.");
    else if (mean_error <= 100. * outcome.uncertainty)
      row.notes.emplace_back(
        "Rounding and Solver/Tolerance may reach the first two digits of the error.");
    else if (!unsettled.empty())
      row.notes.push_back(text("One more Gauss point changes the third digit of ", join(unsettled),
                               ". Declare where the function is rough in Function/Singularities, "
                               "or raise Quadrature/Points."));
  }

  template <int dim>
  void
  Judge<dim>::measure(const Space &space, std::vector<Outcome> &outcomes, VtuFields &picture) const
  {
    if (!subject.function)
      {
        for (Outcome &outcome : outcomes)
          outcome.row.notes.emplace_back("The solution is unknown, so there are no errors.");
        return;
      }
    const std::vector<std::vector<Error>> errors = errors_of(space, outcomes, 0);

    // Only of a built-in function is it known that its roughness is declared.
    const bool needs_check = subject.name == "expression" && *settings.quadrature.points == 0;
    const std::vector<std::vector<Error>> checks =
      needs_check ? errors_of(space, outcomes, 1) : std::vector<std::vector<Error>>();
    const double volume = volume_of(space);
    std::size_t f = 0;
    for (Outcome &outcome : outcomes)
      if (outcome.values)
        {
          enter(errors[f], needs_check ? checks[f] : errors[f], volume, outcome, picture);
          ++f;
        }
  }

  template class Judge<1>;
  template class Judge<2>;
  template class Judge<3>;
} // namespace quasi::app
