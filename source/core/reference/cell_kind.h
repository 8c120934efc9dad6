#pragma once

#include <quasi/cell_kind.h>
#include <quasi/internal/common.h>
#include <quasi/internal/reference_geometry.h>

#include <array>
#include <vector>

namespace quasi::internal
{
  const std::vector<Coordinates> &
  corners(CellKind shape);

  /// The corners of each face. Those of a quadrilateral are in lexicographic order.
  const std::vector<std::vector<unsigned int>> &
  faces(CellKind shape);

  /**
   * The cell kinds whose Cartesian product @p shape is: lines for a hypercube, a triangle and a
   * line for a wedge, else the kind itself. Nodes and points of a product are numbered with the
   * first factor running fastest.
   */
  const std::vector<CellKind> &
  factors(CellKind shape);

  double
  volume(CellKind shape);

  /// The simplex or hypercube of this dimension that has @p n_corners corners.
  CellKind
  shape_with(unsigned int dimension, std::size_t n_corners);

  /// The mean of @p points.
  Coordinates
  centroid(const std::vector<Coordinates> &points);

  /// The determinant of the leading block of size @p dimension, with @p rows as its rows.
  double
  leading_determinant(const std::array<Direction, 3> &rows, unsigned int dimension);

  /// The affine function `slope * point + offset`, which is not negative on the half-space.
  struct HalfSpace
  {
    double
    operator()(const Coordinates &point) const
    {
      return slope * point + offset;
    }

    Direction slope;
    double offset;
  };

  /// The half-space that a @p face bounds and that holds the @p corners. Its function is scaled so
  /// that the greatest value at a corner is 1.
  HalfSpace
  half_space_of(const std::vector<Coordinates> &corners,
                const std::vector<unsigned int> &face,
                unsigned int dimension);

  /// The half_space_of() each face of the reference cell.
  const std::vector<HalfSpace> &
  half_spaces(CellKind shape);

  /// The outer unit normal of a face of the reference cell, times the ratio of the face's measure
  /// to that of the face's own reference cell.
  Direction
  scaled_normal(CellKind shape, unsigned int face);

  /// The least value of the half_spaces() at a point. It is negative outside the reference cell.
  double
  depth_in(CellKind shape, const Coordinates &point);

  /// A part of a reference cell, such as the whole cell, a face, a segment or a point. It is the
  /// image of the reference cell of #shape under `x -> origin + sum_d x_d axes[d]`.
  struct Region
  {
    static Region
    whole(CellKind cell);

    static Region
    face(CellKind cell, unsigned int face);

    /// The simplex or parallelogram with these corners.
    static Region
    spanned_by(unsigned int dimension, const std::vector<Coordinates> &points);

    /// From the coordinates of #shape to those of the cell.
    Coordinates
    operator()(const Coordinates &point) const;

    /// The inverse of the transposed Jacobian, for a region of the dimension of its cell.
    Tensor<2, 3>
    inverse_axes() const;

    bool
    operator<(const Region &other) const;

    CellKind shape;
    Coordinates origin;
    std::array<Direction, 3> axes;
  };
} // namespace quasi::internal
