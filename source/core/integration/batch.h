#pragma once

#include "core/geometry/frame.h"
#include "core/integration/tabulated_rule.h"

#include <optional>
#include <tuple>
#include <vector>

namespace quasi::internal
{
  /// One Block for each coordinate up to the dimension.
  using Components = std::array<Block, 3>;

  /// Resizes the first @p dimension blocks to @p size, and returns pointers for a kernel to fill.
  kernels::Outputs
  outputs_of(Components &blocks, unsigned int dimension, std::size_t size);

  /**
   * The counterpart of FEValues for several cells at once: the points of one quadrature rule in
   * each of these cells, and the mapping's data there. As in VectorizedArray, each cell has a lane.
   * Every Block here and every Block of values is indexed by `[point * n_lanes() + lane]`.
   */
  class Batch
  {
  public:
    explicit Batch(const Geometry &geometry);

    /// Gives a lane to each cell `all_cells[chosen[lane]]`.
    void
    set_cells(const RegionMap &region,
              ArrayView<const unsigned int> all_cells,
              ArrayView<const unsigned int> chosen);

    /// Maps the points of @p rule to all cells. The batch keeps a pointer to the rule.
    void
    set_rule(const TabulatedRule &rule);

    /// Makes JxW(), normal() and the gradients available for the present rule.
    void
    compute_metric();

    /// Computes JxW() as if the mappings of the cells had these @p nodes.
    void
    compute_metric(const Components &nodes);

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

    /// The physical points, as deal.II's functions take them.
    template <int dim>
    const std::vector<Point<dim>> &
    points() const
    {
      return std::get<dim - 1>(physical_points);
    }

    Coordinates
    point(std::size_t i) const;

    /// The points in the reference coordinates of the cells.
    std::vector<Coordinates>
    reference_points() const;

    /// The quadrature weights times the Jacobian determinants.
    const Block &
    JxW() const
    {
      return JxW_values;
    }

    /// The outer unit normal, if the region is a face.
    Direction
    normal(std::size_t i) const;

    /// The inverse Jacobian: entry `[r][d]` is the derivative of reference coordinate r with
    /// respect to x_d. Only if the region is the whole cell.
    const std::array<Components, 3> &
    coordinate_gradients();

    /// The transposed Jacobian at each point, as in Geometry::map(). Only if the region is the
    /// whole cell.
    std::vector<Tensor<2, 3>>
    jacobians() const;

    /// The physical gradients of the functions with these @p coefficients in the basis of @p table.
    /// It overwrites the coefficients.
    void
    gradients(const Tabulation &table, Block &coefficients, Components &result);

    const Geometry &geometry;
    /// For each lane, the position of its cell in the list given to set_cells() or Sampler::run().
    std::vector<unsigned int> positions;
    std::vector<unsigned int> cells;

    /// False if the cells have been visited before, with other parts of their composite rule.
    bool is_first_part = true;

    /// Whether the rule is a part of a composite one.
    bool is_composite = false;

    /// Work arrays for the function that visits the batch.
    std::array<Block, 2> scratch;

    /// Data that compute all their components at once keep them here until the next set_rule().
    struct
    {
      const void *source = nullptr;
      std::vector<Block> components;
    } shared;

  private:
    template <int dim>
    void
    gather_nodes(const RegionMap &region);

    /// Computes JxW(). Returns whether cancellation has cost the determinants at most two digits.
    bool
    differentiate_map(const Components &nodes);

    /// The mapping, if it is multilinear and the region is a whole cell in 2D or 3D.
    std::optional<kernels::Multilinear>
    straight_map() const;

    /// Expresses #metric_nodes in the Frame of each cell.
    void
    rotate_nodes();

    std::array<Direction, 3>
    jacobian_at(std::size_t i) const;

    const TabulatedRule *current_rule = nullptr;

    /// The first mapping node of each cell, and all nodes relative to the first. The coordinates of
    /// a node are adjacent in memory.
    Block origins;
    Block relative_nodes;

    std::tuple<std::vector<Point<1>>, std::vector<Point<2>>, std::vector<Point<3>>> physical_points;

    /// The #relative_nodes by coordinate, and along the axes of the #frames if there are any.
    Components metric_nodes;
    bool has_metric_nodes = false;
    std::vector<Frame> frames;

    std::array<Components, 3> jacobian;
    std::array<Components, 3> inverse_jacobian;
    bool has_inverse_jacobian = false;
    Components derivatives;
    Block determinants;
    Block JxW_values;

    /// The quadrature weights of #weighted_rule, repeated for each lane.
    Block weights;
    std::vector<double> weighted_rule;
  };
} // namespace quasi::internal
