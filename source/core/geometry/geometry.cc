#include "core/geometry/geometry.h"

#include <limits>

namespace quasi::internal
{
  namespace
  {
    Direction
    unit_normal(const Direction &a, const Direction &b)
    {
      const Direction normal = cross_product_3d(a, b);
      return normal / normal.norm();
    }

    /// A coordinate axis that is far from parallel to a @p tangent.
    Direction
    axis_across(const Direction &tangent)
    {
      return Coordinates::unit_vector(std::abs(tangent[0]) < 0.7 * tangent.norm() ? 0 : 1);
    }

    /// Geometry::map() on a quadrilateral or hexahedron of degree 1, by interpolating between the
    /// vertices in one direction after the other. The search for a point spends most time here.
    template <unsigned int dim>
    void
    map_multilinear(const std::vector<Coordinates> &points,
                    const ArrayView<const unsigned int> vertices,
                    const Coordinates &point,
                    Direction &image,
                    Tensor<2, 3> &jacobian)
    {
      const auto mix = [&point](const unsigned int d, const double low, const double high) {
        return (1. - point[d]) * low + point[d] * high;
      };
      for (unsigned int c = 0; c < 3; ++c)
        {
          // The value and the derivatives by x and y, on the lower and the upper face.
          std::array<std::array<double, 3>, 2> on_face = {};
          for (unsigned int face = 0; face < dim - 1; ++face)
            {
              const auto v = [&](const unsigned int i) {
                return points[vertices[4 * face + i]][c] - points[vertices[0]][c];
              };
              const double front = mix(0, v(0), v(1));
              const double back = mix(0, v(2), v(3));
              on_face[face] = {{mix(1, front, back), mix(1, v(1) - v(0), v(3) - v(2)),
                                mix(0, v(2) - v(0), v(3) - v(1))}};
            }
          const auto inside = [&](const unsigned int i) {
            return dim == 2 ? on_face[0][i] : mix(2, on_face[0][i], on_face[1][i]);
          };
          image[c] = inside(0);
          jacobian[0][c] = inside(1);
          jacobian[1][c] = inside(2);
          if constexpr (dim == 3)
            jacobian[2][c] = on_face[1][0] - on_face[0][0];
        }
    }
  } // namespace

  Coordinates
  Geometry::centre(const unsigned int cell) const
  {
    const std::size_t n_vertices = cell_maps[cell]->corner_nodes.size();
    Coordinates sum;
    for (unsigned int v = 0; v < n_vertices; ++v)
      sum += vertex(cell, v);
    return sum / static_cast<double>(n_vertices);
  }

  double
  Geometry::diameter(const unsigned int cell, const unsigned int face) const
  {
    // The faces of a line stand for the line.
    const auto belongs = [&](const unsigned int v) {
      return face == invalid || shape(cell) == CellKind::Line ||
             std::count(faces(shape(cell))[face].begin(), faces(shape(cell))[face].end(), v) > 0;
    };
    double greatest = 0.;
    for (const unsigned int v : shape(cell).vertex_indices())
      for (unsigned int w = 0; w < v; ++w)
        if (belongs(v) && belongs(w))
          greatest = std::max(greatest, vertex(cell, v).distance_square(vertex(cell, w)));
    return std::sqrt(greatest);
  }

  Direction
  Geometry::position(const unsigned int cell, const Coordinates &point) const
  {
    thread_local std::vector<double> values;
    cell_maps[cell]->evaluate(point, values, nullptr);
    return position(cell, values);
  }

  std::pair<Direction, Tensor<2, 3>>
  Geometry::map(const unsigned int cell, const Coordinates &point) const
  {
    const ArrayView<const unsigned int> nodes = cell_points[cell];
    Direction image;
    Tensor<2, 3> jacobian;
    if (shape(cell) == CellKind::Hexahedron && nodes.size() == 8)
      map_multilinear<3>(points, nodes, point, image, jacobian);
    else if (shape(cell) == CellKind::Quadrilateral && nodes.size() == 4)
      map_multilinear<2>(points, nodes, point, image, jacobian);
    else
      {
        thread_local std::vector<double> values;
        thread_local std::vector<Direction> gradients;
        cell_maps[cell]->evaluate(point, values, &gradients);
        for (std::size_t i = 1; i < nodes.size(); ++i)
          {
            const Direction node = points[nodes[i]] - points[nodes[0]];
            image += values[i] * node;
            jacobian += outer_product(gradients[i], node);
          }
      }
    for (unsigned int d = dimension; d < 3; ++d)
      jacobian[d][d] = 1.;
    if (codimension == 2)
      jacobian[1] = unit_normal(jacobian[0], axis_across(jacobian[0]));
    if (codimension > 0)
      jacobian[dimension - 1] = unit_normal(jacobian[dimension % 3], jacobian[(dimension + 1) % 3]);
    return {image, jacobian};
  }

  bool
  Geometry::is_affine(const unsigned int cell) const
  {
    const std::vector<Coordinates> &nodes = cell_maps[cell]->nodes;
    const Tensor<2, 3> first = map(cell, nodes[0]).second;
    return std::all_of(nodes.begin(), nodes.end(), [&](const Coordinates &node) {
      return ((map(cell, node).second - first) * invert(first)).norm() < 1e-13;
    });
  }

  bool
  Geometry::is_plainly_affine(const unsigned int cell) const
  {
    const ReferenceElement &map = *cell_maps[cell];
    if (map.degree != 1 || !map.shape.is_hyper_cube())
      return map.degree == 1 && map.shape.is_simplex();
    const unsigned int *vertices = cell_points[cell].data();
    // The edges in the first direction are equal, and so are two in the second.
    double defect = 0.;
    for (unsigned int d = 0; d < dimension; ++d)
      {
        const auto x = [&](const unsigned int v) { return points[vertices[v]][d]; };
        const double first_edge = x(1) - x(0);
        for (unsigned int v = 2; v < map.nodes.size(); v += 2)
          defect += std::abs(x(v + 1) - x(v) - first_edge);
        if (map.shape == CellKind::Hexahedron)
          defect += std::abs((x(6) - x(4)) - (x(2) - x(0)));
      }
    return defect == 0.;
  }

  std::optional<Coordinates>
  Geometry::real_to_unit(const unsigned int cell,
                         const Coordinates &point,
                         const Direction &offset) const
  {
    const Direction target = (point - first_point(cell)) + offset;
    const bool is_linear = shape(cell).is_simplex() && cell_maps[cell]->degree == 1;
    Coordinates reference = centroid(corners(shape(cell)));
    for (unsigned int iteration = 0; iteration < 20; ++iteration)
      {
        const auto [image, jacobian] = map(cell, reference);
        if (!std::isnormal(determinant(jacobian)))
          break;
        const Direction step = (target - image) * invert(jacobian);
        reference += step;
        if (is_linear || step.norm_square() < 1e-16) // the next step would be below rounding
          return reference;
      }
    return std::nullopt;
  }

  std::size_t
  Geometry::memory_consumption() const
  {
    return cell_maps.capacity() * sizeof(void *) + cell_points.memory_consumption() +
           points.capacity() * sizeof(Coordinates);
  }

  std::string
  Geometry::name(const unsigned int cell) const
  {
    return text("cell ", cell, " with centre ", describe(centre(cell), dimension));
  }

  double
  rounding_along(const Direction &direction, const Direction &point)
  {
    double sum = 0.;
    for (unsigned int d = 0; d < 3; ++d)
      sum += std::abs(direction[d] * point[d]);
    return std::numeric_limits<double>::epsilon() * sum;
  }
} // namespace quasi::internal
