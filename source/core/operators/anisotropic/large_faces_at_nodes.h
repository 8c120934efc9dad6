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

    /// The vectors from the node to the corners. If the node is a corner, that one comes first.
    std::array<Direction, 4> legs;

    /// From the node to the mean of the corners.
    Direction centre;
    unsigned int n_corners;
    bool is_at_corner;

    /// Breaks ties as ScottZhang does, and tells the faces at a node apart on all ranks.
    double order;
  };

  /// The longest distance between the FaceShape::legs of two faces, when they are paired off in the
  /// best way. It is zero if a translation maps one face and its node to the other.
  double
  distance(const FaceShape &a, const FaceShape &b);

  /// A cheap upper bound of the square of distance().
  double
  squared_distance_bound(const FaceShape &a, const FaceShape &b);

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
     * nodes that are no vertices.
     */
    void
    list_candidates(unsigned int dof, std::vector<Candidate> &found) const;

    /// Whether a large Dirichlet face passes through the node.
    bool
    is_on_wall(unsigned int dof) const;

    /// The position of a node, relative to the first vertex of its cell.
    const Direction &
    offset(const CellNode &place) const
    {
      return offsets[place.cell][place.node];
    }

    /// The sweep_order() of the way from a node to the centre of its cell, in diameters of the
    /// cell.
    double
    way_inwards(const CellNode &place) const
    {
      return sweep_order(centres[place.cell] - offset(place)) / diameters[place.cell];
    }

    /// The cells at each node, ghosts included.
    CompressedRows<CellNode> patches;

  private:
    /// Sets of the faces of a cell, as bits.
    struct FaceSets
    {
      std::uint8_t large = 0;
      std::uint8_t dirichlet = 0;
    };

    /// Fills the #offsets and the large faces of a cell. @p hats has the weights of the vertices at
    /// each node.
    void
    measure_cell(unsigned int cell, const std::vector<std::vector<double>> &hats);

    const ComponentDoFs &space;
    const Geometry &geometry;
    bool keeps_small_walls;
    std::vector<FaceSets> face_sets;
    CompressedRows<Direction> offsets;

    /// For each cell, the mean of the vertices, relative to the first.
    std::vector<Direction> centres;
    std::vector<double> diameters;
  };
} // namespace quasi::internal
