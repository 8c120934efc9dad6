#include "core/integration/batch.h"

#include "core/kernels/pointwise.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    kernels::Inputs
    inputs_of(const Components &blocks)
    {
      return {{blocks[0].data(), blocks[1].data(), blocks[2].data()}};
    }

    std::array<kernels::Inputs, 3>
    inputs_of(const std::array<Components, 3> &rows)
    {
      return {{inputs_of(rows[0]), inputs_of(rows[1]), inputs_of(rows[2])}};
    }

    Direction
    vector_at(const Components &blocks, const unsigned int dimension, const std::size_t i)
    {
      return Coordinates(blocks[0][i], dimension > 1 ? blocks[1][i] : 0.,
                         dimension > 2 ? blocks[2][i] : 0.);
    }

    void
    set_vector(Components &blocks,
               const unsigned int dimension,
               const std::size_t i,
               const Direction &vector)
    {
      for (unsigned int d = 0; d < dimension; ++d)
        blocks[d][i] = vector[d];
    }

    template <int dim>
    double *
    coordinates_of(std::vector<Point<dim>> &points, const std::size_t size)
    {
      static_assert(sizeof(Point<dim>) == dim * sizeof(double));
      points.resize(size);
      return &points[0][0];
    }
  } // namespace

  kernels::Outputs
  outputs_of(Components &blocks, const unsigned int dimension, const std::size_t size)
  {
    for (unsigned int d = 0; d < dimension; ++d)
      blocks[d].resize(size);
    return {{blocks[0].data(), blocks[1].data(), blocks[2].data()}};
  }

  Batch::Batch(const Geometry &geometry)
    : geometry(geometry)
  {
  }

  template <int dim>
  void
  Batch::gather_nodes(const RegionMap &region)
  {
    // Interpolating the differences from the first node keeps constant coordinates exact.
    const std::size_t width = n_lanes() * dim;
    const std::size_t n_nodes = region.map.size();
    origins.resize(width);
    relative_nodes.resize(n_nodes * width);
    const auto gather = [&](const auto size, const auto node_at) {
      const unsigned int *cell = cells.data();
      double *first = origins.data();
      for (double *own = relative_nodes.data(), *end = own + width; own != end;
           own += dim, first += dim)
        {
          const unsigned int *indices = geometry.cell_points[*cell++].data();
          const Coordinates origin = node_at(indices, 0);
          for (unsigned int d = 0; d < dim; ++d)
            first[d] = origin[d];
          for (std::size_t i = 1; i < size; ++i)
            {
              const Coordinates node = node_at(indices, i);
              for (unsigned int d = 0; d < dim; ++d)
                own[i * width + d] = node[d] - origin[d];
            }
        }
    };
    std::fill_n(relative_nodes.begin(), width, 0.);
    const unsigned int *nodes = region.as_cell_nodes();
    const auto cell_node = [nodes, points = geometry.points.data()](const unsigned int *indices,
                                                                    const std::size_t i) {
      return points[indices[nodes[i]]];
    };
    if (nodes == nullptr)
      gather(n_nodes, [&](const unsigned int *indices, const std::size_t i) {
        return region.node(geometry, indices, i);
      });
    else if (n_nodes == 1U << dim)
      gather(std::integral_constant<std::size_t, 1U << dim>(), cell_node);
    else if (n_nodes == 1U << (dim - 1))
      gather(std::integral_constant<std::size_t, 1U << (dim - 1)>(), cell_node);
    else
      gather(n_nodes, cell_node);
  }

  void
  Batch::set_cells(const RegionMap &region,
                   const ArrayView<const unsigned int> all_cells,
                   const ArrayView<const unsigned int> chosen)
  {
    positions.assign(chosen.begin(), chosen.end());
    cells.resize(positions.size());
    for (std::size_t lane = 0; lane < n_lanes(); ++lane)
      cells[lane] = all_cells[positions[lane]];
    has_metric_nodes = false;
    frames.clear();
    geometry.dimension == 3 ? gather_nodes<3>(region) :
    geometry.dimension == 2 ? gather_nodes<2>(region) :
                              gather_nodes<1>(region);
  }

  void
  Batch::set_rule(const TabulatedRule &rule)
  {
    current_rule = &rule;
    shared.source = nullptr;
    auto &[on_line, in_plane, in_space] = physical_points;
    rule.place(relative_nodes, origins.data(),
               geometry.dimension == 3 ? coordinates_of(in_space, size()) :
               geometry.dimension == 2 ? coordinates_of(in_plane, size()) :
                                         coordinates_of(on_line, size()));
  }

  void
  Batch::compute_metric()
  {
    const unsigned int dim = geometry.dimension;
    if (const std::size_t n = relative_nodes.size() / dim; !std::exchange(has_metric_nodes, true))
      kernels::deinterleave(dim, n, relative_nodes.data(), outputs_of(metric_nodes, dim, n));
    if (!differentiate_map(metric_nodes) && frames.empty() && geometry.codimension == 0)
      {
        rotate_nodes();
        differentiate_map(metric_nodes);
      }
  }

  void
  Batch::compute_metric(const Components &nodes)
  {
    differentiate_map(nodes);
  }

  std::optional<kernels::Multilinear>
  Batch::straight_map() const
  {
    return geometry.dimension > 1 && rule().rule.shape.get_dimension() == geometry.dimension ?
             rule().multilinear() :
             std::nullopt;
  }

  bool
  Batch::differentiate_map(const Components &nodes)
  {
    const unsigned int dim = geometry.dimension;
    has_inverse_jacobian = false;
    JxW_values.resize(size());
    if (const std::optional<kernels::Multilinear> map = straight_map())
      return kernels::measures(*map, dim, n_lanes(), inputs_of(nodes), JxW_values.data());

    const unsigned int region_dim = rule().region.map.shape.get_dimension();
    for (unsigned int r = 0; r < region_dim; ++r)
      for (unsigned int d = 0; d < dim; ++d)
        rule().map.differentiate(r, nodes[d], jacobian[r][d]);
    determinants.resize(size());
    bool accurate = region_dim < 2;
    if (region_dim == dim)
      accurate = kernels::determinants(dim, size(), inputs_of(jacobian), determinants.data()) == 0;
    else
      for (std::size_t i = 0; i < size(); ++i)
        {
          const auto tangent = [&](const unsigned int r) { return vector_at(jacobian[r], dim, i); };
          determinants[i] = region_dim == 0 ? 1. :
                            region_dim == 1 ? tangent(0).norm() :
                                              cross_product_3d(tangent(0), tangent(1)).norm();
        }

    if (weights.size() != size() || weighted_rule != rule().weights)
      {
        weighted_rule = rule().weights;
        weights.clear();
        for (const double weight : weighted_rule)
          weights.insert(weights.end(), n_lanes(), weight);
      }
    kernels::absolute_product(size(), determinants.data(), weights.data(), JxW_values.data());
    return accurate;
  }

  void
  Batch::rotate_nodes()
  {
    const unsigned int dim = geometry.dimension;
    for (const unsigned int cell : cells)
      frames.emplace_back(geometry, cell);
    for (std::size_t i = 0; i < metric_nodes[0].size(); ++i)
      set_vector(metric_nodes, dim, i,
                 frames[i % n_lanes()].axes * vector_at(metric_nodes, dim, i));
  }

  std::array<Direction, 3>
  Batch::jacobian_at(const std::size_t i) const
  {
    std::array<Direction, 3> result;
    for (unsigned int r = 0; r < rule().region.map.shape.get_dimension(); ++r)
      result[r] = vector_at(jacobian[r], geometry.dimension, i);
    return result;
  }

  Coordinates
  Batch::point(const std::size_t i) const
  {
    return geometry.dimension == 3 ? points<3>()[i] :
           geometry.dimension == 2 ? pad(points<2>()[i]) :
                                     pad(points<1>()[i]);
  }

  std::vector<Coordinates>
  Batch::reference_points() const
  {
    std::vector<Coordinates> result = rule().points;
    std::transform(result.begin(), result.end(), result.begin(), rule().region.region);
    return result;
  }

  Direction
  Batch::normal(const std::size_t i) const
  {
    const std::array<Direction, 3> t = jacobian_at(i);
    Direction result = geometry.dimension == 3 ? cross_product_3d(t[0], t[1]) :
                       geometry.dimension == 2 ? Coordinates(-t[0][1], t[0][0], 0.) :
                                                 Coordinates(1., 0., 0.);
    const std::size_t lane = i % n_lanes();
    result = (frames.empty() ? result : result * frames[lane].axes) / result.norm();
    return result * (point(i) - geometry.centre(cells[lane])) > 0. ? result : -result;
  }

  const std::array<Components, 3> &
  Batch::coordinate_gradients()
  {
    if (std::exchange(has_inverse_jacobian, true))
      return inverse_jacobian;
    const unsigned int dim = geometry.dimension;
    std::array<kernels::Outputs, 3> targets = {};
    for (unsigned int r = 0; r < dim; ++r)
      targets[r] = outputs_of(inverse_jacobian[r], dim, size());
    if (const std::optional<kernels::Multilinear> map = straight_map())
      kernels::dual_vectors(*map, dim, n_lanes(), inputs_of(metric_nodes), targets);
    else
      kernels::dual_vectors(dim, size(), inputs_of(jacobian), determinants.data(), targets);
    for (std::size_t lane = 0; lane < frames.size(); ++lane)
      for (std::size_t i = lane; i < size(); i += n_lanes())
        for (unsigned int r = 0; r < dim; ++r)
          set_vector(inverse_jacobian[r], dim, i,
                     vector_at(inverse_jacobian[r], dim, i) * frames[lane].axes);
    return inverse_jacobian;
  }

  std::vector<Tensor<2, 3>>
  Batch::jacobians() const
  {
    const unsigned int dim = geometry.dimension;
    std::vector<Tensor<2, 3>> result(size());
    Block columns;
    for (unsigned int r = 0; r < 3; ++r)
      {
        if (r < dim)
          rule().map.differentiate(r, relative_nodes, columns);
        for (std::size_t i = 0; i < size(); ++i)
          if (r < dim)
            std::copy_n(&columns[i * dim], dim, &result[i][r][0]);
          else
            result[i][r][r] = 1.;
      }
    return result;
  }

  void
  Batch::gradients(const Tabulation &table, Block &coefficients, Components &result)
  {
    // Without its constant part a function loses no digits to cancellation on a tiny cell.
    for (std::size_t row = coefficients.size() - n_lanes(); row > 0; row -= n_lanes())
      kernels::add_multiple(n_lanes(), -1., coefficients.data(), &coefficients[row]);
    std::fill_n(coefficients.begin(), n_lanes(), 0.);

    const unsigned int dim = geometry.dimension;
    for (unsigned int r = 0; r < dim; ++r)
      table.differentiate(r, coefficients, derivatives[r]);

    const kernels::Outputs out = outputs_of(result, dim, size());
    if (const std::optional<kernels::Multilinear> map = straight_map(); map && frames.empty())
      return kernels::gradients(*map, dim, n_lanes(), inputs_of(metric_nodes),
                                inputs_of(derivatives), out);
    coordinate_gradients();
    for (unsigned int d = 0; d < dim; ++d)
      kernels::sum_of_products(dim, size(),
                               {{inverse_jacobian[0][d].data(), inverse_jacobian[1][d].data(),
                                 inverse_jacobian[2][d].data()}},
                               inputs_of(derivatives), out[d]);
  }
} // namespace quasi::internal
