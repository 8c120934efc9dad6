#include <quasi/measure/error_norms.h>

#include <quasi/data/rough_function.h>

#include "data/graded_rule.h"
#include "kernels/pointwise.h"
#include "measure/errors.h"
#include "measure/maximum.h"
#include "mesh/sites.h"
#include "reference/nodal_matrices.h"

#include <atomic>
#include <map>

namespace quasi::internal
{
  namespace
  {
    /// One norm of one error, cell by cell.
    struct Tally
    {
      Error
      finish(const Communicator &communicator, const double p) const
      {
        Error error{0., 0., Vector<double>(cellwise.size())};
        PowerSum total;
        for (std::size_t cell = 0; cell < cellwise.size(); ++cell)
          {
            total.add(cellwise[cell], p);
            error.cellwise[cell] = cellwise[cell].root(p);
          }
        error.value = total.total(communicator, p).root(p);

        PowerSum resolved_total;
        for (const PowerSum &sum : resolved)
          resolved_total.add(sum, p);
        resolved_total = resolved_total.total(communicator, p);
        error.unresolved =
          error.value > 0. ? std::max(0., 1. - resolved_total.root(p) / error.value) : 0.;
        return error;
      }

      std::vector<PowerSum> cellwise;

      /// The same without the parts of the rule that touch a singularity.
      std::vector<PowerSum> resolved;
    };

    /// Integrates norms that can share their quadrature points.
    class ErrorPass
    {
    public:
      ErrorPass(const Space &space,
                const FunctionSource &source,
                const std::vector<std::vector<double>> &fields,
                std::vector<Integrand> norms)
        : space(space)
        , source(source)
        , fields(fields)
        , norms(std::move(norms))
        , tallies(
            fields.size() * this->norms.size(),
            Tally{std::vector<PowerSum>(space.n_cells()), std::vector<PowerSum>(space.n_cells())})
      {
        for (const Integrand &norm : this->norms)
          needs_gradients = needs_gradients || !norm.directions.empty();
      }

      void
      integrate(const ErrorQuadrature &quadrature)
      {
        SingularSets sets = source.singular_sets;
        for (const Integrand &norm : norms)
          if (norm.edge)
            sets.push_back(*norm.edge);
        const GradedRules refiner(sets);

        const Geometry &geometry = *space.geometry;
        for (const Sites &sites : cell_sites(space, space.owned_cells))
          {
            const bool has_kinks = !norms[0].is_smooth() && !norms[0].is_maximum();
            const unsigned int chosen =
              (sites.element->degree + sites.cell_map->degree + (geometry.dimension == 3 ? 2 : 4)) *
                (has_kinks ? 2 : 1) +
              quadrature.extra_points;
            const unsigned int n_points =
              quadrature.n_points > 0 ? quadrature.n_points :
                                        std::min(chosen, max_quadrature_points(geometry.dimension));
            const auto integrate_over = [&](const Region &region, const TensorMatrix *trace) {
              Sampler(*sites.cell_map, *sites.element, region, n_points)
                .run(geometry, sites.cells, &refiner, [&](Batch &batch) { add(batch, trace); });
            };
            if (!norms[0].on_faces)
              integrate_over(sites.region(), nullptr);
            else
              for (const unsigned int f : sites.element->shape.face_indices())
                {
                  const Region face = Region::face(sites.element->shape, f);
                  integrate_over(
                    face,
                    share(restriction(*sites.element, face, sites.element->on(face.shape))).get());
                }
          }
      }

      Error
      result(const std::size_t field, const std::size_t norm)
      {
        Tally &tally = tallies[field * norms.size() + norm];
        const double p = norms[norm].p;
        Error error = tally.finish(space.communicator(), p);
        if (norms[norm].is_maximum())
          {
            // The search may run into a singularity, so it has no say on what is resolved.
            const double unresolved = error.unresolved;
            space.communicator().together(
              [&] { search_maxima(space, source, fields[field], norms[norm], tally.cellwise); });
            error = tally.finish(space.communicator(), p);
            error.unresolved = unresolved;
          }
        return error;
      }

      /// Whether the function varied within a cell although its gradient was zero everywhere.
      bool
      gradient_is_missing() const
      {
        return needs_gradients && space.communicator().any(saw_variation) &&
               !space.communicator().any(saw_gradient);
      }

    private:
      void
      add(Batch &batch, const TensorMatrix *trace)
      {
        thread_local ErrorSamples exact;
        thread_local ErrorSamples error;
        thread_local std::vector<PowerSum> sums;
        if (!needs_gradients)
          exact.gradients[0].clear();
        source.sample_finite(batch, exact.values, needs_gradients ? &exact.gradients : nullptr);
        for (std::size_t i = 0; i < exact.gradients[0].size() && !saw_gradient; ++i)
          {
            for (unsigned int d = 0; d < batch.geometry.dimension; ++d)
              if (exact.gradients[d][i] != 0.)
                saw_gradient = true;
            if (exact.values[i] != exact.values[i % batch.n_lanes()])
              saw_variation = true;
          }

        batch.compute_metric();
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            subtract_field(space, fields[f], batch, exact, error, trace);
            for (std::size_t n = 0; n < norms.size(); ++n)
              {
                norms[n].lane_sums(batch, error, sums);
                Tally &tally = tallies[f * norms.size() + n];
                for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
                  {
                    tally.cellwise[batch.cells[lane]].add(sums[lane], norms[n].p);
                    if (batch.rule().resolved)
                      tally.resolved[batch.cells[lane]].add(sums[lane], norms[n].p);
                  }
              }
          }
      }

      const Space &space;
      const FunctionSource &source;
      const std::vector<std::vector<double>> &fields;
      std::vector<Integrand> norms;
      std::vector<Tally> tallies;
      bool needs_gradients = false;
      std::atomic<bool> saw_gradient = false;
      std::atomic<bool> saw_variation = false;
    };

  } // namespace

  std::vector<std::vector<Error>>
  measure_errors(const Space &space,
                 const FunctionSource &source,
                 const bool trust_gradient,
                 std::vector<std::vector<double>> fields,
                 const std::vector<Integrand> &norms,
                 const ErrorQuadrature &quadrature)
  {
    check_point_count(quadrature.n_points, space.geometry->dimension);
    for (std::vector<double> &field : fields)
      {
        AssertThrow(!space.communicator().any(!kernels::all_finite(field.size(), field.data())),
                    ExcInvalidInput("An approximation has coefficients that are not finite."));
        field.resize(space.n_dofs);
        space.layout->update(field.data());
      }

    // Norms share a pass only if they would choose the same points alone. So asking for one more
    // norm changes no digit of the others.
    std::map<std::size_t, std::vector<std::size_t>> passes;
    for (std::size_t n = 0; n < norms.size(); ++n)
      passes[norms[n].edge || norms[n].on_faces ?
               2 + n :
               (norms[n].is_smooth() || norms[n].is_maximum() ? 0 : 1)]
        .push_back(n);

    std::vector<std::vector<Error>> errors(fields.size(), std::vector<Error>(norms.size()));
    for (const auto &[key, members] : passes)
      {
        std::vector<Integrand> selected;
        for (const std::size_t n : members)
          selected.push_back(norms[n]);
        ErrorPass pass(space, source, fields, selected);
        space.communicator().together([&] { pass.integrate(quadrature); });
        AssertThrow(
          trust_gradient || !pass.gradient_is_missing(),
          ExcInvalidInput(
            "The function varies, but its gradient is zero everywhere. Override "
            "Function::gradient(), or derive a piecewise constant function from RoughFunction."));
        for (std::size_t f = 0; f < fields.size(); ++f)
          for (std::size_t m = 0; m < members.size(); ++m)
            errors[f][members[m]] = pass.result(f, m);
      }
    return errors;
  }

  template <int dim>
  std::vector<std::vector<Error>>
  errors_of(const Mappings<dim> &mapping,
            const DoFHandler<dim> &dof_handler,
            const OwnedReader &read,
            const Function<dim> &function,
            const std::vector<Norm<dim>> &norms,
            const ErrorData<dim> &data)
  {
    const Space space = Space::scalar(mapping, dof_handler);
    AssertThrow(function.n_components == 1,
                ExcInvalidInput(text("Error norms need a scalar function, not one with ",
                                     function.n_components, " components.")));
    std::vector<std::vector<double>> fields;
    space.communicator().together([&] { fields = read(space.layout->owned); });

    // In Release builds deal.II answers with zero for a gradient() that was never written.
    const bool trust_gradient = dynamic_cast<const RoughFunction<dim> *>(&function) != nullptr;
    return measure_errors(space, *function_source(function, sets_of(data.singularities)),
                          trust_gradient, std::move(fields),
                          std::vector<Integrand>(norms.begin(), norms.end()),
                          {data.n_quadrature_points});
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::vector<std::vector<Error>> errors_of<dim>(                                         \
    const Mappings<dim> &, const DoFHandler<dim> &, const OwnedReader &, const Function<dim> &,    \
    const std::vector<Norm<(dim)>> &, const ErrorData<dim> &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
