#include "operators/selection.h"

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    void
    check_boundaries(const Space &space, const std::set<types::boundary_id> &ids)
    {
      for (const types::boundary_id id : ids)
        AssertThrow(space.communicator().any(
                      std::any_of(space.boundary.begin(), space.boundary.end(),
                                  [id](const BoundaryFace &face) { return face.id == id; })),
                    ExcInvalidInput(text("No face of the space has the boundary id ", id, ".")));
    }

    /// Whether the space leaves out some cells of the mesh.
    bool
    ends_inside(const Space &space)
    {
      bool found = false;
      for (std::size_t cell = 0; cell < space.n_cells() && !found; ++cell)
        found = space.elements[cell] == nullptr && space.geometry->cell_maps[cell] != nullptr;
      return space.communicator().any(found);
    }
  } // namespace

  template <int dim>
  Selection::Selection(const Mappings<dim> &mappings,
                       const DoFHandler<dim> &dof_handler,
                       const OperatorData<dim> &options,
                       const Elements elements,
                       const std::function<void(const Setup &)> &visit)
  {
    check_point_count(options.n_quadrature_points, dim);
    const Domain domain(mappings, dof_handler, options.materials);
    layout = domain.layout;
    target = {domain.triangulation, domain.geometry, layout->communicator,
              sets_of(options.singularities), false};

    n_components = dof_handler.get_fe_collection().n_components();
    AssertThrow(
      options.component_mask.represents_n_components(n_components),
      ExcInvalidInput(text("The component mask has ", options.component_mask.size(),
                           " entries, but the element has ", n_components, " components.")));
    for (unsigned int component = 0; component < n_components; ++component)
      if (options.component_mask[component])
        components.push_back(component);
    AssertThrow(!components.empty(), ExcInvalidInput("The component mask selects nothing."));

    for (unsigned int position = 0; position < size(); ++position)
      {
        const unsigned int component = components[position];
        std::optional<Space> space;
        layout->communicator.together([&] {
          space.emplace(domain, dof_handler, component);
          AssertThrow(elements == Elements::any || space->discontinuous_element.empty(),
                      ExcInvalidInput("The element " + space->discontinuous_element +
                                      " is not supported by this operator. Use a continuous "
                                      "Lagrange element, or a cellwise operator."));
        });
        check_boundaries(*space, options.dirichlet_boundaries);
        target.inner_traces = ends_inside(*space) || target.inner_traces;
        visit({*space, options.dirichlet_boundaries, pad(options.axis), options.polynomial_degree,
               options.n_quadrature_points, position, options.ends_and_sides});
      }
  }

  template Selection::Selection(const Mappings<1> &,
                                const DoFHandler<1> &,
                                const OperatorData<1> &,
                                Elements,
                                const std::function<void(const Setup &)> &);
  template Selection::Selection(const Mappings<2> &,
                                const DoFHandler<2> &,
                                const OperatorData<2> &,
                                Elements,
                                const std::function<void(const Setup &)> &);
  template Selection::Selection(const Mappings<3> &,
                                const DoFHandler<3> &,
                                const OperatorData<3> &,
                                Elements,
                                const std::function<void(const Setup &)> &);

  std::vector<unsigned int>
  Selection::match(const unsigned int n_data_components) const
  {
    if (n_data_components == n_components)
      return components;
    AssertThrow(
      n_data_components == size(),
      ExcInvalidInput(
        text("The data have ", n_data_components, " components, but the element has ", n_components,
             size() < n_components ? text(", of which the mask selects ", size()) : "", ".")));
    std::vector<unsigned int> in_order(size());
    std::iota(in_order.begin(), in_order.end(), 0U);
    return in_order;
  }

  std::vector<std::unique_ptr<Source>>
  Selection::sources(const Provider &data) const
  {
    std::vector<std::unique_ptr<Source>> result;
    for (const unsigned int component : match(data.n_components()))
      result.push_back(data.source(target, component));
    return result;
  }
} // namespace quasi::internal
