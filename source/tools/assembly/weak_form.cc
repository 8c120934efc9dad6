#include <quasi/internal/weak_form.h>

#include "core/assembly/forms.h"
#include "core/dofs/equidistant_space.h"
#include "core/kernels/pointwise.h"
#include "core/operators/boundary_plan.h"
#include "core/plan/plan.h"
#include "tools/assembly/coefficient_samples.h"
#include "tools/solvers/linear_system.h"

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// The share of the solution's energy norm that the quadrature of a checked load aims at.
    constexpr double load_tolerance = 1e-6;

    /// The steps of WeakForm::solve(). All are collective, and vectors hold the owned entries.
    class Assembler
    {
    public:
      using Values = std::vector<double>;

      Assembler(const WeakForm &form,
                const ComponentDoFs &space,
                const AffineConstraints<double> &hanging_nodes,
                const LinearSolver::Factory &make_solver)
        : form(form)
        , space(space)
        , hanging_nodes(hanging_nodes)
        , make_solver(make_solver)
        , cells(cell_groups(space, space.cells))
        , robin_faces(faces_of(form.robin_boundaries, true))
      {
      }

      bool
      is_pure_neumann() const
      {
        return form.dirichlet_boundaries.empty() &&
               sum_of(weights(cells, density_of(form.reaction))) == 0. &&
               sum_of(weights(robin_faces, density_of(form.robin))) == 0.;
      }

      /**
       * Solves with the load that `load_with(extra_points)` gives. For rough data it also solves
       * for the difference between two rules, and takes more points while that matters.
       */
      GalerkinSolution
      solve(const Values &fixed, const std::function<Load(unsigned int)> &load_with) const
      {
        SymmetricMatrix matrix(space);
        integrate([&] {
          const Forms::Sink sink = [&](const std::vector<unsigned int> &dofs, const double *local) {
            matrix.add(dofs, local);
          };
          PointValues diffusion;
          if (form.diffusion)
            diffusion = [this](Batch &batch, Block &values) {
              sample_diffusion(form.diffusion, batch, values);
            };
          forms({&form.diffusion, &form.reaction})
            .for_matrices(cells, density_of(form.reaction), sink, diffusion);
          forms({&form.robin}).for_matrices(robin_faces, density_of(form.robin), sink);
        });
        const LinearSystem system(std::move(matrix), hanging_nodes, fixed, make_solver);
        Values zeros = fixed;
        std::replace_if(
          zeros.begin(), zeros.end(), [](const double value) { return !std::isnan(value); }, 0.);
        // What the difference of two loads, and the doubts of the first, do to the solution.
        const auto effect_of = [&](const Load &first, const Load &second) {
          Values change = first.doubts;
          for (std::size_t i = 0; i < change.size(); ++i)
            change[i] += first.values[i] - second.values[i];
          return system.solve(zeros, change, 1e-3);
        };

        Load coarse = load_with(0);
        GalerkinSolution solution;
        if (form.load_rule == LoadRule::plain)
          solution = {system.solve(fixed, coarse.values, form.tolerance), {}};
        else
          for (const unsigned int extra_points : {1U, 3U, 7U})
            {
              const Load fine = load_with(extra_points);
              solution = {system.solve(fixed, fine.values, form.tolerance), {}};
              const LinearSolution effect = effect_of(fine, coarse);
              solution.energy_doubt = std::sqrt(std::abs(effect.energy));
              solution.value_doubt = std::sqrt(
                space.communicator().sum(std::inner_product(
                  effect.values.begin(), effect.values.end(), effect.values.begin(), 0.)) /
                space.communicator().sum(space.n_owned));
              if (solution.energy_doubt <= load_tolerance * std::sqrt(solution.energy))
                break;
              coarse = fine;
            }
        if (form.checks_exact)
          {
            const Load strong = load(4, false);
            const Load weak = load(4, true);
            const double doubt =
              effect_of(strong, load(2, false)).energy + effect_of(weak, load(2, true)).energy;
            solution.is_inconsistent =
              effect_of(weak, strong).energy > 1e-9 * solution.energy + 100. * std::abs(doubt);
          }
        return solution;
      }

      Load
      load(const unsigned int extra_points) const
      {
        return load(extra_points, form.load_rule == LoadRule::weak);
      }

      Load
      load(const unsigned int extra_points, const bool is_weak) const
      {
        Load result(space.n_owned);
        integrate([&] {
          const Forms integrals = forms(all_data(), extra_points);
          is_weak ? add_weak_loads(integrals, result) : add_loads(integrals, result);
          for (const auto &entry : form.boundary_data)
            if (form.dirichlet_boundaries.count(entry.first) == 0)
              forms({&entry.second}, extra_points)
                .add_load(
                  faces_of({entry.first}, true),
                  [&](Batch &batch, Block &values) { sample(entry.second, batch, values); },
                  result);
        });
        return result;
      }

      /// NaN for the entries that are free.
      Values
      dirichlet_values() const
      {
        Values values(space.n_owned, std::nan(""));
        for (const CellGroup &group : faces_of(form.dirichlet_boundaries, true))
          for (const unsigned int node : group.nodes())
            for (const unsigned int cell : group.cells)
              if (const unsigned int dof = space.cell_dofs[cell][node]; space.owns(dof))
                values[dof] = 0.;
        const Setup setup(space, {form.dirichlet_boundaries, {}, {}, form.n_quadrature_points});
        for (const types::boundary_id id : form.dirichlet_boundaries)
          if (form.exact || form.boundary_data.count(id) != 0)
            try
              {
                const Coefficient &data = form.exact ? form.exact : form.boundary_data.at(id);
                const Method method = prepare_boundary(setup, id, form.has_nodal_dirichlet_values);
                integrate([&] { method.plan->apply(*data.source, values); });
              }
            catch (const ExcNonFiniteValue &error)
              {
                form.fail_dirichlet_values(message_of(error) + " The operator needs it there.");
              }
        return values;
      }

      GalerkinSolution
      solve_pure_neumann() const
      {
        // With compatible data, fixing one value only selects a solution.
        unsigned int first_free = 0;
        while (first_free < space.n_owned &&
               hanging_nodes.is_constrained(space.partitioner->global(first_free)))
          ++first_free;
        Values fixed(space.n_owned, std::nan(""));
        if (const double index =
              first_free < space.n_owned ? space.partitioner->global(first_free) : 1e300;
            space.communicator().min(index) == index)
          fixed[first_free] = 0.;

        const Values volumes =
          weights(cells, [](Batch &batch, Block &values) { values.assign(batch.size(), 1.); });
        const double volume = sum_of(volumes);
        std::optional<double> incompatibility;
        GalerkinSolution solution = solve(fixed, [&](const unsigned int extra_points) {
          return compatible_load(volumes, extra_points, incompatibility);
        });
        solution.incompatibility = incompatibility;
        solution.exact_mean = 0.;
        const double mean = space.communicator().sum(std::inner_product(
                              volumes.begin(), volumes.end(), solution.values.begin(), 0.)) /
                            volume;
        for (double &value : solution.values)
          value -= mean;
        if (form.exact)
          solution.exact_mean =
            sum_of(weights(
              cells, [this](Batch &batch, Block &values) { sample(form.exact, batch, values); },
              /*extra_points=*/4)) /
            volume;
        return solution;
      }

    private:
      double
      sum_of(const Values &values) const
      {
        return space.communicator().sum(std::accumulate(values.begin(), values.end(), 0.));
      }

      /// Runs quadrature, which must not communicate, on all ranks.
      void
      integrate(const std::function<void()> &action) const
      {
        try
          {
            space.communicator().together(action);
          }
        catch (const ExcNoConvergence &error)
          {
            throw QuadratureFailure(message_of(error));
          }
      }

      std::vector<const Coefficient *>
      all_data() const
      {
        return {&form.reaction, &form.robin, &form.forcing, &form.exact, &form.diffusion};
      }

      /// With rules that suit all of the @p data.
      Forms
      forms(const std::vector<const Coefficient *> &data, const unsigned int extra_points = 0) const
      {
        return {space, chooser_for(data), form.n_quadrature_points, extra_points};
      }

      /// The boundary faces that have one of the ids, or those that do not.
      std::vector<CellGroup>
      faces_of(const std::set<types::boundary_id> &ids, const bool among) const
      {
        return face_groups(
          space, [&](const BoundaryFace &face) { return (ids.count(face.id) != 0) == among; });
      }

      static PointValues
      density_of(const Coefficient &coefficient)
      {
        return [&coefficient](Batch &batch, Block &values) {
          sample_reaction(coefficient, batch, values);
        };
      }

      /// The integrals of a density times each basis function.
      Values
      weights(const std::vector<CellGroup> &groups,
              const PointValues &density,
              const unsigned int extra_points = 0) const
      {
        Load result(space.n_owned);
        integrate([&] { forms(all_data(), extra_points).add_load(groups, density, result); });
        return result.values;
      }

      /// Adds `coefficient * u` to @p values.
      void
      add_product(const Coefficient &coefficient, Batch &batch, Block &values) const
      {
        if (!coefficient)
          return;
        thread_local Block factors;
        thread_local Block u;
        sample_reaction(coefficient, batch, factors);
        if (std::all_of(factors.begin(), factors.end(),
                        [](const double factor) { return factor == 0.; }))
          return;
        sample(form.exact, batch, u);
        for (std::size_t i = 0; i < u.size(); ++i)
          values[i] += factors[i] * u[i];
      }

      /// The integrals of `coefficient * u * phi_i`.
      void
      add_product_load(const Forms &integrals,
                       const std::vector<CellGroup> &groups,
                       const Coefficient &coefficient,
                       Load &result) const
      {
        integrals.add_load(
          groups,
          [&](Batch &batch, Block &values) {
            values.assign(batch.size(), 0.);
            add_product(coefficient, batch, values);
          },
          result);
      }

      /// a grad u.
      void
      sample_flux(Batch &batch, Components &flux) const
      {
        thread_local Block values;
        sample(form.exact, batch, values, &flux);
        if (!form.diffusion)
          return;
        sample_diffusion(form.diffusion, batch, values);
        for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
          kernels::multiply(values.size(), values.data(), flux[d].data());
      }

      void
      add_weak_loads(const Forms &integrals, Load &result) const
      {
        integrals.add_gradient_load(
          cells, [this](Batch &batch, Components &gradients) { sample_flux(batch, gradients); },
          result);
        if (form.reaction)
          add_product_load(integrals, cells, form.reaction, result);
        add_product_load(integrals, robin_faces, form.robin, result);
      }

      void
      add_loads(const Forms &integrals, Load &result) const
      {
        integrals.add_load(
          cells,
          [this](Batch &batch, Block &values) {
            sample(form.forcing, batch, values);
            if (form.forcing_is_laplacian)
              {
                std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
                add_product(form.reaction, batch, values);
              }
          },
          result);
        if (!form.exact)
          return;
        integrals.add_load(
          faces_of(form.dirichlet_boundaries, false),
          [this](Batch &batch, Block &values) {
            Components gradients;
            sample_flux(batch, gradients);
            values.assign(batch.size(), 0.);
            for (std::size_t i = 0; i < values.size(); ++i)
              {
                const Direction normal = batch.normal(i);
                for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
                  values[i] += gradients[d][i] * normal[d];
              }
          },
          result);
        add_product_load(integrals, robin_faces, form.robin, result);
      }

      /// The load without its mean, if that is no more than the error of the quadrature, or of a
      /// curved boundary. The latter sets @p incompatibility.
      Load
      compatible_load(const Values &volumes,
                      const unsigned int extra_points,
                      std::optional<double> &incompatibility) const
      {
        Load finer = load(extra_points + 4);
        Values &result = finer.values;
        const double defect = sum_of(result);
        const double doubt = std::abs(defect - sum_of(load(extra_points).values));
        const double size = space.communicator().sum(std::accumulate(
          result.begin(), result.end(), 0.,
          [](const double sum, const double value) { return sum + std::abs(value); }));

        // Data that are derived from a solution are compatible by construction.
        const bool is_compatible =
          form.forcing_is_laplacian || std::abs(defect) <= 10. * doubt + 1e-6 * size;
        incompatibility = is_compatible ? std::nullopt : std::optional(defect);
        if (!is_compatible && !(form.has_curved_boundary && std::abs(defect) <= 0.1 * size))
          form.forcing.fail(
            text("The pure Neumann problem has no solution: the data are incompatible. The "
                 "integrals of the right hand side and of the boundary flux add up to ",
                 defect, ", not 0. Correct them, or set Problem/Dirichlet or Problem/Reaction."));
        const double mean = defect / sum_of(volumes);
        for (std::size_t i = 0; i < result.size(); ++i)
          result[i] -= mean * volumes[i];
        return finer;
      }

      const WeakForm &form;
      const ComponentDoFs &space;
      const AffineConstraints<double> &hanging_nodes;
      const LinearSolver::Factory &make_solver;
      std::vector<CellGroup> cells;
      std::vector<CellGroup> robin_faces;
    };
  } // namespace

  GalerkinSolution
  WeakForm::solve(const ScalarSpace &space,
                  const AffineConstraints<double> &hanging_nodes,
                  const LinearSolver::Factory &make_solver) const
  {
    // The multigrid needs nodes on lines along the short sides of stretched cells. So the system
    // is set up for equidistant nodes, unless constraints refer to the element's own.
    const ComponentDoFs &own = space.dofs();
    const std::optional<ComponentDoFs> lattice =
      own.communicator().any(hanging_nodes.n_constraints() > 0) ? std::nullopt :
                                                                  equidistant_space(own);
    const Assembler assembler(*this, lattice ? *lattice : own, hanging_nodes, make_solver);
    GalerkinSolution solution;
    if (assembler.is_pure_neumann())
      solution = assembler.solve_pure_neumann();
    else
      {
        const std::vector<double> fixed =
          Assembler(*this, own, hanging_nodes, make_solver).dirichlet_values();
        solution = assembler.solve(
          lattice ? with_nodes_of(*lattice, own, fixed) : fixed,
          [&](const unsigned int extra_points) { return assembler.load(extra_points); });
      }
    if (lattice)
      solution.values = with_nodes_of(own, *lattice, std::move(solution.values));
    return solution;
  }
} // namespace quasi::internal
