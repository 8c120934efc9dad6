#include "app/studies/reference.h"

#include "app/parameters/exact_number.h"
#include "app/results/step_names.h"

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// An error is withheld if the reference leaves it in doubt by more than this share.
    constexpr double greatest_doubt = 0.1;

    /// The columns of the ThreeNorms.
    const std::array<std::string, 3> reference_columns = {{"L2", "H1", energy_norm_name}};

    /// Enters an @p error whose relative accuracy is @p doubt, if the row has such a column.
    void
    enter_error(const std::string &norm,
                const double error,
                const double doubt,
                const double unit,
                Outcome &outcome)
    {
      Row &row = outcome.row;
      const bool is_resolved = doubt <= greatest_doubt;
      for (Measurement &measurement : row.measurements)
        if (measurement.norm == norm)
          {
            measurement.error = is_resolved ? std::optional(error / unit) : std::nullopt;
            if (norm != "L2")
              outcome.absolute_energy_error = is_resolved ? std::optional(error) : std::nullopt;
            if (norm != energy_norm_name)
              row.set("doubt_" + norm,
                      is_resolved ?
                        Value(expression::parse_number(text(std::setprecision(2), doubt))) :
                        Value());
            if (!is_resolved)
              row.notes.push_back(
                text("The reference or the solver is too inaccurate for the error in ", norm,
                     ", which is withheld."));
          }
    }

    /// Half a unit of the last digit of a decimal @p number. A formula is exact.
    double
    rounding_of(const std::string &number)
    {
      const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
      const std::string exponent = number.substr(std::min(mark + 1, number.size()));
      if (number.substr(0, mark).find_first_not_of("+0123456789.") != std::string::npos ||
          exponent.find_first_not_of("0123456789", 1) != std::string::npos)
        return 0.;
      const std::size_t decimals = mark - std::min(number.find('.'), mark - 1) - 1;
      return 0.5 * std::pow(10., (exponent.empty() ? 0. : expression::parse_number(exponent)) -
                                   static_cast<double>(decimals));
    }

    /**
     * The error e of a solution whose distances from those on meshes that are coarser by 2 and by
     * @p ratio are @p near and @p far. If errors fall like h^alpha, each distance has
     *
     *     distance^power = e^power (factor^(alpha power) - 1),
     *
     * with the @p power 2 for orthogonal errors, and 1 for parallel ones.
     */
    double
    extrapolated_error(const double near,
                       const double far,
                       const double ratio,
                       const double power,
                       const double highest_order)
    {
      const auto growth = [power](const double factor, const double alpha) {
        return std::pow(std::expm1(alpha * power * std::log(factor)), 1. / power);
      };
      double low = 1e-3;
      double high = highest_order;
      for (unsigned int step = 0; step < 40; ++step)
        {
          const double alpha = (low + high) / 2.;
          (growth(ratio, alpha) * near < growth(2., alpha) * far ? low : high) = alpha;
        }
      return near / growth(2., low);
    }
  } // namespace

  template <int dim>
  ReferenceEnergy::ReferenceEnergy(const MeshFamily &meshes, const PoissonProblem<dim> &problem)
    : has_inexact_domain(meshes.curved_domain || meshes.info.is_curved ||
                         meshes.has_curved_file() ||
                         *meshes.settings.mesh.grading_method == Names{"map"})
    , settings(meshes.settings)
    , energy(settings.errors.reference_energy->value())
    , is_h1_seminorm(!problem.equation.has_diffusion && !problem.equation.has_reaction &&
                     Boundaries(settings, meshes.outline(meshes.series()[0])).robin.empty())
  {
    const Key<Automatic> &key = settings.errors.reference_energy;
    const std::string typed = trim(key.value_text);
    rounding = rounding_of(
      settings.function.constants->count(lower_case(typed)) != 0 ? exact_number(energy) : typed);

    // The difference of the energies is a(u - u_h, u - u_h) only if a(u_h, u - u_h) = 0 or
    // a(u, u - u_h) = 0.
    const BoundaryData<dim> &data = problem.boundary_data;
    if (!data.has_dirichlet_values)
      return;
    sign = -1.;
    const std::string &f = *settings.problem.right_hand_side;
    if (data.has_varying_dirichlet_values || data.has_neumann_values ||
        (!f.empty() && constant_value(f, settings) != 0.))
      key.fail("The energy tells the error only if the Dirichlet values are zero, or if they are "
               "constants and all other data are zero. Use Errors/Reference refinements.");
  }

  template ReferenceEnergy::ReferenceEnergy(const MeshFamily &, const PoissonProblem<1> &);
  template ReferenceEnergy::ReferenceEnergy(const MeshFamily &, const PoissonProblem<2> &);
  template ReferenceEnergy::ReferenceEnergy(const MeshFamily &, const PoissonProblem<3> &);

  void
  ReferenceEnergy::enter(const double volume, Outcome &outcome) const
  {
    Row &row = outcome.row;
    const std::optional<double> computed = row.number(value_names::energy);
    if (!computed || outcome.is_unreliable)
      return;
    const double square = sign * (energy - *computed);
    // Rounding in the matrix grows with its condition.
    const double own = (1e-14 + 2e-16 * std::pow(row.n_dofs, 2. / row.dimension)) * energy +
                       2. * outcome.energy_doubt * std::sqrt(energy) +
                       std::pow(*settings.solver.tolerance, 2) * energy;
    // A mesh that is larger than its domain can have too much energy, but less with each level.
    const double excess = has_inexact_domain ? 0.1 * energy * row.h() * row.h() : 0.;
    if (square < -(rounding + own + excess))
      settings.errors.reference_energy.fail(
        text(std::setprecision(12), "This is ", sign > 0. ? "below" : "above", " the energy ",
             *computed, " that ", row.n_dofs, " DoFs reach, but the computed energies ",
             sign > 0. ? "rise" : "fall", " to the exact one. Correct it."));

    const double unit = *settings.errors.normalize ? std::sqrt(volume) : 1.;
    row.notes.push_back(text(
      "H1 is the root of the distance from the reference energy",
      is_h1_seminorm ? "" : ", and so the error in the energy norm", ". The reference counts as ",
      rounding > 0. ? text("accurate to ", rounding, ", by its digits") : "exact", ".",
      has_inexact_domain ?
        " On this curved domain the error of the geometry may be most of that distance, and H1 far "
        "from the error of the gradient. Errors/Reference refinements gives the latter." :
        ""));
    if (square < -(rounding + own))
      row.notes.push_back(
        text("The energy lies ", sign > 0. ? "above" : "below",
             " the reference. Unless the geometry causes that, the reference is wrong."));
    for (const std::string &norm : {reference_columns[1], reference_columns[2]})
      enter_error(norm, std::sqrt(std::abs(square)), (rounding + own) / (2. * std::abs(square)),
                  unit, outcome);
    if (has_inexact_domain)
      {
        row.set("doubt_H1", Value());
        outcome.absolute_energy_error.reset();
      }
  }

  template <int dim>
  DiscreteFunction<dim>
  function_on(const MeshLevel<dim> &mesh_level, const Coefficients &values)
  {
    const auto &[discretization, space] = mesh_level.spaces.at(Continuity::continuous);
    return {
      discretization.mappings, discretization.dof_handler, space, {values.begin(), values.end()}};
  }

  template <int dim>
  DiscreteFunction<dim>
  SolvedLevel<dim>::function() const
  {
    return function_on(*mesh_level, outcome.values.value());
  }

  template <int dim>
  ReferenceSolution<dim>::ReferenceSolution(
    const Settings &settings,
    const Equation<dim> &stated,
    const std::function<std::optional<SolvedLevel<dim>>(int)> &solve)
    : settings(settings)
    , reference(solve(static_cast<int>(*settings.errors.reference_refinements)).value())
    , equation(stated.on(*reference.mesh_level->triangulation))
  {
    const int refinements = static_cast<int>(*settings.errors.reference_refinements);
    double ratio = 0.;
    const auto distance_to = [&](const int level) -> std::optional<ThreeNorms> {
      const std::optional<SolvedLevel<dim>> coarser = solve(level);
      if (!coarser || !coarser->outcome.values)
        return std::nullopt;
      ratio = 1. * reference.mesh_level->level.n / coarser->mesh_level->level.n;
      return distance_between(reference.function(), coarser->function(), equation);
    };
    const std::optional<ThreeNorms> near =
      reference.outcome.values ? distance_to(refinements - 1) : std::nullopt;
    if (!near)
      return;
    const std::optional<ThreeNorms> far = distance_to(refinements - 2);
    has_observed_order = far.has_value();

    const Outcome &outcome = reference.outcome;
    const double energy = outcome.row.number(value_names::energy).value_or(0.);
    const double noise =
      outcome.energy_doubt + (*settings.solver.tolerance + 1e-13) * std::sqrt(energy);
    const double value_noise =
      (outcome.uncertainty + outcome.value_doubt) * std::sqrt(reference.function().space.volume());
    const double degree = reference.mesh_level->highest_degree;
    // The order 1/2 in H1, and 1 in L2, makes an error as large as the distance.
    for (std::size_t n = 0; n < errors.size(); ++n)
      errors[n] = (n == 0 ? value_noise : noise) +
                  (far ? extrapolated_error((*near)[n], (*far)[n], ratio, n == 0 ? 1. : 2.,
                                            n == 0 ? degree + 1. : degree) :
                         (*near)[n]);
  }

  template <int dim>
  void
  ReferenceSolution<dim>::enter(const MeshLevel<dim> &mesh_level, Outcome &outcome) const
  {
    if (!outcome.values || outcome.is_unreliable)
      return;
    if (!std::isfinite(errors[1]))
      {
        outcome.row.notes.emplace_back("The reference has no solution, so there are no errors.");
        return;
      }
    const ThreeNorms distances =
      distance_between(reference.function(), function_on(mesh_level, *outcome.values), equation);
    const double unit =
      *settings.errors.normalize ? std::sqrt(reference.function().space.volume()) : 1.;
    const std::size_t n_dofs =
      reference.mesh_level->spaces.at(Continuity::continuous).discretization.dof_handler.n_dofs();
    outcome.row.notes.push_back(
      text("The errors are those against a reference with ", n_dofs, " DoFs, whose own errors are ",
           has_observed_order ? "about " : "taken to be at most ", std::setprecision(2),
           errors[0] / unit, " in L2 and ", errors[1] / unit,
           " in H1. The doubts are the relative effects of these."));
    enter_error(reference_columns[0], distances[0], errors[0] / distances[0], unit, outcome);
    // The error of the reference is orthogonal to its distance from a coarser solution, in the
    // energy product. So H1 is no better known than the energy norm.
    const auto whole = [&](const std::size_t n) { return std::hypot(distances[n], errors[n]); };
    const auto doubt = [&](const std::size_t n) {
      return 1. - distances[n] / whole(n) + outcome.energy_doubt / whole(n);
    };
    for (const std::size_t n : {1, 2})
      enter_error(reference_columns[n], has_observed_order ? whole(n) : distances[n],
                  std::max(doubt(n), doubt(2)), unit, outcome);
  }

  template struct SolvedLevel<1>;
  template struct SolvedLevel<2>;
  template struct SolvedLevel<3>;
  template class ReferenceSolution<1>;
  template class ReferenceSolution<2>;
  template class ReferenceSolution<3>;

  Step
  reference_step(const MeshFamily &meshes, const std::vector<Step> &sequence, const int refinements)
  {
    const Key<unsigned int> &key = meshes.settings.errors.reference_refinements;
    Step step = sequence.back();
    const double finest = std::ldexp(step.level.n, static_cast<int>(*key));
    for (const Step &other : sequence)
      if (other.level.n >= finest || other.highest_degree > step.highest_degree ||
          other.level.geometric_layers > step.level.geometric_layers)
        key.fail(text(
          "The reference refines the last mesh of the list, and is no finer than that of ",
          resolution_name(other.series), " = ", other.resolution(), ". Put the finest mesh last."));
    if (finest > 1e9)
      key.fail("The reference would have more than 1e9 subdivisions.");
    step.level.n = static_cast<unsigned int>(std::ceil(std::ldexp(step.level.n, refinements)));
    return step;
  }
} // namespace quasi::app
