#include "core/data/locator.h"

#include <deal.II/boost_adaptors/bounding_box.h>
#include <deal.II/numerics/rtree.h>

namespace quasi::internal
{
  namespace
  {
    /// In reference coordinates, a point this near a face lies on it.
    constexpr double on_face = 1e-9;

    /// A point of the reference cell that is close to the one nearest to @p point.
    Coordinates
    clamped(const CellKind shape, Coordinates point)
    {
      for (unsigned int sweep = 0; sweep < 8; ++sweep)
        for (const HalfSpace &side : half_spaces(shape))
          point -= std::min(0., side(point)) / side.slope.norm_square() * side.slope;
      const Coordinates centre = centroid(corners(shape));
      for (const HalfSpace &side : half_spaces(shape))
        if (side(point) < 0.)
          point = centre + side(centre) / (side(centre) - side(point)) * (point - centre);
      return point;
    }

    double
    diameter_bound(const Geometry &geometry, const unsigned int cell)
    {
      double square = 0.;
      for (const unsigned int a : geometry.shape(cell).vertex_indices())
        for (unsigned int b = 0; b < a; ++b)
          square =
            std::max(square, geometry.vertex(cell, a).distance_square(geometry.vertex(cell, b)));
      return std::sqrt(square);
    }
  } // namespace

  Box
  box_around(const Geometry &geometry, const unsigned int cell, const double reach)
  {
    Box box({geometry.first_point(cell), geometry.first_point(cell)});
    for (const unsigned int point : geometry.cell_points[cell])
      box.merge_with(Box({geometry.points[point], geometry.points[point]}));
    const double bulge = geometry.cell_maps[cell]->degree > 1 ? 0.1 : on_face;
    box.extend((reach + bulge) * diameter_bound(geometry, cell));
    return box;
  }

  double
  relative_rounding(const Geometry &geometry, const unsigned int cell)
  {
    const Coordinates centre = centroid(corners(geometry.shape(cell)));
    const Tensor<2, 3> gradients = transpose(invert(geometry.map(cell, centre).second));
    double greatest = 0.;
    for (unsigned int d = 0; d < geometry.dimension; ++d)
      greatest = std::max(greatest, rounding_along(gradients[d], geometry.first_point(cell)));
    return std::min(8. * greatest, 1e-5);
  }

  bool
  overlap(const Box &a, const Box &b)
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (a.lower_bound(d) > b.upper_bound(d) || b.lower_bound(d) > a.upper_bound(d))
        return false;
    return true;
  }

  struct Locator::Tree
  {
    RTree<std::pair<Box, unsigned int>> boxes;
  };

  Locator::Locator(const Field &field, const double reach)
    : Locator(&field, *field.geometry, reach)
  {
  }

  Locator::Locator(const Field &field)
    : Locator(&field, *field.tree, 0.)
  {
  }

  Locator::Locator(const Geometry &geometry, const double reach)
    : Locator(nullptr, geometry, reach)
  {
  }

  Locator::Locator(const Field *field, const Geometry &geometry, const double reach)
    : geometry(geometry)
    , reach(reach)
    , margins(geometry.n_cells())
  {
    std::vector<std::pair<Box, unsigned int>> boxes;
    for (unsigned int cell = 0; cell < geometry.n_cells(); ++cell)
      if (field == nullptr || field->basis(cell) != nullptr)
        {
          boxes.emplace_back(box_around(geometry, cell, reach), cell);
          margins[cell] = field != nullptr && &geometry == field->tree.get() ?
                            on_face :
                            std::max(on_face, relative_rounding(geometry, cell));
        }
    tree = std::make_unique<Tree>(Tree{pack_rtree(boxes)});
  }

  Locator::~Locator() = default;

  std::vector<unsigned int>
  Locator::near(const Box &box) const
  {
    std::vector<std::pair<Box, unsigned int>> hits;
    tree->boxes.query(boost::geometry::index::intersects(box), std::back_inserter(hits));
    std::vector<unsigned int> cells;
    for (const auto &hit : hits)
      cells.push_back(hit.second);
    std::sort(cells.begin(), cells.end());
    return cells;
  }

  std::optional<Locator::Place>
  Locator::find(const Coordinates &origin,
                const Direction &offset,
                const std::function<Direction()> &way,
                const unsigned int guess) const
  {
    if (guess != invalid)
      if (const std::optional<Coordinates> reference = geometry.real_to_unit(guess, origin, offset);
          reference && depth_in(geometry.shape(guess), *reference) > margins[guess])
        return Place{guess, *reference};

    const Coordinates point = origin + offset;
    const std::vector<unsigned int> cells = near(Box({point, point}));
    std::optional<Place> best;
    double best_depth = -HUGE_VAL;
    for (const unsigned int cell : cells)
      if (const std::optional<Coordinates> reference = geometry.real_to_unit(cell, origin, offset))
        {
          const double depth = depth_in(geometry.shape(cell), *reference);
          if (depth > margins[cell])
            return Place{cell, *reference};
          if (depth < -margins[cell])
            continue;
          const Direction step =
            way() *
            invert(geometry.map(cell, clamped(geometry.shape(cell), *reference * (1. - on_face)))
                     .second);
          if (const double deeper =
                depth_in(geometry.shape(cell), *reference + 1e-4 / (step.norm() + 1e-300) * step);
              deeper > best_depth)
            {
              best_depth = deeper;
              best = {cell, *reference};
            }
        }
    return best ? best : nearest(point, cells);
  }

  std::optional<Locator::Place>
  Locator::find(const Coordinates &point, const unsigned int guess) const
  {
    return find(
      point, {}, [] { return Coordinates(1., 0.6, 0.); }, guess);
  }

  std::optional<Locator::Place>
  Locator::nearest(const Coordinates &point, const std::vector<unsigned int> &cells) const
  {
    std::optional<Place> best;
    double least = HUGE_VAL;
    for (const unsigned int cell : cells)
      if (const std::optional<Coordinates> reference = geometry.real_to_unit(cell, point))
        {
          const Coordinates on_cell = clamped(geometry.shape(cell), *reference);
          const double distance =
            (geometry.position(cell, on_cell) - (point - geometry.first_point(cell))).norm();
          if (distance < least && distance <= reach * diameter_bound(geometry, cell))
            {
              least = distance;
              best = {cell, on_cell};
            }
        }
    return best;
  }
} // namespace quasi::internal
