#pragma once

#include <quasi/mesh/mesh_data.h>

namespace quasi::meshes
{
  /**
   * A box of hypercubes, @p n along each side. Its boundaries, with ids from 0, are `left` and
   * `right`, then `bottom` and `top` in 2D, or `front`, `back`, `bottom` and `top` in 3D. In 3D
   * `ends` names the last two and `sides` the others; below, `sides` names all.
   */
  MeshData
  box(unsigned int dimension,
      unsigned int n,
      const dealii::Point<3> &origin = {},
      const dealii::Point<3> &extent = {1., 1., 1.},
      const Part &part = {});

  /**
   * (-1,1)^2 without the fourth quadrant, in squares of side 1/n. Its boundaries, with ids from 0,
   * are `first-leg` at theta = 0, `second-leg` and `outer`. `reentrant` names both legs, and
   * `sides` everything.
   */
  MeshData
  l_shape(unsigned int n, const Part &part = {});

  /// (-1,1)^2 cut along the positive x-axis, with the boundaries of l_shape().
  MeshData
  slit(unsigned int n, const Part &part = {});

  /**
   * The sector 0 < theta < @p angle of the unit disc in @p n rings of triangles, with the
   * boundaries of l_shape(). The arc is a polygon.
   */
  MeshData
  sector(double angle, unsigned int n, const Part &part = {});

  /// (-1,1)^3 without the octant x, y, z > 0, with the boundaries `reentrant` (0) and `outer` (1).
  MeshData
  fichera(unsigned int n, const Part &part = {});
} // namespace quasi::meshes
