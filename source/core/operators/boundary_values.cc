#include <quasi/operators/boundary_values.h>

#include "core/operators/boundary_plan.h"
#include "core/plan/bounds.h"
#include "core/plan/faces.h"
#include "core/plan/plan_builder.h"
#include "core/plan/selection.h"

namespace quasi::internal
{
  namespace
  {
    /// The FaceChoice::preference of each Dirichlet boundary: 1 plus the number of distinct
    /// priorities below its own.
    std::map<types::boundary_id, unsigned int>
    preferences_of(const std::set<types::boundary_id> &ids,
                   std::map<types::boundary_id, int> priorities)
    {
      std::set<int> distinct;
      for (const types::boundary_id id : ids)
        distinct.insert(priorities[id]);
      AssertThrow(distinct.size() <= 255,
                  ExcInvalidInput("The boundaries can have 255 distinct priorities at most."));
      std::map<types::boundary_id, unsigned int> preferences;
      for (const types::boundary_id id : ids)
        preferences[id] = 1 + std::distance(distinct.begin(), distinct.find(priorities[id]));
      return preferences;
    }
  } // namespace

  Method
  prepare_boundary(const Setup &setup,
                   const types::boundary_id id,
                   const bool nodal,
                   const std::map<types::boundary_id, int> &priorities)
  {
    return prepared_together(setup, [&] {
      const ComponentDoFs &space = setup.space;
      UnsetVector<FaceChoice> choices(space.n_owned, no_face);
      const std::map<types::boundary_id, unsigned int> preferences =
        preferences_of(setup.dirichlet_boundaries, priorities);
      choose_boundary_faces(
        space,
        [&](const BoundaryFace &face) {
          return preferences.count(face.id) != 0 ? preferences.at(face.id) : 0;
        },
        choices);
      PlanBuilder plan(setup);
      for (const BoundaryFace &face : space.boundary)
        if (face.id == id)
          {
            const std::vector<unsigned int> &nodes =
              space.elements[face.cell]->face_nodes[face.face];
            for (unsigned int i = 0; i < nodes.size(); ++i)
              if (const unsigned int dof = space.cell_dofs[face.cell][nodes[i]];
                  space.owns(dof) && choices[dof].cell == face.cell &&
                  choices[dof].face == face.face && choices[dof].node == i)
                plan.add(dof, nodal ? plan.node_value(face.cell, nodes[i]) :
                                      plan.projection(face.cell, face.face) + i);
          }
      return plan.finish();
    });
  }

  template <int dim>
  std::map<GlobalIndex, double>
  boundary_values(const Mappings<dim> &mapping,
                  const DoFHandler<dim> &dof_handler,
                  const std::map<types::boundary_id, Data<dim>> &data,
                  const AffineConstraints<double> &constraints,
                  const OperatorData<dim> &options)
  {
    OperatorData<dim> on_these = options;
    on_these.dirichlet_boundaries.clear();
    for (const auto &[id, unused] : data)
      on_these.dirichlet_boundaries.insert(id);

    for (const auto &[id, unused] : options.boundary_priorities)
      AssertThrow(data.count(id) != 0,
                  ExcInvalidInput(text("Boundary ", id, " has a priority, but no data.")));

    // Indexed by boundary, and then by component.
    std::map<types::boundary_id, std::vector<std::pair<Method, Bounds>>> parts;
    const Selection selection(
      mapping, dof_handler, constraints, on_these, Elements::continuous, [&](const Setup &setup) {
        for (const types::boundary_id id : setup.dirichlet_boundaries)
          parts[id].emplace_back(
            prepare_boundary(setup, id, /*nodal=*/false, options.boundary_priorities),
            Bounds(setup, face_groups(setup.space, [&](const BoundaryFace &face) {
                     return options.bounded && face.id == id;
                   })));
      });

    std::vector<double> values(selection.partitioner->n_owned, std::nan(""));
    for (const auto &entry : parts)
      {
        const EvaluatorFactory &factory = data.at(entry.first).provider();
        std::vector<std::unique_ptr<Evaluator>> evaluators;
        if (factory.communicates(selection.target))
          evaluators = selection.make_evaluators(factory);
        selection.partitioner->communicator.together([&] {
          if (evaluators.empty())
            evaluators = selection.make_evaluators(factory);
          for (std::size_t c = 0; c < evaluators.size(); ++c)
            {
              AssertThrow(
                !evaluators[c]->has_nan_fill,
                ExcInvalidInput("NaN is no boundary value. Give the OutsideRule a number."));
              const auto &[method, bounds] = entry.second[c];
              method.plan->apply(*evaluators[c], values);
              Bounds::Ranges ranges = bounds.ranges(*evaluators[c], selection.target.inner_traces);
              for (unsigned int dof = 0; dof < ranges.size(); ++dof)
                if (!method.plan->has_row(dof))
                  ranges[dof] = {-HUGE_VAL, HUGE_VAL};
              Bounds::clip(ranges, values);
            }
        });
      }

    values.resize(selection.partitioner->size());
    selection.partitioner->update(values.data());
    std::map<GlobalIndex, double> result;
    for (std::size_t dof = 0; dof < values.size(); ++dof)
      if (!std::isnan(values[dof]))
        result[selection.partitioner->global(dof)] = values[dof];
    return result;
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::map<GlobalIndex, double> boundary_values<dim>(                                     \
    const Mappings<dim> &, const DoFHandler<dim> &,                                                \
    const std::map<types::boundary_id, Data<(dim)>> &, const AffineConstraints<double> &,          \
    const OperatorData<dim> &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
