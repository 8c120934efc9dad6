#pragma once

#include "core/kernels/pointwise.h"

/// The maps of straight cells, evaluated in registers. Arrays go by [node or point][lane].
namespace quasi::internal::kernels
{
  /// A multilinear function of up to three variables, and the points at which it is wanted.
  struct Multilinear
  {
    static constexpr unsigned int absent = ~0U;

    /// The node at each corner of the unit cube. Where it is `absent`, so is that monomial.
    std::array<unsigned int, 8> corner_nodes;
    /// Three coordinates for each point. In a run of points only the first one varies.
    const double *points;
    const double *weights;
    std::size_t n_points;
    std::size_t run_length;
  };

  constexpr std::size_t inverted_lanes = 8;

  /**
   * Newton's method for one point and one quadrilateral or hexahedron in each of `inverted_lanes`
   * lanes. `data[vertex][3][lane]` holds the vertices relative to the first, and in place of the
   * first the point. The point is replaced by its reference coordinates, of which the first is NaN
   * if the method fails.
   */
  void
  invert_maps(unsigned int dimension, double *data);

  /// The values for the given ones at the @p nodes, plus `offsets[lane]` unless that is null.
  void
  evaluate(const Multilinear &function,
           std::size_t n_lanes,
           const double *nodes,
           const double *offsets,
           double *values);

  /**
   * The weights times the absolute Jacobian determinants of the map with these nodes, in 2D or 3D.
   * Returns whether the determinants have lost at most two digits to cancellation.
   */
  bool
  measures(const Multilinear &map,
           unsigned int dimension,
           std::size_t n_lanes,
           const Inputs &nodes,
           double *out);

  /// The gradient of each reference coordinate for the same map.
  void
  dual_vectors(const Multilinear &map,
               unsigned int dimension,
               std::size_t n_lanes,
               const Inputs &nodes,
               const std::array<Outputs, 3> &inverse_jacobian);

  /// The physical gradient of a function that has these @p derivatives on the reference cell.
  void
  gradients(const Multilinear &map,
            unsigned int dimension,
            std::size_t n_lanes,
            const Inputs &nodes,
            const Inputs &derivatives,
            const Outputs &out);
} // namespace quasi::internal::kernels
