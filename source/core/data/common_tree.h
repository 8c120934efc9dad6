#pragma once

#include "core/geometry/geometry.h"

#include <deal.II/grid/tria.h>

// Two meshes that were refined from one coarse mesh, in the reference coordinates of the coarse
// cells.
namespace quasi::internal
{
  /// Whether two triangulations have the same coarse cells and manifolds.
  template <int dim>
  bool
  have_same_roots(const Triangulation<dim> &a, const Triangulation<dim> &b);

  /**
   * Whether all vertices that this rank sees lie where refinement put them. If that holds for two
   * meshes that have_same_roots(), equal reference coordinates in a coarse cell mean the same point
   * in both, up to the error with which each mesh follows the manifolds.
   */
  template <int dim>
  bool
  follows_manifolds(const Triangulation<dim> &triangulation);

  /**
   * Whether each of the @p cells is, up to rounding, its part of the straight coarse cell that the
   * @p tree names. If that holds for two meshes that have_same_roots(), equal reference coordinates
   * in a coarse cell are the same point.
   */
  template <int dim>
  bool
  is_straight_refinement(const Triangulation<dim> &triangulation,
                         const Geometry &cells,
                         const Geometry &tree);

  /// Whether the mappings behind two geometries follow the manifolds in the same way.
  bool
  are_mapped_alike(const Geometry &a, const Geometry &b);

  /**
   * A Geometry in which each active cell is its part of the reference cell of its coarse ancestor.
   * The reference cells of the coarse cells are placed apart along the x-axis. All coordinates are
   * dyadic, so nested cells fit exactly.
   */
  template <int dim>
  Geometry
  tree_geometry(const Triangulation<dim> &triangulation);
} // namespace quasi::internal
