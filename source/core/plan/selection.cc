#include "core/plan/selection.h"

#include "core/base/dimensions.h"
#include "core/dofs/components.h"
#include "core/dofs/conformity.h"
#include "core/dofs/periodic_lines.h"
#include "core/dofs/seams.h"

#include <deal.II/dofs/dof_accessor.h>

namespace quasi::internal
{
  namespace
  {
    /// Throws ExcInvalidInput if no included cell has a face with one of the boundary @p ids. The
    /// face need not have nodes of the selected components, as where two physics share a mesh.
    template <int dim, int spacedim>
    void
    check_boundaries(const SharedDoFData &domain,
                     const Triangulation<dim, spacedim> &triangulation,
                     const std::vector<ComponentDoFs> &spaces,
                     const std::set<types::boundary_id> &ids)
    {
      const auto is_in_space = [&](const types::boundary_id id) {
        for (const ComponentDoFs &space : spaces)
          for (const BoundaryFace &face : space.boundary)
            if (face.id == id)
              return true;
        return false;
      };
      const auto is_in_domain = [&](const types::boundary_id id) {
        for (const auto &cell : triangulation.active_cell_iterators())
          for (const auto &face : cell->face_iterators())
            if (domain.is_included[cell->active_cell_index()] && face->at_boundary() &&
                face->boundary_id() == id)
              return true;
        return false;
      };
      const Communicator &communicator = domain.partitioner->communicator;
      for (const types::boundary_id id : ids)
        AssertThrow(communicator.any(is_in_space(id)) || communicator.any(is_in_domain(id)),
                    ExcInvalidInput(text("No face of the space has the boundary id ", id, ".")));
    }

    template <int dim, int spacedim>
    std::vector<ComponentDoFs>
    spaces_of(const SharedDoFData &domain,
              const DoFHandler<dim, spacedim> &dof_handler,
              const std::vector<unsigned int> &components,
              const Elements elements)
    {
      std::vector<ComponentDoFs> spaces;
      domain.partitioner->communicator.together([&] {
        for (const unsigned int component : components)
          {
            const ComponentDoFs &space = spaces.emplace_back(domain, dof_handler, component);
            if (elements != Elements::any)
              space.require_nodes();
            AssertThrow(elements != Elements::continuous || space.discontinuous_element.empty(),
                        ExcInvalidInput("The element " + space.discontinuous_element +
                                        " is not supported by this operator. Use a continuous "
                                        "Lagrange element, or the operator ErnGuermond."));
          }
      });
      return spaces;
    }

    /// Throws ExcInvalidInput if the @p components have only a part of a vector-valued element.
    void
    check_whole_vectors(const std::vector<ComponentDoFs> &spaces,
                        const std::vector<unsigned int> &components)
    {
      for (std::size_t c = 0; c < spaces.size(); ++c)
        for (unsigned int d = 0; spaces[c].shapes && d < spaces[c].shapes->n_values; ++d)
          AssertThrow(std::count(components.begin(), components.end(),
                                 components[c] - spaces[c].shapes->value_index + d) > 0,
                      ExcInvalidInput("The component mask selects only a part of the element " +
                                      spaces[c].element_without_nodes +
                                      ", whose components share their unknowns."));
    }

    /// Records in @p ties the constraints that make a DoF of the @p spaces without nodes a copy of
    /// another one, up to its sign. Unless the DoF is @p hanging, that is periodicity.
    void
    tie_copies(const std::vector<ComponentDoFs> &spaces,
               const std::set<GlobalIndex> &hanging,
               Selection::Ties &ties)
    {
      const Partitioner &partitioner = *spaces[0].partitioner;
      std::vector<double> n_cells;
      for (const ComponentDoFs &space : spaces)
        if (space.shapes && space.shapes->value_index == 0)
          {
            n_cells.resize(partitioner.size());
            for (const unsigned int cell : space.cells)
              for (const unsigned int dof : space.cell_dofs[cell])
                ++n_cells[dof];
          }
      if (n_cells.empty())
        return;
      std::copy_if(ties.all.begin(), ties.all.end(), std::back_inserter(ties.periodic),
                   [&](const ConstraintLine &line) {
                     return n_cells[partitioner.local(line.index)] > 0. &&
                            line.entries.size() == 1 && hanging.count(line.index) == 0 &&
                            std::abs(std::abs(line.entries[0].second) - 1.) < 1e-12;
                   });
      ties.n_cells.resize(partitioner.n_owned);
      std::transform(ties.n_cells.begin(), ties.n_cells.end(), n_cells.begin(),
                     ties.n_cells.begin(), std::plus<>());
    }

    /// Calls Seams::join() for the @p spaces that allow it, and records the periodicity constraints
    /// of the others in @p ties.
    void
    join_seams(const std::vector<ComponentDoFs> &on_all_materials,
               const std::set<types::boundary_id> &dirichlet_boundaries,
               std::vector<ComponentDoFs> &spaces,
               Selection::Ties &ties)
    {
      const Partitioner &partitioner = *spaces[0].partitioner;
      ties.all = with_coarse_masters(std::move(ties.all), on_all_materials);
      const ConstraintLines periodic = periodic_lines(ties.all, on_all_materials);
      if (!partitioner.communicator.any(!periodic.empty()))
        return;
      std::vector<double> n_cells(partitioner.size());
      for (std::size_t c = 0; c < spaces.size(); ++c)
        {
          if (on_all_materials[c].shapes)
            continue;
          if (const Seams seams(on_all_materials[c], ties.all, periodic); seams.can_join())
            seams.join(spaces[c], dirichlet_boundaries);
          else
            for (const unsigned int cell : spaces[c].cells)
              for (const unsigned int dof : spaces[c].cell_dofs[cell])
                ++n_cells[dof];
        }
      std::copy_if(
        periodic.begin(), periodic.end(), std::back_inserter(ties.periodic),
        [&](const ConstraintLine &line) { return n_cells[partitioner.local(line.index)] > 0.; });
      if (partitioner.communicator.any(!ties.periodic.empty()))
        ties.n_cells.assign(n_cells.begin(), n_cells.begin() + partitioner.n_owned);
    }

    /// Whether the space leaves out some cells of the mesh.
    bool
    ends_inside(const ComponentDoFs &space)
    {
      return space.communicator().any(count_indices(space.n_cells(), [&](const std::size_t cell) {
                                        return space.elements[cell] == nullptr &&
                                               space.geometry->cell_maps[cell] != nullptr;
                                      }) > 0);
    }

    template <int dim, int spacedim>
    std::vector<double>
    diffusion_on_cells(const Triangulation<dim, spacedim> &triangulation,
                       const Geometry &geometry,
                       const OperatorData<spacedim> &options)
    {
      std::vector<double> values(geometry.n_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        if (const unsigned int c = cell->active_cell_index(); !cell->is_artificial())
          {
            values[c] = options.diffusion(unpad<spacedim>(geometry.centre(c)), cell->material_id());
            AssertThrow(values[c] > 0.,
                        ExcInvalidInput(text("The diffusion must be positive, but it is ",
                                             values[c], " on ", geometry.name(c), ".")));
          }
      return values;
    }
  } // namespace

  template <int dim, int spacedim>
  Selection::Selection(const Mappings<dim, spacedim> &mappings,
                       const DoFHandler<dim, spacedim> &dof_handler,
                       const AffineConstraints<double> &constraints,
                       const OperatorData<spacedim> &options,
                       const Elements elements,
                       const std::function<void(const Setup &)> &visit)
  {
    check_point_count(options.n_quadrature_points, dim);
    const SharedDoFData domain(mappings, dof_handler, options.materials);
    partitioner = domain.partitioner;
    target = {domain.triangulation,           domain.geometry, partitioner->communicator,
              sets_of(options.singularities), false,           options.n_quadrature_points > 0};

    n_components = dof_handler.get_fe_collection().n_components();
    components = selected_components(options.component_mask, n_components);

    std::vector<ComponentDoFs> spaces = spaces_of(domain, dof_handler, components, elements);
    check_whole_vectors(spaces, components);
    std::set<GlobalIndex> hanging;
    for (std::size_t c = 0; c < spaces.size(); ++c)
      if (spaces[c].shapes && spaces[c].shapes->value_index == 0)
        for (const GlobalIndex index : check_conformity(dof_handler, components[c], spaces[c]))
          hanging.insert(index);
    check_boundaries(domain, dof_handler.get_triangulation(), spaces, options.dirichlet_boundaries);

    // The far side of a seam may be of another material.
    ties.all = owned_lines(constraints, *partitioner);
    std::vector<ComponentDoFs> wider;
    if (!options.materials.empty() && partitioner->communicator.any(!ties.all.empty()))
      {
        SharedDoFData whole = domain;
        for (std::size_t cell = 0; cell < whole.is_included.size(); ++cell)
          whole.is_included[cell] = whole.geometry->cell_maps[cell] != nullptr;
        whole.is_used.assign(whole.is_used.size(), true);
        wider = spaces_of(whole, dof_handler, components, Elements::any);
      }
    join_seams(wider.empty() ? spaces : wider, options.dirichlet_boundaries, spaces, ties);
    tie_copies(spaces, hanging, ties);

    std::vector<double> diffusion;
    if (options.diffusion)
      partitioner->communicator.together([&] {
        diffusion = diffusion_on_cells(dof_handler.get_triangulation(), *domain.geometry, options);
      });

    for (unsigned int position = 0; position < size(); ++position)
      {
        target.inner_traces = ends_inside(spaces[position]) || target.inner_traces;
        visit({spaces[position],
               {options.dirichlet_boundaries, pad(options.axis), options.polynomial_degree,
                options.n_quadrature_points, position, options.ends_and_sides,
                options.alternate_columns, &ties.all, options.diffusion ? &diffusion : nullptr}});
      }
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template Selection::Selection(const Mappings<dim, spacedim> &,                                   \
                                const DoFHandler<dim, spacedim> &,                                 \
                                const AffineConstraints<double> &, const OperatorData<spacedim> &, \
                                Elements, const std::function<void(const Setup &)> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE

  std::vector<unsigned int>
  Selection::match(const unsigned int n_data_components) const
  {
    return matching_components(components, n_components, n_data_components);
  }

  std::vector<std::unique_ptr<Evaluator>>
  Selection::make_evaluators(const EvaluatorFactory &data) const
  {
    return data.make_evaluators(target, match(data.n_components()));
  }
} // namespace quasi::internal
