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
        options.polynomial_degree = *settings.operators.clement_degree;
        options.n_quadrature_points = *settings.quadrature.points;
        options.singularities = subject.singularities;
        check_limits(settings, meshes, observer.communicator);
      }

      void
      validate() const
      {
        std::vector<Level> levels = meshes.levels();
        std::sort(levels.begin(), levels.end(),
                  [](const Level &a, const Level &b) { return a.n < b.n; });
        for (const Series &series : meshes.series())
          // Local refinement may leave the coarsest mesh as it is.
          for (std::size_t l = 0;
               l < std::min<std::size_t>(levels.size(), series.grading_method == "refine" ? 2 : 1);
               ++l)
            {
              const Stage<dim> stage(meshes, series, levels[l], observer.communicator);
              for (const std::string &method : methods)
                if (method != "galerkin" && is_defined(method, series))
                  prepare(method, stage);
            }
      }

      void
      run() const
      {
        for (const Series &series : meshes.series())
          {
            const Theory theory(settings, meshes, subject.regularity, series);
            std::vector<Row> rows;
            for (const Level &level : meshes.levels())
              {
                rows =
                  run_stage(Stage<dim>(meshes, series, level, observer.communicator), theory, rows);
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
        const Discretization<dim> &space = stage.discretization;
        try
          {
            return settings.operators.names.guard([&] {
              return make_operator<dim>(method, space.mappings, space.dof_handler,
                                        space.hanging_nodes, data);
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
        GalerkinSolution solution =
          poisson->solve(stage.space, stage.discretization.hanging_nodes, stage.boundaries);
        outcome.values = stage.discretization.zeros();
        std::copy(solution.values.begin(), solution.values.end(), outcome.values->begin());
        outcome.uncertainty = solution.uncertainty;
        if (!poisson->is_consistent(stage.space))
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
            outcome.values = stage.discretization.zeros();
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
        row.series = stage.series;
        row.level = stage.level;
        row.n_cells = stage.triangulation->n_global_active_cells();
        row.n_dofs = stage.discretization.dof_handler.n_dofs();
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

      static void
      add_rates(const Row &coarse, Row &fine)
      {
        for (std::size_t n = 0; n < fine.measurements.size(); ++n)
          if (const double before = coarse.measurements[n].error.value_or(0.),
              now = fine.measurements[n].error.value_or(0.);
              before > 0. && now > 0.)
            fine.measurements[n].rate =
              std::log(before / now) / std::log(1. * fine.level.n / coarse.level.n);
      }

      std::vector<Row>
      run_stage(const Stage<dim> &stage,
                const Theory &theory,
                const std::vector<Row> &previous) const
      {
        std::vector<Outcome> outcomes;
        for (const std::string &method : methods)
          outcomes.push_back(approximate(method, stage, theory));

        VtuFields picture;
        judge.measure(stage, outcomes, picture);
        std::vector<Row> rows;
        for (Outcome &outcome : outcomes)
          {
            if (outcome.values)
              picture.nodal.emplace_back(outcome.row.method, std::move(*outcome.values));
            if (!previous.empty() && !outcome.is_noise)
              add_rates(previous[rows.size()], outcome.row);
            rows.push_back(outcome.row);
          }
        draw(stage, picture);
        return rows;
      }

      void
      draw(const Stage<dim> &stage, VtuFields &picture) const
      {
        const std::vector<Level> levels = meshes.levels();
        const bool is_finest = std::none_of(levels.begin(), levels.end(), [&](const Level &other) {
          return other.n > stage.level.n;
        });
        if (*settings.output.vtu == "none" || (*settings.output.vtu == "finest" && !is_finest))
          return;
        if (subject.function)
          picture.nodal.emplace_back("function",
                                     picture_of(*subject.function, stage.discretization));
        const Series &series = stage.series;
        const std::string name =
          text("degree", series.degree, "-", series.grading_method, exact_number(series.grading),
               series.aspect_ratio == 1. ? "" : "-aspect" + exact_number(series.aspect_ratio),
               "-level", stage.level.index);
        write_vtu(
          stage.discretization, picture, name,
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
