#pragma once

#include <quasi/mappings.h>

#include "base/layout.h"
#include "mesh/geometry.h"

#include <deal.II/dofs/dof_handler.h>

#include <memory>
#include <set>
#include <vector>

namespace quasi::internal
{
  /// Enough for the filtered operator of degree 64. Beyond it, Lagrange bases are untried.
  constexpr unsigned int max_element_degree = 128;

  /// The limit of a Discretization and of the hp operators, whose work grows fast with the degree.
  unsigned int
  highest_degree_on(Shape shape);

  /// Throws ExcInvalidInput beyond that.
  void
  check_highest_degree(Shape shape, unsigned int degree);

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

  /// What the components of a DoFHandler have in common. Cells go by their active_cell_index().
  struct Domain
  {
    /// Collective. With @p materials, only cells of those are included.
    template <int dim>
    Domain(const Mappings<dim> &mappings,
           const DoFHandler<dim> &dof_handler,
           const std::set<types::material_id> &materials = {});

    /// Only to tell whether data live on the same one.
    const void *triangulation;

    std::shared_ptr<const Geometry> geometry;

    /// Its ghosts are the other degrees of freedom of all owned and ghost cells.
    std::shared_ptr<const Layout> layout;

    std::vector<bool> is_included;
  };

  /**
   * One component of a Lagrange space, copied out of a DoFHandler into flat arrays.
   * Degrees of freedom go by their local index in the Layout.
   *
   * Each rank computes the coefficients that it owns, from its own cells and from ghost cells.
   */
  struct Space
  {
    /// Throws ExcInvalidInput if the element is not supported. It does not communicate.
    template <int dim>
    Space(const Domain &domain, const DoFHandler<dim> &dof_handler, unsigned int component);

    /// Collective. The whole space of a scalar element.
    template <int dim>
    static Space
    scalar(const Mappings<dim> &mappings, const DoFHandler<dim> &dof_handler);

    const Communicator &
    communicator() const
    {
      return layout->communicator;
    }

    /// A bound for the numbers of cells.
    std::size_t
    n_cells() const
    {
      return elements.size();
    }

    bool
    owns(const unsigned int dof) const
    {
      return dof < n_owned;
    }

    /// The degree of freedom at a vertex of a cell, which names that vertex in a continuous space.
    unsigned int
    vertex(const unsigned int cell, const unsigned int v) const
    {
      return cell_dofs[cell][elements[cell]->corner_nodes[v]];
    }

    /// Collective.
    bool
    has_varying_degree() const;

    /// For each owned degree of freedom, the cells that have it, in ascending order.
    Lists<CellNode>
    patches() const;

    std::shared_ptr<const Geometry> geometry;
    std::shared_ptr<const Layout> layout;

    /// With and without the ghosts.
    std::size_t n_dofs;
    std::size_t n_owned;

    /// Null for a cell that is artificial, of another material, or has FE_Nothing.
    std::vector<const LagrangeSpace *> elements;

    /// The degrees of freedom of each cell, in the order of its element's nodes.
    Lists<unsigned int> cell_dofs;

    /// The cells with an element that have an owned degree of freedom, and those that are owned.
    std::vector<unsigned int> cells;
    std::vector<unsigned int> owned_cells;

    /// Of the cells in either list.
    std::vector<BoundaryFace> boundary;

    /// Of the other cells with an element. Only those at a vertex of an owned cell are certain.
    std::vector<BoundaryFace> ghost_boundary;
    /// The name of an element that is discontinuous, if there is one.
    std::string discontinuous_element;
    /// A cell with a coarser neighbour, or `invalid`.
    unsigned int nonconforming_cell = invalid;
  };
} // namespace quasi::internal
