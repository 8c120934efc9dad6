#include "mesh/space.h"

#include "mesh/mapped_geometry.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <algorithm>
#include <map>
#include <optional>

namespace quasi::internal
{
  namespace
  {
    /// A deal.II element recognised as a LagrangeSpace.
    struct MatchedElement
    {
      const LagrangeSpace *space = nullptr;
      std::vector<unsigned int> node_of_dof;
    };

    template <int dim>
    MatchedElement
    match_element(const FiniteElement<dim> &fe)
    {
      const auto require = [&](const bool condition) {
        AssertThrow(condition,
                    ExcInvalidInput(text("The element ", fe.get_name(),
                                         " is not supported. Use a scalar, continuous Lagrange "
                                         "element: FE_Q, FE_SimplexP, FE_WedgeP or FE_PyramidP.")));
      };
      require(fe.n_components() == 1 && fe.n_dofs_per_vertex() == 1 && fe.has_support_points());

      std::vector<double> line_nodes;
      for (const Point<dim> &point : fe.get_unit_support_points())
        if (pad(point)[1] == 0. && pad(point)[2] == 0.)
          line_nodes.push_back(point[0]);
      std::sort(line_nodes.begin(), line_nodes.end());
      const bool hypercube = fe.reference_cell().is_hyper_cube();
      require(!hypercube || line_nodes.size() == fe.degree + 1);
      const LagrangeSpace &space = hypercube ? LagrangeSpace::get(fe.reference_cell(), line_nodes) :
                                               LagrangeSpace::get(fe.reference_cell(), fe.degree);
      require(space.size() == fe.n_dofs_per_cell());

      // The same nodes do not make the same element (FE_Q_iso_Q1), so compare the functions too.
      const Coordinates probe = pad(unpad<dim>(Coordinates(0.2113, 0.1371, 0.3187)));
      const std::vector<double> values = space.values(probe);
      MatchedElement match{&space, {}};
      for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
        {
          const unsigned int node = space.find_node(pad(fe.unit_support_point(i)));
          require(node != invalid &&
                  std::abs(fe.shape_value(i, unpad<dim>(probe)) - values[node]) < 1e-9);
          match.node_of_dof.push_back(node);
        }
      return match;
    }

    /// deal.II 9.4 can misnumber the nodes on the edges and faces between wedges and hexahedra.
    void
    check_numbering(const Space &space)
    {
      const Geometry &geometry = *space.geometry;
      std::vector<std::optional<Coordinates>> places(space.n_dofs);
      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        {
          const LagrangeSpace &element = *space.elements[cell];
          const double size = geometry.vertex(cell, 0).distance(geometry.centre(cell));
          for (unsigned int node = 0; node < element.size() && element.degree > 1; ++node)
            {
              const std::vector<double> weights =
                LagrangeSpace::get(element.shape, 1).values(element.nodes[node]);
              Coordinates place;
              for (unsigned int v = 0; v < weights.size(); ++v)
                place += weights[v] * geometry.vertex(cell, v);
              const unsigned int dof = space.cell_dofs[cell][node];
              AssertThrow(
                dof < space.n_dofs &&
                  places[dof].value_or(place).distance(place) <= 1e-9 * size + 1e-14 * place.norm(),
                ExcInvalidInput(text(
                  "deal.II has misnumbered the nodes of ", geometry.name(cell),
                  ", as it can where wedges meet hexahedra. Use degree 1, or one kind of cell.")));
              places[dof] = place;
            }
        }
    }
  } // namespace

  template <int dim>
  Space::Space(const Mappings<dim> &mappings, const DoFHandler<dim> &dof_handler)
    : n_dofs(dof_handler.n_dofs())
  {
    AssertThrow(
      dof_handler.has_active_dofs(),
      ExcInvalidInput("The DoFHandler has no degrees of freedom. Call distribute_dofs() first."));
    const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
    AssertThrow(
      triangulation.n_global_active_cells() == triangulation.n_active_cells() &&
        dof_handler.n_locally_owned_dofs() == n_dofs,
      ExcInvalidInput("Triangulations that are spread over several MPI ranks are not supported."));

    std::vector<MatchedElement> matches(dof_handler.get_fe_collection().size());
    std::vector<types::global_dof_index> indices;
    std::vector<unsigned int> by_node;
    const bool refined = triangulation.n_levels() > 1;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        MatchedElement &match = matches[cell->active_fe_index()];
        if (match.space == nullptr)
          match = match_element(cell->get_fe());
        AssertThrow(
          match.space->shape == cell->reference_cell(),
          ExcInvalidInput(text("The element ", cell->get_fe().get_name(), " does not fit cell ",
                               cell->active_cell_index(), ", which is of type ",
                               cell->reference_cell().to_string(), ".")));
        elements.push_back(match.space);

        indices.resize(match.node_of_dof.size());
        by_node.resize(indices.size());
        cell->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
          by_node[match.node_of_dof[i]] = indices[i];
        cell_dofs.push_back(by_node);

        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
            boundary.push_back({cell->active_cell_index(), f, cell->face(f)->boundary_id()});
          else if (dim > 1 && refined && nonconforming_cell == invalid &&
                   cell->face(f)->has_children())
            nonconforming_cell = cell->active_cell_index();
      }
    geometry = std::make_shared<const Geometry>(mapped_geometry(mappings, dof_handler));
    if (dim == 3 && triangulation.is_mixed_mesh())
      check_numbering(*this);
  }

  Lists<CellNode>
  Space::patches() const
  {
    return {n_dofs, [this](const auto &add) {
              for (unsigned int cell = 0; cell < n_cells(); ++cell)
                for (unsigned int node = 0; node < cell_dofs[cell].size(); ++node)
                  add(cell_dofs[cell][node], CellNode{cell, node});
            }};
  }

  std::vector<std::vector<unsigned int>>
  Space::uniform_groups() const
  {
    std::map<std::pair<const LagrangeSpace *, const LagrangeSpace *>, std::size_t> numbers;
    std::vector<std::vector<unsigned int>> groups;
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      {
        const auto [entry, is_new] =
          numbers.try_emplace({elements[cell], geometry->cell_maps[cell]}, groups.size());
        if (is_new)
          groups.emplace_back();
        groups[entry->second].push_back(cell);
      }
    return groups;
  }

  template Space::Space(const Mappings<1> &, const DoFHandler<1> &);
  template Space::Space(const Mappings<2> &, const DoFHandler<2> &);
  template Space::Space(const Mappings<3> &, const DoFHandler<3> &);
} // namespace quasi::internal
