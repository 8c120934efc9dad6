#pragma once

#include "core/reference/reference_element.h"

#include <vector>

namespace quasi::internal
{
  /// A point of a reference prism: a reference cell of one dimension less, times (0,1).
  struct PrismPoint
  {
    Coordinates base;
    double height;
  };

  /// The affine map from a cell's reference cell into the reference prism. A cell may fill its
  /// prism, as a hexahedron does, or share it with others, as three tetrahedra do.
  class Placement
  {
  public:
    Placement(const ReferenceElement &element, CellKind base, std::vector<PrismPoint> corners);

    /// The image of a point of the reference cell.
    PrismPoint
    operator()(const Coordinates &point) const;

    /// The preimage, which may lie outside the reference cell.
    Coordinates
    inverse(const PrismPoint &point) const;

    const ReferenceElement &element;
    CellKind base;
    std::vector<PrismPoint> corners;

    /// The images of the element's nodes.
    std::vector<PrismPoint> nodes;

    /// For each node, whether it lies off the sides of the prism, and whether off its ends.
    std::vector<std::array<bool, 2>> is_inside;

    /// The cell's share of the prism's volume.
    double share = 0.;

  private:
    /// A prism point as one vector: the coordinates in the base, then the height.
    Coordinates
    flatten(const PrismPoint &point) const;

    Tensor<2, 3> jacobian;
    Direction shift;
  };

  /// What the anisotropic operators average over.
  enum class Slice
  {
    /// A cross-section: the whole base at one height.
    section,

    /// A line along the axis: the whole height above one point of the base.
    segment
  };

  /// The part of a functional that comes from one piece of a slice.
  struct SlicePart
  {
    /// The cell's position among those of the prism.
    unsigned int member;

    Region region;

    /// The weights of the nodal values of the projection on that region.
    std::vector<std::pair<unsigned int, double>> weights;
  };

  /**
   * The functional that gives the value at @p point of the L2 projection on the slice through that
   * point, as a sum over the pieces of the slice.
   *
   * Each edge of the slice is divided into @p n_divisions. If the coordinates of the point are
   * multiples of 1 / n_divisions, each piece lies in one cell. The pieces and the order of their
   * corners are the same for all parallel slices, however the cells cut them. So those slices get
   * the same quadrature points, and the quadrature errors cancel in their difference.
   */
  std::vector<SlicePart>
  project_on_slice(const std::vector<const Placement *> &members,
                   Slice slice,
                   const PrismPoint &point,
                   unsigned int n_divisions);
} // namespace quasi::internal
