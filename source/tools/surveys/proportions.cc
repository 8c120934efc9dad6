#include <quasi/internal/proportions.h>

#include "core/dofs/component_dofs.h"

namespace quasi::internal
{
  namespace
  {
    double
    degrees_between(const Direction &a, const Direction &b)
    {
      return std::atan2(cross_product_3d(a, b).norm(), a * b) * 180. / numbers::PI;
    }

    void
    add_angles(const Geometry &geometry, const unsigned int cell, Span &angles)
    {
      const CellKind shape = geometry.shape(cell);
      const auto share_a_face = [&](const std::array<unsigned int, 3> &three) {
        return geometry.dimension == 2 ||
               std::any_of(faces(shape).begin(), faces(shape).end(),
                           [&](const std::vector<unsigned int> &face) {
                             return std::all_of(
                               three.begin(), three.end(), [&](const unsigned int v) {
                                 return std::count(face.begin(), face.end(), v) > 0;
                               });
                           });
      };
      for (const unsigned int v : shape.vertex_indices())
        {
          std::vector<unsigned int> neighbours;
          for (const auto &[a, b] : edges(shape))
            if (a == v || b == v)
              neighbours.push_back(a + b - v);
          const auto leg = [&](const unsigned int w) {
            return geometry.vertex(cell, w) - geometry.vertex(cell, v);
          };
          for (const unsigned int middle : neighbours)
            {
              std::vector<Direction> normals;
              for (const unsigned int w : neighbours)
                if (w != middle && share_a_face({{v, middle, w}}))
                  {
                    angles.add(degrees_between(leg(middle), leg(w)));
                    normals.push_back(cross_product_3d(leg(middle), leg(w)));
                  }
              if (normals.size() == 2)
                angles.add(degrees_between(normals[0], normals[1]));
            }
        }
    }

  } // namespace

  Span
  angles_of(const ComponentDoFs &space)
  {
    if (space.geometry->dimension == 1)
      return {90., 90.};
    Span angles;
    for (const unsigned int cell : space.owned_cells)
      add_angles(*space.geometry, cell, angles);
    return angles.over(space.communicator());
  }

  Proportions::Proportions(const ComponentDoFs &space, const Direction &axis)
  {
    const Geometry &geometry = *space.geometry;
    for (const unsigned int cell : space.owned_cells)
      {
        const CellKind shape = geometry.shape(cell);
        std::array<Direction, 8> vertices;
        for (unsigned int v = 1; v < shape.n_vertices(); ++v)
          vertices[v] = geometry.vertex(cell, v) - geometry.vertex(cell, 0);
        const auto extent = [&](const Direction &direction) {
          Span heights;
          for (unsigned int v = 0; v < shape.n_vertices(); ++v)
            heights.add(vertices[v] * direction);
          return heights.greatest - heights.least;
        };
        Direction widest;
        for (const auto &[a, b] : edges(shape))
          {
            const Direction edge = vertices[a] - vertices[b];
            if (const Direction across = edge - (edge * axis) * axis;
                across.norm_square() > widest.norm_square())
              widest = across;
          }
        widest /= widest.norm();
        const double width = extent(widest);
        const double shorter =
          geometry.dimension == 3 ? extent(cross_product_3d(axis, widest)) : width;
        length.add(extent(axis));
        breadth.add(shorter);
        elongation.add(extent(axis) / width);
        section_ratio.add(width / shorter);
      }
    for (Span *span : {&length, &breadth, &elongation, &section_ratio})
      *span = span->over(space.communicator());
  }
} // namespace quasi::internal
