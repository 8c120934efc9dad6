#include "app/studies/error_evaluator.h"

#include <quasi/internal/energy_norm.h>

namespace quasi::app
{
  namespace
  {
    bool
    has_kinks(const double p)
    {
      return std::isfinite(p) && std::fmod(p, 2.) != 0.;
    }

    std::string
    why_withheld(const std::string &norm, const double p, const std::string &method)
    {
      if (has_kinks(p))
        return "The norm " + norm +
               " is infinite, or the budget of the quadrature does not give three digits at the "
               "kinks of |e|^p. Quadrature/Points gives a plain rule, with a bound of its error.";
      return "The norm " + norm +
             " is infinite, or too concentrated at the singularity to be computed." +
             (norm == "H1" && method == galerkin_method ?
                " If it is infinite, the function does not solve the problem." :
                "");
    }

    /// Unless p is even, kinks of |e|^p make the fifth digit of a norm too dear to aim at.
    double
    noticeable_in(const double p)
    {
      return has_kinks(p) ? 2e-4 : noticeable_share;
    }
  } // namespace

  template <int dim>
  ErrorEvaluator<dim>::ErrorEvaluator(const Settings &settings,
                                      const ExactSolution<dim> &exact_solution)
    : norms(read_norms<dim>(settings))
    , settings(settings)
    , exact_solution(exact_solution)
  {
  }

  template <int dim>
  bool
  ErrorEvaluator<dim>::has_energy_norm() const
  {
    return std::any_of(norms.begin(), norms.end(),
                       [](const NamedNorm<dim> &entry) { return entry.name == energy_norm_name; });
  }

  template <int dim>
  bool
  ErrorEvaluator<dim>::exists(const NamedNorm<dim> &entry, const Survey &survey) const
  {
    const Regularity &regularity = exact_solution.regularity;
    const bool has_jump =
      survey.has_jump() || (regularity.kind == Regularity::Kind::power &&
                            regularity.codimension == 1 && regularity.exponent == 0.);
    return (!has_jump || entry.norm.directions.empty()) &&
           (!entry.is_standard ||
            regularity.is_in_sobolev_space(entry.norm.has_value ? 0 : 1, entry.norm.p));
  }

  template <int dim>
  std::vector<typename ErrorEvaluator<dim>::Errors>
  ErrorEvaluator<dim>::errors_of(const ScalarSpace &space,
                                 const EllipticOperator &equation,
                                 const Survey &survey,
                                 const std::vector<Outcome> &outcomes,
                                 const unsigned int n_points) const
  {
    std::vector<std::vector<double>> fields;
    for (const Outcome &outcome : outcomes)
      if (outcome.values)
        for (double &value : fields.emplace_back(outcome.values->begin(), outcome.values->end()))
          value += outcome.shift;
    const ErrorData<dim> data{n_points, exact_solution.singularities};
    std::vector<Errors> all(fields.size(), Errors(norms.size()));
    std::vector<Norm<dim>> wanted;
    std::vector<std::size_t> positions;
    for (std::size_t n = 0; n < norms.size(); ++n)
      if (exists(norms[n], survey) && norms[n].name == energy_norm_name)
        {
          std::vector<Error> found =
            energy_errors(space, equation, fields, *exact_solution.function, data);
          for (std::size_t f = 0; f < all.size(); ++f)
            all[f][n] = std::move(found[f]);
        }
      else if (exists(norms[n], survey))
        {
          wanted.push_back(norms[n].norm);
          positions.push_back(n);
        }
    std::vector<std::vector<Error>> found =
      space.error_norms<dim>(std::move(fields), *exact_solution.function, wanted, data);
    for (std::size_t f = 0; f < all.size(); ++f)
      for (std::size_t e = 0; e < positions.size(); ++e)
        all[f][positions[e]] = std::move(found[f][e]);
    return all;
  }

  template <int dim>
  bool
  ErrorEvaluator<dim>::is_finite_at_gauss_points(const ScalarSpace &space,
                                                 const Survey &survey,
                                                 const std::vector<Outcome> &outcomes) const
  {
    constexpr unsigned int n_points = 6;
    try
      {
        errors_of(space, {}, survey, outcomes, n_points);
        return true;
      }
    catch (const ExcNonFiniteValue &)
      {
        return false;
      }
  }

  template <int dim>
  void
  ErrorEvaluator<dim>::enter(const Errors &errors,
                             const double volume,
                             Outcome &outcome,
                             VtuFields &picture) const
  {
    Row &row = outcome.row;
    const double mean_error = errors[0] ? errors[0]->value / std::sqrt(volume) : HUGE_VAL;
    const double rounding = 1e-14 * std::max(std::abs(row.number(value_names::min).value()),
                                             std::abs(row.number(value_names::max).value()));
    outcome.is_noise = mean_error <= std::max(rounding, outcome.uncertainty);
    const double load_share = std::max(
      outcome.value_doubt / mean_error,
      errors[1] && outcome.energy_doubt > 0. ? outcome.energy_doubt / errors[1]->value : 0.);

    std::map<std::string, Names> by_digits;
    Names spoilt_by_load;
    for (std::size_t n = 0; n < norms.size(); ++n)
      {
        const std::string &name = norms[n].name;
        if (!errors[n])
          {
            row.notes.push_back(text("The function is too rough to have the norm ", name, "."));
            continue;
          }
        const Error &error = *errors[n];
        const double doubt = outcome.is_noise ? 0. : error.unresolved + load_share;
        if (!std::isfinite(error.value) ||
            (doubt > intolerable_share && error.unresolved > load_share))
          row.notes.push_back(why_withheld(name, norms[n].norm.p, row.method));
        else if (doubt > intolerable_share)
          spoilt_by_load.push_back(name);
        else
          {
            row.measurements[n].error =
              error.value /
              (*settings.errors.normalize ? std::pow(volume, 1. / norms[n].norm.p) : 1.);
            if (name == (has_energy_norm() ? energy_norm_name : "H1"))
              outcome.absolute_energy_error = error.value;
            if (doubt > noticeable_in(norms[n].norm.p))
              by_digits[doubt > 1e-4 ? "three" : "four"].push_back(name);
          }
        if (n < 2)
          picture.cellwise.emplace_back(row.method + "_error_" + name, error.cellwise);
      }

    if (!spoilt_by_load.empty())
      row.notes.push_back(text("The quadrature of the load leaves ", join(spoilt_by_load),
                               " without three correct digits.", quadrature_advice));
    for (const auto &[digits, names] : by_digits)
      row.notes.push_back(
        text("The quadrature leaves only about ", digits, " correct digits in ", join(names), "."));
    if (outcome.is_noise)
      row.notes.emplace_back(outcome.uncertainty > rounding ?
                               "The error is at the level of rounding and of Solver/Tolerance." :
                               "The error is at the level of rounding.");
    else if (mean_error <= 100. * outcome.uncertainty)
      row.notes.emplace_back(
        "Rounding and Solver/Tolerance may reach the first two digits of the error.");
  }

  template <int dim>
  void
  ErrorEvaluator<dim>::remark_on_plain_rule(const Errors &errors,
                                            const Errors *controlled,
                                            Row &row) const
  {
    std::map<int, Names> by_digits;
    for (std::size_t n = 0; n < norms.size(); ++n)
      if (row.measurements[n].error)
        {
          double share = 1.;
          if (controlled != nullptr)
            if (const Error &right = *(*controlled)[n]; right.unresolved <= 0.02)
              share = right.unresolved +
                      std::abs(errors[n]->value - right.value) / std::max(right.value, 1e-300);
          if (!(share <= noticeable_in(norms[n].norm.p)))
            by_digits[share < 0.1 ? static_cast<int>(-std::log10(share)) : 0].push_back(
              norms[n].name);
        }
    for (const auto &[digits, names] : by_digits)
      row.notes.push_back(text("The plain rule of Quadrature/Points ",
                               digits == 0 ? "may leave no correct digit in " + join(names) :
                                             text("misses ", join(names), " by up to ",
                                                  100. * std::pow(10., -digits), "%"),
                               ". With Points = 0 the quadrature controls its error."));
  }

  template <int dim>
  void
  ErrorEvaluator<dim>::measure(const ScalarSpace &space,
                               const EllipticOperator &equation,
                               const Survey &survey,
                               std::vector<Outcome> &outcomes,
                               VtuFields &picture) const
  {
    const auto note_all = [&](const std::string &note) {
      for (Outcome &outcome : outcomes)
        if (outcome.values)
          outcome.row.notes.push_back(note);
    };

    std::vector<Errors> errors;
    std::vector<Errors> controlled;
    try
      {
        errors = errors_of(space, equation, survey, outcomes, *settings.quadrature.points);
        if (exact_solution.has_plain_rule)
          controlled = errors_of(space, equation, survey, outcomes, 0);
      }
    catch (const ExcNonFiniteValue &error)
      {
        if (errors.empty() && !exact_solution.has_plain_rule &&
            is_finite_at_gauss_points(space, survey, outcomes))
          return note_all(message_of(error) +
                          " The formula may have lost its digits there. The errors are withheld." +
                          quadrature_advice);
        if (errors.empty())
          exact_solution.key().fail(message_of(error) +
                                    " It must be finite inside the cells. Declare a "
                                    "singular place in Function/Singularities.");
      }
    catch (const ExcNoConvergence &error)
      {
        if (errors.empty())
          return note_all(message_of(error) + " The errors are withheld." + quadrature_advice);
      }

    const double volume = space.volume();
    std::size_t f = 0;
    for (Outcome &outcome : outcomes)
      if (outcome.values)
        {
          enter(errors[f], volume, outcome, picture);
          if (exact_solution.has_plain_rule && !outcome.is_noise)
            remark_on_plain_rule(errors[f], controlled.empty() ? nullptr : &controlled[f],
                                 outcome.row);
          ++f;
        }
  }

  template class ErrorEvaluator<1>;
  template class ErrorEvaluator<2>;
  template class ErrorEvaluator<3>;
} // namespace quasi::app
