#include <quasi/mesh/mesh_data.h>

#include <quasi/internal/communicator.h>
#include <quasi/internal/compatibility.h>
#include <quasi/internal/spelling.h>

#include "tools/meshes/elements.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>

#include <numeric>

namespace quasi::meshes
{
  std::set<types::boundary_id>
  MeshData::boundary_ids(const std::string &name) const
  {
    if (const auto exact = boundary_names.find(name); exact != boundary_names.end())
      return exact->second;
    for (const auto &[known, ids] : boundary_names)
      if (canonical(known) == canonical(name))
        return ids;

    std::set<std::string> valid;
    for (const Element &face : boundary)
      if (valid.insert(std::to_string(face.id)).second && std::to_string(face.id) == name)
        return {face.id};
    for (const auto &[known, ids] : boundary_names)
      valid.insert(known);
    throw_error(ExcInvalidInput(text("The mesh has no boundary '", name, "'. ",
                                     suggestion(name, {valid.begin(), valid.end()}))));
  }

  namespace
  {
    /// Some cells of a mesh as deal.II takes them.
    template <int dim>
    struct CoarseMesh
    {
      CoarseMesh(const MeshData &mesh,
                 std::vector<unsigned int> selection,
                 const Triangulation<dim> &triangulation)
        : mesh(mesh)
        , order(std::move(selection))
        , cells(order.size(), CellData<dim>(0))
      {
        AssertThrow(mesh.dimension == dim,
                    ExcInvalidInput(text("The mesh has dimension ", mesh.dimension,
                                         ", but the triangulation has ", dim, ".")));
        AssertThrow(triangulation.n_levels() == 0,
                    ExcInvalidInput("The triangulation must be empty."));
        std::stable_partition(order.begin(), order.end(), [&](const unsigned int c) {
          return mesh.cells[c].shape == CellKind::Wedge;
        });

        std::vector<unsigned int> numbers(mesh.vertices.size(), invalid);
        for (const unsigned int c : order)
          for (const unsigned int v : mesh.cells[c].vertices)
            numbers[v] = 0;
        for (std::size_t v = 0; v < numbers.size(); ++v)
          if (numbers[v] != invalid || order.size() == mesh.cells.size())
            {
              numbers[v] = points.size();
              points.push_back(unpad<dim>(mesh.vertices[v]));
            }
        for (std::size_t c = 0; c < order.size(); ++c)
          {
            const Element &cell = mesh.cells[order[c]];
            cells[c].vertices.resize(cell.vertices.size());
            std::transform(cell.vertices.begin(), cell.vertices.end(), cells[c].vertices.begin(),
                           [&](const unsigned int v) { return numbers[v]; });
            cells[c].material_id = cell.id;
          }
        for (const Element &face : mesh.boundary)
          ids.emplace(sorted(face.vertices), face.id);
      }

      types::boundary_id
      boundary_id(const unsigned int cell, const unsigned int face) const
      {
        const auto found = ids.find(sorted(face_of(mesh.cells[order[cell]], face).vertices));
        return found != ids.end() ? found->second : 0;
      }

      void
      set_boundary_ids(Triangulation<dim> &triangulation) const
      {
        for (const auto &cell : triangulation.cell_iterators_on_level(0))
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f))
              cell->face(f)->set_boundary_id(boundary_id(cell->index(), f));
      }

      const MeshData &mesh;

      /// The mesh's number of each of the #cells.
      std::vector<unsigned int> order;
      std::vector<CellData<dim>> cells;
      std::vector<Point<dim>> points;
      ByVertices<unsigned int> ids;
    };

    void
    check_mesh(const MeshData &mesh)
    {
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        {
          const Element &cell = mesh.cells[c];
          AssertThrow(cell.shape.get_dimension() == mesh.dimension &&
                        cell.vertices.size() == cell.shape.n_vertices() &&
                        *std::max_element(cell.vertices.begin(), cell.vertices.end()) <
                          mesh.vertices.size(),
                      ExcInvalidInput(
                        text("Cell ", c, " does not have the vertices of a cell of this mesh.")));
        }
      check_cells(mesh, "Check the order of its vertices.");
    }

    /// Collective. Throws unless the owner of each ghost among the cells in @p order has the cell
    /// of that id at the same place. The @p ids are in that order too.
    void
    check_ghosts(const MeshData &mesh,
                 const std::vector<unsigned int> &order,
                 const std::vector<types::coarse_cell_id> &ids,
                 const Communicator &communicator)
    {
      struct Ghost
      {
        types::coarse_cell_id id;
        Coordinates centre;
      };
      std::map<unsigned int, std::vector<Ghost>> ghosts;
      for (std::size_t i = 0; i < order.size(); ++i)
        if (const Element &cell = mesh.cells[order[i]];
            cell.owner != communicator.rank && cell.owner < communicator.size)
          ghosts[cell.owner].push_back({ids[i], centre_of(mesh, cell.vertices)});
      std::multimap<types::coarse_cell_id, Coordinates> unmatched;
      for (const auto &[sender, list] : communicator.send(ghosts))
        for (const Ghost &ghost : list)
          unmatched.emplace(ghost.id, ghost.centre);

      for (std::size_t i = 0; i < order.size(); ++i)
        for (auto [ghost, end] = unmatched.equal_range(ids[i]); ghost != end;)
          {
            const Element::Vertices &vertices = mesh.cells[order[i]].vertices;
            const Coordinates centre = centre_of(mesh, vertices);
            const bool agrees =
              centre.distance(ghost->second) <=
              1e-9 * centre.distance(mesh.vertices[vertices[0]]) + 1e-13 * centre.norm();
            ghost = agrees ? unmatched.erase(ghost) : std::next(ghost);
          }
      communicator.together([&] {
        AssertThrow(unmatched.empty(),
                    ExcInvalidInput(
                      text("The ranks disagree on the cell at ",
                           describe(unmatched.begin()->second, mesh.dimension),
                           ". Each must move its vertices by the same map; use grade_part().")));
      });
    }

    /// One artificial cell. Left alone, deal.II gives an empty rank a hypercube, and takes the mesh
    /// for mixed.
    MeshData
    placeholder(const CellKind shape)
    {
      MeshData mesh{shape.get_dimension(),
                    corners(shape),
                    {{shape, {}, 0, numbers::artificial_subdomain_id}},
                    {},
                    {}};
      for (const unsigned int v : shape.vertex_indices())
        mesh.cells[0].vertices.push_back(v);
      return mesh;
    }
  } // namespace

  std::pair<unsigned int, unsigned int>
  Part::rows(const unsigned int n_rows) const
  {
    AssertThrow(index < count,
                ExcInvalidInput(text("There is no part ", index, " among ", count, ".")));
    const auto first_of = [&](const std::uint64_t part) -> unsigned int {
      return (part * n_rows + count - 1) / count;
    };
    if (first_of(index) == first_of(index + 1))
      return {0, 0};
    return {std::max(first_of(index), 1U) - 1, std::min(first_of(index + 1) + 1, n_rows)};
  }

  template <int dim>
  void
  MeshData::create_triangulation(Triangulation<dim> &triangulation) const
  {
    if (auto *distributed =
          dynamic_cast<parallel::fullydistributed::Triangulation<dim> *>(&triangulation))
      return create_triangulation(*distributed);
    AssertThrow(!cells.empty(), ExcInvalidInput("The mesh has no cells."));
    check_mesh(*this);
    std::vector<unsigned int> all(cells.size());
    std::iota(all.begin(), all.end(), 0U);
    const CoarseMesh<dim> coarse(*this, std::move(all), triangulation);
    triangulation.create_triangulation(coarse.points, coarse.cells, SubCellData());
    coarse.set_boundary_ids(triangulation);
  }

  template <int dim>
  void
  MeshData::create_triangulation(
    parallel::fullydistributed::Triangulation<dim> &triangulation) const
  {
    const Communicator communicator(internal::mpi_communicator_of(triangulation));
    communicator.together([&] {
      check_mesh(*this);
      AssertThrow(
        std::is_sorted(cells.begin(), cells.end(),
                       [](const Element &a, const Element &b) { return a.owner < b.owner; }) &&
          (cells.empty() || cells.back().owner < communicator.size),
        ExcInvalidInput(
          "The cells must be sorted by their owners, which must be ranks. Call partition()."));
      AssertThrow(cell_numbers.empty() || cell_numbers.size() == cells.size(),
                  ExcInvalidInput("The cells have changed since refine_part() numbered them."));
    });

    // The cells of each rank are a run of those of the whole mesh, so their positions there name
    // them.
    const auto first_of = [this](const unsigned int owner) {
      return std::partition_point(cells.begin(), cells.end(),
                                  [owner](const Element &cell) { return cell.owner < owner; }) -
             cells.begin();
    };
    const std::size_t n_lower = first_of(communicator.rank);
    const std::size_t n_own = first_of(communicator.rank + 1) - n_lower;
    const auto counts = communicator.all_gather(std::vector<std::size_t>(1, n_own));
    std::size_t first_own_id = 0;
    std::size_t n_cells = 0;
    for (unsigned int rank = 0; rank < communicator.size; ++rank)
      {
        n_cells += counts[rank][0];
        first_own_id += rank < communicator.rank ? counts[rank][0] : 0;
      }
    AssertThrow(n_cells > 0, ExcInvalidInput("The mesh has no cells."));

    const auto n_corners = static_cast<std::size_t>(
      communicator.max(cells.empty() ? 0. : static_cast<double>(cells[0].vertices.size())));
    const MeshData stand_in = placeholder(shape_with(dim, n_corners));
    const bool is_empty = n_own == 0;
    const CoarseMesh<dim> coarse(is_empty ? stand_in : *this,
                                 is_empty ? std::vector<unsigned int>{0} :
                                            relevant_cells(*this, communicator.rank),
                                 triangulation);

    TriangulationDescription::Description<dim, dim> description;
    description.comm = communicator.handle;
    description.coarse_cells = coarse.cells;
    description.coarse_cell_vertices = coarse.points;
    description.settings = TriangulationDescription::default_setting;
    description.smoothing = Triangulation<dim>::none;
    description.cell_infos.resize(1);
    for (const unsigned int c : coarse.order)
      {
        const auto id =
          static_cast<types::coarse_cell_id>(is_empty             ? 0 :
                                             cell_numbers.empty() ? first_own_id + c - n_lower :
                                                                    cell_numbers[c]);
        description.coarse_cell_index_to_coarse_cell_id.push_back(id);
        TriangulationDescription::CellData<dim> &info = description.cell_infos[0].emplace_back();
        info.id = CellId(id, {}).template to_binary<dim>();
        info.subdomain_id = coarse.mesh.cells[c].owner;
        info.level_subdomain_id = info.subdomain_id;
        info.manifold_id = numbers::flat_manifold_id;
        info.manifold_line_ids.fill(numbers::flat_manifold_id);
        info.manifold_quad_ids.fill(numbers::flat_manifold_id);
      }
    check_ghosts(coarse.mesh, coarse.order, description.coarse_cell_index_to_coarse_cell_id,
                 communicator);
    triangulation.create_triangulation(description);
    coarse.set_boundary_ids(triangulation);
  }

  template void
  MeshData::create_triangulation(parallel::fullydistributed::Triangulation<1> &) const;
  template void
  MeshData::create_triangulation(parallel::fullydistributed::Triangulation<2> &) const;
  template void
  MeshData::create_triangulation(parallel::fullydistributed::Triangulation<3> &) const;
  template void
  MeshData::create_triangulation(Triangulation<1> &) const;
  template void
  MeshData::create_triangulation(Triangulation<2> &) const;
  template void
  MeshData::create_triangulation(Triangulation<3> &) const;
} // namespace quasi::meshes
