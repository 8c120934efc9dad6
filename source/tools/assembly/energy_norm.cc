#include <quasi/internal/energy_norm.h>

#include "core/data/locator.h"
#include "core/data/make_field.h"
#include "core/dofs/cell_groups.h"
#include "core/norms/errors.h"
#include "tools/assembly/coefficient_samples.h"

namespace quasi::internal
{
  namespace
  {
    /// Multiplies the values of an error by c^(1/2), and its gradients by a^(1/2).
    void
    weigh(const EllipticOperator &equation, Batch &batch, ErrorSamples &error)
    {
      thread_local Block weights;
      sample_reaction(equation.reaction, batch, weights);
      for (std::size_t i = 0; i < weights.size(); ++i)
        error.values[i] *= std::sqrt(weights[i]);
      sample_diffusion(equation.diffusion, batch, weights);
      for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
        for (std::size_t i = 0; i < weights.size(); ++i)
          error.gradients[d][i] *= std::sqrt(weights[i]);
    }

    /// The full H1 norm of its error is the energy norm of another's.
    class WeighedApproximation final : public Approximation
    {
    public:
      WeighedApproximation(std::unique_ptr<const Approximation> plain,
                           const EllipticOperator &equation)
        : plain(std::move(plain))
        , equation(equation)
      {
      }

      void
      subtract_from(Batch &batch,
                    const ErrorSamples &exact,
                    ErrorSamples &error,
                    const TensorMatrix *trace) const override
      {
        plain->subtract_from(batch, exact, error, trace);
        weigh(equation, batch, error);
      }

      ValueRange
      range_on(const unsigned int cell) const override
      {
        return plain->range_on(cell);
      }

    private:
      std::unique_ptr<const Approximation> plain;
      const EllipticOperator &equation;
    };

    /// The value and the gradient of a foreign Field, with one search for each point.
    class JetSampler
    {
    public:
      JetSampler(Field field, std::vector<double> owned, const double reach)
        : field(std::move(field))
        , locator(this->field, reach)
        , values(std::move(owned))
      {
        values.resize(this->field.partitioner->size());
        this->field.partitioner->update(values.data());
      }

      void
      sample(const Batch &batch, ErrorSamples &samples) const
      {
        samples.values.resize(batch.size());
        outputs_of(samples.gradients, batch.geometry.dimension, batch.size());
        unsigned int guess = invalid;
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
          for (std::size_t i = lane; i < batch.size(); i += batch.n_lanes())
            {
              const std::optional<Locator::Place> place = locator.find(batch.point(i), guess);
              AssertThrow(place, ExcInvalidInput(text(
                                   "The point ", describe(batch.point(i), batch.geometry.dimension),
                                   " of the finer mesh lies far outside the coarser one.")));
              guess = place->cell;
              const Jet jet = jet_at(*place);
              samples.values[i] = jet.value;
              for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
                samples.gradients[d][i] = jet.gradient[d];
            }
      }

    private:
      Jet
      jet_at(const Locator::Place &place) const
      {
        thread_local std::vector<double> shapes;
        thread_local std::vector<Direction> slopes;
        const LocalBasis &basis = *field.basis(place.cell);
        basis.space->evaluate(place.reference, shapes, &slopes);
        Jet sum{0., {}};
        for (std::size_t node = 0; node < shapes.size(); ++node)
          for (const auto &[input, weight] : basis.nodal_values[node])
            {
              const double value = weight * values[field.inputs[place.cell][input]];
              sum.value += value * shapes[node];
              sum.gradient += value * slopes[node];
            }
        return {sum.value,
                invert(field.geometry->map(place.cell, place.reference).second) * sum.gradient};
      }

      Field field;
      Locator locator;
      std::vector<double> values;
    };

    ThreeNorms
    norms_of_difference(const ComponentDoFs &space,
                        const Approximation &own,
                        const JetSampler &other,
                        const EllipticOperator &equation)
    {
      const unsigned int dimension = space.geometry->dimension;
      std::vector<ThreeNorms> squares(space.n_cells());
      const auto add = [&](Batch &batch) {
        thread_local ErrorSamples samples;
        thread_local ErrorSamples difference;
        const auto add_squares = [&](const std::size_t norm, const Block &terms) {
          for (std::size_t i = 0; i < terms.size(); ++i)
            squares[batch.cells[i % batch.n_lanes()]][norm] += batch.JxW()[i] * terms[i] * terms[i];
        };
        other.sample(batch, samples);
        batch.compute_metric();
        own.subtract_from(batch, samples, difference, nullptr);
        add_squares(0, difference.values);
        for (unsigned int d = 0; d < dimension; ++d)
          add_squares(1, difference.gradients[d]);
        weigh(equation, batch, difference);
        add_squares(2, difference.values);
        for (unsigned int d = 0; d < dimension; ++d)
          add_squares(2, difference.gradients[d]);
      };
      space.communicator().together([&] {
        for (const CellGroup &group : cell_groups(space, space.owned_cells))
          Sampler(*group.cell_map, *group.element, group.region(),
                  group.element->degree + (dimension < 3 ? 2 : 1))
            .run(*space.geometry, group.cells, nullptr, add);
      });
      ThreeNorms norms = {};
      for (std::size_t n = 0; n < norms.size(); ++n)
        {
          for (const ThreeNorms &on_cell : squares)
            norms[n] += on_cell[n];
          norms[n] = std::sqrt(space.communicator().sum(norms[n]));
        }
      return norms;
    }
  } // namespace

  template <int dim>
  std::vector<Error>
  energy_errors(const ScalarSpace &space,
                const EllipticOperator &equation,
                std::vector<std::vector<double>> approximations,
                const Function<dim> &function,
                const ErrorData<dim> &data)
  {
    Approximations fields = nodal_approximations(space.dofs(), std::move(approximations));
    for (std::unique_ptr<const Approximation> &field : fields)
      field = std::make_unique<WeighedApproximation>(std::move(field), equation);
    const std::shared_ptr<FunctionEvaluator> evaluator =
      function_evaluator(function, sets_of(data.singularities));
    Coefficient exact;
    exact.source = evaluator;
    evaluator->rough_places = rough_places_of({&exact, &equation.diffusion, &equation.reaction});
    Norm<dim> norm = Norm<dim>::sobolev();
    norm.has_value = true;

    std::vector<Error> errors;
    for (std::vector<Error> &found :
         measure_errors(space.dofs(), *evaluator, Summands(), /*trust_gradient=*/true, fields,
                        {Integrand(norm)}, data.n_quadrature_points))
      errors.push_back(std::move(found[0]));
    return errors;
  }

  template <int dim>
  ThreeNorms
  distance_between(const DiscreteFunction<dim> &fine,
                   const DiscreteFunction<dim> &coarse,
                   const EllipticOperator &equation)
  {
    // Two meshes of a curved domain do not quite cover each other.
    const OutsideRule outside{0.3, {}};
    const ComponentDoFs &space = fine.space.dofs();
    const Target target{
      &fine.dof_handler.get_triangulation(), space.geometry, space.communicator(), {}, false};
    const JetSampler other(finite_element_field(Mappings<dim>(coarse.mappings), coarse.dof_handler,
                                                coarse.space.dofs().partitioner, 0, target,
                                                outside),
                           coarse.values, outside.reach);
    return norms_of_difference(space, *nodal_approximations(space, {fine.values})[0], other,
                               equation);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::vector<Error> energy_errors(const ScalarSpace &, const EllipticOperator &,         \
                                            std::vector<std::vector<double>>,                      \
                                            const Function<dim> &, const ErrorData<dim> &);        \
  template ThreeNorms distance_between(const DiscreteFunction<dim> &,                              \
                                       const DiscreteFunction<dim> &, const EllipticOperator &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
