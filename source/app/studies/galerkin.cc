#include "app/studies/galerkin.h"

namespace quasi::app
{
  namespace
  {
    LoadRule
    choose_load_rule(const Settings &settings, const bool is_derived, const Surveys &surveys)
    {
      const Survey &function = surveys.function;
      if (is_derived && settings.has_diffusion())
        return LoadRule::weak;
      if (*settings.quadrature.points > 0 || (!function.is_rough() && !surveys.data.is_rough()))
        return LoadRule::plain;
      return is_derived && function.defect == Survey::Defect::none &&
                 (function.has_layer || function.has_pole) ?
               LoadRule::weak :
               LoadRule::checked;
    }

    /// A Survey probes only surfaces, and leaves out declared singularities.
    template <int dim>
    Surveys
    with_singular_points(Surveys surveys,
                         const ScalarSpace &space,
                         const ExactSolution<dim> &exact_solution)
    {
      Survey &survey = surveys.function;
      if (exact_solution.name == "expression" && survey.defect == Survey::Defect::none &&
          (survey.has_pole || !exact_solution.singularities.empty() ||
           !exact_solution.function->singularities().empty()))
        if (const std::optional<Coordinates> place =
              find_infinite_energy(space, *exact_solution.function, exact_solution.singularities))
          {
            survey.defect = Survey::Defect::infinite_energy;
            survey.place_of_defect = *place;
          }
      return surveys;
    }

    void
    enter_solution(const GalerkinSolution &solution, Outcome &outcome)
    {
      std::vector<std::string> &notes = outcome.row.notes;
      std::copy(solution.values.begin(), solution.values.end(), outcome.values->begin());
      outcome.uncertainty = solution.uncertainty;
      outcome.energy_doubt = solution.energy_doubt;
      outcome.value_doubt = solution.value_doubt;
      outcome.shift = solution.exact_mean.value_or(0.);
      outcome.row.set(value_names::energy, solution.energy);
      outcome.row.set(value_names::iterations, std::size_t(solution.iterations));
      if (solution.exact_mean)
        notes.emplace_back("The pure Neumann solution has mean zero. Errors are "
                           "those against the function without its mean.");
      if (solution.incompatibility)
        notes.push_back(
          text("The integrals of the right hand side and of the boundary flux add up to ",
               *solution.incompatibility,
               " on these cells, which is taken off the right hand side. Unless that sum "
               "falls to 0 with the error of the geometry, the problem has no solution."));

      // The energy is the square of the norm.
      const double norm = std::sqrt(solution.energy);
      outcome.is_unreliable = 2. * solution.energy_doubt > intolerable_share * norm;
      if (outcome.is_unreliable)
        notes.emplace_back("The load vector is infinite, or the quadrature does not give three "
                           "digits of it. The energy and the coefficients are withheld.");
      else if (2. * solution.energy_doubt > noticeable_share * norm)
        notes.emplace_back(
          "The quadrature of the load leaves only about three correct digits in the energy.");
    }
  } // namespace

  template <int dim>
  void
  solve_galerkin(const PoissonProblem<dim> &problem,
                 const ExactSolution<dim> &exact_solution,
                 const Settings &settings,
                 const MeshLevel<dim> &mesh_level,
                 const Surveys &surveys,
                 Outcome &outcome)
  {
    const auto &[discretization, space] = mesh_level.spaces.at(Continuity::continuous);
    const Surveys all = with_singular_points(surveys, space, exact_solution);
    std::vector<std::string> &notes = outcome.row.notes;
    const char *mismatch =
      "The right hand side is not that of the function, which thus only gives boundary data. "
      "The errors are distances from it.";
    // At a jump of the diffusion, the solution has a kink.
    if (all.function.defect != Survey::Defect::none &&
        (all.function.defect != Survey::Defect::kink || !problem.equation.has_diffusion))
      notes.insert(notes.end(),
                   {"The function does not solve the problem. " + all.function.describe_defect() +
                      " The errors are distances from the function, and no order is predicted.",
                    all.function.describe_place(dim)});
    else if (!problem.is_consistent(space))
      notes.emplace_back(mismatch);
    outcome.approximates_function = notes.empty();
    if (const std::optional<Coordinates> &jump = problem.boundary_data.jump)
      notes.push_back(text("The Dirichlet values jump at ", describe(*jump, dim),
                           ", so the solution is not in H1, and its energy is infinite."));
    if (exact_solution.has_plain_rule && (all.function.is_rough() || all.data.is_rough()))
      notes.emplace_back("The load vector has the plain rule of Quadrature/Points, which may miss "
                         "the rough places of the data and spoil every digit of the solution.");

    try
      {
        const GalerkinSolution solution =
          problem.solve(space, discretization, mesh_level.boundaries,
                        choose_load_rule(settings, problem.is_derived(), all));
        if (solution.is_inconsistent && std::exchange(outcome.approximates_function, false))
          notes.push_back(
            text(mismatch, " The flux of the function may jump where the diffusion does."));
        outcome.values = zeros_on(discretization);
        enter_solution(solution, outcome);
      }
    catch (const QuadratureFailure &error)
      {
        outcome.row.set(value_names::energy, {});
        outcome.row.set(value_names::iterations, std::size_t(0));
        notes.push_back(text(error.what(), " There is no solution.", quadrature_advice));
      }
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template void solve_galerkin(const PoissonProblem<dim> &, const ExactSolution<dim> &,            \
                               const Settings &, const MeshLevel<dim> &, const Surveys &,          \
                               Outcome &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::app
