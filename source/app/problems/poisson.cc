#include "app/problems/poisson.h"

#include <quasi/operators/registry.h>

#include "app/problems/forms.h"
#include "app/problems/linear_system.h"

#include <numeric>

namespace quasi::app
{
  namespace
  {
    /// A function, and the key to blame for its values.
    struct Datum
    {
      void
      sample(const Batch &batch, Block &values, std::vector<Direction> *gradients = nullptr) const
      {
        try
          {
            source->sample_finite(batch, values, gradients);
          }
        catch (const ExcNonFiniteValue &error)
          {
            key.fail(message_of(error) + " It must be finite inside the domain.");
          }
      }

      void
      sample_coefficient(const Batch &batch, Block &values) const
      {
        sample(batch, values);
        for (std::size_t i = 0; i < values.size(); ++i)
          if (values[i] < 0.)
            key.fail(text("This is ", values[i], " at ",
                          describe(batch.point(i), batch.geometry.dimension),
                          ". CG needs it to be nowhere negative."));
      }

      std::unique_ptr<Source> source;
      const KeyBase &key;
    };

    double
    sum_of(const Vector<double> &vector)
    {
      return std::accumulate(vector.begin(), vector.end(), 0.);
    }

    /// The problem on one mesh, free of the dimension.
    struct WeakForm
    {
      Forms
      forms(const unsigned int extra_points = 0) const
      {
        SingularSets sets;
        for (const Datum *datum : {&reaction, &robin, &forcing, &exact})
          if (datum->source)
            sets.insert(sets.end(), datum->source->singular_sets.begin(),
                        datum->source->singular_sets.end());
        return {space, sets, *settings.quadrature.points, extra_points};
      }

      std::vector<Sites>
      faces_of(const BoundaryIds &ids) const
      {
        return face_sites(space, [&](const types::boundary_id id) { return ids.count(id) != 0; });
      }

      /// Adds `coefficient * u` to @p values.
      void
      add_product(const Datum &coefficient, const Batch &batch, Block &values) const
      {
        Block factors;
        coefficient.sample_coefficient(batch, factors);
        if (std::all_of(factors.begin(), factors.end(),
                        [](const double factor) { return factor == 0.; }))
          return;
        Block u;
        exact.sample(batch, u);
        for (std::size_t i = 0; i < u.size(); ++i)
          values[i] += factors[i] * u[i];
      }

      Vector<double>
      load(const unsigned int extra_points = 0) const
      {
        const Forms integrals = forms(extra_points);
        Vector<double> result(space.n_dofs);
        integrals.add_load(
          cell_sites(space),
          [this](Batch &batch, Block &values) {
            forcing.sample(batch, values);
            if (settings.problem.right_hand_side.value_text.empty())
              {
                std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
                add_product(reaction, batch, values);
              }
          },
          result);
        if (!exact.source)
          return result;

        integrals.add_load(
          face_sites(
            space,
            [this](const types::boundary_id id) { return boundaries.dirichlet.count(id) == 0; }),
          [this](Batch &batch, Block &values) {
            std::vector<Direction> gradients;
            exact.sample(batch, values, &gradients);
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] = gradients[i] * batch.normal(i);
          },
          result);
        integrals.add_load(
          faces_of(boundaries.robin),
          [this](Batch &batch, Block &values) {
            values.assign(batch.size(), 0.);
            add_product(robin, batch, values);
          },
          result);
        return result;
      }

      /// The integrals of a coefficient times each basis function.
      Vector<double>
      weights(const std::vector<Sites> &sites, const Density &density) const
      {
        Vector<double> result(space.n_dofs);
        forms().add_load(sites, density, result);
        return result;
      }

      static Density
      density_of(const Datum &coefficient)
      {
        return [&coefficient](Batch &batch, Block &values) {
          coefficient.sample_coefficient(batch, values);
        };
      }

      bool
      is_pure_neumann() const
      {
        return boundaries.dirichlet.empty() &&
               weights(cell_sites(space), density_of(reaction)).all_zero() &&
               weights(faces_of(boundaries.robin), density_of(robin)).all_zero();
      }

      LinearSystem::Solution
      solve(const AffineConstraints<double> &constraints,
            const Vector<double> &right_hand_side) const
      {
        LinearSystem system(space, constraints);
        const Forms::MatrixSink sink = [&](const FullMatrix<double> &local,
                                           const std::vector<types::global_dof_index> &dofs) {
          system.add(local, dofs);
        };
        forms().for_matrices(cell_sites(space), density_of(reaction),
                             reaction.source->singular_sets, sink);
        forms().for_matrices(faces_of(boundaries.robin), density_of(robin),
                             robin.source->singular_sets, sink);
        return system.solve(right_hand_side, *settings.solver.tolerance,
                            *settings.solver.max_iterations);
      }

      /// The load without its mean, if that is no more than the error of the quadrature.
      Vector<double>
      compatible_load(const Vector<double> &volumes) const
      {
        Vector<double> result = load(/*extra_points=*/4);
        const double defect = sum_of(result);
        const double doubt = std::abs(defect - sum_of(load()));
        // Data that are derived from a solution are compatible by construction.
        if (!settings.problem.right_hand_side.value_text.empty() &&
            std::abs(defect) > 10. * doubt + 1e-6 * result.l1_norm())
          forcing.key.fail(
            text("The pure Neumann problem has no solution: the data are incompatible. The "
                 "integrals of the right hand side and of the boundary flux add up to ",
                 defect, ", not 0. Correct them, or set Problem/Dirichlet or Problem/Reaction."));
        result.add(-defect / sum_of(volumes), volumes);
        return result;
      }

      GalerkinSolution
      solve_pure_neumann(const AffineConstraints<double> &hanging_nodes) const
      {
        // With compatible data, fixing one value only selects a solution.
        AffineConstraints<double> constraints;
        types::global_dof_index fixed = 0;
        while (hanging_nodes.is_constrained(fixed))
          ++fixed;
        constraints.add_line(fixed);
        constraints.merge(hanging_nodes);
        constraints.close();

        const Vector<double> volumes = weights(
          cell_sites(space), [](Batch &batch, Block &values) { values.assign(batch.size(), 1.); });
        LinearSystem::Solution solution = solve(constraints, compatible_load(volumes));
        solution.values.add(-(solution.values * volumes) / sum_of(volumes));
        Vector<double> integrals(space.n_dofs);
        if (exact.source)
          forms(4).add_load(
            cell_sites(space), [this](Batch &batch, Block &values) { exact.sample(batch, values); },
            integrals);
        return {solution.values, solution.energy, solution.iterations,
                sum_of(integrals) / sum_of(volumes)};
      }

      const Settings &settings;
      const Space &space;
      const Boundaries &boundaries;
      Datum reaction;
      Datum robin;
      Datum forcing;

      /// Without a source if the solution is unknown.
      Datum exact;
    };

    template <int dim>
    ExpressionFunction<dim>
    forcing_of(const Settings &settings, const Subject<dim> &subject)
    {
      const Key<std::string> &key = settings.problem.right_hand_side;
      if (!subject.regularity.is_in_sobolev_space(1, 2.))
        subject.key().fail("This function is not in H1, so it solves no Poisson problem. Use "
                           "'Study = interpolation'.");
      if (!key->empty())
        return subject.formula(key);
      if (!subject.function)
        key.fail("Without a function, give the right hand side here.");
      const auto is_kink = [](const Singularity<dim> &place) {
        return place.kind == Singularity<dim>::Kind::jump;
      };
      if (!subject.regularity.is_in_sobolev_space(2, 1.) ||
          std::any_of(subject.singularities.begin(), subject.singularities.end(), is_kink))
        key.fail("The Laplacian of this function may not be a function, so it is not derived. Give "
                 "the right hand side here.");
      return subject.function->laplacian_function();
    }
  } // namespace

  Boundaries::Boundaries(const Settings &settings, const meshes::MeshData &mesh)
    : dirichlet(boundaries_named(settings.problem.dirichlet, mesh))
    , robin(boundaries_named(settings.problem.robin, mesh))
  {
    const bool takes_the_rest = settings.problem.dirichlet->size() == 1 &&
                                canonical(settings.problem.dirichlet->front()) == "all";
    for (const types::boundary_id id : robin)
      if (dirichlet.erase(id) != 0 && !takes_the_rest)
        settings.problem.robin.fail(
          text("Boundary ", id, " is in Problem/Dirichlet as well. Remove it from one."));
  }

  template <int dim>
  PoissonProblem<dim>::PoissonProblem(const Settings &settings, const Subject<dim> &subject)
    : settings(settings)
    , subject(subject)
    , reaction(subject.formula(settings.problem.reaction))
    , robin_coefficient(subject.formula(settings.problem.robin_coefficient))
    , forcing(forcing_of(settings, subject))
  {
  }

  template <int dim>
  AffineConstraints<double>
  PoissonProblem<dim>::constraints(const Discretization<dim> &discretization,
                                   const Boundaries &boundaries) const
  {
    const Space space(Mappings<dim>(discretization.mappings), discretization.dof_handler);
    Vector<double> data(space.n_dofs);
    if (subject.function && !boundaries.dirichlet.empty())
      try
        {
          OperatorData<dim> options;
          options.dirichlet_boundaries = boundaries.dirichlet;
          options.n_quadrature_points = *settings.quadrature.points;
          options.singularities = subject.singularities;
          make_operator<dim>(*settings.problem.dirichlet_operator, discretization.mappings,
                             discretization.dof_handler, discretization.hanging_nodes, options)
            ->interpolate(*subject.function, data);
        }
      catch (const ExcNonFiniteValue &error)
        {
          settings.problem.dirichlet_operator.fail(message_of(error) +
                                                   " The operator needs it there.");
        }

    AffineConstraints<double> result;
    std::vector<types::global_dof_index> dofs;
    for (const Sites &sites : face_sites(
           space, [&](const types::boundary_id id) { return boundaries.dirichlet.count(id) != 0; }))
      for (const unsigned int cell : sites.cells)
        {
          sites.find_dofs(space, cell, dofs);
          for (const types::global_dof_index dof : dofs)
            if (!discretization.hanging_nodes.is_constrained(dof))
              {
                result.add_line(dof);
                result.set_inhomogeneity(dof, data[dof]);
              }
        }
    result.merge(discretization.hanging_nodes);
    result.close();
    return result;
  }

  template <int dim>
  GalerkinSolution
  PoissonProblem<dim>::solve(const Discretization<dim> &discretization,
                             const Boundaries &boundaries) const
  {
    const Space space(Mappings<dim>(discretization.mappings), discretization.dof_handler);
    const sections::Problem &keys = settings.problem;
    const auto source = [this](const Function<dim> &function) {
      return function_source(function, subject.singularities);
    };
    const WeakForm form{
      settings,
      space,
      boundaries,
      {source(reaction), keys.reaction},
      {source(robin_coefficient), keys.robin_coefficient},
      {source(forcing), keys.right_hand_side->empty() ? subject.key() : keys.right_hand_side},
      {subject.function ? source(*subject.function) : nullptr, subject.key()}};
    if (form.is_pure_neumann())
      return form.solve_pure_neumann(discretization.hanging_nodes);
    const LinearSystem::Solution solution =
      form.solve(constraints(discretization, boundaries), form.load());
    return {solution.values, solution.energy, solution.iterations, {}};
  }

  template class PoissonProblem<1>;
  template class PoissonProblem<2>;
  template class PoissonProblem<3>;
} // namespace quasi::app
