#pragma once

#include "core/plan/method.h"

namespace quasi::internal
{
  /// The shape of a face, as seen from a node on it.
  struct FaceShape
  {
    /// The length of the longest of the #legs.
    double
    reach() const;

    /// From the node to the mean of the corners.
    Direction
    centre() const;

    /// The vectors from the node to the corners. If the node is a corner, that one comes first.
    std::array<Direction, 4> legs;
    unsigned int n_corners;
    bool is_at_corner;

    /// Breaks ties as ScottZhang does, and tells the faces at a node apart on all ranks.
    double order;
  };

  /// The longest distance between the FaceShape::legs of two faces, when they are paired off in the
  /// best way. It is zero if a translation maps one face and its node to the other.
  double
  distance(const FaceShape &a, const FaceShape &b);

  /**
   * The faces among which AlignedFaces chooses. A face is large if its measure is at least a
   * quarter of that of the largest face of a cell beside it. Cells are measured by their vertices.
   *
   * The results hold for the nodes of owned cells, and for owned nodes.
   */
  class LargeFacesAtNodes
  {
  public:
    struct Candidate
    {
      FaceShape shape;
      unsigned int cell;
      unsigned int face;
      /// The number of the node in the cell.
      unsigned int node;
    };

    explicit LargeFacesAtNodes(const Setup &setup);

    /**
     * The large faces through a node, or only those on the Dirichlet boundary if there are any.
     * With Setup::ends_and_sides, small Dirichlet faces come next. The list is empty only for some
     * nodes that are no vertices, and is valid until the next call.
     */
    const std::vector<Candidate> &
    candidates(unsigned int dof);

    /// Whether a large Dirichlet face passes through the node.
    bool
    is_on_wall(unsigned int dof) const;

    /// The position of a node, relative to the first vertex of its cell.
    Direction
    offset(const CellNode &place) const;

    /// The cells at each node, ghosts included.
    CompressedRows<CellNode> patches;

  private:
    /// Sets of the faces of a cell, as bits.
    struct FaceSets
    {
      std::uint8_t large = 0;
      std::uint8_t dirichlet = 0;
    };

    /// A cell as seen from one of its nodes.
    struct CellAtNode
    {
      CellAtNode(const LargeFacesAtNodes &all, const CellNode &place);

      FaceShape
      shape_of(unsigned int face) const;

      const ReferenceElement &element;
      unsigned int node;

      /// The vectors from the node to the vertices, and to their mean.
      std::array<Direction, 8> legs;
      Direction centre;
    };

    const ComponentDoFs &space;
    const Geometry &geometry;
    bool keeps_small_walls;
    std::vector<FaceSets> face_sets;

    /// For each element and node, the weights of the vertices.
    std::map<const ReferenceElement *, std::vector<std::vector<double>>> hat_values;
    std::vector<Candidate> found;
  };
} // namespace quasi::internal
