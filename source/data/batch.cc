#include "data/batch.h"

#include <algorithm>

namespace quasi::internal
{
  RegionMap::RegionMap(const LagrangeSpace &cell_map,
                       const LagrangeSpace &cell_element,
                       const Region &region)
    : region(region)
    , map(cell_map.on(region.shape))
    , element(cell_element.on(region.shape))
  {
    for (const Coordinates &node : map.nodes)
      {
        std::vector<Term> terms;
        if (const unsigned int same = cell_map.find_node(region(node)); same != invalid)
          terms.push_back({same, 1.});
        else
          {
            const std::vector<double> weights = cell_map.values(region(node));
            for (unsigned int i = 0; i < weights.size(); ++i)
              if (weights[i] != 0.)
                terms.push_back({i, weights[i]});
            std::stable_sort(terms.begin(), terms.end(),
                             [](const Term &a, const Term &b) { return a.weight > b.weight; });
          }
        expansions.push_back(terms);
      }
  }

  void
  RegionMap::find_nodes(const Geometry &geometry,
                        const unsigned int cell,
                        std::vector<Coordinates> &nodes) const
  {
    const ArrayView<const unsigned int> points = geometry.cell_points[cell];
    nodes.resize(expansions.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        const ArrayView<const Term> terms = expansions[i];
        const Coordinates &base = geometry.points[points[terms[0].cell_node]];
        Direction shift;
        for (std::size_t t = 1; t < terms.size(); ++t)
          shift += terms[t].weight * (geometry.points[points[terms[t].cell_node]] - base);
        nodes[i] = base + shift;
      }
  }

  TabulatedRule::TabulatedRule(const RegionMap &region, ProductRule rule, const bool resolved)
    : region(region)
    , rule(std::move(rule))
    , weights(this->rule.weights())
    , map(region.map, this->rule)
    , element(region.element, this->rule)
    , resolved(resolved)
  {
  }

  Batch::Batch(const Geometry &geometry)
    : geometry(geometry)
  {
  }

  void
  Batch::clear()
  {
    sites.clear();
    cells.clear();
    lane_nodes.clear();
    frames.clear();
  }

  void
  Batch::add(const std::size_t site, const unsigned int cell, const std::vector<Coordinates> &nodes)
  {
    sites.push_back(site);
    cells.push_back(cell);
    lane_nodes.insert(lane_nodes.end(), nodes.begin(), nodes.end());
  }

  void
  Batch::set_rule(const TabulatedRule &rule)
  {
    current_rule = &rule;
    inverse_jacobians.clear();

    // Interpolating the differences from the first node keeps constant coordinates exact.
    const unsigned int dim = geometry.dimension;
    const std::size_t n_nodes = rule.region.map.size();
    const std::size_t width = n_lanes() * dim;
    Block &first = scratch[0];
    first.resize(width);
    relative_nodes.resize(n_nodes * width);
    for (std::size_t lane = 0; lane < n_lanes(); ++lane)
      for (unsigned int d = 0; d < dim; ++d)
        {
          first[lane * dim + d] = lane_nodes[lane * n_nodes][d];
          for (std::size_t node = 0; node < n_nodes; ++node)
            relative_nodes[node * width + lane * dim + d] =
              lane_nodes[lane * n_nodes + node][d] - first[lane * dim + d];
        }
    rule.map.evaluate(relative_nodes, coordinates);
    for (std::size_t q = 0; q < n_points(); ++q)
      for (std::size_t i = 0; i < width; ++i)
        coordinates[q * width + i] += first[i];
  }

  void
  Batch::compute_metric()
  {
    const unsigned int dim = geometry.dimension;
    if (frames.empty())
      {
        const std::size_t n_nodes = rule().region.map.size();
        rotated_nodes.resize(n_nodes * n_lanes() * dim);
        for (std::size_t lane = 0; lane < n_lanes(); ++lane)
          {
            const Frame &frame = frames.emplace_back(geometry, cells[lane]);
            for (std::size_t node = 0; node < n_nodes; ++node)
              {
                const Direction rotated = frame.rotate(lane_nodes[lane * n_nodes + node]);
                for (unsigned int d = 0; d < dim; ++d)
                  rotated_nodes[(node * n_lanes() + lane) * dim + d] = rotated[d];
              }
          }
      }

    const unsigned int region_dim = rule().region.map.shape.get_dimension();
    for (unsigned int d = 0; d < region_dim; ++d)
      rule().map.differentiate(d, rotated_nodes, map_derivatives[d]);

    measures.resize(size());
    for (std::size_t q = 0, i = 0; q < n_points(); ++q)
      for (std::size_t lane = 0; lane < n_lanes(); ++lane, ++i)
        {
          const std::array<Direction, 3> t = tangents(i);
          const double stretch = region_dim == dim || region_dim == 0 ?
                                   std::abs(leading_determinant(t, region_dim)) :
                                 region_dim == 1 ? t[0].norm() :
                                                   cross_product_3d(t[0], t[1]).norm();
          measures[i] = rule().weights[q] * stretch;
        }
  }

  std::array<Direction, 3>
  Batch::tangents(const std::size_t i) const
  {
    const unsigned int dim = geometry.dimension;
    std::array<Direction, 3> result;
    for (unsigned int t = 0; t < 3 && !map_derivatives[t].empty(); ++t)
      for (unsigned int d = 0; d < dim; ++d)
        result[t][d] = map_derivatives[t][i * dim + d];
    return result;
  }

  Coordinates
  Batch::point(const std::size_t i) const
  {
    Coordinates result;
    for (unsigned int d = 0; d < geometry.dimension; ++d)
      result[d] = coordinates[i * geometry.dimension + d];
    return result;
  }

  std::vector<Direction>
  Batch::box_points() const
  {
    const unsigned int dim = geometry.dimension;
    Block rotated;
    rule().map.evaluate(rotated_nodes, rotated);
    std::vector<Direction> points(size());
    for (std::size_t i = 0; i < size(); ++i)
      {
        for (unsigned int d = 0; d < dim; ++d)
          points[i][d] = rotated[i * dim + d];
        points[i] = frames[i % n_lanes()].to_box(points[i]);
      }
    return points;
  }

  Direction
  Batch::normal(const std::size_t i) const
  {
    const std::array<Direction, 3> t = tangents(i);
    const Direction rotated = geometry.dimension == 3 ? cross_product_3d(t[0], t[1]) :
                              geometry.dimension == 2 ? Coordinates(-t[0][1], t[0][0], 0.) :
                                                        Coordinates(1., 0., 0.);
    const std::size_t lane = i % n_lanes();
    const Direction result = rotated * frames[lane].axes / rotated.norm();
    return result * (point(i) - geometry.centre(cells[lane])) > 0. ? result : -result;
  }

  void
  Batch::invert_jacobians()
  {
    if (!inverse_jacobians.empty())
      return;
    inverse_jacobians.resize(size());
    for (std::size_t q = 0, i = 0; q < n_points(); ++q)
      for (std::size_t lane = 0; lane < n_lanes(); ++lane, ++i)
        {
          std::array<Direction, 3> t = tangents(i);
          for (unsigned int d = geometry.dimension; d < 3; ++d)
            t[d][d] = 1.;
          // The gradient of reference coordinate r is the dual vector of tangent r.
          const double reciprocal = 1. / leading_determinant(t, 3);
          for (unsigned int r = 0; r < geometry.dimension; ++r)
            {
              const Direction dual = reciprocal * cross_product_3d(t[(r + 1) % 3], t[(r + 2) % 3]);
              const Tensor<2, 3> &axes = frames[lane].axes;
              for (unsigned int d = 0; d < 3; ++d)
                inverse_jacobians[i][d][r] =
                  dual[0] * axes[0][d] + dual[1] * axes[1][d] + dual[2] * axes[2][d];
            }
        }
  }

  void
  Batch::gradients(Block coefficients, std::vector<Direction> &result)
  {
    invert_jacobians();
    // Without its constant part a function loses no digits to cancellation on a tiny cell.
    for (std::size_t i = coefficients.size(); i-- > 0;)
      coefficients[i] -= coefficients[i % n_lanes()];
    for (unsigned int d = 0; d < geometry.dimension; ++d)
      rule().element.differentiate(d, coefficients, element_derivatives[d]);

    result.resize(size());
    for (std::size_t i = 0; i < size(); ++i)
      {
        Direction derivatives;
        for (unsigned int d = 0; d < geometry.dimension; ++d)
          derivatives[d] = element_derivatives[d][i];
        result[i] = gradient(i, derivatives);
      }
  }
} // namespace quasi::internal
