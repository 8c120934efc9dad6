#include "core/dofs/component_dofs.h"

#include <quasi/internal/compatibility.h>

#include "core/base/dimensions.h"
#include "core/dofs/ghost_cells.h"
#include "core/dofs/lagrange_match.h"
#include "core/dofs/node_sweep.h"
#include "core/geometry/cell_runs.h"
#include "core/geometry/mapped_geometry.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <algorithm>
#include <mutex>
#include <optional>

namespace quasi::internal
{
  namespace
  {
    /// Whether a face is split, and some cell behind it belongs to the space.
    template <typename Cell>
    bool
    has_finer_neighbour(const SharedDoFData &domain,
                        const Cell &cell,
                        const unsigned int face,
                        const unsigned int component)
    {
      if constexpr (Cell::AccessorType::dimension > 1)
        if (cell->face(face)->has_children())
          for (unsigned int s = 0; s < cell->face(face)->n_active_descendants(); ++s)
            if (const auto other = cell->neighbor_child_on_subface(face, s);
                !other->is_active() ||
                (domain.is_included[other->active_cell_index()] &&
                 BaseElement(other->get_fe(), component).fe->n_dofs_per_cell() > 0))
              return true;
      return false;
    }

    template <int dim, int spacedim>
    const DoFHandler<dim, spacedim> &
    with_dofs(const DoFHandler<dim, spacedim> &dof_handler)
    {
      AssertThrow(
        dof_handler.has_active_dofs(),
        ExcInvalidInput("The DoFHandler has no degrees of freedom. Call distribute_dofs() first."));
      return dof_handler;
    }

    template <int dim, int spacedim>
    std::vector<BoundaryFace>
    boundary_faces_of(const Triangulation<dim, spacedim> &triangulation, const Geometry &geometry)
    {
      std::map<unsigned int, std::vector<BoundaryFace>> by_run;
      std::mutex mutex;
      for_cell_runs(triangulation, [&](const CellRun &run) {
        std::vector<BoundaryFace> found;
        for (unsigned int i = 0; i < run.indices.size(); ++i)
          if (const ReferenceElement *map = geometry.cell_maps[run.first + i])
            {
              const CellAccessor<dim, spacedim> cell(&triangulation, run.level, run.indices[i]);
              for (unsigned int f = 0, n = map->face_nodes.size(); f < n; ++f)
                if (cell.neighbor_index(f) < 0)
                  found.push_back({run.first + i, f, cell.face(f)->boundary_id()});
            }
        const std::lock_guard<std::mutex> lock(mutex);
        by_run[run.first] = std::move(found);
      });
      std::vector<BoundaryFace> all;
      for (const auto &[first, found] : by_run)
        all.insert(all.end(), found.begin(), found.end());
      return all;
    }

    /// The first cell whose element is for another kind of cell, or `invalid`.
    unsigned int
    misfit_cell(const ComponentDoFs &space)
    {
      const std::vector<unsigned int> cells =
        select_indices(space.n_cells(), [&](const std::size_t cell) {
          return space.elements[cell] != nullptr &&
                 space.elements[cell]->shape != space.geometry->shape(cell);
        });
      return cells.empty() ? invalid : cells[0];
    }

    /// deal.II 9.4 can misnumber the nodes on the edges and faces between wedges and hexahedra.
    void
    check_numbering(const ComponentDoFs &space)
    {
      const Geometry &geometry = *space.geometry;
      std::vector<std::optional<Coordinates>> places(space.n_dofs);
      for (const unsigned int cell : space.cells)
        {
          const ReferenceElement &element = *space.elements[cell];
          const double size = geometry.vertex(cell, 0).distance(geometry.centre(cell));
          for (unsigned int node = 0; node < element.size() && element.degree > 1; ++node)
            {
              const std::vector<double> weights =
                ReferenceElement::get(element.shape, 1).values(element.nodes[node]);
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

  unsigned int
  highest_degree_on(const CellKind shape)
  {
    static const std::map<CellKind, unsigned int> limits = {
      {CellKind::Line, 64},    {CellKind::Quadrilateral, 16}, {CellKind::Hexahedron, 8},
      {CellKind::Triangle, 8}, {CellKind::Tetrahedron, 4},    {CellKind::Wedge, 2},
      {CellKind::Pyramid, 1}};
    return limits.at(shape);
  }

  void
  check_highest_degree(const CellKind shape, const unsigned int degree)
  {
    AssertThrow(
      degree <= highest_degree_on(shape),
      ExcInvalidInput(text("Cells of type ", shape.to_string(), " take degree ",
                           highest_degree_on(shape), " at most, not ", degree, ". Lower it",
                           shape.is_hyper_cube() ? "." : ", or use hypercubes.")));
  }

  template <int dim, int spacedim>
  std::shared_ptr<const Partitioner>
  relevant_partitioner(const DoFHandler<dim, spacedim> &dof_handler)
  {
    const Communicator communicator(mpi_communicator_of(dof_handler));
    std::vector<GlobalIndex> wanted;
    std::vector<GlobalIndex> indices;
    if (communicator.is_parallel())
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_ghost())
          {
            indices.resize(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(indices);
            wanted.insert(wanted.end(), indices.begin(), indices.end());
          }
    return std::make_shared<const Partitioner>(communicator, dof_handler.locally_owned_dofs(),
                                               std::move(wanted));
  }

  template <int dim, int spacedim>
  SharedDoFData::SharedDoFData(const Mappings<dim, spacedim> &mappings,
                               const DoFHandler<dim, spacedim> &dof_handler,
                               const std::set<types::material_id> &materials)
    : triangulation(&with_dofs(dof_handler).get_triangulation())
    , cells(dof_handler)
  {
    const Communicator communicator(mpi_communicator_of(dof_handler));
    communicator.together(
      [&] { geometry = std::make_shared<const Geometry>(mapped_geometry(mappings, dof_handler)); });

    partitioner = relevant_partitioner(dof_handler);
    is_included.assign(cells.n_cells, true);
    for (std::size_t cell = 0; cell < cells.n_cells && communicator.is_parallel(); ++cell)
      is_included[cell] = !cells.is_artificial(cell);
    std::vector<std::vector<unsigned int>> all_dofs(dof_handler.get_fe_collection().size());
    for (unsigned int i = 0; i < all_dofs.size(); ++i)
      {
        all_dofs[i].resize(dof_handler.get_fe(i).n_dofs_per_cell());
        std::iota(all_dofs[i].begin(), all_dofs[i].end(), 0U);
      }
    cell_indices = read_cell_indices(dof_handler, cells, *partitioner, is_included, all_dofs);
    boundary = boundary_faces_of(dof_handler.get_triangulation(), *geometry);

    if (!materials.empty())
      for (const auto &cell : dof_handler.get_triangulation().active_cell_iterators())
        if (materials.count(cell->material_id()) == 0)
          is_included[cell->active_cell_index()] = false;

    // Programs often set material ids on their own cells only.
    if (!materials.empty())
      send_to_ghost_cells<dim, spacedim>(
        dof_handler.get_triangulation(),
        [this](const unsigned int cell) {
          return std::vector<double>{is_included[cell] ? 1. : 0.};
        },
        [this](const unsigned int cell, const double *flag) { is_included[cell] = *flag != 0.; });
    AssertThrow(materials.empty() ||
                  communicator.any(std::count(is_included.begin(), is_included.end(), true) > 0),
                ExcInvalidInput(text("No cell has the material id ", *materials.begin(), ".")));

    is_used.assign(dof_handler.get_fe_collection().size(), false);
    for (std::size_t cell = 0; cell < cells.n_cells && is_used.size() > 1; ++cell)
      if (is_included[cell])
        is_used[cells.fe_index(cell)] = true;
    for (std::vector<bool>::reference flag : is_used)
      flag = is_used.size() == 1 || communicator.any(flag);
  }

  template <int dim, int spacedim>
  ComponentDoFs::ComponentDoFs(const SharedDoFData &domain,
                               const DoFHandler<dim, spacedim> &dof_handler,
                               const unsigned int component)
    : geometry(domain.geometry)
    , partitioner(domain.partitioner)
    , n_dofs(partitioner->size())
    , n_owned(partitioner->n_owned)
    , elements(geometry->n_cells())
  {
    std::vector<const ReferenceElement *> spaces(domain.is_used.size());
    std::vector<std::vector<unsigned int>> own_dofs(spaces.size());
    for (unsigned int i = 0; i < spaces.size(); ++i)
      if (domain.is_used[i])
        {
          const FiniteElement<dim, spacedim> &fe =
            *BaseElement(dof_handler.get_fe(i), component).fe;
          const std::optional<LagrangeMatch> match =
            match_lagrange(dof_handler.get_fe(i), component);
          if (match)
            {
              spaces[i] = match->space;
              own_dofs[i] = match->dof_of_node;
            }
          else
            element_without_nodes = fe.get_name();
          if (fe.n_dofs_per_cell() > 0 && fe.n_dofs_per_face(0) == 0)
            discontinuous_element = fe.get_name();
          shares_dofs = shares_dofs || fe.n_dofs_per_face(0) > 0;
        }
    if (!element_without_nodes.empty())
      shapes = std::make_shared<const CellShapes>(dof_handler, domain.cells, component,
                                                  domain.is_included, domain.is_used);
    copy_cells(domain, spaces, shapes ? shapes->dofs_of_element : own_dofs);
    if (const unsigned int cell = misfit_cell(*this); cell != invalid)
      throw_error(ExcInvalidInput(text("The element ",
                                       dof_handler.get_fe(domain.cells.fe_index(cell)).get_name(),
                                       " does not fit cell ", cell, ", which is of type ",
                                       geometry->shape(cell).to_string(), ".")));

    const Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
    if (!discontinuous_element.empty())
      {
        cell_vertices =
          CompressedRows<unsigned int>::with_lengths(n_cells(), [this](const std::size_t cell) {
            return elements[cell] != nullptr ? elements[cell]->shape.n_vertices() : 0;
          });
        for (const auto &cell : triangulation.active_cell_iterators())
          for (unsigned int index = cell->active_cell_index(), v = 0;
               v < cell_vertices[index].size(); ++v)
            cell_vertices.data(index)[v] = cell->vertex_index(v);
      }

    // Only uniform refinement reaches this number of cells.
    if (n_cells() < std::ldexp(triangulation.n_cells(0), dim * (triangulation.n_levels() - 1)))
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (const unsigned int index = cell->active_cell_index();
            elements[index] != nullptr && domain.cells.is_owned(index))
          for (const unsigned int f : cell->face_indices())
            if (cell->neighbor_index(f) >= 0 && has_finer_neighbour(domain, cell, f, component))
              nonconforming_cell = index;
    if (dim == 3 && !shapes && dof_handler.get_triangulation().is_mixed_mesh())
      check_numbering(*this);
  }

  void
  ComponentDoFs::copy_cells(const SharedDoFData &domain,
                            const std::vector<const ReferenceElement *> &spaces,
                            const std::vector<std::vector<unsigned int>> &own_dofs)
  {
    cell_dofs = unset_cell_indices(domain.cells, domain.is_included, own_dofs);
    parallel_for(n_cells(), 4096, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t cell = begin; cell < end; ++cell)
        if (cell_dofs[cell].size() > 0)
          {
            const unsigned int fe_index = domain.cells.fe_index(cell);
            elements[cell] = shapes ? shapes->on(cell)->space : spaces[fe_index];
            const unsigned int *all = domain.cell_indices[cell].data();
            unsigned int *row = cell_dofs.data(cell);
            for (const unsigned int number : own_dofs[fe_index])
              *row++ = all[number];
          }
    });

    const auto has_owned_dof = [this](const unsigned int cell) {
      const ArrayView<const unsigned int> dofs = cell_dofs[cell];
      return std::any_of(dofs.begin(), dofs.end(),
                         [this](const unsigned int dof) { return owns(dof); });
    };
    cells = select_indices(n_cells(), [&](const std::size_t cell) {
      return elements[cell] != nullptr && (n_owned == n_dofs || has_owned_dof(cell));
    });
    owned_cells = select_indices(n_cells(), [&](const std::size_t cell) {
      return elements[cell] != nullptr && domain.cells.is_owned(cell);
    });
    boundary.reserve(domain.boundary.size());
    for (const BoundaryFace &face : domain.boundary)
      if (elements[face.cell] != nullptr)
        (domain.cells.is_owned(face.cell) || has_owned_dof(face.cell) ? boundary : ghost_boundary)
          .push_back(face);
  }

  template <int dim, int spacedim>
  ComponentDoFs
  ComponentDoFs::scalar(const Mappings<dim, spacedim> &mappings,
                        const DoFHandler<dim, spacedim> &dof_handler)
  {
    const SharedDoFData domain(mappings, dof_handler);
    AssertThrow(dof_handler.get_fe().n_components() == 1,
                ExcInvalidInput(text("A scalar element is needed here, not ",
                                     dof_handler.get_fe().get_name(), ".")));
    std::optional<ComponentDoFs> space;
    domain.partitioner->communicator.together([&] { space.emplace(domain, dof_handler, 0); });
    space->require_nodes();
    return std::move(*space);
  }

  void
  ComponentDoFs::require_nodes() const
  {
    AssertThrow(!shapes, ExcInvalidInput(
                           "The element " + element_without_nodes +
                           " is not supported here, since it is no Lagrange element and has no "
                           "nodes. The operator ErnGuermond and interpolate() take any element."));
  }

  bool
  ComponentDoFs::has_varying_degree() const
  {
    const unsigned int first = owned_cells.empty() ? 0 : elements[owned_cells[0]]->degree;
    const double highest = communicator().max(first);
    return communicator().any(count_indices(owned_cells.size(), [&](const std::size_t c) {
                                return elements[owned_cells[c]]->degree != highest;
                              }) > 0);
  }

  CompressedRows<CellNode>
  ComponentDoFs::patches() const
  {
    return NodeSweep(*this).patches();
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template std::shared_ptr<const Partitioner> relevant_partitioner(                                \
    const DoFHandler<dim, spacedim> &);                                                            \
  template SharedDoFData::SharedDoFData(const Mappings<dim, spacedim> &,                           \
                                        const DoFHandler<dim, spacedim> &,                         \
                                        const std::set<types::material_id> &);                     \
  template ComponentDoFs::ComponentDoFs(const SharedDoFData &, const DoFHandler<dim, spacedim> &,  \
                                        unsigned int);                                             \
  template ComponentDoFs ComponentDoFs::scalar(const Mappings<dim, spacedim> &,                    \
                                               const DoFHandler<dim, spacedim> &);

  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
