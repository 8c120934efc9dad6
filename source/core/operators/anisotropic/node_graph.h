#pragma once

#include "core/operators/anisotropic/large_faces_at_nodes.h"

namespace quasi::internal
{
  /// The nodes of a mesh, and the short links along which AlignedFaces hands on its choice of
  /// faces.
  struct NodeGraph
  {
    struct Node
    {
      bool is_on_wall;
      /// The distance to the nearest other node of a cell.
      double nearest;
      /// The sweep_order() of the node.
      double order;
      /// The rounding error of coordinates near the node.
      double rounding;
    };

    struct Link
    {
      unsigned int to;
      double length;
    };

    /// The longest link along which a node hands on a face of some FaceShape::reach().
    static double
    longest_link(const double reach)
    {
      return reach / 2. * (1. + 1e-7);
    }

    /// The position among some @p faces of the one whose centre is nearest to the node.
    static std::size_t
    nearest_face(const std::vector<FaceShape> &faces, double rounding);

    /// Takes a node, and the position of its face among those of the last call of #list_faces.
    using Visitor = std::function<void(unsigned int, std::size_t)>;

    /**
     * Chooses a face for each of the @p members that has any. Their links must not leave that set.
     *
     * The nodes take turns: those on a wall first, then by Node::nearest, and then by falling
     * Node::order. One that has no face yet takes the face whose centre is nearest. Its choice then
     * spreads along the links, the shortest first, and each node that is reached takes the face
     * most like its predecessor's.
     */
    void
    choose_faces(std::vector<unsigned int> members, const Visitor &visit) const;

    std::vector<Node> nodes;
    CompressedRows<Link> links;

    /// Lists the faces that a node may take.
    std::function<void(unsigned int node, std::vector<FaceShape> &)> list_faces;
  };
} // namespace quasi::internal
