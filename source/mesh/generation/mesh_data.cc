#include <quasi/mesh/mesh_data.h>

#include "base/spelling.h"
#include "mesh/generation/elements.h"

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

  template <int dim>
  void
  MeshData::create_triangulation(Triangulation<dim> &triangulation) const
  {
    AssertThrow(dimension == dim, ExcInvalidInput(text("The mesh has dimension ", dimension,
                                                       ", but the triangulation has ", dim, ".")));
    AssertThrow(triangulation.n_levels() == 0, ExcInvalidInput("The triangulation must be empty."));
    AssertThrow(!cells.empty(), ExcInvalidInput("The mesh has no cells."));

    std::vector<unsigned int> order(cells.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_partition(order.begin(), order.end(), [this](const unsigned int c) {
      return cells[c].shape == ReferenceCells::Wedge;
    });

    std::vector<CellData<dim>> data(cells.size(), CellData<dim>(0));
    for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const Element &cell = cells[order[c]];
        AssertThrow(cell.shape.get_dimension() == dim &&
                      cell.vertices.size() == cell.shape.n_vertices() &&
                      sorted(cell.vertices).back() < vertices.size(),
                    ExcInvalidInput(text("Cell ", order[c],
                                         " does not have the vertices of a cell of this mesh.")));
        data[c].vertices.assign(cell.vertices.begin(), cell.vertices.end());
        data[c].material_id = cell.id;
      }
    check_cells(*this, "Check the order of its vertices.");
    std::vector<Point<dim>> points(vertices.size());
    std::transform(vertices.begin(), vertices.end(), points.begin(), unpad<dim>);
    triangulation.create_triangulation(points, data, SubCellData());

    ByVertices<unsigned int> ids;
    for (const Element &face : boundary)
      ids.emplace(sorted(face.vertices), face.id);
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f))
          cell->face(f)->set_boundary_id(
            ids[sorted(face_of(cells[order[cell->index()]], f).vertices)]);
  }

  template void
  MeshData::create_triangulation(Triangulation<1> &) const;
  template void
  MeshData::create_triangulation(Triangulation<2> &) const;
  template void
  MeshData::create_triangulation(Triangulation<3> &) const;
} // namespace quasi::meshes
