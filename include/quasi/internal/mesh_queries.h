#pragma once

#include <quasi/internal/reference_geometry.h>
#include <quasi/mesh/mesh_data.h>

#include <vector>

namespace quasi::meshes
{
  struct SizeCondition;
}

namespace quasi::internal
{
  using meshes::Element;
  using meshes::MeshData;

  /// A face of an element, with the element's id.
  Element
  face_of(const Element &element, unsigned int face);

  /// The mean of some vertices.
  Coordinates
  centre_of(const MeshData &mesh, const Element::Vertices &vertices);

  /// The lowest and the highest corner of the box around a mesh.
  std::pair<Coordinates, Coordinates>
  bounding_box(const MeshData &mesh);

  /// The diagonal of the bounding_box().
  double
  diameter_of(const MeshData &mesh);

  /// Whether a @p point is in a cell, or at most @p reach times the cell's diameter away from it.
  bool
  lies_in(const MeshData &mesh, const Coordinates &point, double reach);

  /// A normal of a face, of any length and either sign.
  Direction
  normal_of(const MeshData &mesh, const Element &face);

  /// For each vertex, the first vertex of its connected component of the mesh.
  std::vector<unsigned int>
  find_parts(const MeshData &mesh);

  /// The number of connected components. Cells are connected if they share a vertex.
  unsigned int
  count_parts(const MeshData &mesh);

  /**
   * A low estimate of the cells that meshes::refine_until() leaves, if it starts from @p coarse
   * with every edge cut into @p n. It builds no mesh, and stops counting above @p limit.
   */
  double
  estimate_refined_cells(const meshes::SizeCondition &condition,
                         const MeshData &coarse,
                         unsigned int n,
                         double limit);
} // namespace quasi::internal
