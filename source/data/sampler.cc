#include "data/sampler.h"

#include "base/parallel.h"
#include "data/graded_rule.h"

namespace quasi::internal
{
  Sampler::Sampler(const LagrangeSpace &cell_map,
                   const LagrangeSpace &cell_element,
                   const Region &region,
                   const unsigned int n_points)
    : region_map(cell_map, cell_element, region)
    , n_points(n_points)
    , plain_rule(region_map, gauss_rule(region.shape, n_points))
  {
  }

  void
  Sampler::run(const Geometry &geometry,
               const ArrayView<const unsigned int> cells,
               const SingularSets &sets,
               const Visitor &visit) const
  {
    // A batch stays in the fast caches; a task is long enough to pay for its allocations.
    constexpr std::size_t points_per_batch = 512;
    constexpr std::size_t batches_per_task = 16;
    const std::size_t n_lanes =
      8 * std::max<std::size_t>(1, points_per_batch / (8 * plain_rule.weights.size()));

    parallel_for(cells.size(), n_lanes * batches_per_task,
                 [&](const std::size_t begin, const std::size_t end) {
                   Batch plain(geometry);
                   Batch graded(geometry);
                   std::vector<Coordinates> nodes;
                   std::vector<Coordinates> vertices;
                   for (std::size_t site = begin; site < end; ++site)
                     {
                       region_map.find_nodes(geometry, cells[site], nodes);
                       std::vector<RulePart> parts;
                       if (!sets.empty())
                         {
                           vertices.clear();
                           for (const unsigned int node : region_map.map.corner_nodes)
                             vertices.push_back(nodes[node]);
                           parts = graded_rule(region_map.region.shape, vertices, sets, n_points);
                         }

                       graded.clear();
                       (parts.empty() ? plain : graded).add(site, cells[site], nodes);
                       for (RulePart &part : parts)
                         {
                           const TabulatedRule rule(region_map, std::move(part.rule),
                                                    part.resolved);
                           graded.set_rule(rule);
                           visit(graded);
                         }
                       if (plain.n_lanes() == n_lanes || (site + 1 == end && plain.n_lanes() > 0))
                         {
                           plain.set_rule(plain_rule);
                           visit(plain);
                           plain.clear();
                         }
                     }
                 });
  }

  void
  check_point_count(const unsigned int n_points)
  {
    AssertThrow(
      n_points <= max_quadrature_points,
      ExcInvalidInput(text(n_points, " Gauss points per direction are too many. The limit is ",
                           max_quadrature_points, ".")));
  }
} // namespace quasi::internal
