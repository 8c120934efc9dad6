#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace quasi
{
  enum class Continuity
  {
    continuous,
    discontinuous
  };

  /**
   * A Lagrange space with a degree for each cell, on a mesh of straight cells of any kinds. Its
   * members are plain deal.II objects: assemble with hp::FEValues and the #constraints.
   *
   * | Cells | Highest degree |
   * |---|---|
   * | lines | 64 |
   * | quadrilaterals | 16 |
   * | hexahedra, triangles | 8 |
   * | tetrahedra | 4 |
   * | wedges, and mixed meshes in 3D | 2, the same on all cells |
   * | pyramids | 1 |
   *
   * deal.II 9.4 has no P_k above degree 2, and cannot turn the nodes of an edge round in 2D. So
   * there the collection holds an element for each way in which a cell can lie, with nodes that are
   * Gauss-Lobatto points on the edges. Do not set active_fe_index() yourself, and make a new
   * Discretization after refining the mesh. Those elements take no hanging nodes.
   */
  template <int dim>
  struct Discretization
  {
    /// It is asked for the locally owned cells.
    using Degrees = std::function<unsigned int(
      const typename dealii::Triangulation<dim>::active_cell_iterator &)>;

    /// Collective. Throws ExcInvalidInput for a degree that the cells do not take.
    Discretization(const dealii::Triangulation<dim> &triangulation,
                   const Degrees &degrees,
                   Continuity continuity = Continuity::continuous);

    Discretization(const dealii::Triangulation<dim> &triangulation,
                   const unsigned int degree,
                   const Continuity continuity = Continuity::continuous)
      : Discretization(
          triangulation, [degree](const auto & /*cell*/) { return degree; }, continuity)
    {
    }

    /// One for each element.
    dealii::hp::MappingCollection<dim> mappings;
    dealii::DoFHandler<dim> dof_handler;
    /// Closed. They keep the space continuous at hanging nodes and where the degree changes. They
    /// do not make it periodic.
    dealii::AffineConstraints<double> constraints;
  };
} // namespace quasi
