#pragma once

#include <quasi/internal/mesh_queries.h>

#include "core/reference/cell_kind.h"

#include <boost/functional/hash.hpp>

#include <unordered_map>

namespace quasi::meshes
{
  using namespace internal;
}

namespace quasi::internal
{
  /// Up to eight vertices in ascending order, which identify an edge, face or cell.
  using VertexSet = Element::Vertices;

  VertexSet
  sorted(Element::Vertices vertices);

  struct VertexSetHash
  {
    std::size_t
    operator()(const VertexSet &set) const
    {
      return boost::hash_range(set.begin(), set.end());
    }
  };

  template <typename T>
  using ByVertices = std::unordered_map<VertexSet, T, VertexSetHash>;

  /// The faces that belong to one cell only.
  std::vector<Element>
  outer_faces(const MeshData &mesh);

  /// Mirrors the cells whose Jacobian is negative.
  void
  orient_cells(MeshData &mesh);

  /// Turns the cells of a mesh of hypercubes so that their edges agree, as deal.II needs it.
  void
  order_consistently(MeshData &mesh);

  /// Whether a cell is folded at a vertex, or flat up to the rounding of its coordinates.
  bool
  is_degenerate(const MeshData &mesh, const Element &cell);

  constexpr const char *weaker_grading =
    "The grading is too strong for this mesh, or for double precision away from the origin.";

  /// Throws ExcInvalidInput, which ends in @p remedy, if a cell is flat or folded at a vertex.
  void
  check_cells(const MeshData &mesh, const std::string &remedy);

  /// The vertices that refinement adds at the centres of edges, faces and cells.
  class Midpoints
  {
  public:
    explicit Midpoints(MeshData &mesh)
      : mesh(mesh)
    {
    }

    /// Finds or adds the vertex at the centre of some vertices. For one vertex it is that vertex.
    unsigned int
    operator()(const Element::Vertices &vertices);

    bool
    contains(const Element::Vertices &vertices) const
    {
      return known.count(sorted(vertices)) != 0;
    }

  private:
    MeshData &mesh;
    ByVertices<unsigned int> known;
  };

  /// The cells of one owner and those that share a vertex with them.
  std::vector<unsigned int>
  relevant_cells(const MeshData &mesh, unsigned int owner);

  /// The mesh of the relevant_cells(), which keep their MeshData::cell_numbers. The vertices keep
  /// their order.
  MeshData
  surroundings_of(const MeshData &mesh, unsigned int owner);
} // namespace quasi::internal
