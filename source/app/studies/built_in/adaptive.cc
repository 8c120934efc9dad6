#include <quasi/internal/limits.h>
#include <quasi/measure/estimators.h>

#include "app/domains/adaptive_mesh.h"
#include "app/studies/convergence.h"
#include "app/studies/estimators.h"
#include "app/studies/limits.h"

#include <algorithm>
#include <iomanip>

namespace quasi::app
{
  namespace
  {
    // clang-format off
    struct AdaptivityKeys : Section
    {
      using Section::Section;
      Key<std::string> refinement{*this, "Refinement", "h", readers::one_of({"h", "hp"}),
        "With `h` the marked cells are split. With `hp` those on which the solution is smooth get a "
        "higher degree instead."};
      Key<double> smoothness{*this, "Smoothness threshold", "0.2", readers::positive(1.),
        "For `hp`: a cell is smooth if its Legendre coefficients fall by this factor from one degree "
        "to the next, or faster."};
      Key<Names> estimators{*this, "Estimators", "residual", readers::sweep_of(readers::one_of({"residual", "hp-residual", "recovery"})),
        "A list of `residual`, `hp-residual` and `recovery`. Each refines a series of its own. For "
        "`hp` the default is `hp-residual`."};
      Key<std::string> recovery_operator{*this, "Recovery operator", "ern-guermond", readers::operator_name(),
        "What `recovery` applies to the gradient."};
      Key<double> fraction{*this, "Fraction", "0.5", readers::positive(1.),
        "The share of the squared estimator that the marked cells make up."};
      Key<unsigned int> max_dofs{*this, "Maximum DoFs", "20000", readers::integer(0, 2'000'000'000),
        "Refinement ends with the first mesh that has so many. 0 leaves the adaptive series out."};
    };
    // clang-format on

    /// Runs the loop solve, estimate, mark, refine for each estimator, and then the series of the
    /// Poisson study, with the estimates in their rows.
    template <int dim>
    class AdaptiveRunner
    {
    public:
      AdaptiveRunner(const MeshFamily &meshes, Observer &observer, const AdaptivityKeys &keys)
        : keys(keys)
        , meshes(meshes)
        , observer(observer)
        , convergence(meshes, observer)
        , names(*keys.refinement == "hp" && !keys.estimators.was_set ? Names{"hp-residual"} :
                                                                       *keys.estimators)
        , estimators(names,
                     keys.estimators,
                     keys.recovery_operator,
                     convergence.poisson.value(),
                     convergence.operators)
      {
        constexpr double bytes_per_dof = 1000.;
        const unsigned int refinements = meshes.settings.has_reference_solution() ?
                                           *meshes.settings.errors.reference_refinements :
                                           0;
        if (const double needed =
              std::ldexp(bytes_per_dof * *keys.max_dofs, static_cast<int>(dim * refinements)),
            available = total_memory(observer.communicator);
            needed > available)
          keys.max_dofs.fail(text(std::setprecision(3), "So many need at least ", needed / 1e9,
                                  " GB of memory, but there are ", available / 1e9,
                                  " GB. Take fewer."));
      }

      void
      validate() const
      {
        convergence.validate();
        for (const Step &start : first_steps())
          AdaptiveMesh<dim>(meshes, start, observer.communicator);
      }

      void
      run() const
      {
        convergence.announce_sequences();
        for (const Step &start : first_steps())
          if (!observer.recall_series())
            adapt(start);
        Indicators unused;
        convergence.run_sequences(
          [&](const MeshLevel<dim> &level) { return estimates_on(level, unused); });
      }

    private:
      /// The first step of each adaptive series.
      std::vector<Step>
      first_steps() const
      {
        std::vector<Step> starts;
        if (*keys.max_dofs > 0)
          for (const Series &series : meshes.series())
            if (const Series first = meshes.series()[0];
                series.grading_method == first.grading_method &&
                series.has_automatic_grading == first.has_automatic_grading &&
                (series.has_automatic_grading || series.grading == first.grading))
              for (const std::string &estimator : names)
                starts.push_back(
                  {{series.degree, *keys.refinement == "hp" ? "hp-adaptive" : "adaptive", 1.,
                    series.aspect_ratio, Version::adaptive, series.largest_angle, estimator},
                   meshes.levels()[0],
                   series.degree,
                   dim});
        return starts;
      }

      /// Adds the estimates to the rows of a mesh, and leaves their cellwise parts in @p
      /// indicators.
      typename Convergence<dim>::Supplement
      estimates_on(const MeshLevel<dim> &level, Indicators &indicators) const
      {
        typename Convergence<dim>::Supplement supplement;
        supplement.enter = [this, &level, &indicators](Outcome &outcome, VtuFields &picture) {
          estimators.enter(level, outcome, indicators, picture);
        };
        for (const std::string &name : names)
          supplement.fields.emplace_back(name, name + " estimate");
        return supplement;
      }

      /// Dörfler's marking, and for each marked cell the choice between h and p.
      std::vector<Change>
      changes_for(const MeshLevel<dim> &level,
                  const Coefficients &solution,
                  const Indicators &indicators) const
      {
        std::vector<bool> marked = doerfler_marking(indicators.at(level.series.estimator),
                                                    *keys.fraction, observer.communicator.handle);
        // On a coarse mesh an estimate can vanish by chance. Then all cells are refined.
        if (!observer.communicator.any(std::count(marked.begin(), marked.end(), true) > 0))
          marked.flip();
        const DoFHandler<dim> &dof_handler =
          level.spaces.at(Continuity::continuous).discretization.dof_handler;
        const bool is_hp = level.series.is_hp_adaptive();
        const Vector<double> decay =
          is_hp ? coefficient_decay(dof_handler, solution) : Vector<double>();
        std::vector<Change> changes(marked.size(), Change::none);
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (const unsigned int c = cell->active_cell_index();
              marked[c] && cell->is_locally_owned())
            changes[c] = is_hp && decay[c] <= *keys.smoothness &&
                             cell->get_fe().degree < highest_degree_on(cell->reference_cell()) ?
                           Change::raise_degree :
                           Change::split;
        return changes;
      }

      /// Whether a series ends with this mesh. If that is not for its size, @p why tells.
      bool
      is_last(const MeshLevel<dim> &level,
              const AdaptiveMesh<dim> &mesh,
              std::optional<std::string> &why) const
      {
        constexpr unsigned int max_steps = 1000;
        why = level.level.index + 1 == max_steps ?
                text("The series ends at the limit of ", max_steps, " steps.") :
                mesh.limit();
        return why || level.spaces.at(Continuity::continuous).discretization.dof_handler.n_dofs() >=
                        *keys.max_dofs;
      }

      std::unique_ptr<MeshLevel<dim>>
      level_on(const AdaptiveMesh<dim> &mesh, Step step) const
      {
        step.highest_degree = step.series.degree + mesh.n_raises();
        return std::make_unique<MeshLevel<dim>>(meshes, step, convergence.kinds,
                                                mesh.triangulation);
      }

      /// The changes that lead to the last mesh of a series. No row is made on the way.
      std::vector<std::vector<Change>>
      rehearse(Step step) const
      {
        std::vector<std::vector<Change>> history;
        for (AdaptiveMesh<dim> mesh(meshes, step, observer.communicator);; ++step.level.index)
          {
            {
              SolvedLevel<dim> solved = convergence.solve(level_on(mesh, step));
              std::optional<std::string> why;
              if (!solved.outcome.values || is_last(*solved.mesh_level, mesh, why))
                return history;
              Indicators indicators;
              VtuFields unused;
              estimators.enter(*solved.mesh_level, solved.outcome, indicators, unused);
              history.push_back(
                changes_for(*solved.mesh_level, *solved.outcome.values, indicators));
            }
            mesh.refine(history.back());
          }
      }

      std::optional<ReferenceSolution<dim>>
      reference_for(const Step &start) const
      {
        if (!meshes.settings.has_reference_solution())
          return std::nullopt;
        const std::vector<std::vector<Change>> history = rehearse(start);
        return std::make_optional<ReferenceSolution<dim>>(
          meshes.settings, *convergence.equation,
          [&](const int refinements) -> std::optional<SolvedLevel<dim>> {
            if (refinements < 0)
              return std::nullopt;
            AdaptiveMesh<dim> mesh(meshes, start, observer.communicator);
            for (const std::vector<Change> &changes : history)
              mesh.refine(changes);
            Step step = start;
            for (int i = 0; i < refinements; ++i, step.level.n *= 2)
              mesh.refine_uniformly();
            return convergence.solve(level_on(mesh, step));
          });
      }

      void
      adapt(Step step) const
      {
        const std::optional<ReferenceSolution<dim>> reference = reference_for(step);
        AdaptiveMesh<dim> mesh(meshes, step, observer.communicator);
        for (typename Convergence<dim>::LevelResults results;; ++step.level.index)
          {
            bool ends = false;
            std::vector<Change> changes;
            observer.run_mesh(step, [&] {
              const std::unique_ptr<const MeshLevel<dim>> level = level_on(mesh, step);
              std::optional<std::string> why;
              ends = is_last(*level, mesh, why);
              Indicators indicators;
              typename Convergence<dim>::Supplement supplement = estimates_on(*level, indicators);
              supplement.enter = [&, estimate = supplement.enter](Outcome &outcome,
                                                                  VtuFields &picture) {
                estimate(outcome, picture);
                if (outcome.row.method == galerkin_method && outcome.values)
                  changes = changes_for(*level, *outcome.values, indicators);
              };
              results = convergence.measure(*level, ends, results.rows, supplement, reference);
              if (why)
                results.rows[0].notes.push_back(*why);
              return results.rows;
            });
            if (ends || results.is_final)
              return observer.finish_series();
            mesh.refine(changes);
          }
      }

      const AdaptivityKeys &keys;
      const MeshFamily &meshes;
      Observer &observer;
      Convergence<dim> convergence;
      Names names;
      Estimators<dim> estimators;
    };

    class AdaptiveStudy final : public Study
    {
    public:
      using Study::Study;

      void
      validate(const StudyContext &context) const override
      {
        with_runner<AdaptiveRunner>(
          context, [](const auto &runner) { runner.validate(); }, adaptivity);
      }

      void
      run(const StudyContext &context) const override
      {
        with_runner<AdaptiveRunner>(
          context, [](const auto &runner) { runner.run(); }, adaptivity);
      }

    private:
      AdaptivityKeys adaptivity{keys, "Adaptivity"};
    };
  } // namespace

  void
  register_adaptive()
  {
    program::StudyInfo info{"adaptive", "`poisson` with estimators, and meshes that they refine"};
    info.solves_poisson = true;
    info.is_adaptive = true;
    program::register_study<AdaptiveStudy>(info);
  }
} // namespace quasi::app
