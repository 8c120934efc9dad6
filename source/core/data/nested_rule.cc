#include "core/data/nested_rule.h"

#include "core/data/resolving_rule.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    /// In reference coordinates.
    constexpr double nesting_tolerance = 1e-9;

    using Corners = std::vector<Coordinates>;
    using HalfSpaces = std::vector<HalfSpace>;

    /// The determinant of the edges from the first corner of a simplex.
    double
    stretch_of(const Corners &simplex)
    {
      std::array<Direction, 3> legs;
      for (std::size_t v = 1; v < simplex.size(); ++v)
        legs[v - 1] = simplex[v] - simplex[0];
      return std::abs(leading_determinant(legs, simplex.size() - 1));
    }

    /// Appends simplices that make up the part of @p simplex in all half-spaces.
    void
    clip_simplex(const Corners &simplex, const HalfSpaces &sides, std::vector<Corners> &parts)
    {
      for (const HalfSpace &side : sides)
        {
          const auto [low, high] = std::minmax_element(
            simplex.begin(), simplex.end(),
            [&](const Coordinates &a, const Coordinates &b) { return side(a) < side(b); });
          if (side(*high) < nesting_tolerance)
            return;
          if (side(*low) > -nesting_tolerance)
            continue;
          for (const auto moved : {low, high})
            {
              Corners half = simplex;
              half[moved - simplex.begin()] =
                *low + side(*low) / (side(*low) - side(*high)) * (*high - *low);
              clip_simplex(half, sides, parts);
            }
          return;
        }
      parts.push_back(simplex);
    }

    /// A Gauss rule on the part of a line, simplex, quadrilateral or pyramid in all half-spaces.
    Rule
    clipped_rule(const CellKind shape, const HalfSpaces &sides, const unsigned int n_points)
    {
      const Corners &v = corners(shape);
      std::vector<Corners> simplices;
      if (shape.is_simplex())
        clip_simplex(v, sides, simplices);
      else
        for (const unsigned int tip : {0U, 3U})
          clip_simplex(shape == CellKind::Pyramid ? Corners{v[tip], v[1], v[2], v[4]} :
                                                    Corners{v[tip], v[1], v[2]},
                       sides, simplices);

      const unsigned int dimension = shape.get_dimension();
      const Rule unit = gauss_rule(shape_with(dimension, dimension + 1), n_points).factors[0];
      Rule rule;
      for (const Corners &simplex : simplices)
        for (std::size_t q = 0; q < unit.points.size(); ++q)
          {
            rule.points.push_back(Region::spanned_by(dimension, simplex)(unit.points[q]));
            rule.weights.push_back(unit.weights[q] * stretch_of(simplex));
          }
      return rule;
    }

    /// The faces of a cell with these vertices.
    HalfSpaces
    sides_of(const Corners &vertices, const unsigned int dimension)
    {
      HalfSpaces sides;
      for (const std::vector<unsigned int> &face : faces(shape_with(dimension, vertices.size())))
        sides.push_back(half_space_of(vertices, face, dimension));
      return sides;
    }

    /**
     * The half-spaces in the coordinates of a region, without the constant ones. Nothing if the
     * region misses them. A region that lies in a face counts on the side towards @p inside.
     */
    std::optional<HalfSpaces>
    restricted(const HalfSpaces &sides, const Region &region, const Coordinates &inside)
    {
      const Direction way =
        inside - region(centroid(corners(region.shape))) +
        1e-3 * Direction(Coordinates(1., 0.7548776662466927, 0.5698402909980532));
      HalfSpaces result;
      for (const HalfSpace &side : sides)
        {
          const HalfSpace local{Coordinates(side.slope * region.axes[0],
                                            side.slope * region.axes[1],
                                            side.slope * region.axes[2]),
                                side(region.origin)};
          if (local.slope.norm() > nesting_tolerance * side.slope.norm())
            result.push_back(local);
          else if ((std::abs(local.offset) < nesting_tolerance * side.slope.norm() ?
                      side.slope * way :
                      local.offset) < 0.)
            return std::nullopt;
        }
      return result;
    }

    /// The rule on the part of a shape in all half-spaces, if each of those bounds one factor only.
    std::optional<ProductRule>
    clipped_product(const CellKind shape, const HalfSpaces &sides, const unsigned int n_points)
    {
      ProductRule rule{shape, {}};
      std::size_t n_used = 0;
      unsigned int first = 0;
      for (const CellKind factor : factors(shape))
        {
          HalfSpaces own;
          for (const HalfSpace &side : sides)
            {
              HalfSpace part{{}, side.offset};
              for (unsigned int d = 0; d < factor.get_dimension(); ++d)
                part.slope[d] = side.slope[first + d];
              if (part.slope.norm_square() > (1. - 1e-14) * side.slope.norm_square())
                own.push_back(part);
            }
          n_used += own.size();
          rule.factors.push_back(clipped_rule(factor, own, n_points));
          first += factor.get_dimension();
        }
      return n_used == sides.size() ? std::optional(std::move(rule)) : std::nullopt;
    }

    /// The map from the reference cell of a @p child to its corners, if that is affine.
    std::optional<Region>
    affine_map_to(const Corners &child, const unsigned int dimension)
    {
      const CellKind shape = shape_with(dimension, child.size());
      const ReferenceElement &linear = ReferenceElement::get(shape, 1);
      const auto image = [&](const Coordinates &point) {
        const std::vector<double> weights = linear.values(point);
        return std::inner_product(weights.begin(), weights.end(), child.begin(), Coordinates());
      };
      Region map{shape, image({}), {}};
      for (unsigned int d = 0; d < dimension; ++d)
        map.axes[d] = image(Coordinates::unit_vector(d)) - map.origin;
      for (std::size_t v = 0; v < child.size(); ++v)
        if (map(corners(shape)[v]).distance(child[v]) > nesting_tolerance)
          return std::nullopt;
      return map;
    }

    /// A Gauss rule on an affine @p child that lies in a solid @p region, in the coordinates of
    /// that region.
    Rule
    rule_on_child(const Corners &child, const Region &region, const unsigned int n_points)
    {
      const Region map = affine_map_to(child, 3).value();
      const Tensor<2, 3> inverse = region.inverse_axes();
      const ProductRule unit = gauss_rule(map.shape, n_points);
      Rule rule{unit.points(), unit.weights()};
      for (Coordinates &point : rule.points)
        point = Coordinates((map(point) - region.origin) * inverse);
      for (double &weight : rule.weights)
        weight *= std::abs(leading_determinant(map.axes, 3) * determinant(inverse));
      return rule;
    }

    /// Appends a part for each point of a @p rule whose points form no product.
    void
    append_points(const CellKind shape, const Rule &rule, std::vector<RulePart> &parts)
    {
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          ProductRule single{shape, {}};
          unsigned int first = 0;
          for (const CellKind factor : factors(shape))
            {
              single.factors.push_back({{Coordinates()}, {first == 0 ? rule.weights[q] : 1.}});
              for (unsigned int d = 0; d < factor.get_dimension(); ++d)
                single.factors.back().points[0][d] = rule.points[q][first++];
            }
          parts.push_back({std::move(single), true});
        }
    }

    /// Appends the rule on the part of a @p region that lies in a @p child, which has these
    /// restricted() @p sides.
    void
    append_clipped(const Region &region,
                   const Corners &child,
                   const HalfSpaces &sides,
                   const unsigned int n_points,
                   std::vector<RulePart> &parts)
    {
      if (const std::optional<ProductRule> rule = clipped_product(region.shape, sides, n_points))
        {
          if (std::none_of(rule->factors.begin(), rule->factors.end(),
                           [](const Rule &factor) { return factor.points.empty(); }))
            parts.push_back({*rule, true});
          return;
        }
      // An oblique cut leaves simplices. A rule on those must be exact for the total degree.
      append_points(region.shape,
                    region.shape.get_dimension() == 3 ?
                      rule_on_child(child, region, 2 * n_points - 1) :
                      clipped_rule(region.shape, sides, 2 * n_points),
                    parts);
    }

    /// The first convergent of the continued fraction of @p value that is within @p tolerance of
    /// that value.
    double
    simplest_near(const double value, const double tolerance)
    {
      std::array<double, 2> numerators = {{1., std::floor(value)}};
      std::array<double, 2> denominators = {{0., 1.}};
      for (double rest = value; std::abs(numerators[1] / denominators[1] - value) > tolerance;)
        {
          rest = 1. / (rest - std::floor(rest));
          numerators = {{numerators[1], std::floor(rest) * numerators[1] + numerators[0]}};
          denominators = {{denominators[1], std::floor(rest) * denominators[1] + denominators[0]}};
        }
      return numerators[1] / denominators[1];
    }
  } // namespace

  NestedRules::Children
  NestedRules::children_in_tree(const CellRegion &cell_region,
                                const std::vector<unsigned int> &near) const
  {
    const CellKind shape = cell_region.geometry.shape(cell_region.cell);
    const auto is_outside = [](const HalfSpace &side, const Corners &points, const double limit) {
      return std::all_of(points.begin(), points.end(),
                         [&](const Coordinates &point) { return side(point) < limit; });
    };
    Children children;
    for (const unsigned int cell : near)
      {
        Corners child;
        for (const unsigned int v : shape.vertex_indices())
          child.push_back(*target_tree->real_to_unit(cell_region.cell, fine.vertex(cell, v)));
        if (std::any_of(
              half_spaces(shape).begin(), half_spaces(shape).end(),
              [&](const HalfSpace &side) { return is_outside(side, child, nesting_tolerance); }))
          continue;
        const HalfSpaces sides = sides_of(child, fine.dimension);
        if (std::all_of(sides.begin(), sides.end(), [&](const HalfSpace &side) {
              return is_outside({-side.slope, -side.offset}, corners(shape), nesting_tolerance);
            }))
          return {};
        children.push_back(child);
      }
    return children;
  }

  NestedRules::Children
  NestedRules::children_in_space(const CellRegion &cell_region,
                                 const std::vector<unsigned int> &near) const
  {
    const double rounding = relative_rounding(cell_region.geometry, cell_region.cell);
    const CellKind shape = cell_region.geometry.shape(cell_region.cell);
    const Box box = box_around(cell_region.geometry, cell_region.cell, 0.);
    std::vector<Corners> children;
    double covered = 0.;
    for (const unsigned int cell : near)
      {
        const std::optional<Coordinates> centre =
          box.meets({fine.centre(cell), fine.centre(cell)}) ?
            cell_region.geometry.real_to_unit(cell_region.cell, fine.centre(cell)) :
            std::nullopt;
        if (!centre || depth_in(shape, *centre) < nesting_tolerance)
          continue;
        Corners &child = children.emplace_back();
        for (const unsigned int v : fine.shape(cell).vertex_indices())
          {
            std::optional<Coordinates> vertex =
              cell_region.geometry.real_to_unit(cell_region.cell, fine.vertex(cell, v));
            // Far from the origin, rounding has moved the vertices off their simple fractions.
            for (unsigned int d = 0; vertex && rounding > 1e-11 && d < fine.dimension; ++d)
              (*vertex)[d] = simplest_near((*vertex)[d], rounding);
            if (!vertex || depth_in(shape, *vertex) < -nesting_tolerance)
              return {};
            child.push_back(*vertex);
          }
        const std::optional<Region> map = affine_map_to(child, fine.dimension);
        if (!map)
          return {};
        covered += std::abs(leading_determinant(map->axes, fine.dimension)) * volume(map->shape) /
                   volume(shape);
      }
    return std::abs(covered - 1.) < 1e-7 ? children : Children();
  }

  bool
  NestedRules::classify(const CellRegion &cell_region, std::vector<double> &key) const
  {
    if (cell_region.region.region.shape == CellKind::Vertex)
      return false;
    if (const Overlaps *overlaps = search.overlaps())
      {
        for (const Overlaps::Entry &entry : overlaps->of_cell[cell_region.cell])
          key.push_back(entry.position);
        if (!key.empty())
          return key.size() > 1;
      }
    else
      {
        // The margin is that of relative_rounding().
        Box box = box_around(cell_region.geometry, cell_region.cell, 0.);
        thread_local std::vector<unsigned int> near;
        const Locator &locator = search.locator();
        locator.near(box, near);
        box.extend(1e-4 * box.diagonal());
        const std::vector<CellOutline> &outlines = locator.outlines();
        const auto may_be_child = [&](const unsigned int cell) {
          return fine.cell_maps[cell]->degree > 1 || box.contains(outlines[cell].box);
        };
        if (std::none_of(near.begin(), near.end(), may_be_child) &&
            is_resolved(cell_region, locator, near, degree))
          return false;
      }
    return QuadratureChooser::classify(cell_region, key);
  }

  std::vector<RulePart>
  NestedRules::parts(const CellRegion &cell_region) const
  {
    const Region &region = cell_region.region.region;
    std::vector<RulePart> result;
    const Coordinates inside = centroid(corners(cell_region.geometry.shape(cell_region.cell)));
    const Locator &locator = search.locator();
    std::vector<unsigned int> near;
    locator.near(box_around(target_tree != nullptr ? *target_tree : cell_region.geometry,
                            cell_region.cell, 0.),
                 near);
    if (cell_region.geometry.codimension > 0)
      return resolving_rule(cell_region, locator, near, degree);
    const Children children = target_tree != nullptr ? children_in_tree(cell_region, near) :
                                                       children_in_space(cell_region, near);
    if (children.empty() && target_tree == nullptr)
      return resolving_rule(cell_region, locator, near, degree);
    if (children.size() < 2)
      return result;
    for (const Corners &child : children)
      if (const std::optional<HalfSpaces> sides =
            restricted(sides_of(child, fine.dimension), region, inside))
        append_clipped(region, child, *sides, cell_region.n_points, result);
    return result;
  }
} // namespace quasi::internal
