#include "operators/plan.h"

#include "base/parallel.h"

namespace quasi::internal
{
  Vector<double>
  Plan::apply(const Source &source) const
  {
    std::vector<double> slots(n_slots);
    for (const Stage &stage : stages)
      stage.probe->sampler().run(*geometry, stage.cells, source.singular_sets, [&](Batch &batch) {
        Block &values = batch.scratch[1];
        Block &outputs = batch.scratch[2];
        source.sample_finite(batch, values);
        stage.probe->reduce(batch, values, outputs);
        const std::size_t n_outputs = stage.probe->n_outputs();
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
          for (std::size_t j = 0; j < n_outputs; ++j)
            slots[stage.slots[batch.sites[lane]] + j] += outputs[j * batch.n_lanes() + lane];
      });

    Vector<double> result(rows.size());
    parallel_for(rows.size(), 4096, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t dof = begin; dof < end; ++dof)
        for (const Term &term : rows[dof])
          result[dof] += term.weight * slots[term.slot];
    });
    return result;
  }

  PlanBuilder::PlanBuilder(const Setup &setup)
    : setup(setup)
    , plan(std::make_unique<Plan>())
  {
    plan->geometry = setup.space.geometry;
  }

  unsigned int
  PlanBuilder::projection(const unsigned int cell)
  {
    return projection(cell, Region::whole(plan->geometry->shape(cell)));
  }

  unsigned int
  PlanBuilder::projection(const unsigned int cell, const Region &region)
  {
    return place(Probe::Kind::projection, cell, region);
  }

  unsigned int
  PlanBuilder::load(const unsigned int cell)
  {
    return place(Probe::Kind::load, cell, Region::whole(plan->geometry->shape(cell)));
  }

  unsigned int
  PlanBuilder::moments(const unsigned int cell, const unsigned int degree)
  {
    return place(Probe::Kind::moments, cell, Region::whole(plan->geometry->shape(cell)), degree);
  }

  unsigned int
  PlanBuilder::place(const Probe::Kind kind,
                     const unsigned int cell,
                     const Region &region,
                     const unsigned int moment_degree)
  {
    const Probe::Description description{kind, plan->geometry->cell_maps[cell],
                                         setup.space.elements[cell], region, moment_degree};
    const auto [entry, is_new] = stage_numbers.try_emplace(description, plan->stages.size());
    if (is_new)
      {
        plan->stages.push_back(
          {std::make_unique<Probe>(description, setup.n_quadrature_points), {}, {}});
        slots.emplace_back(setup.space.n_cells(), invalid);
      }

    unsigned int &slot = slots[entry->second][cell];
    if (slot == invalid)
      {
        Plan::Stage &stage = plan->stages[entry->second];
        slot = plan->n_slots;
        plan->n_slots += stage.probe->n_outputs();
        AssertThrow(
          plan->n_slots < invalid,
          ExcInvalidInput("The space is too large: an operator can hold 2^32 local values."));
        stage.cells.push_back(cell);
        stage.slots.push_back(slot);
      }
    return slot;
  }

  std::unique_ptr<Plan>
  PlanBuilder::finish()
  {
    plan->rows = {setup.space.n_dofs, [this](const auto &add_to_row) {
                    for (const Term &term : terms)
                      add_to_row(term.dof, Plan::Term{term.slot, term.weight});
                  }};
    return std::move(plan);
  }

  std::unique_ptr<Plan>
  load_plan(const Setup &setup, const Vector<double> &scale)
  {
    PlanBuilder plan(setup);
    for (unsigned int cell = 0; cell < setup.space.n_cells(); ++cell)
      {
        unsigned int slot = plan.load(cell);
        for (const unsigned int dof : setup.space.cell_dofs[cell])
          plan.add(dof, slot++, scale[dof]);
      }
    return plan.finish();
  }
} // namespace quasi::internal
