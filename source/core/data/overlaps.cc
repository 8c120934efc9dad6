#include "core/data/overlaps.h"

#include "core/geometry/box_tree.h"
#include "core/linear_algebra/key_numbers.h"

namespace quasi::internal
{
  namespace
  {
    /// The map of a cell of a tree_geometry().
    Region
    affine_map_of(const Geometry &tree, const unsigned int cell)
    {
      const CellKind shape = tree.shape(cell);
      const unsigned int *vertices = tree.cell_points[cell].data();
      Region map{shape, tree.points[vertices[0]], {}};
      for (unsigned int d = 0; d < tree.dimension; ++d)
        map.axes[d] = tree.points[vertices[shape.is_hyper_cube() ? 1U << d : d + 1]] - map.origin;
      return map;
    }

    /// From the reference coordinates of @p inner to those of @p outer, which has these
    /// Region::inverse_axes().
    Region
    relative_map(const Region &inner, const Region &outer, const Tensor<2, 3> &inverse)
    {
      return {inner.shape,
              Coordinates((inner.origin - outer.origin) * inverse),
              {{inner.axes[0] * inverse, inner.axes[1] * inverse, inner.axes[2] * inverse}}};
    }

    /// What a @p map does in the factor that begins at the coordinate @p first.
    Region
    factor_of(const Region &map, const CellKind factor, const unsigned int first)
    {
      Region part{factor, {}, {}};
      for (unsigned int d = 0; d < factor.get_dimension(); ++d)
        {
          part.origin[d] = map.origin[first + d];
          for (unsigned int a = 0; a < factor.get_dimension(); ++a)
            part.axes[a][d] = map.axes[first + a][first + d];
        }
      return part;
    }

    bool
    maps_into_itself(const Region &map)
    {
      return std::all_of(
        corners(map.shape).begin(), corners(map.shape).end(),
        [&](const Coordinates &corner) { return depth_in(map.shape, map(corner)) > -1e-12; });
    }

    /// The common part of two cells in one factor. Two simplices count only if they are nested.
    Region
    common_part(const Overlaps::Position &position, const CellKind factor, const unsigned int first)
    {
      Region part = factor_of(position.from_field, factor, first);
      if (factor == CellKind::Line)
        {
          const double a = std::clamp(part.origin[0], 0., 1.);
          const double b = std::clamp(part.origin[0] + part.axes[0][0], 0., 1.);
          part.origin[0] = a;
          part.axes[0][0] = b - a;
        }
      else if (!maps_into_itself(part))
        part = maps_into_itself(factor_of(position.to_field, factor, first)) ?
                 Region::whole(factor) :
                 Region{factor, {}, {}};
      return part;
    }

    Overlaps::Position
    position_of(const Region &from_field)
    {
      Overlaps::Position position{
        from_field,
        relative_map(Region::whole(from_field.shape), from_field, from_field.inverse_axes()), 1.};
      unsigned int first = 0;
      for (const CellKind factor : factors(from_field.shape))
        {
          const unsigned int n = factor.get_dimension();
          position.share *=
            std::abs(leading_determinant(common_part(position, factor, first).axes, n));
          for (unsigned int a = first; a < first + n; ++a)
            for (unsigned int d = 0; d < 3; ++d)
              if ((d < first || d >= first + n) && from_field.axes[a][d] != 0.)
                position.share = 0.;
          first += n;
        }
      return position;
    }

    /// The box of a cell of a tree_geometry(), without its boundary if @p is_open.
    Box
    tree_box(const Geometry &tree, const unsigned int cell, const bool is_open)
    {
      Box box{tree.first_point(cell), tree.first_point(cell)};
      for (const unsigned int point : tree.cell_points[cell])
        box.merge_with({tree.points[point], tree.points[point]});
      for (unsigned int d = 0; d < tree.dimension && is_open; ++d)
        {
          box.low[d] = std::nextafter(box.low[d], HUGE_VAL);
          box.high[d] = std::nextafter(box.high[d], -HUGE_VAL);
        }
      return box;
    }

    BoxTree
    boxes_with_data(const Field &field)
    {
      std::vector<BoxTree::Item> items;
      items.reserve(field.tree->n_cells());
      for (unsigned int cell = 0; cell < field.tree->n_cells(); ++cell)
        if (field.basis(cell) != nullptr)
          items.push_back({tree_box(*field.tree, cell, /*is_open=*/false), cell});
      return BoxTree(items);
    }
  } // namespace

  Rule
  Overlaps::Position::common_rule(const CellKind factor,
                                  const unsigned int first,
                                  const unsigned int n_points) const
  {
    const Region part = common_part(*this, factor, first);
    Rule rule = gauss_rule(factor, n_points).factors[0];
    std::transform(rule.points.begin(), rule.points.end(), rule.points.begin(), part);
    for (double &weight : rule.weights)
      weight *= std::abs(leading_determinant(part.axes, factor.get_dimension()));
    return rule;
  }

  Coordinates
  Overlaps::Position::in_field(const Coordinates &point,
                               const CellKind factor,
                               const unsigned int first) const
  {
    return factor_of(to_field, factor, first)(point);
  }

  Overlaps::Overlaps(const Field &field)
  {
    const Geometry &target = *field.target_tree;
    const BoxTree boxes = boxes_with_data(field);
    KeyTable known;
    ExactKey key;
    std::vector<unsigned int> near;
    std::vector<Entry> row;
    for (unsigned int cell = 0; cell < target.n_cells(); ++cell, row.clear())
      {
        double covered = 0.;
        if (target.cell_maps[cell] != nullptr && target.shape(cell) != CellKind::Pyramid)
          {
            const Region own = affine_map_of(target, cell);
            const Tensor<2, 3> inverse = own.inverse_axes();
            boxes.find(tree_box(target, cell, /*is_open=*/true), near);
            for (const unsigned int other : near)
              {
                const Region map = relative_map(affine_map_of(*field.tree, other), own, inverse);
                key.clear();
                key.add(own.shape.index());
                key.add(map.origin);
                for (const Direction &axis : map.axes)
                  key.add(axis);
                const unsigned int position = known.number_of(key.words());
                if (position == positions.size())
                  positions.push_back(position_of(map));
                if (const double share = positions[position].share; share > 0.)
                  {
                    covered += share;
                    row.push_back({other, position});
                  }
              }
          }
        if (std::abs(covered - 1.) > 1e-14)
          row.clear();
        of_cell.push_back(row);
      }
  }
} // namespace quasi::internal
