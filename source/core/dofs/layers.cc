#include "core/dofs/layers.h"

#include "core/geometry/singular_set.h"
#include "core/linear_algebra/global_classes.h"
#include "core/linear_algebra/key_numbers.h"

#include <algorithm>
#include <limits>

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

    cells = select_indices(space.n_cells(),
                           [&](const std::size_t cell) { return space.elements[cell] != nullptr; });
    verticals.resize(cells.size());
    space.communicator().together([&] {
      if (space.nonconforming_cell != invalid)
        refuse(space.nonconforming_cell, "has a hanging node");
      for_indices(
        cells.size(), [this](const std::size_t c) { verticals[c] = structure_of(cells[c]); }, 4096);
    });
    const auto shares_prism = [this](const std::size_t c) {
      return geometry.shape(cells[c]).n_vertices() != 2U * verticals[c].n_base_corners;
    };
    const std::vector<GlobalIndex> lines = join_vertices(/*is_along=*/true);
    std::vector<GlobalIndex> planes;
    if (space.communicator().any(count_indices(cells.size(), shares_prism) > 0))
      planes = join_vertices(/*is_along=*/false);
    space.communicator().together([&] {
      group_into_prisms(group_into_columns(lines), planes);
      check_prisms();
    });
    verticals = UnsetVector<VerticalStructure>();
  }

  void
  Layers::check_prisms() const
  {
    for_indices(space.owned_cells.size(), [this](const std::size_t c) {
      const unsigned int cell = space.owned_cells[c];
      if (geometry.cell_maps[cell]->degree > 1)
        check_curved_cell(cell);
      double filled = 0.;
      for (const unsigned int member : prisms[prism_of[cell]])
        filled += placements[member]->share;
      if (std::abs(filled - 1.) > 1e-6)
        refuse(cell, "does not fill a prism together with its neighbours");
    });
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
  Layers::structure_of(const unsigned int cell) const
  {
    const unsigned int *points = geometry.cell_points[cell].data();
    const std::vector<unsigned int> &corner_nodes = geometry.cell_maps[cell]->corner_nodes;
    const Coordinates first = geometry.points[points[corner_nodes[0]]];
    Places places; // filled as far as it is read
    for (std::size_t v = 0; v < corner_nodes.size(); ++v)
      {
        const Direction step = geometry.points[points[corner_nodes[v]]] - first;
        places[v] = {{across[0] * step, across[1] * step, axis * step}};
      }
    VerticalStructure vertical = {};
    find_levels(cell, places, vertical);
    find_vertices_below(cell, places, vertical);
    find_base(cell, vertical);
    return vertical;
  }

  void
  Layers::find_levels(const unsigned int cell,
                      const Places &places,
                      VerticalStructure &vertical) const
  {
    const unsigned int n_vertices = geometry.shape(cell).n_vertices();
    double bottom = 0.;
    double top = 0.;
    for (unsigned int v = 1; v < n_vertices; ++v)
      {
        bottom = std::min(bottom, places[v][2]);
        top = std::max(top, places[v][2]);
      }
    for (unsigned int v = 0; v < n_vertices; ++v)
      {
        vertical.on_top[v] = places[v][2] > (bottom + top) / 2.;
        vertical.below[v] = v;
        if (const double excess = std::abs(places[v][2] - (vertical.on_top[v] ? top : bottom)) -
                                  layer_tolerance * (top - bottom);
            excess > 0. && excess > rounding(cell, axis))
          refuse(cell, "has vertices at more than two heights");
      }
  }

  void
  Layers::find_vertices_below(const unsigned int cell,
                              const Places &places,
                              VerticalStructure &vertical) const
  {
    const CellKind shape = geometry.shape(cell);
    // The square of the distance across the axis.
    const auto offset = [&](const unsigned int a, const unsigned int b) {
      const double x = places[a][0] - places[b][0];
      const double y = places[a][1] - places[b][1];
      return x * x + y * y;
    };

    const std::vector<Edge> &all_edges = edges(shape);
    // The edges from the lower to the upper plane, sorted by that square.
    struct RisingEdge
    {
      double square;
      unsigned int from;
      unsigned int to;
    };
    std::array<RisingEdge, 12> rising; // filled as far as it is read
    std::size_t n_rising = 0;
    for (const auto &[a, b] : all_edges)
      if (vertical.on_top[a] != vertical.on_top[b])
        {
          const double square = offset(a, b);
          std::size_t place = n_rising++;
          for (; place > 0 && rising[place - 1].square > square; --place)
            rising[place] = rising[place - 1];
          rising[place] = {square, vertical.on_top[b] ? a : b, vertical.on_top[b] ? b : a};
        }

    const unsigned int n_top = std::count(vertical.on_top.begin(), vertical.on_top.end(), true);
    const unsigned int n_vertical =
      shape.is_simplex() ? 1 : std::min(n_top, shape.n_vertices() - n_top);
    if (n_top == 0 || (shape == CellKind::Pyramid && n_vertical != 2) ||
        (shape.is_hyper_cube() && 2 * n_top != shape.n_vertices()))
      refuse(cell, "is no prism along the axis, nor a part of one");
    for (unsigned int i = 0; i < n_vertical; ++i)
      vertical.below[rising[i].to] = rising[i].from;

    if (rising[n_vertical - 1].square == 0.)
      return;
    double width = std::numeric_limits<double>::max();
    for (const auto &[a, b] : all_edges)
      if (vertical.below[a] != vertical.below[b])
        width = std::min(width, offset(a, b));
    if (const double excess =
          std::sqrt(rising[n_vertical - 1].square) - layer_tolerance * std::sqrt(width);
        excess > 0. && excess > rounding(cell, across[0]) + rounding(cell, across[1]))
      refuse(cell, n_vertical == 1 ? "has no edge parallel to the axis" :
                                     "has a side that is not parallel to the axis");
  }

  void
  Layers::find_base(const unsigned int cell, VerticalStructure &vertical) const
  {
    const CellKind shape = geometry.shape(cell);
    unsigned int n = 0;
    for (unsigned int v = 0; v < shape.n_vertices() && n < 4; ++v)
      if (vertical.below[v] == v)
        vertical.base[n++] = v;
    vertical.n_base_corners = n;
    if (n < 4)
      {
        // Quadrature on a triangle is not symmetric, so all ranks must order its corners alike.
        const auto order = [&](const unsigned int v) {
          return base_sweep * geometry.vertex(cell, v);
        };
        for (unsigned int i = 1; i < n; ++i)
          for (unsigned int j = i; j > 0 && order(vertical.base[j]) < order(vertical.base[j - 1]);
               --j)
            std::swap(vertical.base[j], vertical.base[j - 1]);
        return;
      }
    for (const std::vector<unsigned int> &face : faces(shape))
      if (face.size() == 4 && vertical.on_top[face[0]] == vertical.on_top[face[1]] &&
          vertical.on_top[face[0]] == vertical.on_top[face[2]] &&
          vertical.on_top[face[0]] == vertical.on_top[face[3]])
        return void(std::copy_n(face.begin(), 4, vertical.base.begin()));
    refuse(cell, "is no prism along the axis, nor a part of one");
  }

  std::vector<GlobalIndex>
  Layers::join_vertices(const bool is_along) const
  {
    DisjointSets sets(space.n_dofs);
    for_indices(cells.size(), [&](const std::size_t c) {
      const unsigned int cell = cells[c];
      const VerticalStructure &vertical = verticals[c];
      std::array<unsigned int, 2> first_on = {{invalid, invalid}};
      for (unsigned int v = 0, n = geometry.shape(cell).n_vertices(); v < n; ++v)
        {
          unsigned int &first = first_on[vertical.on_top[v] ? 1 : 0];
          first = std::min(first, v);
          if (const unsigned int other = is_along ? vertical.below[v] : first; other != v)
            sets.unite(space.vertex(cell, v), space.vertex(cell, other));
        }
    });
    return global_classes(sets, *space.partitioner);
  }

  UnsetVector<unsigned int>
  Layers::group_into_columns(const std::vector<GlobalIndex> &lines)
  {
    const auto base_lines = [&](const std::size_t c) {
      ColumnName name;
      name.lines.fill(numbers::invalid_dof_index);
      for (std::size_t i = 0; i < verticals[c].n_base_corners; ++i)
        name.lines[i] = lines[space.vertex(cells[c], verticals[c].base[i])];
      return name;
    };
    const auto sorted = [](ColumnName name) {
      for (const auto &[i, j] : {Edge{{0, 1}}, {{2, 3}}, {{0, 2}}, {{1, 3}}, {{1, 2}}})
        if (name.lines[j] < name.lines[i])
          std::swap(name.lines[i], name.lines[j]);
      return name;
    };
    KeyNumbers numbers(cells.size(), [&](const std::size_t c, ExactKey &key) {
      const ColumnName name = sorted(base_lines(c));
      for (const GlobalIndex line : name.lines)
        key.add(line);
      return true;
    });

    // The first cell of a column fixes the order of the base's corners for all.
    std::vector<ColumnName> corner_lines;
    for (const unsigned int c : numbers.first_items)
      {
        const unsigned int n = verticals[c].n_base_corners;
        Direction base_sum;
        for (unsigned int i = 0; i < n; ++i)
          base_sum += across * geometry.vertex(cells[c], verticals[c].base[i]);
        columns.push_back(
          {sorted(corner_lines.emplace_back(base_lines(c))), sweep_order(base_sum * across) / n});
      }

    // Three bits for each vertex: whether it is on top, and its corner of the base.
    const auto code_of = [&](const std::size_t c) {
      const std::array<GlobalIndex, 4> &order = corner_lines[numbers.of_item[c]].lines;
      unsigned int code = 0;
      for (unsigned int v = geometry.shape(cells[c]).n_vertices(); v-- > 0;)
        {
          const GlobalIndex line = lines[space.vertex(cells[c], v)];
          code = 8 * code + (verticals[c].on_top[v] ? 1 : 0) +
                 (line == order[0] ? 0 :
                  line == order[1] ? 2 :
                  line == order[2] ? 4 :
                                     6);
        }
      return code;
    };
    const KeyNumbers kinds(cells.size(), [&](const std::size_t c, ExactKey &key) {
      key.add(space.elements[cells[c]]);
      key.add(code_of(c));
      return true;
    });
    for (const unsigned int c : kinds.first_items)
      {
        const ReferenceElement &element = *space.elements[cells[c]];
        const CellKind base = shape_with(geometry.dimension - 1, verticals[c].n_base_corners);
        std::vector<PrismPoint> points;
        for (unsigned int rest = code_of(c); points.size() < element.shape.n_vertices(); rest /= 8)
          points.push_back({corners(base)[rest % 8 / 2], 1. * (rest % 2)});
        known_placements.emplace_back(element, base, points);
      }
    placements.resize(space.n_cells());
    for_indices(cells.size(), [&](const std::size_t c) {
      placements[cells[c]] = &known_placements[kinds.of_item[c]];
    });
    return std::move(numbers.of_item);
  }

  void
  Layers::group_into_prisms(UnsetVector<unsigned int> cell_columns,
                            const std::vector<GlobalIndex> &planes)
  {
    prism_of.resize(space.n_cells());
    if (planes.empty())
      {
        column_of = std::move(cell_columns);
        prisms = CompressedRows<unsigned int>::with_lengths(
          cells.size(), [](std::size_t /*prism*/) { return std::size_t(1); });
        return for_indices(
          cells.size(), [this](const std::size_t c) { prism_of[*prisms.data(c) = cells[c]] = c; });
      }

    const KeyNumbers numbers(cells.size(), [&](const std::size_t c, ExactKey &key) {
      const std::array<bool, 8> &on_top = verticals[c].on_top;
      const unsigned int low_vertex =
        std::find(on_top.begin(), on_top.end(), false) - on_top.begin();
      key.add(cell_columns[c]);
      key.add(planes[space.vertex(cells[c], low_vertex)]);
      return geometry.shape(cells[c]).n_vertices() != 2U * verticals[c].n_base_corners;
    });
    for (const unsigned int c : numbers.first_items)
      column_of.push_back(cell_columns[c]);
    prisms = {column_of.size(), [&](const auto &add) {
                for (std::size_t c = 0; c < cells.size(); ++c)
                  add(prism_of[cells[c]] = numbers.of_item[c], cells[c]);
              }};
    for_indices(prisms.size(), [this](const std::size_t prism) {
      std::sort(prisms.data(prism), prisms.data(prism) + prisms[prism].size(),
                [this](const unsigned int a, const unsigned int b) {
                  return sweep_order(geometry.centre(a)) < sweep_order(geometry.centre(b));
                });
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
