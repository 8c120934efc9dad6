#include "core/data/locator.h"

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

    std::vector<BoxTree::Item>
    searched_boxes(const Field *field, const Geometry &geometry, const double reach)
    {
      std::vector<BoxTree::Item> items;
      for (unsigned int cell = 0; cell < geometry.n_cells(); ++cell)
        if (field == nullptr || field->basis(cell) != nullptr)
          items.push_back({box_around(geometry, cell, reach), cell});
      return items;
    }
  } // namespace

  Box
  box_around(const Geometry &geometry, const unsigned int cell, const double reach)
  {
    Box box{geometry.first_point(cell), geometry.first_point(cell)};
    for (const unsigned int point : geometry.cell_points[cell])
      box.merge_with({geometry.points[point], geometry.points[point]});
    const bool is_curved = geometry.cell_maps[cell]->degree > 1;
    box.extend(reach == 0. && !is_curved ?
                 on_face * box.diagonal() :
                 (reach + (is_curved ? 0.1 : on_face)) * diameter_bound(geometry, cell));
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

  CellOutline::CellOutline(const Geometry &geometry, const unsigned int cell)
    : is_symmetric(geometry.shape(cell).is_hyper_cube())
    , box(box_around(geometry, cell, 0.))
  {
    const Coordinates middle = centroid(corners(geometry.shape(cell)));
    const auto [image, jacobian] = geometry.map(cell, middle);
    centre = geometry.first_point(cell) + image;
    const Tensor<2, 3> inverse = invert(jacobian);
    const std::vector<HalfSpace> &sides = half_spaces(geometry.shape(cell));
    for (std::size_t f = 0; f < sides.size(); f += is_symmetric ? 2 : 1)
      slopes.push_back(inverse * sides[f].slope / sides[f](middle));
  }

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
    , tree(searched_boxes(field, geometry, reach))
    , known_outlines(std::make_shared<Lazy<std::vector<CellOutline>>>())
  {
    for (unsigned int cell = 0; cell < geometry.n_cells(); ++cell)
      if (field == nullptr || field->basis(cell) != nullptr)
        margins[cell] = field != nullptr && &geometry == field->tree.get() ?
                          on_face :
                          std::max(on_face, relative_rounding(geometry, cell));
  }

  const std::vector<CellOutline> &
  Locator::outlines() const
  {
    return known_outlines->get([this] {
      std::vector<CellOutline> all(geometry.n_cells());
      for (unsigned int cell = 0; cell < all.size(); ++cell)
        if (margins[cell] > 0.)
          all[cell] = CellOutline(geometry, cell);
      return all;
    });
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
    std::vector<unsigned int> cells;
    near({point, point}, cells);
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
