#include <quasi/operators/boundary_values.h>

#include "operators/boundary_plan.h"
#include "operators/bounds.h"
#include "operators/faces.h"
#include "operators/plan_builder.h"
#include "operators/selection.h"

namespace quasi::internal
{
  Method
  prepare_boundary(const Setup &setup, const types::boundary_id id, const bool nodal)
  {
    return prepared_together(setup, [&] {
      const Space &space = setup.space;
      std::vector<FaceChoice> choices(space.n_owned);
      choose_boundary_faces(setup, choices);
      PlanBuilder plan(setup);
      for (const BoundaryFace &face : space.boundary)
        if (face.id == id)
          for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
            if (const unsigned int dof = space.cell_dofs[face.cell][node];
                space.owns(dof) && choices[dof].cell == face.cell && choices[dof].face == face.face)
              plan.add(dof, nodal ? plan.node_value(face.cell, node) :
                                    plan.projection(face.cell, face.face) + choices[dof].node);
      return plan.finish();
    });
  }

  namespace
  {
    /// Collective. Constrains the owned and ghost entries to those owned @p values that are not
    /// NaN.
    void
    constrain_to(const Layout &layout,
                 std::vector<double> values,
                 AffineConstraints<double> &constraints)
    {
      values.resize(layout.size());
      layout.update(values.data());
      for (std::size_t dof = 0; dof < values.size(); ++dof)
        if (!std::isnan(values[dof]))
          if (const GlobalIndex index = layout.global(dof);
              constraints.can_store_line(index) && !constraints.is_constrained(index))
            {
              constraints.add_line(index);
              constraints.set_inhomogeneity(index, values[dof]);
            }
    }
  } // namespace
} // namespace quasi::internal

namespace quasi
{
  template <int dim>
  void
  interpolate_boundary_values(
    const internal::NotDeduced<Mappings<dim>> &mapping,
    const DoFHandler<dim> &dof_handler,
    const std::map<types::boundary_id, internal::NotDeduced<Data<dim>>> &data,
    AffineConstraints<double> &constraints,
    const OperatorData<dim> &options)
  {
    using namespace internal;
    OperatorData<dim> on_these = options;
    on_these.dirichlet_boundaries.clear();
    for (const auto &[id, unused] : data)
      on_these.dirichlet_boundaries.insert(id);

    // By boundary, and then by component.
    std::map<types::boundary_id, std::vector<std::pair<Method, Bounds>>> parts;
    const Selection selection(
      mapping, dof_handler, on_these, Elements::continuous, [&](const Setup &setup) {
        for (const types::boundary_id id : setup.dirichlet_boundaries)
          parts[id].emplace_back(
            prepare_boundary(setup, id),
            Bounds(setup, face_sites(setup.space, [&](const BoundaryFace &face) {
                     return options.bounded && face.id == id;
                   })));
      });

    std::vector<double> values(selection.layout->n_owned, std::nan(""));
    for (const auto &entry : parts)
      {
        const std::vector<std::unique_ptr<Source>> sources =
          selection.sources(data.at(entry.first).provider());
        selection.layout->communicator.together([&] {
          for (std::size_t c = 0; c < sources.size(); ++c)
            {
              const auto &[method, bounds] = entry.second[c];
              method.plan->apply(*sources[c], values);
              Bounds::Ranges ranges = bounds.ranges(*sources[c], selection.target.inner_traces);
              for (unsigned int dof = 0; dof < ranges.size(); ++dof)
                if (!method.plan->has_row(dof))
                  ranges[dof] = {-HUGE_VAL, HUGE_VAL};
              Bounds::clip(ranges, values);
            }
        });
      }
    constrain_to(*selection.layout, std::move(values), constraints);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template void interpolate_boundary_values<dim>(                                                  \
    const Mappings<dim> &, const DoFHandler<dim> &,                                                \
    const std::map<types::boundary_id, Data<(dim)>> &, AffineConstraints<double> &,                \
    const OperatorData<dim> &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi
