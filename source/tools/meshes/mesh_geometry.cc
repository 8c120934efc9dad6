#include "tools/meshes/mesh_geometry.h"

#include "core/data/locator.h"

namespace quasi::internal
{
  Geometry
  geometry_of(const MeshData &mesh)
  {
    Geometry geometry;
    geometry.dimension = mesh.dimension;
    geometry.points = mesh.vertices;
    for (const Element &cell : mesh.cells)
      {
        geometry.cell_maps.push_back(&ReferenceElement::get(cell.shape, 1));
        geometry.cell_points.push_back(
          std::vector<unsigned int>(cell.vertices.begin(), cell.vertices.end()));
      }
    return geometry;
  }

  bool
  lies_in(const MeshData &mesh, const Coordinates &point, const double reach)
  {
    const Geometry geometry = geometry_of(mesh);
    return Locator(geometry, reach).find(point).has_value();
  }
} // namespace quasi::internal
