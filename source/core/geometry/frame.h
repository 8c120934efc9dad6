#pragma once

#include "core/geometry/geometry.h"

namespace quasi::internal
{
  /// Orthonormal axes of some cells, one in each row, from the longest to the thinnest direction.
  Tensor<2, 3>
  axes_of(const Geometry &geometry, ArrayView<const unsigned int> cells);

  /**
   * The axes_of() a cell, and the bounding box along these axes. In these coordinates a stretched
   * cell differs from a shape-regular one by a diagonal scaling. So determinants and polynomial
   * bases lose no digits to the aspect ratio, however the cell is rotated.
   */
  struct Frame
  {
    Frame() = default;

    Frame(const Geometry &geometry, unsigned int cell);

    /// The coordinates of @p point along the axes.
    Direction
    rotate(const Coordinates &point) const
    {
      return axes * (point - origin);
    }

    /// From the result of rotate() to box coordinates, in which the bounding box is (-1,1)^dim.
    Direction
    to_box(const Direction &rotated) const
    {
      return schur_product(rotated - centre, scale);
    }

    Coordinates origin;

    /// One axis in each row.
    Tensor<2, 3> axes;

    Direction centre;

    /// The reciprocals of the half widths of the bounding box.
    Direction scale;
  };
} // namespace quasi::internal
