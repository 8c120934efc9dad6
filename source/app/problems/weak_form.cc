#include "app/problems/weak_form.h"

#include "operators/boundary_plan.h"
#include "operators/plan.h"

#include <numeric>

namespace quasi::app
{
  namespace
  {
    /// The steps of WeakForm::solve(). All are collective, and vectors hold the owned entries.
    class Assembler
    {
    public:
      using Values = std::vector<double>;

      explicit Assembler(const WeakForm &form)
        : form(form)
        , settings(form.settings)
        , space(form.space)
        , cells(cell_sites(space, space.cells))
        , robin_faces(faces_of(form.boundaries.robin, true))
      {
      }

      bool
      is_pure_neumann() const
      {
        return form.boundaries.dirichlet.empty() &&
               sum_of(weights(cells, density_of(form.reaction))) == 0. &&
               sum_of(weights(robin_faces, density_of(form.robin))) == 0.;
      }

      LinearSolution
      solve(const Values &fixed, const Values &right_hand_side) const
      {
        RowMatrix matrix(space);
        space.communicator().together([&] {
          const Forms::Sink sink = [&](const std::vector<unsigned int> &dofs, const double *local) {
            matrix.add(dofs, local);
          };
          Forms(space, form.reaction.source->singular_sets, *settings.quadrature.points)
            .for_matrices(cells, density_of(form.reaction), sink);
          Forms(space, form.robin.source->singular_sets, *settings.quadrature.points)
            .for_matrices(robin_faces, density_of(form.robin), sink);
        });
        return solve_system(space, matrix, form.hanging_nodes, fixed, right_hand_side,
                            {*settings.solver.tolerance, *settings.solver.max_iterations});
      }

      Values
      load(const unsigned int extra_points = 0) const
      {
        Values result(space.n_owned);
        space.communicator().together([&] { add_loads(forms(extra_points), result); });
        return result;
      }

      /// NaN for the entries that are free.
      Values
      dirichlet_values() const
      {
        Values values(space.n_owned, std::nan(""));
        if (!form.exact.source)
          {
            for (const Sites &sites : faces_of(form.boundaries.dirichlet, true))
              for (const unsigned int node : sites.nodes())
                for (const unsigned int cell : sites.cells)
                  if (const unsigned int dof = space.cell_dofs[cell][node]; space.owns(dof))
                    values[dof] = 0.;
            return values;
          }
        const Key<std::string> &key = settings.problem.dirichlet_operator;
        const Setup setup{space, form.boundaries.dirichlet, {}, {}, *settings.quadrature.points};
        for (const types::boundary_id id : form.boundaries.dirichlet)
          try
            {
              const Method method = prepare_boundary(setup, id, *key == "nodal");
              space.communicator().together(
                [&] { method.plan->apply(*form.exact.source, values); });
            }
          catch (const ExcNonFiniteValue &error)
            {
              key.fail(message_of(error) + " The operator needs it there.");
            }
        return values;
      }

      GalerkinSolution
      solve_pure_neumann() const
      {
        // With compatible data, fixing one value only selects a solution.
        unsigned int first_free = 0;
        while (first_free < space.n_owned &&
               form.hanging_nodes.is_constrained(space.layout->global(first_free)))
          ++first_free;
        Values fixed(space.n_owned, std::nan(""));
        if (const double index =
              first_free < space.n_owned ? space.layout->global(first_free) : 1e300;
            space.communicator().min(index) == index)
          fixed[first_free] = 0.;

        const Values volumes =
          weights(cells, [](Batch &batch, Block &values) { values.assign(batch.size(), 1.); });
        const double volume = sum_of(volumes);
        GalerkinSolution solution{solve(fixed, compatible_load(volumes)), 0.};
        const double mean = space.communicator().sum(std::inner_product(
                              volumes.begin(), volumes.end(), solution.values.begin(), 0.)) /
                            volume;
        for (double &value : solution.values)
          value -= mean;
        if (form.exact.source)
          solution.exact_mean =
            sum_of(weights(
              cells, [this](Batch &batch, Block &values) { form.exact.sample(batch, values); },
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

      Forms
      forms(const unsigned int extra_points) const
      {
        SingularSets sets;
        for (const Datum *datum : {&form.reaction, &form.robin, &form.forcing, &form.exact})
          if (datum->source)
            for (const SingularSet &set : datum->source->singular_sets)
              if (std::find(sets.begin(), sets.end(), set) == sets.end())
                sets.push_back(set);
        return {space, sets, *settings.quadrature.points, extra_points};
      }

      /// The boundary faces that have one of the ids, or those that do not.
      std::vector<Sites>
      faces_of(const BoundaryIds &ids, const bool among) const
      {
        return face_sites(
          space, [&](const BoundaryFace &face) { return (ids.count(face.id) != 0) == among; });
      }

      static Density
      density_of(const Datum &coefficient)
      {
        return [&coefficient](Batch &batch, Block &values) {
          coefficient.sample_coefficient(batch, values);
        };
      }

      /// The integrals of a density times each basis function.
      Values
      weights(const std::vector<Sites> &sites,
              const Density &density,
              const unsigned int extra_points = 0) const
      {
        Values result(space.n_owned);
        space.communicator().together(
          [&] { forms(extra_points).add_load(sites, density, result); });
        return result;
      }

      /// Adds `coefficient * u` to @p values.
      void
      add_product(const Datum &coefficient, Batch &batch, Block &values) const
      {
        thread_local Block factors;
        thread_local Block u;
        coefficient.sample_coefficient(batch, factors);
        if (std::all_of(factors.begin(), factors.end(),
                        [](const double factor) { return factor == 0.; }))
          return;
        form.exact.sample(batch, u);
        for (std::size_t i = 0; i < u.size(); ++i)
          values[i] += factors[i] * u[i];
      }

      void
      add_loads(const Forms &integrals, Values &result) const
      {
        integrals.add_load(
          cells,
          [this](Batch &batch, Block &values) {
            form.forcing.sample(batch, values);
            if (settings.problem.right_hand_side.value_text.empty())
              {
                std::transform(values.begin(), values.end(), values.begin(), std::negate<>());
                add_product(form.reaction, batch, values);
              }
          },
          result);
        if (!form.exact.source)
          return;
        integrals.add_load(
          faces_of(form.boundaries.dirichlet, false),
          [this](Batch &batch, Block &values) {
            Components gradients;
            form.exact.sample(batch, values, &gradients);
            for (std::size_t i = 0; i < values.size(); ++i)
              {
                const Direction normal = batch.normal(i);
                values[i] = 0.;
                for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
                  values[i] += gradients[d][i] * normal[d];
              }
          },
          result);
        integrals.add_load(
          robin_faces,
          [this](Batch &batch, Block &values) {
            values.assign(batch.size(), 0.);
            add_product(form.robin, batch, values);
          },
          result);
      }

      /// The load without its mean, if that is no more than the error of the quadrature.
      Values
      compatible_load(const Values &volumes) const
      {
        Values result = load(/*extra_points=*/4);
        const double defect = sum_of(result);
        const double doubt = std::abs(defect - sum_of(load()));
        const double size = space.communicator().sum(std::accumulate(
          result.begin(), result.end(), 0.,
          [](const double sum, const double value) { return sum + std::abs(value); }));

        // Data that are derived from a solution are compatible by construction.
        if (!settings.problem.right_hand_side.value_text.empty() &&
            std::abs(defect) > 10. * doubt + 1e-6 * size)
          form.forcing.key.fail(
            text("The pure Neumann problem has no solution: the data are incompatible. The "
                 "integrals of the right hand side and of the boundary flux add up to ",
                 defect, ", not 0. Correct them, or set Problem/Dirichlet or Problem/Reaction."));
        const double mean = defect / sum_of(volumes);
        for (std::size_t i = 0; i < result.size(); ++i)
          result[i] -= mean * volumes[i];
        return result;
      }

      const WeakForm &form;
      const Settings &settings;
      const Space &space;
      std::vector<Sites> cells;
      std::vector<Sites> robin_faces;
    };
  } // namespace

  void
  Datum::sample(Batch &batch, Block &values, Components *gradients) const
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
  Datum::sample_coefficient(Batch &batch, Block &values) const
  {
    sample(batch, values);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (values[i] < 0.)
        key.fail(text("This is ", values[i], " at ",
                      describe(batch.point(i), batch.geometry.dimension),
                      ". CG needs it to be nowhere negative."));
  }

  GalerkinSolution
  WeakForm::solve() const
  {
    const Assembler assembler(*this);
    if (assembler.is_pure_neumann())
      return assembler.solve_pure_neumann();
    const std::vector<double> fixed = assembler.dirichlet_values();
    return {assembler.solve(fixed, assembler.load()), {}};
  }
} // namespace quasi::app
