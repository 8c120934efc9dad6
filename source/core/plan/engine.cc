#include "core/plan/engine.h"

#include "core/base/dimensions.h"
#include "core/data/field_evaluator.h"
#include "core/plan/mass_matrix.h"
#include "core/plan/nonlinear_method.h"
#include "core/plan/plan.h"

namespace quasi::internal
{
  namespace
  {
    /**
     * Runs steps that do not communicate, and that may throw on some ranks. With `agree`, all ranks
     * throw at once. Otherwise the exception waits for rethrow(), so that the rank still takes part
     * in the exchanges between the steps.
     */
    class LocalSteps
    {
    public:
      LocalSteps(const Communicator &communicator, const bool agree)
        : communicator(communicator)
        , agree(agree || !communicator.is_parallel())
      {
      }

      void
      run(const std::function<void()> &step)
      {
        if (agree)
          return communicator.together(step);
        try
          {
            if (!error)
              step();
          }
        catch (...)
          {
            error = std::current_exception();
          }
      }

      void
      rethrow() const
      {
        if (error)
          std::rethrow_exception(error);
      }

    private:
      const Communicator &communicator;
      bool agree;
      std::exception_ptr error;
    };

    void
    check_unchanged(const bool has_changed)
    {
      AssertThrow(!has_changed,
                  ExcInvalidInput("The mesh or its degrees of freedom have changed since the "
                                  "operator was prepared. Call reinit()."));
    }
  } // namespace

  template <int dim, int spacedim>
  Engine::Engine(const Recipe &recipe,
                 const Elements elements,
                 const Mappings<dim, spacedim> &mappings,
                 const DoFHandler<dim, spacedim> &dof_handler,
                 const AffineConstraints<double> &user_constraints,
                 const OperatorData<spacedim> &options)
    : agree_on_errors(options.agree_on_errors)
  {
    selected.emplace(mappings, dof_handler, user_constraints, options, elements,
                     [&](const Setup &setup) {
                       methods.push_back(recipe(setup));
                       if (options.bounded)
                         bounds.emplace_back(setup, cell_groups(setup.space, setup.space.cells));
                     });
    detector.emplace(mappings, dof_handler);
    detector->watch_ids(dof_handler.get_triangulation(), options.materials,
                        options.dirichlet_boundaries);

    // A method that communicates cannot go on without one rank.
    agree_on_errors = agree_on_errors || is_global() || methods[0].nonlinear;

    std::vector<bool> is_set(selected->partitioner->n_owned, true);
    std::size_t n_rows = 0;
    for (const Method &method : methods)
      n_rows += method.plan && !method.adds ? method.plan->count_rows() : 0;
    for (unsigned int dof = 0; dof < is_set.size() && n_rows < is_set.size(); ++dof)
      if (!has_row(dof))
        {
          is_set[dof] = false;
          keeps_some = true;
        }
    const Selection::Ties ties = std::exchange(selected->ties, {});
    constraints.emplace(ties.all, *selected->partitioner, is_set);
    prepare_mean(ties);
  }

  void
  Engine::prepare_mean(const Selection::Ties &ties)
  {
    // The global projection minimises under the constraints anyway.
    const Partitioner &partitioner = *selected->partitioner;
    if (is_global())
      return;
    const bool has_integrals = partitioner.communicator.any(!methods[0].basis_integrals.empty());
    std::vector<double> weights =
      has_integrals ? std::vector<double>(partitioner.n_owned) : ties.n_cells;
    ConstraintLines hanging;
    for (std::size_t c = 0; c < methods.size() && has_integrals; ++c)
      {
        const std::vector<double> integrals = std::move(methods[c].basis_integrals);
        std::transform(integrals.begin(), integrals.end(), weights.begin(), weights.begin(),
                       std::plus<>());
        const ConstraintLines lines = convex_lines(ties.all, partitioner, integrals);
        hanging.insert(hanging.end(), lines.begin(), lines.end());
      }
    if (partitioner.communicator.any(!ties.periodic.empty() || !hanging.empty()))
      mean.emplace(partitioner, ties.periodic, hanging, weights);
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template Engine::Engine(const Recipe &, Elements, const Mappings<dim, spacedim> &,               \
                          const DoFHandler<dim, spacedim> &, const AffineConstraints<double> &,    \
                          const OperatorData<spacedim> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE

  bool
  Engine::has_row(const unsigned int dof) const
  {
    return std::any_of(methods.begin(), methods.end(), [dof](const Method &method) {
      return method.plan ? method.plan->has_row(dof) : method.nonlinear->has_row(dof);
    });
  }

  template <typename Evaluators>
  void
  Engine::apply_plans(const Evaluators &evaluators, std::vector<double> &values) const
  {
    std::vector<Plan::Job> jobs;
    const auto flush = [&] {
      if (!jobs.empty())
        Plan::apply(std::exchange(jobs, {}), values);
    };
    for (std::size_t c = 0; c < methods.size(); ++c)
      if (const Plan::Job job(methods[c].plan.get(), evaluators[c].get()); methods[c].adds)
        {
          flush();
          std::vector<double> share(values.size());
          Plan::apply({job}, share);
          std::transform(share.begin(), share.end(), values.begin(), values.begin(), std::plus<>());
        }
      else if (methods[c].plan)
        {
          if (!jobs.empty() && !Plan::sample_alike(jobs[0], job))
            flush();
          jobs.push_back(job);
        }
    flush();
  }

  void
  Engine::check_mesh() const
  {
    check_unchanged(detector->has_changed());
  }

  void
  Engine::check_numbering() const
  {
    check_unchanged(detector->has_new_numbering());
  }

  void
  Engine::solve(const bool homogeneous, std::vector<double> &values) const
  {
    std::vector<const MassMatrix *> blocks;
    for (const Method &method : methods)
      if (method.mass)
        blocks.push_back(method.mass.get());
    if (!blocks.empty())
      solve_mass_system(blocks, *constraints, homogeneous, values);
  }

  std::vector<double>
  Engine::interpolate(const EvaluatorFactory &data,
                      const std::function<std::vector<double>(const IndexSet &, bool)> &start,
                      const bool homogeneous) const
  {
    const Partitioner &partitioner = *selected->partitioner;
    LocalSteps steps(partitioner.communicator, agree_on_errors);

    // A field must not be looked up on a mesh that has changed.
    std::vector<std::unique_ptr<Evaluator>> evaluators;
    if (data.communicates(selected->target))
      {
        partitioner.communicator.together([this] { check_mesh(); });
        evaluators = selected->make_evaluators(data);
      }

    std::vector<double> values;
    std::vector<Bounds::Ranges> ranges;
    steps.run([&] {
      if (evaluators.empty())
        {
          check_mesh();
          evaluators = selected->make_evaluators(data);
        }
      values = start(partitioner.owned, keeps_some);
      AssertThrow(
        !is_global() || !evaluators[0]->has_nan_fill,
        ExcInvalidInput("The global projection would spread the fill value NaN everywhere."));
      apply_plans(evaluators, values);
      for (std::size_t c = 0; c < bounds.size(); ++c)
        ranges.push_back(bounds[c].ranges(*evaluators[c], selected->target.inner_traces));
    });
    values.resize(partitioner.n_owned);
    for (std::size_t c = 0; c < methods.size(); ++c)
      if (methods[c].nonlinear)
        methods[c].nonlinear->apply(*evaluators[c], selected->target.inner_traces, values);
    solve(homogeneous, values);
    for (const Bounds::Ranges &range : ranges)
      Bounds::clip(range, values);
    if (mean)
      mean->apply(values, homogeneous);
    constraints->distribute(values.data(), homogeneous);
    steps.rethrow();
    return values;
  }

  std::vector<double>
  Engine::multiply(const Fields &fields, const std::function<std::vector<double>()> &read) const
  {
    LocalSteps steps(selected->partitioner->communicator, agree_on_errors);
    std::vector<double> inputs;
    steps.run([&] {
      check_mesh();
      inputs = read();
    });
    for (const std::unique_ptr<FieldEvaluator> &field : fields)
      field->set_values(inputs);

    std::vector<double> values(selected->partitioner->n_owned);
    steps.run([&] { apply_plans(fields, values); });
    solve(/*homogeneous=*/true, values);
    if (mean)
      mean->apply(values, /*homogeneous=*/true);
    constraints->distribute(values.data(), /*homogeneous=*/true);
    steps.rethrow();
    return values;
  }

  void
  Engine::transpose_last_steps(std::vector<double> &values) const
  {
    constraints->condense(values.data());
    if (mean)
      mean->apply_transpose(values);
    for (unsigned int dof = 0; dof < values.size() && keeps_some; ++dof)
      if (!has_row(dof))
        values[dof] = 0.;
    solve(/*homogeneous=*/true, values);
  }

  std::vector<double>
  Engine::multiply_transposed(const Fields &fields,
                              const std::function<std::vector<double>()> &read) const
  {
    LocalSteps steps(selected->partitioner->communicator, agree_on_errors);
    std::vector<double> values;
    steps.run([&] {
      check_mesh();
      values = read();
    });
    values.resize(selected->partitioner->n_owned);
    transpose_last_steps(values);

    std::vector<double> result(fields[0]->partitioner().n_owned);
    for (std::size_t c = 0; c < methods.size(); ++c)
      {
        const Partitioner &partitioner = fields[c]->partitioner();
        result.resize(partitioner.size());
        steps.run([&] { methods[c].plan->apply_transpose(*fields[c], values, result); });
        partitioner.combine(Partitioner::Combine::sum, result.data() + partitioner.n_owned,
                            result.data());
        result.resize(partitioner.n_owned);
      }
    // If each rank holds the whole field, each has computed only what its own rows contribute.
    if (const Communicator &ranks = selected->partitioner->communicator;
        ranks.is_parallel() && !fields[0]->partitioner().communicator.is_parallel())
      Utilities::MPI::sum(result, ranks.handle, result);
    steps.rethrow();
    return result;
  }

  void
  Engine::for_functional(const unsigned int dof,
                         const unsigned int data_degree,
                         const QuadratureChooser *chooser,
                         const Plan::WeightVisitor &visit) const
  {
    AssertThrow(has_row(dof) || constraints->is_constrained(dof),
                ExcInvalidInput("The cell is of a material that the operator leaves out."));
    std::vector<double> values(selected->partitioner->n_owned);
    values[dof] = 1.;
    transpose_last_steps(values);
    methods[0].plan->for_weights(values, data_degree, chooser, visit);
  }

  std::vector<SparseRow>
  Engine::assemble(const Fields &fields) const
  {
    AssertThrow(
      !is_global(),
      ExcInvalidInput("The matrix of the global projection is dense. Use vmult() and Tvmult()."));
    std::vector<SparseRow> rows(selected->partitioner->n_owned);
    selected->partitioner->communicator.together([&] {
      check_mesh();
      for (std::size_t c = 0; c < methods.size(); ++c)
        methods[c].plan->assemble(*fields[c], rows);
    });
    if (mean)
      mean->apply(rows);
    constraints->distribute(rows);
    return rows;
  }

  std::size_t
  Engine::memory_consumption() const
  {
    std::size_t bytes = selected->target.geometry->memory_consumption() +
                        constraints->memory_consumption() + (mean ? mean->memory_consumption() : 0);
    for (const Method &method : methods)
      bytes +=
        (method.plan ? method.plan->memory_consumption() : method.nonlinear->memory_consumption()) +
        (method.mass ? method.mass->memory_consumption() : 0);
    for (const Bounds &part : bounds)
      bytes += part.memory_consumption();
    return bytes;
  }
} // namespace quasi::internal
