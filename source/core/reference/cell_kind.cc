#include "core/reference/cell_kind.h"

#include <algorithm>
#include <set>

namespace quasi
{
  CellKind
  CellKind::face_reference_cell(const unsigned int face) const
  {
    AssertThrow(face < n_faces(), ExcInvalidInput(internal::text("A cell of type ", to_string(),
                                                                 " has no face ", face, ".")));
    if (get_dimension() < 3)
      return get_dimension() == 1 ? CellKind::Vertex : CellKind::Line;
    return as<3>().face_reference_cell(face);
  }

  std::string
  CellKind::to_string() const
  {
    constexpr std::array<const char *, n_kinds + 1> names = {
      {"Vertex", "Line", "Tri", "Quad", "Tet", "Pyramid", "Wedge", "Hex", "Invalid"}};
    return names.at(number);
  }
} // namespace quasi

namespace quasi::internal
{
  namespace
  {
    constexpr std::array<CellKind, CellKind::n_kinds> all_cell_kinds = {
      {CellKind::Vertex, CellKind::Line, CellKind::Triangle, CellKind::Quadrilateral,
       CellKind::Tetrahedron, CellKind::Pyramid, CellKind::Wedge, CellKind::Hexahedron}};

    struct CellKindTables
    {
      std::vector<Coordinates> corners;
      std::vector<Edge> edges;
      std::vector<std::vector<unsigned int>> faces;
      std::vector<CellKind> factors;
      std::vector<HalfSpace> half_spaces;
    };

    Coordinates
    corner_of(const CellKind shape, const unsigned int v)
    {
      switch (shape.get_dimension())
        {
          case 1: return pad(reference_vertex<1>(shape, v));
          case 2: return pad(reference_vertex<2>(shape, v));
          case 3: return reference_vertex<3>(shape, v);
          default: return {};
        }
    }

    unsigned int
    corner_of_face(const CellKind shape, const unsigned int face, const unsigned int v)
    {
      switch (shape.get_dimension())
        {
          case 1: return face;
          case 2: return shape.as<2>().face_to_cell_vertices(face, v, standard_face_orientation);
          default: return shape.as<3>().face_to_cell_vertices(face, v, standard_face_orientation);
        }
    }

    std::vector<Edge>
    edges_of(const CellKind shape, const std::vector<std::vector<unsigned int>> &faces)
    {
      if (shape == CellKind::Line)
        return {Edge{{0, 1}}};
      std::set<Edge> edges;
      for (const std::vector<unsigned int> &face : faces)
        for (unsigned int a = 0; a < face.size(); ++a)
          for (unsigned int b = 0; b < a; ++b)
            if (face.size() < 4 || a + b != 3) // not a diagonal
              edges.insert(Edge{{std::min(face[a], face[b]), std::max(face[a], face[b])}});
      return {edges.begin(), edges.end()};
    }

    CellKindTables
    tabulate_shape(const CellKind shape)
    {
      CellKindTables tables;
      for (const unsigned int v : shape.vertex_indices())
        tables.corners.push_back(corner_of(shape, v));
      for (const unsigned int f : shape.face_indices())
        {
          std::vector<unsigned int> &face = tables.faces.emplace_back();
          for (const unsigned int v : shape.face_reference_cell(f).vertex_indices())
            face.push_back(corner_of_face(shape, f, v));
          tables.half_spaces.push_back(half_space_of(tables.corners, face, shape.get_dimension()));
        }
      tables.edges = edges_of(shape, tables.faces);

      if (shape == CellKind::Wedge)
        tables.factors = {CellKind::Triangle, CellKind::Line};
      else if (shape.is_hyper_cube() && shape.get_dimension() > 0)
        tables.factors.assign(shape.get_dimension(), CellKind::Line);
      else
        tables.factors = {shape};
      return tables;
    }

    const CellKindTables &
    tables_of(const CellKind shape)
    {
      static const std::array<CellKindTables, 8> all = [] {
        std::array<CellKindTables, 8> result;
        for (const CellKind each : all_cell_kinds)
          result.at(each.index()) = tabulate_shape(each);
        return result;
      }();
      return all.at(shape.index());
    }
  } // namespace

  const std::vector<Coordinates> &
  corners(const CellKind shape)
  {
    return tables_of(shape).corners;
  }

  const std::vector<Edge> &
  edges(const CellKind shape)
  {
    return tables_of(shape).edges;
  }

  const std::vector<std::vector<unsigned int>> &
  faces(const CellKind shape)
  {
    return tables_of(shape).faces;
  }

  const std::vector<CellKind> &
  factors(const CellKind shape)
  {
    return tables_of(shape).factors;
  }

  HalfSpace
  half_space_of(const std::vector<Coordinates> &corners,
                const std::vector<unsigned int> &face,
                const unsigned int dimension)
  {
    const auto tangent = [&](const unsigned int d) {
      return d + 1 < dimension ? corners[face[d + 1]] - corners[face[0]] :
                                 Direction(Coordinates::unit_vector(d + 1));
    };
    const Direction normal = cross_product_3d(tangent(0), tangent(1));
    double farthest = 0.;
    for (const Coordinates &corner : corners)
      if (const double height = normal * (corner - corners[face[0]]);
          std::abs(height) > std::abs(farthest))
        farthest = height;
    return {normal / farthest, -(normal * corners[face[0]]) / farthest};
  }

  const std::vector<HalfSpace> &
  half_spaces(const CellKind shape)
  {
    return tables_of(shape).half_spaces;
  }

  double
  depth_in(const CellKind shape, const Coordinates &point)
  {
    double depth = 1.;
    if (shape == CellKind::Hexahedron)
      return std::min({point[0], point[1], point[2], 1. - point[0], 1. - point[1], 1. - point[2]});
    for (const HalfSpace &side : half_spaces(shape))
      depth = std::min(depth, side(point));
    return depth;
  }

  double
  volume(const CellKind shape)
  {
    constexpr std::array<double, CellKind::n_kinds> volumes = {
      {1., 1., 1. / 2., 1., 1. / 6., 4. / 3., 1. / 2., 1.}};
    return volumes.at(shape.index());
  }

  CellKind
  shape_with(const unsigned int dimension, const std::size_t n_corners)
  {
    for (const CellKind kind : all_cell_kinds)
      if (kind.get_dimension() == dimension && kind.n_vertices() == n_corners)
        return kind;
    throw_error(
      ExcInvalidInput(text("No cell of dimension ", dimension, " has ", n_corners, " vertices.")));
  }

  Coordinates
  centroid(const std::vector<Coordinates> &points)
  {
    Coordinates sum;
    for (const Coordinates &point : points)
      sum += point;
    return sum / static_cast<double>(points.size());
  }

  double
  leading_determinant(const std::array<Direction, 3> &rows, const unsigned int dimension)
  {
    switch (dimension)
      {
        case 0: return 1.;
        case 1: return rows[0][0];
        case 2: return rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
        default: return rows[0] * cross_product_3d(rows[1], rows[2]);
      }
  }

  Direction
  scaled_normal(const CellKind shape, const unsigned int face)
  {
    const Region region = Region::face(shape, face);
    const Direction &inward = half_spaces(shape)[face].slope;
    const unsigned int dimension = region.shape.get_dimension();
    const double ratio = dimension == 0 ? 1. :
                         dimension == 1 ? region.axes[0].norm() :
                                          cross_product_3d(region.axes[0], region.axes[1]).norm();
    return -ratio / inward.norm() * inward;
  }

  Region
  Region::whole(const CellKind cell)
  {
    Region region{cell, {}, {}};
    for (unsigned int d = 0; d < cell.get_dimension(); ++d)
      region.axes[d][d] = 1.;
    return region;
  }

  Region
  Region::face(const CellKind cell, const unsigned int face)
  {
    std::vector<Coordinates> points;
    for (const unsigned int v : faces(cell)[face])
      points.push_back(corners(cell)[v]);
    return spanned_by(cell.get_dimension() - 1, points);
  }

  Region
  Region::spanned_by(const unsigned int dimension, const std::vector<Coordinates> &points)
  {
    Region region{shape_with(dimension, points.size()), points[0], {}};
    for (unsigned int d = 0; d < dimension; ++d)
      region.axes[d] = points[d + 1] - points[0];
    return region;
  }

  Coordinates
  Region::operator()(const Coordinates &point) const
  {
    return origin + point[0] * axes[0] + point[1] * axes[1] + point[2] * axes[2];
  }

  Tensor<2, 3>
  Region::inverse_axes() const
  {
    Tensor<2, 3> rows;
    for (unsigned int d = 0; d < 3; ++d)
      rows[d] = d < shape.get_dimension() ? axes[d] : Coordinates::unit_vector(d);
    return invert(rows);
  }

  bool
  Region::operator<(const Region &other) const
  {
    const auto flatten = [](const Region &region) {
      std::array<double, 13> numbers = {{static_cast<double>(region.shape.index())}};
      for (unsigned int d = 0; d < 3; ++d)
        {
          numbers[1 + d] = region.origin[d];
          for (unsigned int a = 0; a < 3; ++a)
            numbers[4 + 3 * a + d] = region.axes[a][d];
        }
      return numbers;
    };
    return flatten(*this) < flatten(other);
  }
} // namespace quasi::internal
