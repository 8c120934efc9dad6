#include "core/dofs/layers.h"

#include <quasi/internal/parallel.h>

#include "core/geometry/singular_set.h"
#include "core/linear_algebra/global_classes.h"

#include <boost/functional/hash.hpp>

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace quasi::internal
{
  namespace
  {
    constexpr double layer_tolerance = 1e-8;
  }

  Layers::Layers(const ComponentDoFs &space, const Direction &axis)
    : space(space)
    , geometry(*space.geometry)
    , axis(axis / axis.norm())
    , across(complement(this->axis, geometry.dimension))
  {
    for (unsigned int d = 0; d < 3; ++d)
      base_sweep[d] = sweep_order(across * Coordinates::unit_vector(d) * across);
    AssertThrow(std::isfinite(this->axis.norm()) && axis.norm() > 0.,
                ExcInvalidInput("The axis must be a finite vector other than zero."));

    std::vector<VerticalStructure> verticals(space.n_cells());
    space.communicator().together([&] {
      if (space.nonconforming_cell != invalid)
        refuse(space.nonconforming_cell, "has a hanging node");
      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        if (space.elements[cell] != nullptr)
          cells.push_back(cell);
      parallel_for(cells.size(), 4096, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t c = begin; c < end; ++c)
          {
            verticals[cells[c]] = find_levels(cells[c]);
            find_vertices_below(cells[c], verticals[cells[c]]);
          }
      });
    });
    const std::array<std::vector<GlobalIndex>, 2> names = find_lines_and_planes(verticals);
    space.communicator().together([&] {
      group_into_prisms(verticals, names[0], names[1]);
      check_prisms();
    });
  }

  void
  Layers::check_prisms() const
  {
    for (const unsigned int cell : space.owned_cells)
      {
        if (geometry.cell_maps[cell]->degree > 1)
          check_curved_cell(cell);
        double filled = 0.;
        for (const unsigned int member : prisms[prism_of[cell]])
          filled += placements[member]->share();
        if (std::abs(filled - 1.) > 1e-6)
          refuse(cell, "does not fill a prism together with its neighbours");
      }
  }

  void
  Layers::refuse(const unsigned int cell, const std::string &reason) const
  {
    throw_error(ExcNotLayered(
      text("The mesh is not layered along the axis ", describe(axis, geometry.dimension),
           " as the operator needs it: ", geometry.name(cell), " ", reason, ".")));
  }

  std::vector<unsigned int>
  Layers::layer_numbers() const
  {
    /// The heights of a prism's bottom and middle.
    using Heights = std::array<double, 2>;
    const auto sort_and_merge = [](std::vector<Heights> &list) {
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end(),
                             [](const Heights &a, const Heights &b) { return b[0] < a[1]; }),
                 list.end());
    };
    std::vector<Heights> of_prisms;
    for (std::size_t prism = 0; prism < prisms.size(); ++prism)
      {
        const unsigned int cell = prisms[prism][0];
        std::array<double, 2> ends = {};
        for (const unsigned int v : geometry.shape(cell).vertex_indices())
          ends[placements[cell]->corners[v].height > 0.5 ? 1 : 0] = geometry.vertex(cell, v) * axis;
        of_prisms.push_back({{ends[0], (ends[0] + ends[1]) / 2.}});
      }
    std::vector<Heights> own = of_prisms;
    sort_and_merge(own);
    std::vector<Heights> all;
    for (const std::vector<Heights> &list : space.communicator().all_gather(own))
      all.insert(all.end(), list.begin(), list.end());
    sort_and_merge(all);

    std::vector<unsigned int> layers;
    for (const Heights &heights : of_prisms)
      layers.push_back(std::upper_bound(all.begin(), all.end(), Heights{{heights[1], 0.}}) -
                       all.begin() - 1);
    return layers;
  }

  double
  Layers::rounding(const unsigned int cell, const Direction &direction) const
  {
    double largest = 0.;
    for (const unsigned int point : geometry.cell_points[cell])
      largest = std::max(largest, rounding_along(direction, geometry.points[point]));
    return 16 * largest;
  }

  Layers::VerticalStructure
  Layers::find_levels(const unsigned int cell) const
  {
    boost::container::static_vector<double, 8> heights;
    for (const unsigned int v : geometry.shape(cell).vertex_indices())
      heights.push_back((geometry.vertex(cell, v) - geometry.vertex(cell, 0)) * axis);
    const auto [bottom, top] = std::minmax_element(heights.begin(), heights.end());
    const double tolerance = layer_tolerance * (*top - *bottom);

    VerticalStructure vertical = {};
    for (unsigned int v = 0; v < heights.size(); ++v)
      {
        vertical.on_top[v] = heights[v] > (*bottom + *top) / 2.;
        vertical.below[v] = v;
        if (const double excess =
              std::abs(heights[v] - (vertical.on_top[v] ? *top : *bottom)) - tolerance;
            excess > 0. && excess > rounding(cell, axis))
          refuse(cell, "has vertices at more than two heights");
      }
    return vertical;
  }

  void
  Layers::find_vertices_below(const unsigned int cell, VerticalStructure &vertical) const
  {
    const CellKind shape = geometry.shape(cell);
    std::array<std::array<double, 2>, 8> places; // filled as far as it is read
    for (unsigned int v = 0, n = shape.n_vertices(); v < n; ++v)
      {
        const Direction step = geometry.vertex(cell, v) - geometry.vertex(cell, 0);
        places[v] = {{across[0] * step, across[1] * step}};
      }
    // The square of the distance across the axis.
    const auto offset = [&](const unsigned int a, const unsigned int b) {
      const double x = places[a][0] - places[b][0];
      const double y = places[a][1] - places[b][1];
      return x * x + y * y;
    };

    const std::vector<Edge> &all_edges = edges(shape);
    boost::container::static_vector<std::pair<double, Edge>, 12> rising;
    for (const auto &[a, b] : all_edges)
      if (vertical.on_top[a] != vertical.on_top[b])
        rising.emplace_back(offset(a, b), vertical.on_top[b] ? Edge{{a, b}} : Edge{{b, a}});
    std::sort(rising.begin(), rising.end(),
              [](const auto &a, const auto &b) { return a.first < b.first; });

    const unsigned int n_top = std::count(vertical.on_top.begin(), vertical.on_top.end(), true);
    const unsigned int n_vertical =
      shape.is_simplex() ? 1 : std::min(n_top, shape.n_vertices() - n_top);
    if (n_top == 0 || (shape == CellKind::Pyramid && n_vertical != 2) ||
        (shape.is_hyper_cube() && 2 * n_top != shape.n_vertices()))
      refuse(cell, "is no prism along the axis, nor a part of one");
    for (unsigned int i = 0; i < n_vertical; ++i)
      vertical.below[rising[i].second[1]] = rising[i].second[0];

    if (rising[n_vertical - 1].first == 0.)
      return;
    double width = std::numeric_limits<double>::max();
    for (const auto &[a, b] : all_edges)
      if (vertical.below[a] != vertical.below[b])
        width = std::min(width, offset(a, b));
    if (const double excess =
          std::sqrt(rising[n_vertical - 1].first) - layer_tolerance * std::sqrt(width);
        excess > 0. && excess > rounding(cell, across[0]) + rounding(cell, across[1]))
      refuse(cell, n_vertical == 1 ? "has no edge parallel to the axis" :
                                     "has a side that is not parallel to the axis");
  }

  boost::container::static_vector<unsigned int, 8>
  Layers::base_vertices(const unsigned int cell, const VerticalStructure &vertical) const
  {
    const CellKind shape = geometry.shape(cell);
    boost::container::static_vector<unsigned int, 8> base_corners;
    for (const unsigned int v : shape.vertex_indices())
      if (vertical.below[v] == v)
        base_corners.push_back(v);
    // Quadrature on a triangle is not symmetric, so all ranks must order its corners alike.
    const auto order = [&](const unsigned int v) { return base_sweep * geometry.vertex(cell, v); };
    if (base_corners.size() < 4)
      {
        std::sort(base_corners.begin(), base_corners.end(),
                  [&](const unsigned int a, const unsigned int b) { return order(a) < order(b); });
        return base_corners;
      }
    for (const std::vector<unsigned int> &face : faces(shape))
      if (face.size() == 4 && std::all_of(face.begin(), face.end(), [&](const unsigned int v) {
            return vertical.on_top[v] == vertical.on_top[face[0]];
          }))
        return {face.begin(), face.end()};
    refuse(cell, "is no prism along the axis, nor a part of one");
  }

  std::array<std::vector<GlobalIndex>, 2>
  Layers::find_lines_and_planes(const std::vector<VerticalStructure> &verticals) const
  {
    DisjointSets lines(space.n_dofs);
    DisjointSets planes(space.n_dofs);
    for (const unsigned int cell : cells)
      for (const auto &[a, b] : edges(geometry.shape(cell)))
        if (verticals[cell].on_top[a] == verticals[cell].on_top[b])
          planes.unite(space.vertex(cell, a), space.vertex(cell, b));
        else if (verticals[cell].below[a] == verticals[cell].below[b])
          lines.unite(space.vertex(cell, a), space.vertex(cell, b));
    return {
      {global_classes(lines, *space.partitioner), global_classes(planes, *space.partitioner)}};
  }

  void
  Layers::group_into_prisms(const std::vector<VerticalStructure> &verticals,
                            const std::vector<GlobalIndex> &lines,
                            const std::vector<GlobalIndex> &planes)
  {
    using BaseLines = std::array<GlobalIndex, 4>;
    using PrismName = std::pair<unsigned int, GlobalIndex>;
    const auto hash = [](const ColumnName &name) { return boost::hash_value(name.lines); };
    std::unordered_map<ColumnName, unsigned int, decltype(hash)> column_numbers(0, hash);
    std::unordered_map<PrismName, unsigned int, boost::hash<PrismName>> prism_numbers;
    std::vector<BaseLines> column_lines;
    prism_of.resize(space.n_cells());
    placements.resize(space.n_cells());
    for (const unsigned int cell : cells)
      {
        const VerticalStructure &vertical = verticals[cell];
        const auto base_corners = base_vertices(cell, vertical);
        BaseLines base_lines;
        base_lines.fill(numbers::invalid_dof_index);
        for (std::size_t i = 0; i < base_corners.size(); ++i)
          base_lines[i] = lines[space.vertex(cell, base_corners[i])];
        ColumnName sorted{base_lines};
        std::sort(sorted.lines.begin(), sorted.lines.end());
        const auto [column, is_new_column] = column_numbers.try_emplace(sorted, columns.size());
        if (is_new_column)
          {
            Direction base_sum;
            for (const unsigned int v : base_corners)
              base_sum += across * geometry.vertex(cell, v);
            column_lines.push_back(base_lines);
            columns.push_back(
              {sorted, sweep_order(base_sum * across) / static_cast<double>(base_corners.size())});
          }

        const unsigned int low_vertex =
          std::find(vertical.on_top.begin(), vertical.on_top.end(), false) -
          vertical.on_top.begin();
        const unsigned int n_vertices = geometry.shape(cell).n_vertices();
        const bool fills_prism = n_vertices == 2 * base_corners.size();
        prism_of[cell] = fills_prism ?
                           column_of.size() :
                           prism_numbers
                             .try_emplace({column->second, planes[space.vertex(cell, low_vertex)]},
                                          column_of.size())
                             .first->second;
        if (prism_of[cell] == column_of.size())
          column_of.push_back(column->second);

        // The first cell of a column has fixed the order of the base's corners for all.
        const BaseLines &order = column_lines[column->second];
        unsigned int code = 0;
        for (unsigned int v = n_vertices; v-- > 0;)
          code = 8 * code + (vertical.on_top[v] ? 1 : 0) +
                 2 * (std::find(order.begin(), order.end(), lines[space.vertex(cell, v)]) -
                      order.begin());
        placements[cell] = &cached(known_placements, {space.elements[cell], code}, [&] {
          const CellKind base = shape_with(geometry.dimension - 1, base_corners.size());
          std::vector<PrismPoint> points;
          for (unsigned int rest = code; points.size() < n_vertices; rest /= 8)
            points.push_back({corners(base)[rest % 8 / 2], 1. * (rest % 2)});
          return Placement(*space.elements[cell], base, points);
        });
      }

    prisms = {column_of.size(), [&](const auto &add) {
                for (const unsigned int cell : cells)
                  add(prism_of[cell], cell);
              }};
    for (std::size_t prism = 0; prism < prisms.size(); ++prism)
      std::sort(prisms.data(prism), prisms.data(prism) + prisms[prism].size(),
                [this](const unsigned int a, const unsigned int b) {
                  return sweep_order(geometry.centre(a)) < sweep_order(geometry.centre(b));
                });
  }

  void
  Layers::check_curved_cell(const unsigned int cell) const
  {
    const ReferenceElement &map = *geometry.cell_maps[cell];
    const Placement &placement = *placements[cell];
    double thickness = 0.;
    double width = 0.;
    for (const auto &[a, b] : edges(map.shape))
      {
        const Direction edge = geometry.vertex(cell, a) - geometry.vertex(cell, b);
        thickness = std::max(thickness, std::abs(edge * axis));
        width = std::max(width, (across * edge).norm());
      }
    const double height_tolerance = layer_tolerance * thickness + rounding(cell, axis);
    const double base_tolerance =
      layer_tolerance * width + rounding(cell, across[0]) + rounding(cell, across[1]);

    std::vector<PrismPoint> places(map.size());
    std::transform(map.nodes.begin(), map.nodes.end(), places.begin(), std::cref(placement));
    const ArrayView<const unsigned int> points = geometry.cell_points[cell];
    for (unsigned int i = 0; i < map.size(); ++i)
      for (unsigned int j = 0; j < i; ++j)
        {
          const Direction step = geometry.points[points[i]] - geometry.points[points[j]];
          const bool above = places[i].base.distance(places[j].base) < 1e-12;
          if (std::abs(step * axis - (places[i].height - places[j].height) * thickness) >
                height_tolerance ||
              (above && (across * step).norm() > base_tolerance))
            refuse(cell, "is curved along the axis");
        }
  }
} // namespace quasi::internal
