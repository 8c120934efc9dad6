#include "core/geometry/frame.h"

#include <boost/container/small_vector.hpp>

namespace quasi::internal
{
  namespace
  {
    void
    require_volume(const bool has_volume, const Geometry &geometry, const unsigned int cell)
    {
      AssertThrow(has_volume, ExcInvalidInput(text("The mesh is degenerate: ", geometry.name(cell),
                                                   " has no volume.")));
    }

    /// The longest part of some @p sides that is orthogonal to an @p axis of length 1 or 0.
    Direction
    longest_part(const ArrayView<const Direction> sides, const Direction &axis)
    {
      const auto orthogonal_part = [&](const Direction &vector) {
        return vector - (vector * axis) * axis;
      };
      const Direction *longest = sides.data();
      double greatest = 0.;
      for (const Direction &side : sides)
        if (const double square = orthogonal_part(side).norm_square(); square > greatest)
          {
            greatest = square;
            longest = &side;
          }
      // A second pass restores what cancellation took.
      return orthogonal_part(orthogonal_part(*longest));
    }
  } // namespace

  Tensor<2, 3>
  axes_of(const Geometry &geometry, const ArrayView<const unsigned int> cells)
  {
    boost::container::small_vector<Direction, 12> sides;
    for (const unsigned int cell : cells)
      {
        const unsigned int *points = geometry.cell_points[cell].data();
        const unsigned int *corner_nodes = geometry.cell_maps[cell]->corner_nodes.data();
        for (const auto &[a, b] : edges(geometry.shape(cell)))
          sides.push_back(geometry.points[points[corner_nodes[a]]] -
                          geometry.points[points[corner_nodes[b]]]);
      }
    Tensor<2, 3> axes;
    for (unsigned int d = 0; d < (geometry.dimension == 3 ? 2 : 1); ++d)
      {
        const Direction longest = longest_part({sides.data(), sides.size()}, axes[0]);
        require_volume(longest.norm_square() > 0., geometry, cells[0]);
        axes[d] = longest / longest.norm();
      }
    if (geometry.dimension == 2)
      axes[1] = Coordinates(-axes[0][1], axes[0][0], 0.);
    if (geometry.dimension == 3)
      axes[2] = cross_product_3d(axes[0], axes[1]);
    return axes;
  }

  Frame::Frame(const Geometry &geometry, const unsigned int cell)
    : origin(geometry.vertex(cell, 0))
    , axes(axes_of(geometry, {&cell, 1}))
  {
    Direction low;
    Direction high;
    for (const unsigned int point : geometry.cell_points[cell])
      {
        const Direction rotated = rotate(geometry.points[point]);
        for (unsigned int d = 0; d < 3; ++d)
          {
            low[d] = std::min(low[d], rotated[d]);
            high[d] = std::max(high[d], rotated[d]);
          }
      }
    centre = (low + high) / 2.;
    for (unsigned int d = 0; d < geometry.dimension; ++d)
      {
        require_volume(high[d] > low[d], geometry, cell);
        scale[d] = 2. / (high[d] - low[d]);
      }
  }
} // namespace quasi::internal
