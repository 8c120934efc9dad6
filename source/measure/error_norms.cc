#include <quasi/measure/error_norms.h>

#include <quasi/data/rough_function.h>

#include "data/sampler.h"
#include "measure/integrand.h"
#include "measure/maximum.h"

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
      finish(const double p) const
      {
        Error error{0., 0., Vector<double>(cellwise.size())};
        PowerSum total;
        for (std::size_t cell = 0; cell < cellwise.size(); ++cell)
          {
            total.add(cellwise[cell], p);
            error.cellwise[cell] = cellwise[cell].root(p);
          }
        error.value = total.root(p);

        PowerSum resolved_total;
        for (const PowerSum &sum : resolved)
          resolved_total.add(sum, p);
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
                const Source &source,
                const std::vector<Vector<double>> &fields,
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
      integrate(const unsigned int requested_points)
      {
        SingularSets sets = source.singular_sets;
        for (const Integrand &norm : norms)
          if (norm.edge)
            sets.push_back(*norm.edge);

        const Geometry &geometry = *space.geometry;
        for (const std::vector<unsigned int> &cells : space.uniform_groups())
          {
            const LagrangeSpace &map = *geometry.cell_maps[cells[0]];
            const LagrangeSpace &element = *space.elements[cells[0]];
            const bool has_kinks = !norms[0].is_smooth() && !norms[0].is_maximum();
            const unsigned int chosen =
              (element.degree + map.degree + (geometry.dimension == 3 ? 2 : 4)) *
              (has_kinks ? 2 : 1);
            Sampler(map, element, Region::whole(map.shape),
                    requested_points > 0 ? requested_points :
                                           std::min(chosen, max_quadrature_points))
              .run(geometry, cells, sets, [this](Batch &batch) { add(batch); });
          }
      }

      Error
      result(const std::size_t field, const std::size_t norm)
      {
        Tally &tally = tallies[field * norms.size() + norm];
        const double p = norms[norm].p;
        Error error = tally.finish(p);
        if (norms[norm].is_maximum())
          {
            // The search may run into a singularity, so it has no say on what is resolved.
            const double unresolved = error.unresolved;
            search_maxima(space, source, fields[field], norms[norm], tally.cellwise);
            error = tally.finish(p);
            error.unresolved = unresolved;
          }
        return error;
      }

      /// Whether the function varied within a cell although its gradient was zero everywhere.
      bool
      gradient_is_missing() const
      {
        return needs_gradients && saw_variation && !saw_gradient;
      }

    private:
      void
      add(Batch &batch)
      {
        thread_local ErrorSamples error;
        ErrorSamples exact;
        source.sample_finite(batch, exact.values, needs_gradients ? &exact.gradients : nullptr);
        for (std::size_t i = 0; i < exact.gradients.size() && !saw_gradient; ++i)
          if (exact.gradients[i].norm_square() > 0.)
            saw_gradient = true;
          else if (exact.values[i] != exact.values[i % batch.n_lanes()])
            saw_variation = true;

        batch.compute_metric();
        for (std::size_t f = 0; f < fields.size(); ++f)
          {
            subtract_field(space, fields[f], batch, exact, error);
            for (std::size_t n = 0; n < norms.size(); ++n)
              for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
                {
                  const PowerSum sum = norms[n].sum(batch, error, lane, batch.n_lanes());
                  Tally &tally = tallies[f * norms.size() + n];
                  tally.cellwise[batch.cells[lane]].add(sum, norms[n].p);
                  if (batch.rule().resolved)
                    tally.resolved[batch.cells[lane]].add(sum, norms[n].p);
                }
          }
      }

      const Space &space;
      const Source &source;
      const std::vector<Vector<double>> &fields;
      std::vector<Integrand> norms;
      std::vector<Tally> tallies;
      bool needs_gradients = false;
      std::atomic<bool> saw_gradient = false;
      std::atomic<bool> saw_variation = false;
    };

    std::vector<std::vector<Error>>
    measure_errors(const Space &space,
                   const Source &source,
                   const bool trust_gradient,
                   const std::vector<Vector<double>> &fields,
                   const std::vector<Integrand> &norms,
                   const unsigned int n_points)
    {
      check_point_count(n_points);
      for (const Vector<double> &field : fields)
        AssertThrow(
          field.size() == space.n_dofs && std::isfinite(field.l1_norm()),
          ExcInvalidInput(text(
            "An approximation needs ", space.n_dofs, " finite coefficients, but this one has ",
            field.size() == space.n_dofs ? "some that are not finite" : text(field.size()), ".")));

      // Norms share a pass only if they would choose the same points alone. So asking for one more
      // norm changes no digit of the others.
      std::map<std::size_t, std::vector<std::size_t>> passes;
      for (std::size_t n = 0; n < norms.size(); ++n)
        passes[norms[n].edge ? 2 + n : (norms[n].is_smooth() || norms[n].is_maximum() ? 0 : 1)]
          .push_back(n);

      std::vector<std::vector<Error>> errors(fields.size(), std::vector<Error>(norms.size()));
      for (const auto &[key, members] : passes)
        {
          std::vector<Integrand> selected;
          for (const std::size_t n : members)
            selected.push_back(norms[n]);
          ErrorPass pass(space, source, fields, selected);
          pass.integrate(n_points);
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
  } // namespace
} // namespace quasi::internal

namespace quasi
{
  template <int dim>
  std::vector<std::vector<Error>>
  error_norms(const internal::NotDeduced<Mappings<dim>> &mapping,
              const DoFHandler<dim> &dof_handler,
              const std::vector<Vector<double>> &approximations,
              const Function<dim> &function,
              const std::vector<Norm<dim>> &norms,
              const ErrorData<dim> &data)
  {
    // In Release builds deal.II answers with zero for a gradient() that was never written.
    const bool trust_gradient = dynamic_cast<const RoughFunction<dim> *>(&function) != nullptr;
    return internal::measure_errors(
      internal::Space(mapping, dof_handler),
      *internal::function_source(function, data.singularities), trust_gradient, approximations,
      std::vector<internal::Integrand>(norms.begin(), norms.end()), data.n_quadrature_points);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::vector<std::vector<Error>> error_norms<dim>(                                       \
    const Mappings<dim> &, const DoFHandler<dim> &, const std::vector<Vector<double>> &,           \
    const Function<dim> &, const std::vector<Norm<(dim)>> &, const ErrorData<dim> &);

  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi
