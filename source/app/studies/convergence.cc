#include "app/studies/convergence.h"

#include <quasi/operators/registry.h>

#include "app/problems/poisson.h"
#include "app/report/json.h"
#include "app/report/vtu.h"
#include "app/studies/limits.h"
#include "app/studies/norms.h"
#include "app/studies/theory.h"

#include <chrono>

namespace quasi::app
{
  namespace
  {
    /// Above the first share of a norm that the quadrature cannot resolve, the row says so. Above
    /// the second the norm is withheld.
    constexpr double noticeable_share = 1e-5;
    constexpr double intolerable_share = 1e-3;

    /// One mesh with its space.
    template <int dim>
    struct Stage
    {
      Stage(const Settings &settings,
            const MeshFamily &meshes,
            const Series &series,
            const Level &level)
        : series(series)
        , level(level)
        , boundaries(settings, meshes.create(series, level, triangulation))
        , discretization(settings.space.degree.guard(
            [&] { return Discretization<dim>(triangulation, series.degree); }))
      {
      }

      Series series;
      Level level;
      Triangulation<dim> triangulation;
      Boundaries boundaries;
      Discretization<dim> discretization;
    };

    /// What one method has made on one mesh.
    struct Outcome
    {
      Row row;

      /// Empty if the method has no result here.
      Vector<double> values;

      /// What to add to the values before comparing them with the function.
      double shift = 0.;
    };

    template <int dim>
    class ConvergenceStudy
    {
    public:
      ConvergenceStudy(const Settings &settings, const MeshFamily &meshes, Observer &observer)
        : settings(settings)
        , meshes(meshes)
        , observer(observer)
        , subject(settings, meshes)
        , norms(read_norms<dim>(settings.errors.norms))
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
        check_limits(settings, meshes);
      }

      void
      validate() const
      {
        const std::vector<Level> levels = meshes.levels();
        const Level coarsest = *std::min_element(
          levels.begin(), levels.end(), [](const Level &a, const Level &b) { return a.n < b.n; });
        for (const Series &series : meshes.series())
          {
            const Stage<dim> stage(settings, meshes, series, coarsest);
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
                rows = run_stage(Stage<dim>(settings, meshes, series, level), theory, rows);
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
            settings.operators.names.fail(text("'", method, "' refuses this mesh. ",
                                               message_of(error),
                                               " Set Operators/Axis, or choose another operator."));
          }
      }

      void
      solve(const Stage<dim> &stage, Outcome &outcome) const
      {
        GalerkinSolution solution = poisson->solve(stage.discretization, stage.boundaries);
        outcome.values = std::move(solution.values);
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
            outcome.values.reinit(outcome.row.n_dofs);
            prepare(outcome.row.method, stage)->interpolate(*subject.function, outcome.values);
          }
        catch (const ExcNonFiniteValue &error)
          {
            outcome.values.reinit(0);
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
        row.n_cells = stage.triangulation.n_active_cells();
        row.n_dofs = stage.discretization.dof_handler.n_dofs();
        for (const auto &[name, norm, is_standard] : norms)
          row.measurements.push_back(
            {name,
             {},
             {},
             is_standard ? theory.order(method, norm.has_value ? 0 : 1, norm.p) : std::nullopt});

        const auto start = std::chrono::steady_clock::now();
        method == "galerkin" ? solve(stage, outcome) : interpolate(stage, outcome);
        row.seconds =
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        if (outcome.values.size() > 0)
          {
            row.min = *std::min_element(outcome.values.begin(), outcome.values.end());
            row.max = *std::max_element(outcome.values.begin(), outcome.values.end());
          }
        return outcome;
      }

      /// Whether the function has a norm, as far as its regularity tells.
      bool
      exists(const NamedNorm<dim> &entry) const
      {
        const bool has_jump = subject.regularity.kind == Regularity::Kind::power &&
                              subject.regularity.codimension == 1 &&
                              subject.regularity.exponent == 0.;
        return entry.is_standard ? subject.regularity.is_in_sobolev_space(
                                     entry.norm.has_value ? 0 : 1, entry.norm.p) :
                                   !has_jump || entry.norm.directions.empty();
      }

      std::vector<std::vector<Error>>
      errors_of(const Stage<dim> &stage, const std::vector<Outcome> &outcomes) const
      {
        std::vector<Vector<double>> fields;
        for (const Outcome &outcome : outcomes)
          if (outcome.values.size() > 0)
            fields.emplace_back(outcome.values).add(outcome.shift);
        std::vector<Norm<dim>> wanted;
        for (const NamedNorm<dim> &entry : norms)
          if (exists(entry))
            wanted.push_back(entry.norm);
        try
          {
            return error_norms<dim>(stage.discretization.mappings, stage.discretization.dof_handler,
                                    fields, *subject.function, wanted,
                                    {*settings.quadrature.points, subject.singularities});
          }
        catch (const ExcNonFiniteValue &error)
          {
            subject.key().fail(message_of(error) + " It must be finite inside the cells. Declare a "
                                                   "singular place in Function/Singularities.");
          }
      }

      double
      volume_of(const Stage<dim> &stage) const
      {
        const Discretization<dim> &space = stage.discretization;
        return std::pow(error_norm<dim>(space.mappings, space.dof_handler,
                                        Vector<double>(space.dof_handler.n_dofs()),
                                        ExpressionFunction<dim>("1"), Norm<dim>::lebesgue())
                          .value,
                        2);
      }

      /// Enters the errors of one method, and its cellwise L2 and H1 errors into the picture.
      void
      enter(const std::vector<Error> &errors,
            const double volume,
            Row &row,
            VtuFields &picture) const
      {
        auto error = errors.begin();
        for (std::size_t n = 0; n < norms.size(); ++n)
          {
            const std::string &name = norms[n].name;
            if (!exists(norms[n]))
              {
                row.notes.push_back(text("The function is too rough to have the norm ", name, "."));
                continue;
              }
            if (error->unresolved > intolerable_share || !std::isfinite(error->value))
              row.notes.push_back(
                text("The norm ", name,
                     " is infinite, or too concentrated at the singularity to be computed."));
            else
              row.measurements[n].error = error->value / std::pow(volume, 1. / norms[n].norm.p);
            if (row.measurements[n].error && error->unresolved > noticeable_share)
              row.notes.push_back(text("The singularity is so strong that ", name,
                                       " has only about three correct digits."));
            if (n < 2)
              picture.cellwise.emplace_back(row.method + "_error_" + name, error->cellwise);
            ++error;
          }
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

        const std::vector<std::vector<Error>> errors =
          subject.function ? errors_of(stage, outcomes) : std::vector<std::vector<Error>>();
        const double volume = *settings.errors.normalize ? volume_of(stage) : 1.;
        VtuFields picture;
        std::vector<Row> rows;
        for (Outcome &outcome : outcomes)
          {
            if (!subject.function)
              outcome.row.notes.emplace_back("The solution is unknown, so there are no errors.");
            else if (outcome.values.size() > 0)
              enter(errors[picture.nodal.size()], volume, outcome.row, picture);
            if (outcome.values.size() > 0)
              picture.nodal.emplace_back(outcome.row.method, std::move(outcome.values));
            if (!previous.empty())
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
               "-level", stage.level.index, ".vtu");
        observer.write_file(
          name, [&](std::ostream &stream) { write_vtu(stage.discretization, picture, stream); });
      }

      const Settings &settings;
      const MeshFamily &meshes;
      Observer &observer;
      Subject<dim> subject;
      std::vector<NamedNorm<dim>> norms;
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
