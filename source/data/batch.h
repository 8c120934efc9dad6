#pragma once

#include "mesh/frame.h"
#include "reference/tabulation.h"

#include <vector>

namespace quasi::internal
{
  /// A region of all cells of one kind, with the finite element space on it.
  class RegionMap
  {
  public:
    RegionMap(const LagrangeSpace &cell_map,
              const LagrangeSpace &cell_element,
              const Region &region);

    /// The images of the nodes of #map in one cell. A coordinate that is constant stays exact.
    void
    find_nodes(const Geometry &geometry, unsigned int cell, std::vector<Coordinates> &nodes) const;

    Region region;

    /// The spaces of the cell's map and of its element, restricted to the region.
    const LagrangeSpace &map;
    const LagrangeSpace &element;

  private:
    struct Term
    {
      unsigned int cell_node;
      double weight;
    };

    /// For each node of #map, its expansion in the cell's nodes, the heaviest term first.
    Lists<Term> expansions;
  };

  /// A quadrature rule on a RegionMap, with both of its spaces tabulated.
  struct TabulatedRule
  {
    TabulatedRule(const RegionMap &region, ProductRule rule, bool resolved = true);

    const RegionMap &region;
    ProductRule rule;
    std::vector<double> weights;
    Tabulation map;
    Tabulation element;

    /// See RulePart.
    bool resolved;
  };

  /**
   * The points of one rule in several cells, the lanes. Every Block here and every Block of values
   * is indexed by [point * n_lanes() + lane].
   */
  class Batch
  {
  public:
    explicit Batch(const Geometry &geometry);

    /// Starts again without lanes.
    void
    clear();

    /// Adds a lane for a cell with these RegionMap nodes. @p site is the caller's own number.
    void
    add(std::size_t site, unsigned int cell, const std::vector<Coordinates> &nodes);

    /// Places the points of @p rule, which must outlive their use, in all lanes.
    void
    set_rule(const TabulatedRule &rule);

    /// Makes measure(), frame(), normal() and gradients() available for the present rule.
    void
    compute_metric();

    const TabulatedRule &
    rule() const
    {
      return *current_rule;
    }

    std::size_t
    n_lanes() const
    {
      return cells.size();
    }

    std::size_t
    n_points() const
    {
      return current_rule->weights.size();
    }

    std::size_t
    size() const
    {
      return n_points() * n_lanes();
    }

    Coordinates
    point(std::size_t i) const;

    /// The quadrature weights times the Jacobian determinants.
    const Block &
    measure() const
    {
      return measures;
    }

    /// The points in the box coordinates of their cells' frames. Needs compute_metric().
    std::vector<Direction>
    box_points() const;

    /// The outer unit normal, if the region is a face.
    Direction
    normal(std::size_t i) const;

    /// The physical gradient at point @p i of a function with these reference derivatives.
    Direction
    gradient(const std::size_t i, const Direction &derivatives) const
    {
      return inverse_jacobians[i] * derivatives;
    }

    /// The physical gradients of finite element functions, if the region is the whole cell.
    void
    gradients(Block coefficients, std::vector<Direction> &result);

    /// Makes gradient() available. Needs compute_metric().
    void
    invert_jacobians();

    const Geometry &geometry;
    std::vector<std::size_t> sites;
    std::vector<unsigned int> cells;

    /// The physical points, with `geometry.dimension` components each.
    Block coordinates;

    /// Space for the visitor of a batch.
    std::array<Block, 3> scratch;

  private:
    /// The derivatives of the map at point @p i, in the frame of its cell.
    std::array<Direction, 3>
    tangents(std::size_t i) const;

    const TabulatedRule *current_rule = nullptr;

    /// The nodes of one lane after those of the other.
    std::vector<Coordinates> lane_nodes;

    std::vector<Frame> frames;
    Block relative_nodes;
    Block rotated_nodes;
    std::array<Block, 3> map_derivatives;
    std::array<Block, 3> element_derivatives;
    Block measures;
    std::vector<Tensor<2, 3>> inverse_jacobians;
  };
} // namespace quasi::internal
