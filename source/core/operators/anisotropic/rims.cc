#include "core/operators/anisotropic/rims.h"

namespace quasi::internal
{
  namespace
  {
    /// The distinct points at some height on the edges of a face on a side.
    std::vector<Coordinates>
    crossings(const Placement &placement, const unsigned int face, const double height)
    {
      const CellKind shape = placement.element.shape;
      const std::vector<unsigned int> &vertices = faces(shape)[face];
      std::vector<Coordinates> points;
      for (const auto &[i, j] : edges(shape.face_reference_cell(face)))
        {
          const double from = placement.corners[vertices[i]].height;
          const double to = placement.corners[vertices[j]].height;
          if (from == to)
            continue;
          const Coordinates &start = corners(shape)[vertices[i]];
          const Coordinates point =
            start + (height - from) / (to - from) * (corners(shape)[vertices[j]] - start);
          if (points.empty() || points[0].distance(point) > 1e-12)
            points.push_back(point);
        }
      return points;
    }
  } // namespace

  bool
  is_end(const Layers &layers, const BoundaryFace &face)
  {
    const Placement &placement = *layers.placements[face.cell];
    const std::vector<unsigned int> &vertices = faces(placement.element.shape)[face.face];
    return std::all_of(vertices.begin(), vertices.end(), [&](const unsigned int v) {
      return placement.corners[v].height == placement.corners[vertices[0]].height;
    });
  }

  Rims::Rims(const Setup &setup, const Layers &layers)
    : space(setup.space)
  {
    const Geometry &geometry = *space.geometry;
    for (const BoundaryFace &face : space.boundary)
      if (setup.preference(face) == 2 && !is_end(layers, face))
        {
          const Placement &placement = *layers.placements[face.cell];
          for (const unsigned int node : placement.element.face_nodes[face.face])
            {
              // A triangle may touch the cross-section only with its tip. Then its neighbour
              // serves.
              const std::vector<Coordinates> ends =
                crossings(placement, face.face, placement.nodes[node].height);
              if (ends.size() + 1 < geometry.dimension)
                continue;
              const Rim rim{face.cell, Region::spanned_by(ends.size() - 1, ends),
                            Coordinates(ends.size() == 1 ?
                                          0. :
                                          ends[0].distance(placement.element.nodes[node]) /
                                            ends[0].distance(ends[1]),
                                        0., 0.),
                            sweep_order(geometry.first_point(face.cell) +
                                        geometry.position(face.cell, centroid(ends))) +
                              1e-3 * sweep_order(geometry.centre(face.cell))};
              if (const auto [known, is_new] =
                    rims.try_emplace(space.cell_dofs[face.cell][node], rim);
                  rim.order < known->second.order)
                known->second = rim;
            }
        }
  }

  bool
  Rims::add_functional(const unsigned int dof, RowWriter &row) const
  {
    const auto found = rims.find(dof);
    if (found == rims.end())
      return false;
    const Rim &rim = found->second;
    const RowWriter::Functionals projection = row.projection(rim.cell, rim.region);
    const std::vector<double> weights =
      space.elements[rim.cell]->on(rim.region.shape).values(rim.point);
    for (unsigned int j = 0; j < weights.size(); ++j)
      row.add(projection, j, weights[j]);
    return true;
  }
} // namespace quasi::internal
