#pragma once

#include <quasi/mappings.h>

#include "mesh/geometry.h"

#include <deal.II/dofs/dof_handler.h>

#include <memory>
#include <vector>

namespace quasi::internal
{
  struct BoundaryFace
  {
    unsigned int cell;
    unsigned int face;
    types::boundary_id id;
  };

  /// A node of a cell's element.
  struct CellNode
  {
    unsigned int cell;
    unsigned int node;
  };

  /**
   * A scalar, continuous Lagrange space on a mesh, copied out of a DoFHandler into flat arrays.
   * Cells are numbered by their active_cell_index().
   */
  struct Space
  {
    /// Throws ExcInvalidInput if the element or the mapping is not supported.
    template <int dim>
    Space(const Mappings<dim> &mappings, const DoFHandler<dim> &dof_handler);

    std::size_t
    n_cells() const
    {
      return elements.size();
    }

    /// For each degree of freedom, the cells that have it, in ascending order.
    Lists<CellNode>
    patches() const;

    /// The cells, sorted into groups that have the same element and the same kind of map.
    std::vector<std::vector<unsigned int>>
    uniform_groups() const;

    std::shared_ptr<const Geometry> geometry;

    std::size_t n_dofs;

    std::vector<const LagrangeSpace *> elements;

    /// The degrees of freedom of each cell, in the order of its element's nodes.
    Lists<unsigned int> cell_dofs;

    std::vector<BoundaryFace> boundary;

    /// A cell with a coarser or finer neighbour, or `invalid`.
    unsigned int nonconforming_cell = invalid;
  };
} // namespace quasi::internal
