#include "app/studies/convergence.h"

#include <quasi/measure/matching_function.h>
#include <quasi/measure/mesh_report.h>

#include "app/results/named_values.h"

#include <algorithm>
#include <chrono>

namespace quasi::app
{
  template <int dim>
  Convergence<dim>::Convergence(const MeshFamily &meshes, Observer &observer)
    : settings(meshes.settings)
    , meshes(meshes)
    , observer(observer)
    , exact_solution(settings, meshes)
    , error_evaluator(settings, exact_solution)
    , equation(settings.solves_poisson() || error_evaluator.has_energy_norm() ?
                 std::make_optional<Equation<dim>>(settings, exact_solution) :
                 std::nullopt)
    , operators(settings, exact_solution.singularities, equation ? &*equation : nullptr)
  {
    if (settings.solves_poisson())
      {
        poisson.emplace(meshes, exact_solution, *equation);
        if (!exact_solution.function && *settings.errors.reference_energy)
          reference_energy.emplace(meshes, *poisson);
        methods.emplace_back(galerkin_method);
      }
    if (exact_solution.function)
      methods.insert(methods.end(), settings.operators.names->begin(),
                     settings.operators.names->end());
    else if (!poisson)
      settings.function.name.fail(
        "There is nothing to interpolate. Name a function, or set 'Study = poisson'.");
    if (methods.empty())
      settings.operators.names.fail(
        "There is nothing to do. Name an operator, or set 'Study = poisson'.");

    for (const std::string &method : methods)
      kinds.insert(continuity_of(method));
  }

  template <int dim>
  void
  Convergence<dim>::validate() const
  {
    for (const std::vector<Step> &sequence : meshes.sequences())
      for (const Step &step : trial_steps(sequence))
        {
          const MeshLevel<dim> mesh_level(meshes, step, kinds, observer.communicator);
          if (equation && equation->has_diffusion)
            observer.communicator.together([&] {
              const hp::MappingCollection<dim> &mappings =
                mesh_level.spaces.begin()->second.discretization.mappings;
              for (const auto &cell : mesh_level.spaces.begin()
                                        ->second.discretization.dof_handler.active_cell_iterators())
                if (cell->is_locally_owned())
                  equation->diffusion_at(mappings[cell->active_fe_index()].get_center(cell, false),
                                         cell->material_id());
            });
          Row misfits;
          for (const std::string &method : methods)
            if (method != galerkin_method && operators.is_defined(method, step.series))
              enter_misfit(*operators.prepare(method, mesh_level, settings.operators.names),
                           mesh_level, misfits);
          observer.describe_mesh(
            step, meshes.file_contents() +
                    describe_cells(*mesh_level.triangulation, operators.axis(), misfits));
        }
  }

  template <int dim>
  void
  Convergence<dim>::announce_sequences() const
  {
    for (const std::vector<Step> &sequence : meshes.sequences())
      observer.expect(sequence.size());
  }

  template <int dim>
  void
  Convergence<dim>::run_sequences(
    const std::function<Supplement(const MeshLevel<dim> &)> &supplement) const
  {
    for (const std::vector<Step> &sequence : meshes.sequences())
      {
        const auto solve_refined = [&](const int refinements) -> std::optional<SolvedLevel<dim>> {
          const Step step = reference_step(meshes, sequence, refinements);
          // Some gradings need an even number of subdivisions.
          if (refinements < 0 && (2 * step.level.n != sequence.back().level.n ||
                                  (step.level.n % 2 != 0 && step.level.n > 1)))
            return std::nullopt;
          return solve(
            std::make_unique<MeshLevel<dim>>(meshes, step, kinds, observer.communicator));
        };
        Rows rows;
        std::optional<ReferenceSolution<dim>> reference;
        for (const Step &step : sequence)
          rows = observer.run_mesh(step, [&] {
            if (!reference && settings.has_reference_solution())
              reference.emplace(settings, *equation, solve_refined);
            const MeshLevel<dim> mesh_level(meshes, step, kinds, observer.communicator);
            return measure(mesh_level, is_finest(step, sequence), rows,
                           supplement ? supplement(mesh_level) : Supplement(), reference)
              .rows;
          });
        observer.finish_series();
      }
  }

  template <int dim>
  void
  Convergence<dim>::interpolate(const MeshLevel<dim> &mesh_level,
                                const Survey &survey,
                                Outcome &outcome) const
  {
    if (!operators.is_defined(outcome.row.method, mesh_level.series))
      {
        outcome.row.notes.push_back(degree_limit_note(outcome.row.method));
        return;
      }
    try
      {
        outcome.values =
          zeros_on(mesh_level.spaces.at(continuity_of(outcome.row.method)).discretization);
        const auto op = operators.prepare(outcome.row.method, mesh_level, settings.operators.names);
        op->interpolate(exact_solution.as_integrated(*exact_solution.function), *outcome.values);
        enter_misfit(*op, mesh_level, outcome.row);
        if (exact_solution.has_plain_rule && survey.is_rough() &&
            !is_nodal(find_operator(outcome.row.method)))
          outcome.row.notes.emplace_back(
            "The operator samples the function with the plain rule of Quadrature/Points, which "
            "may miss its rough places.");
      }
    catch (const ExcNoConvergence &error)
      {
        if (!survey.is_rough())
          throw;
        outcome.values.reset();
        outcome.row.notes.push_back(message_of(error) + quadrature_advice);
      }
    catch (const ExcNonFiniteValue &error)
      {
        outcome.values.reset();
        outcome.row.notes.push_back(message_of(error) +
                                    " This operator needs a finite value there.");
      }
  }

  template <int dim>
  void
  Convergence<dim>::enter_matching_function(const Discretization<dim> &space, Row &row) const
  {
    // Without an error in H1, the gradient is infinite or quadrature has failed on it.
    row.set("matching", {});
    if (row.measurement("H1").error)
      row.set("matching", settings.errors.matching_function.guard([&] {
        return matching_function<dim>(space.mappings, space.dof_handler, *exact_solution.function);
      }));
  }

  template <int dim>
  void
  Convergence<dim>::predict(const PredictedRates &predicted_rates, Row &row) const
  {
    for (std::size_t n = 0; n < error_evaluator.norms.size(); ++n)
      if (const auto &[name, norm, is_standard] = error_evaluator.norms[n]; is_standard)
        {
          const unsigned int m = norm.has_value ? 0 : 1;
          row.measurements[n].predicted_rate = predicted_rates.order(row.method, m, norm.p);
          if (const std::string objection = predicted_rates.objection(row.method, m, norm.p);
              !objection.empty() && std::count(row.notes.begin(), row.notes.end(), objection) == 0)
            row.notes.push_back(objection);
        }
  }

  template <int dim>
  Outcome
  Convergence<dim>::approximate(const std::string &method,
                                const MeshLevel<dim> &mesh_level,
                                const Surveys &surveys,
                                const PredictedRates &predicted_rates) const
  {
    Outcome outcome;
    Row &row = outcome.row;
    row.method = method;
    static_cast<Step &>(row) = mesh_level;
    row.n_cells = mesh_level.triangulation->n_global_active_cells();
    const LevelSpace<dim> &space = mesh_level.spaces.at(continuity_of(method));
    row.n_dofs = space.discretization.dof_handler.n_dofs();
    row.n_unknowns = space.n_unknowns();

    for (const auto &[name, norm, is_standard] : error_evaluator.norms)
      row.measurements.push_back({name});

    const auto start = std::chrono::steady_clock::now();
    method == galerkin_method ?
      solve_galerkin(*poisson, exact_solution, settings, mesh_level, surveys, outcome) :
      interpolate(mesh_level, surveys.function, outcome);
    row.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (outcome.approximates_function && exact_solution.function)
      predict(predicted_rates, row);
    if (outcome.values)
      {
        const auto [low, high] =
          std::minmax_element(outcome.values->begin(), outcome.values->end());
        const bool has_entries = outcome.values->locally_owned_size() > 0;
        row.set(value_names::min, observer.communicator.min(has_entries ? *low : HUGE_VAL));
        row.set(value_names::max, observer.communicator.max(has_entries ? *high : -HUGE_VAL));
      }
    return outcome;
  }

  template <int dim>
  Surveys
  Convergence<dim>::surveys_of(const MeshLevel<dim> &mesh_level) const
  {
    const auto survey = [&](const std::vector<const Function<dim> *> &formulas) {
      return Survey(mesh_level.spaces.begin()->second.space, formulas,
                    mesh_level.boundaries.dirichlet);
    };
    Surveys surveys;
    if (exact_solution.function)
      surveys.function = survey({&*exact_solution.function});
    if (poisson)
      surveys.data = survey(poisson->data_formulas());
    return surveys;
  }

  template <int dim>
  SolvedLevel<dim>
  Convergence<dim>::solve(std::unique_ptr<const MeshLevel<dim>> mesh_level) const
  {
    Outcome outcome;
    outcome.row.method = galerkin_method;
    solve_galerkin(*poisson, exact_solution, settings, *mesh_level, surveys_of(*mesh_level),
                   outcome);
    return {std::move(mesh_level), std::move(outcome)};
  }

  template <int dim>
  bool
  Convergence<dim>::has_smooth_data(const MeshLevel<dim> &mesh_level) const
  {
    const BoundaryData<dim> &data = poisson->boundary_data;
    bool is_smooth = exact_solution.singularities.empty() && !equation->jumps_between_regions() &&
                     !data.jump && (!data.is_piecewise || mesh_level.series.degree == 1);
    for (const Function<dim> *formula : poisson->data_formulas())
      {
        const Survey survey(mesh_level.spaces.begin()->second.space, std::vector{formula},
                            mesh_level.boundaries.dirichlet);
        is_smooth = is_smooth && !survey.is_rough() && std::isinf(survey.exponent) &&
                    dynamic_cast<const RoughFunction<dim> &>(*formula).singularities().empty();
      }
    return is_smooth;
  }

  template <int dim>
  void
  Convergence<dim>::compare_with_reference(const MeshLevel<dim> &mesh_level,
                                           const std::optional<ReferenceSolution<dim>> &reference,
                                           Outcome &outcome) const
  {
    if (!reference && !reference_energy)
      {
        outcome.row.notes.emplace_back(
          "The solution is unknown, so there are no errors. Errors/Reference energy or "
          "Errors/Reference refinements gives some.");
        return;
      }
    if (reference)
      reference->enter(mesh_level, outcome);
    if (reference_energy && !(reference && reference_energy->has_inexact_domain))
      reference_energy->enter(mesh_level.spaces.begin()->second.space.volume(), outcome);
    const bool is_smooth = has_smooth_data(mesh_level);
    for (Measurement &entry : outcome.row.measurements)
      if (entry.norm != "H1" && entry.norm != energy_norm_name &&
          !(entry.norm == "L2" && reference))
        outcome.row.notes.push_back(text("This reference gives no error in ", entry.norm, "."));
      else if (is_smooth)
        entry.predicted_rate =
          order_for_smooth_data(meshes, mesh_level.series, entry.norm == "L2" ? 0 : 1);
  }

  template <int dim>
  typename Convergence<dim>::LevelResults
  Convergence<dim>::measure(const MeshLevel<dim> &mesh_level,
                            const bool is_finest,
                            const Rows &previous,
                            const Supplement &supplement,
                            const std::optional<ReferenceSolution<dim>> &reference) const
  {
    const ScalarSpace &any_space = mesh_level.spaces.begin()->second.space;
    const Surveys surveys = surveys_of(mesh_level);
    const PredictedRates predicted_rates(settings, meshes, exact_solution.regularity,
                                         surveys.function, any_space, pad(operators.axis()),
                                         mesh_level);
    LevelResults results{Rows(methods.size())};
    for (const auto &[kind, space] : mesh_level.spaces)
      {
        std::vector<std::size_t> numbers;
        std::vector<Outcome> outcomes;
        for (std::size_t m = 0; m < methods.size(); ++m)
          if (continuity_of(methods[m]) == kind)
            outcomes.push_back(
              approximate(methods[numbers.emplace_back(m)], mesh_level, surveys, predicted_rates));
        VtuFields picture;
        if (exact_solution.function)
          error_evaluator.measure(
            space.space, equation ? equation->on(*mesh_level.triangulation) : EllipticOperator(),
            surveys.function, outcomes, picture);
        else
          compare_with_reference(mesh_level, reference, outcomes.at(0));
        for (std::size_t i = 0; i < outcomes.size(); ++i)
          {
            Outcome &outcome = outcomes[i];
            if (supplement.enter)
              supplement.enter(outcome, picture);
            if (*settings.errors.matching_function && exact_solution.function)
              enter_matching_function(space.discretization, outcome.row);
            if (outcome.is_unreliable)
              for (const char *name : {value_names::min, value_names::max, value_names::energy})
                outcome.row.set(name, {});
            if (outcome.values)
              picture.nodal.emplace_back(outcome.row.method, std::move(*outcome.values));
            if (!previous.empty() && !outcome.is_noise)
              add_rates(previous.at(numbers[i]), outcome.row);
            results.rows[numbers[i]] = outcome.row;
            if (numbers[i] == 0)
              results.is_final = outcome.is_noise || !outcome.values;
          }
        if (!numbers.empty() && numbers[0] == 0)
          illustrate(mesh_level, picture, supplement);
        if (is_drawn(settings, is_finest))
          draw(space.discretization,
               picture_name(mesh_level) + (kind == Continuity::continuous ? "" : "-cellwise"),
               picture);
      }

    return results;
  }

  template <int dim>
  void
  Convergence<dim>::illustrate(const MeshLevel<dim> &mesh_level,
                               const VtuFields &picture,
                               const Supplement &supplement) const
  {
    std::vector<std::pair<std::string, std::string>> wanted = {
      {methods[0] + "_error_H1", "H1 error of " + methods[0]},
      {methods[0] + "_error_L2", "L2 error of " + methods[0]}};
    wanted.insert(wanted.end(), supplement.fields.begin(), supplement.fields.end());
    observer.illustrate(mesh_level, [&](const bool is_needed) {
      for (const auto &[field, title] : wanted)
        for (const auto &[name, values] : picture.cellwise)
          if (name == field)
            return cross_section(*mesh_level.triangulation, meshes.curved_domain, values, title,
                                 is_needed);
      return cross_section(*mesh_level.triangulation, meshes.curved_domain, {}, "", is_needed);
    });
  }

  template <int dim>
  void
  Convergence<dim>::draw(const Discretization<dim> &discretization,
                         const std::string &name,
                         VtuFields &picture) const
  {
    if (exact_solution.function)
      picture.nodal.emplace_back("function", picture_of(*exact_solution.function, discretization));
    write_vtu(discretization, picture, name,
              [this](const std::string &file, const std::function<void(std::ostream &)> &produce) {
                observer.write_file(file, produce);
              });
  }

  template class Convergence<1>;
  template class Convergence<2>;
  template class Convergence<3>;

  void
  ConvergenceStudy::validate(const StudyContext &context) const
  {
    with_runner<Convergence>(context, [](const auto &runner) { runner.validate(); });
  }

  void
  ConvergenceStudy::run(const StudyContext &context) const
  {
    with_runner<Convergence>(context, [](const auto &runner) {
      runner.announce_sequences();
      runner.run_sequences();
    });
  }
} // namespace quasi::app
