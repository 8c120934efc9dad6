#pragma once

#include "core/linear_algebra/compressed_rows.h"
#include "core/reference/reference_element.h"

#include <optional>
#include <string>
#include <vector>

namespace quasi::internal
{
  /**
   * The cells of a mesh, numbered from 0, each as a polynomial map from its reference cell. This is
   * all that the core knows of a Triangulation and a Mapping.
   */
  struct Geometry
  {
    std::size_t
    n_cells() const
    {
      return cell_maps.size();
    }

    CellKind
    shape(const unsigned int cell) const
    {
      return cell_maps[cell]->shape;
    }

    const Coordinates &
    vertex(const unsigned int cell, const unsigned int v) const
    {
      return points[cell_points[cell][cell_maps[cell]->corner_nodes[v]]];
    }

    /// The mean of the vertices.
    Coordinates
    centre(unsigned int cell) const;

    /// The greatest distance between the vertices of a cell, or of one of its faces.
    double
    diameter(unsigned int cell, unsigned int face = invalid) const;

    /// The image of a reference point, relative to first_point().
    Direction
    position(unsigned int cell, const Coordinates &point) const;

    /// The same for the point at which the cell's mapping has these @p shape_values.
    Direction
    position(const unsigned int cell, const std::vector<double> &shape_values) const
    {
      const ArrayView<const unsigned int> nodes = cell_points[cell];
      const Coordinates first = points[nodes[0]];
      Direction image;
      for (std::size_t i = 1; i < nodes.size(); ++i)
        image += shape_values[i] * (points[nodes[i]] - first);
      return image;
    }

    /// position(), and the transposed Jacobian: row r is the derivative with respect to reference
    /// coordinate r. On a surface, unit normals follow. Rows beyond the #dimension are those of the
    /// identity.
    std::pair<Direction, Tensor<2, 3>>
    map(unsigned int cell, const Coordinates &point) const;

    /// Whether the Jacobian of a cell is constant, up to rounding.
    bool
    is_affine(unsigned int cell) const;

    /// A faster test than is_affine(), which finds only simplices and parallelepipeds of degree 1.
    bool
    is_plainly_affine(unsigned int cell) const;

    /**
     * The reference coordinates of @p point + @p offset, if Newton's method finds them. They may
     * lie outside the reference cell. The offset keeps its digits however far the mesh is from the
     * origin.
     */
    std::optional<Coordinates>
    real_to_unit(unsigned int cell, const Coordinates &point, const Direction &offset = {}) const;

    const Coordinates &
    first_point(const unsigned int cell) const
    {
      return points[cell_points[cell][0]];
    }

    std::size_t
    memory_consumption() const;

    /// "cell 17 with centre (0.5, 0.25)", for messages.
    std::string
    name(unsigned int cell) const;

    /// That of the space. The cells of a curve or surface have #codimension fewer.
    unsigned int dimension = 0;
    unsigned int codimension = 0;

    /// The mapping_name() of the mappings that placed the cells.
    std::string mapping;

    /// For each cell, the Lagrange element of its mapping, whose degree is 1 unless the cell is
    /// curved. Null for artificial cells.
    std::vector<const ReferenceElement *> cell_maps;

    /// For each cell, the support points of its mapping, as indices into #points. The row of an
    /// artificial cell has no meaning.
    CompressedRows<unsigned int> cell_points;

    std::vector<Coordinates> points;
  };

  /**
   * A sort key for points: the coordinate along a fixed direction to which no ordinary mesh is
   * aligned. Operators break ties with it, so that their results do not depend on the numbering of
   * cells or DoFs.
   */
  inline double
  sweep_order(const Direction &point)
  {
    return point[0] + 0.7548776662466927 * point[1] + 0.5698402909980532 * point[2];
  }

  /// A bound for the rounding error in the component of @p point along the unit vector
  /// @p direction.
  double
  rounding_along(const Direction &direction, const Direction &point);
} // namespace quasi::internal
