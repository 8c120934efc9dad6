// The number of cells is the integral of their density, which the size condition gives at every
// point. The coarse cells are halved until the density varies little on each piece.

#include <quasi/internal/mesh_queries.h>
#include <quasi/mesh/grading.h>

#include "tools/meshes/elements.h"

namespace quasi::internal
{
  namespace
  {
    class CellCounter
    {
    public:
      CellCounter(const meshes::SizeCondition &condition,
                  const double mesh_size,
                  const double limit)
        : condition(condition)
        , mesh_size(mesh_size)
        , core(std::max(std::pow(mesh_size / condition.radius, 1. / condition.mu), 1e-13))
        , limit(limit)
      {
      }

      /// A piece that holds @p n_cells of the diameter @p size before the refinement.
      void
      add(const CellKind shape,
          const std::vector<Coordinates> &points,
          const double n_cells,
          const double size)
      {
        // The edge along which a distance changes most, relative to that distance.
        Edge steepest = {};
        double change = 0.;
        for (const meshes::Attractor &attractor : condition.attractors)
          {
            const double own =
              std::max(attractor.offset(centroid(points)).norm() / condition.radius, core);
            for (const Edge &edge : edges(shape))
              if (const double relative =
                    (attractor.offset(points[edge[0]]) - attractor.offset(points[edge[1]])).norm() /
                    (own * condition.radius);
                  relative > change)
                std::tie(change, steepest) = std::pair(relative, edge);
          }
        if (change <= 0.5 || total > limit)
          {
            // Hypercubes are halved in all directions at once, and simplices in one at a time.
            const double halvings =
              std::max(0., std::log2(size / mesh_size /
                                     condition.relative_size(centroid(points), mesh_size)));
            total +=
              n_cells * std::exp2(shape.get_dimension() *
                                  (shape.is_simplex() ? halvings : std::ceil(halvings - 1e-6)));
            return;
          }
        for (const unsigned int end : steepest)
          {
            std::vector<Coordinates> half = points;
            const unsigned int bit = steepest[0] ^ steepest[1];
            if (shape.is_simplex())
              half[end] = (points[steepest[0]] + points[steepest[1]]) / 2.;
            else
              for (unsigned int v = 0; v < points.size(); ++v)
                if ((v & bit) == (end & bit))
                  half[v] = (points[v] + points[v ^ bit]) / 2.;
            add(shape, half, n_cells / 2., size);
          }
      }

      double total = 0.;

    private:
      const meshes::SizeCondition &condition;
      double mesh_size;
      /// The relative distance within which all cells have one size.
      double core;
      double limit;
    };
  } // namespace

  double
  estimate_refined_cells(const meshes::SizeCondition &condition,
                         const MeshData &coarse,
                         const unsigned int n,
                         const double limit)
  {
    std::vector<double> sizes(coarse.cells.size());
    for (std::size_t c = 0; c < sizes.size(); ++c)
      for (const unsigned int a : coarse.cells[c].vertices)
        for (const unsigned int b : coarse.cells[c].vertices)
          sizes[c] = std::max(sizes[c], coarse.vertices[a].distance(coarse.vertices[b]) / n);
    CellCounter counter(condition, *std::max_element(sizes.begin(), sizes.end()), limit);
    const double n_children = std::pow(n, coarse.dimension);
    for (std::size_t c = 0; c < sizes.size(); ++c)
      if (const Element &cell = coarse.cells[c];
          cell.shape.is_simplex() || cell.shape.is_hyper_cube())
        {
          std::vector<Coordinates> points;
          for (const unsigned int v : cell.vertices)
            points.push_back(coarse.vertices[v]);
          counter.add(cell.shape, points, n_children, sizes[c]);
        }
      else
        counter.total += n_children;
    return counter.total;
  }
} // namespace quasi::internal
