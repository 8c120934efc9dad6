#include "app/studies/convergence.h"

#include <quasi/operators/registry.h>

#include "app/report/json.h"
#include "app/studies/judge.h"
#include "app/studies/limits.h"

#include "app/studies/theory.h"

#include <chrono>

namespace quasi::app
{
  namespace
  {
    Continuity
    continuity_of(const std::string &method)
    {
      return method != "galerkin" &&
                 find_operator(method).family == OperatorInfo::Family::cellwise ?
               Continuity::discontinuous :
               Continuity::continuous;
    }

    /// The smallest steps of a sequence that meet all its kinds of bad input.
    std::vector<Step>
    trial_steps(std::vector<Step> steps)
    {
      std::sort(steps.begin(), steps.end(),
                [](const Step &a, const Step &b) { return a.resolution() < b.resolution(); });
      // Local refinement may leave the coarsest mesh as it is.
      if (const Series &series = steps[0].series; series.version == Version::h)
        steps.resize(
          std::min<std::size_t>(steps.size(), series.grading_method == "refine" ? 2 : 1));
      else if (steps.size() > 2)
        steps = {steps.front(), steps.back()};
      return steps;
    }

    /// Minus the slope of the logarithm of an error: against that of the resolution, or in the hp
    /// version against a root of the unknowns.
    void
    add_rates(const Row &coarse, Row &fine)
    {
      const double run = fine.series.version == Version::hp ?
                           fine.root_of_unknowns() - coarse.root_of_unknowns() :
                           std::log(1. * fine.resolution() / coarse.resolution());
      for (std::size_t n = 0; n < fine.measurements.size(); ++n)
        if (const double before = coarse.measurements[n].error.value_or(0.),
            now = fine.measurements[n].error.value_or(0.);
            before > 0. && now > 0.)
          fine.measurements[n].rate = std::log(before / now) / run;
    }

    std::string
    picture_name(const Step &step, const Continuity kind)
    {
      const Series &series = step.series;
      return text("degree", series.degree, "-", series.grading_method, exact_number(series.grading),
                  series.aspect_ratio == 1. ? "" : "-aspect" + exact_number(series.aspect_ratio),
                  series.version == Version::h ? "" : text("-n", step.level.n),
                  series.is_geometric() ? text("-layers", step.level.geometric_layers) : "",
                  "-level", step.level.index, kind == Continuity::continuous ? "" : "-cellwise");
    }

    template <int dim>
    class ConvergenceStudy
    {
    public:
      ConvergenceStudy(const Settings &settings, const MeshFamily &meshes, Observer &observer)
        : settings(settings)
        , meshes(meshes)
        , observer(observer)
        , subject(settings, meshes)
        , judge(settings, subject)
      {
        if (*settings.general.study == "poisson")
          {
            poisson.emplace(settings, subject);
            methods.emplace_back("galerkin");
          }
        if (subject.function)
          methods.insert(methods.end(), settings.operators.names->begin(),
                         settings.operators.names->end());
        else if (!poisson)
          settings.function.name.fail(
            "There is nothing to interpolate. Name a function, or set 'Study = poisson'.");
        if (methods.empty())
          settings.operators.names.fail(
            "There is nothing to do. Name an operator, or set 'Study = poisson'.");

        const Key<std::string> &axis = settings.operators.axis;
        if (!axis->empty())
          options.axis = unpad<dim>(axis.guard([&] { return readers::to_direction(*axis, dim); }));
        for (const std::string &method : methods)
          kinds.insert(continuity_of(method));
        options.n_quadrature_points = *settings.quadrature.points;
        options.singularities = subject.singularities;
        check_limits(settings, meshes, observer.communicator);
      }

      void
      validate() const
      {
        for (const std::vector<Step> &sequence : meshes.sequences())
          for (const Step &step : trial_steps(sequence))
            {
              const Stage<dim> stage(meshes, step, kinds, observer.communicator);
              for (const std::string &method : methods)
                if (method != "galerkin" && is_defined(method, step.series))
                  prepare(method, stage);
            }
      }

      void
      run() const
      {
        for (const std::vector<Step> &sequence : meshes.sequences())
          {
            std::vector<Row> rows;
            for (const Step &step : sequence)
              {
                const bool is_finest =
                  std::none_of(sequence.begin(), sequence.end(), [&](const Step &other) {
                    return other.resolution() > step.resolution();
                  });
                const bool is_drawn =
                  *settings.output.vtu == "all" || (*settings.output.vtu == "finest" && is_finest);
                rows =
                  run_stage(Stage<dim>(meshes, step, kinds, observer.communicator), is_drawn, rows);
                observer.finish_mesh(rows);
              }
            observer.finish_series();
          }
      }

    private:
      /// False where a sweep over the degree passes beyond an operator that some degree suits.
      bool
      is_defined(const std::string &method, const Series &series) const
      {
        return method != "weighted-mean" || series.degree == 1 ||
               std::count(settings.space.degree->begin(), settings.space.degree->end(), 1) == 0;
      }

      std::unique_ptr<Operator<dim>>
      prepare(const std::string &method, const Stage<dim> &stage) const
      {
        OperatorData<dim> data = options;
        data.dirichlet_boundaries = stage.boundaries.dirichlet;
        data.polynomial_degree = settings.polynomial_degree(method);
        const Discretization<dim> &space = stage.spaces.at(continuity_of(method)).discretization;
        try
          {
            return settings.operators.names.guard([&] {
              return make_operator<dim>(method, space.mappings, space.dof_handler,
                                        space.constraints, data);
            });
          }
        catch (const ExcNotLayered &error)
          {
            settings.operators.names.fail(
              text("'", method, "' refuses this mesh. ", message_of(error),
                   stage.series.grading_method == "refine" ?
                     " Grade with 'move', or choose another operator." :
                     " Set Operators/Axis, or choose another operator."));
          }
      }

      void
      solve(const Stage<dim> &stage, Outcome &outcome) const
      {
        const auto &[discretization, space] = stage.spaces.at(Continuity::continuous);
        GalerkinSolution solution =
          poisson->solve(space, discretization.constraints, stage.boundaries);
        outcome.values = zeros_on(discretization);
        std::copy(solution.values.begin(), solution.values.end(), outcome.values->begin());
        outcome.uncertainty = solution.uncertainty;
        if (!poisson->is_consistent(space))
          outcome.row.notes.emplace_back(
            "The right hand side is not that of the function, which thus only gives boundary data. "
            "The errors are distances from it.");

        outcome.shift = solution.exact_mean.value_or(0.);
        outcome.row.energy = solution.energy;
        outcome.row.iterations = solution.iterations;
        if (solution.exact_mean)
          outcome.row.notes.emplace_back("The pure Neumann solution has mean zero. Errors are "
                                         "those against the function without its mean.");
      }

      void
      interpolate(const Stage<dim> &stage, Outcome &outcome) const
      {
        if (!is_defined(outcome.row.method, stage.series))
          {
            outcome.row.notes.emplace_back("This operator is defined for degree 1 only.");
            return;
          }
        try
          {
            outcome.values =
              zeros_on(stage.spaces.at(continuity_of(outcome.row.method)).discretization);
            prepare(outcome.row.method, stage)->interpolate(*subject.function, *outcome.values);
          }
        catch (const ExcNonFiniteValue &error)
          {
            outcome.values.reset();
            outcome.row.notes.push_back(message_of(error) +
                                        " This operator needs a finite value there.");
          }
      }

      Outcome
      approximate(const std::string &method, const Stage<dim> &stage, const Theory &theory) const
      {
        Outcome outcome;
        Row &row = outcome.row;
        row.method = method;
        static_cast<Step &>(row) = stage;
        row.n_cells = stage.triangulation->n_global_active_cells();
        const StageSpace<dim> &space = stage.spaces.at(continuity_of(method));
        row.n_dofs = space.discretization.dof_handler.n_dofs();
        row.n_unknowns = space.n_unknowns();
        row.root = dim + 1;
        for (const auto &[name, norm, is_standard] : judge.norms)
          row.measurements.push_back(
            {name,
             {},
             {},
             is_standard ? theory.order(method, norm.has_value ? 0 : 1, norm.p) : std::nullopt});

        const auto start = std::chrono::steady_clock::now();
        method == "galerkin" ? solve(stage, outcome) : interpolate(stage, outcome);
        row.seconds =
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        if (outcome.values)
          {
            const auto [low, high] =
              std::minmax_element(outcome.values->begin(), outcome.values->end());
            const bool has_entries = outcome.values->locally_owned_size() > 0;
            row.min = observer.communicator.min(has_entries ? *low : HUGE_VAL);
            row.max = observer.communicator.max(has_entries ? *high : -HUGE_VAL);
          }
        return outcome;
      }

      std::vector<Row>
      run_stage(const Stage<dim> &stage,
                const bool is_drawn,
                const std::vector<Row> &previous) const
      {
        const Theory theory(settings, meshes, subject.regularity, stage);
        std::vector<Row> rows(methods.size());
        for (const auto &[kind, space] : stage.spaces)
          {
            std::vector<std::size_t> numbers;
            std::vector<Outcome> outcomes;
            for (std::size_t m = 0; m < methods.size(); ++m)
              if (continuity_of(methods[m]) == kind)
                outcomes.push_back(approximate(methods[numbers.emplace_back(m)], stage, theory));
            VtuFields picture;
            judge.measure(space.space, outcomes, picture);
            for (std::size_t i = 0; i < outcomes.size(); ++i)
              {
                Outcome &outcome = outcomes[i];
                if (outcome.values)
                  picture.nodal.emplace_back(outcome.row.method, std::move(*outcome.values));
                if (!previous.empty() && !outcome.is_noise)
                  add_rates(previous[numbers[i]], outcome.row);
                rows[numbers[i]] = outcome.row;
              }
            if (is_drawn)
              draw(space.discretization, picture_name(stage, kind), picture);
          }
        return rows;
      }

      void
      draw(const Discretization<dim> &discretization,
           const std::string &name,
           VtuFields &picture) const
      {
        if (subject.function)
          picture.nodal.emplace_back("function", picture_of(*subject.function, discretization));
        write_vtu(
          discretization, picture, name,
          [this](const std::string &file, const std::function<void(std::ostream &)> &produce) {
            observer.write_file(file, produce);
          });
      }

      const Settings &settings;
      const MeshFamily &meshes;
      Observer &observer;
      Subject<dim> subject;
      Judge<dim> judge;
      std::optional<PoissonProblem<dim>> poisson;
      Names methods;
      std::set<Continuity> kinds;
      OperatorData<dim> options;
    };

    template <typename Action>
    void
    with_study(const Settings &settings, Observer &observer, const Action &action)
    {
      const MeshFamily meshes(settings);
      for (const std::string &note : meshes.notes())
        observer.remark(*settings.mesh.file + ": " + note);
      if (meshes.dimension() == 1)
        action(ConvergenceStudy<1>(settings, meshes, observer));
      else if (meshes.dimension() == 2)
        action(ConvergenceStudy<2>(settings, meshes, observer));
      else
        action(ConvergenceStudy<3>(settings, meshes, observer));
    }
  } // namespace

  void
  validate_study(const Settings &settings, Observer &observer)
  {
    with_study(settings, observer, [](const auto &study) { study.validate(); });
  }

  void
  run_study(const Settings &settings, Observer &observer)
  {
    with_study(settings, observer, [](const auto &study) { study.run(); });
  }
} // namespace quasi::app
