#pragma once

#include <quasi/mesh/mesh_data.h>

namespace quasi::meshes
{
  /**
   * A plane mesh times an interval of z, in equal layers: hexahedra over quadrilaterals, wedges
   * over triangles. The boundaries keep their ids and names. The ends get the next two ids. The
   * names `bottom`, `top`, `ends` and `sides` are added unless they are taken.
   */
  MeshData
  extrude(const MeshData &plane,
          unsigned int n_layers,
          double bottom = 0.,
          double top = 1.,
          const Part &part = {});

  /**
   * Cuts every cell into simplices, without new vertices. Each diagonal starts at the vertex with
   * the lowest number, which on a box is the lower left one. A layered mesh stays layered.
   */
  MeshData
  cut_into_simplices(const MeshData &mesh);

  /// Cuts each hexahedron of box() or fichera() into two wedges that stand along z.
  MeshData
  cut_into_wedges(const MeshData &mesh);

  /// Cuts each triangle of a plane mesh into three quadrilaterals.
  MeshData
  cut_into_quadrilaterals(const MeshData &triangles);

  /**
   * Divides a whole mesh into @p n_parts by recursive bisection. Sets Element::owner, and sorts the
   * cells by their owners.
   */
  void
  partition(MeshData &mesh, unsigned int n_parts);

  /**
   * Refines a mesh uniformly by halving every edge. A mesh of tetrahedra that is layered along
   * @p axis stays layered.
   */
  MeshData
  refine(const MeshData &mesh, const dealii::Tensor<1, 3> &axis = dealii::Point<3>(0., 0., 1.));

  /**
   * One rank's @p part of a whole @p mesh after @p n_refinements calls of refine(), for a fully
   * distributed triangulation: the cells of that part, and those that touch them. The mesh is
   * partitioned as soon as it has 64 cells for each part, so no rank makes the whole refined mesh.
   * The vertices of the result may be moved, as by grade_part(), but its cells must stay as they
   * are.
   */
  MeshData
  refine_part(MeshData mesh,
              unsigned int n_refinements,
              const Part &part,
              const dealii::Tensor<1, 3> &axis = dealii::Point<3>(0., 0., 1.));
} // namespace quasi::meshes
