#include "operators/engine.h"

#include "data/fields/field_source.h"
#include "operators/mass_matrix.h"
#include "operators/plan.h"

namespace quasi::internal
{
  namespace
  {
    /**
     * Runs steps that may fail on some ranks. Either all ranks agree on that at once, or the error
     * waits for rethrow(), so that the rank still takes part in the exchanges between.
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
  } // namespace

  template <int dim>
  Engine::Engine(const Recipe &recipe,
                 const Elements elements,
                 const Mappings<dim> &mappings,
                 const DoFHandler<dim> &dof_handler,
                 const AffineConstraints<double> &user_constraints,
                 const OperatorData<dim> &options)
    : agree_on_errors(options.agree_on_errors)
  {
    selected.emplace(mappings, dof_handler, options, elements, [&](const Setup &setup) {
      methods.push_back(recipe(setup));
      if (options.bounded)
        bounds.emplace_back(setup, cell_sites(setup.space, setup.space.cells));
    });
    detector = std::make_unique<const ChangeDetector>(dof_handler);

    // A global solve cannot go on without one rank.
    agree_on_errors = agree_on_errors || methods[0].mass != nullptr;

    std::vector<bool> is_set(selected->layout->n_owned, true);
    for (unsigned int dof = 0; dof < selected->layout->n_owned; ++dof)
      if (!has_row(dof))
        {
          is_set[dof] = false;
          keeps_some = true;
        }
    constraints.emplace(user_constraints, *selected->layout, is_set);
  }

  template Engine::Engine(const Recipe &,
                          Elements,
                          const Mappings<1> &,
                          const DoFHandler<1> &,
                          const AffineConstraints<double> &,
                          const OperatorData<1> &);
  template Engine::Engine(const Recipe &,
                          Elements,
                          const Mappings<2> &,
                          const DoFHandler<2> &,
                          const AffineConstraints<double> &,
                          const OperatorData<2> &);
  template Engine::Engine(const Recipe &,
                          Elements,
                          const Mappings<3> &,
                          const DoFHandler<3> &,
                          const AffineConstraints<double> &,
                          const OperatorData<3> &);

  void
  Engine::check_mesh() const
  {
    AssertThrow(!detector->has_changed(),
                ExcInvalidInput("The mesh or its degrees of freedom have changed since the "
                                "operator was prepared. Call reinit()."));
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
  Engine::interpolate(const Provider &data,
                      const std::function<std::vector<double>(const IndexSet &, bool)> &start) const
  {
    const Layout &layout = *selected->layout;
    LocalSteps steps(layout.communicator, agree_on_errors);

    // A field must not be looked up on a mesh that has changed.
    if (data.communicates())
      layout.communicator.together([this] { check_mesh(); });
    const std::vector<std::unique_ptr<Source>> sources = selected->sources(data);

    std::vector<double> values;
    std::vector<Bounds::Ranges> ranges;
    steps.run([&] {
      check_mesh();
      values = start(layout.owned, keeps_some);
      for (std::size_t c = 0; c < methods.size(); ++c)
        methods[c].plan->apply(*sources[c], values);
      for (std::size_t c = 0; c < bounds.size(); ++c)
        ranges.push_back(bounds[c].ranges(*sources[c], selected->target.inner_traces));
    });
    values.resize(layout.n_owned);
    solve(/*homogeneous=*/false, values);
    for (const Bounds::Ranges &range : ranges)
      Bounds::clip(range, values);
    constraints->distribute(values.data());
    steps.rethrow();
    return values;
  }

  std::vector<double>
  Engine::multiply(const Fields &fields, const std::function<std::vector<double>()> &read) const
  {
    LocalSteps steps(selected->layout->communicator, agree_on_errors);
    std::vector<double> inputs;
    steps.run([&] {
      check_mesh();
      inputs = read();
    });
    for (const std::unique_ptr<FieldSource> &field : fields)
      field->set_values(inputs);

    std::vector<double> values(selected->layout->n_owned);
    steps.run([&] {
      for (std::size_t c = 0; c < methods.size(); ++c)
        methods[c].plan->apply(*fields[c], values);
    });
    solve(/*homogeneous=*/true, values);
    constraints->distribute(values.data(), /*homogeneous=*/true);
    steps.rethrow();
    return values;
  }

  void
  Engine::pull_back(std::vector<double> &values) const
  {
    constraints->condense(values.data());
    for (unsigned int dof = 0; dof < values.size() && keeps_some; ++dof)
      if (!has_row(dof))
        values[dof] = 0.;
    solve(/*homogeneous=*/true, values);
  }

  std::vector<double>
  Engine::multiply_transposed(const Fields &fields,
                              const std::function<std::vector<double>()> &read) const
  {
    LocalSteps steps(selected->layout->communicator, agree_on_errors);
    std::vector<double> values;
    steps.run([&] {
      check_mesh();
      values = read();
    });
    values.resize(selected->layout->n_owned);
    pull_back(values);

    std::vector<double> result(fields[0]->layout().n_owned);
    for (std::size_t c = 0; c < methods.size(); ++c)
      {
        const Layout &layout = fields[c]->layout();
        result.resize(layout.size());
        steps.run([&] { methods[c].plan->apply_transpose(*fields[c], values, result); });
        layout.combine(Layout::Combine::sum, result.data() + layout.n_owned, result.data());
        result.resize(layout.n_owned);
      }
    steps.rethrow();
    return result;
  }

  void
  Engine::for_functional(const unsigned int dof,
                         const unsigned int data_degree,
                         const Plan::WeightVisitor &visit) const
  {
    AssertThrow(has_row(dof),
                ExcInvalidInput("The cell is of a material that the operator leaves out."));
    std::vector<double> values(selected->layout->n_owned);
    values[dof] = 1.;
    pull_back(values);
    methods[0].plan->for_weights(values, data_degree, nullptr, visit);
  }

  std::vector<SparseRow>
  Engine::assemble(const Fields &fields) const
  {
    AssertThrow(
      methods[0].mass == nullptr,
      ExcInvalidInput("The matrix of the global projection is dense. Use vmult() and Tvmult()."));
    std::vector<SparseRow> rows(selected->layout->n_owned);
    selected->layout->communicator.together([&] {
      check_mesh();
      for (std::size_t c = 0; c < methods.size(); ++c)
        methods[c].plan->assemble(*fields[c], rows);
    });
    constraints->distribute(rows);
    return rows;
  }

  std::size_t
  Engine::memory_consumption() const
  {
    std::size_t bytes =
      selected->target.geometry->memory_consumption() + constraints->memory_consumption();
    for (const Method &method : methods)
      bytes +=
        method.plan->memory_consumption() + (method.mass ? method.mass->memory_consumption() : 0);
    for (const Bounds &part : bounds)
      bytes += part.memory_consumption();
    return bytes;
  }
} // namespace quasi::internal
