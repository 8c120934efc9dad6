#pragma once

#include <quasi/internal/limits.h>
#include <quasi/mappings.h>

#include "core/dofs/cell_shapes.h"
#include "core/geometry/geometry.h"
#include "core/linear_algebra/partitioner.h"

#include <deal.II/dofs/dof_handler.h>

#include <memory>
#include <set>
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

  /// Collective. The partitioner of the locally relevant DoFs: the owned ones and, as ghosts, all
  /// others on owned and ghost cells.
  template <int dim, int spacedim>
  std::shared_ptr<const Partitioner>
  relevant_partitioner(const DoFHandler<dim, spacedim> &dof_handler);

  /// What all components of a DoFHandler have in common. Cells are numbered by active_cell_index().
  struct SharedDoFData
  {
    /// Collective. Unless @p materials is empty, only cells of those materials are included.
    template <int dim, int spacedim>
    SharedDoFData(const Mappings<dim, spacedim> &mappings,
                  const DoFHandler<dim, spacedim> &dof_handler,
                  const std::set<types::material_id> &materials = {});

    /// The address of the Triangulation. It serves only to tell whether data live on the same one.
    const void *triangulation;

    std::shared_ptr<const Geometry> geometry;

    /// The relevant_partitioner().
    std::shared_ptr<const Partitioner> partitioner;

    CellElements cells;

    /// For each cell that is not artificial, the local indices of all its degrees of freedom.
    CompressedRows<unsigned int> cell_indices;

    /// The boundary faces of those cells, in the order of the cells.
    std::vector<BoundaryFace> boundary;

    std::vector<bool> is_included;

    /// For each element of the collection, whether an included cell on some rank has it.
    std::vector<bool> is_used;
  };

  /**
   * The DoFs of one component of a finite element space, copied out of a DoFHandler into flat
   * arrays that do not depend on the dimension. DoFs are numbered by their local index in the
   * Partitioner, so the owned ones come first. Cells are numbered by active_cell_index().
   *
   * Each rank computes the coefficients that it owns, from its own cells and from ghost cells.
   *
   * For an element that is no Lagrange element, #shapes is set. Then #elements holds the
   * ShapeFunctions::space of each cell, and its nodes are no degrees of freedom.
   */
  struct ComponentDoFs
  {
    /// Throws ExcInvalidInput if the element is not supported. It does not communicate.
    template <int dim, int spacedim>
    ComponentDoFs(const SharedDoFData &domain,
                  const DoFHandler<dim, spacedim> &dof_handler,
                  unsigned int component);

    /// Collective. The DoFs of a DoFHandler with a scalar Lagrange element, on all materials.
    template <int dim, int spacedim>
    static ComponentDoFs
    scalar(const Mappings<dim, spacedim> &mappings, const DoFHandler<dim, spacedim> &dof_handler);

    const Communicator &
    communicator() const
    {
      return partitioner->communicator;
    }

    /// Throws ExcInvalidInput unless the element is a Lagrange element.
    void
    require_nodes() const;

    /// The number of active cells, including those without an element.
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

    /// The support point of a node, in physical coordinates.
    Coordinates
    position(const CellNode &place) const
    {
      return geometry->first_point(place.cell) +
             geometry->position(place.cell, elements[place.cell]->nodes[place.node]);
    }

    /// Whether Seams::join() has identified a node of the cell with one beyond a periodic face.
    bool
    touches_seam(const unsigned int cell) const
    {
      return seam_nodes.size() > 0 && seam_nodes[cell].size() > 0;
    }

    /// The translation that moves a cell into the patch of one of its nodes. It is zero except at a
    /// periodic face, where it brings the cells of both sides together.
    Direction
    shift(const CellNode &place) const
    {
      return touches_seam(place.cell) ? seam_nodes[place.cell][place.node].shift : Direction();
    }

    /// The sweep_order() of shift(), to be added to that of a point of the cell.
    double
    shift_order(const CellNode &place) const
    {
      return touches_seam(place.cell) ? sweep_order(shift(place)) : 0.;
    }

    /// The DoF at vertex @p v of a cell, which identifies that vertex in a continuous space. The
    /// two sides of a periodic face have different DoFs here.
    unsigned int
    vertex(const unsigned int cell, const unsigned int v) const
    {
      return touches_seam(cell) ? seam_nodes[cell][elements[cell]->corner_nodes[v]].own_dof :
                                  joined_vertex(cell, v);
    }

    /// Like vertex(), but with the same DoF on both sides of a periodic face.
    unsigned int
    joined_vertex(const unsigned int cell, const unsigned int v) const
    {
      return cell_dofs[cell][elements[cell]->corner_nodes[v]];
    }

    /// Collective. Whether the degree of the element differs between cells.
    bool
    has_varying_degree() const;

    /// For each owned degree of freedom, the cells that have it, in ascending order.
    CompressedRows<CellNode>
    patches() const;

    std::shared_ptr<const Geometry> geometry;
    std::shared_ptr<const Partitioner> partitioner;

    /// The numbers of DoFs with and without the ghosts.
    std::size_t n_dofs;
    std::size_t n_owned;

    /// The element of each cell. Null for a cell that is artificial, is of a material that is left
    /// out, or has FE_Nothing.
    std::vector<const ReferenceElement *> elements;

    /// Null for a Lagrange element.
    std::shared_ptr<const CellShapes> shapes;

    /// The degrees of freedom of each cell, in the order of its nodes or of its #shapes.
    CompressedRows<unsigned int> cell_dofs;

    /// Among the cells with an element: those that have an owned DoF, and those that are locally
    /// owned.
    std::vector<unsigned int> cells;
    std::vector<unsigned int> owned_cells;

    /// The boundary faces of #cells and #owned_cells.
    std::vector<BoundaryFace> boundary;

    /// The boundary faces of all other cells with an element. Only those that touch a vertex of an
    /// owned cell are certain to be right.
    std::vector<BoundaryFace> ghost_boundary;
    /// The name of an element that is discontinuous, if there is one.
    std::string discontinuous_element;
    /// Whether some element has DoFs on its faces.
    bool shares_dofs = false;
    /// The name of the element that has made #shapes necessary.
    std::string element_without_nodes;

    /// For a discontinuous element, the vertices of each cell, as the Triangulation numbers them.
    CompressedRows<unsigned int> cell_vertices;

    /// An owned cell with a hanging node on one of its faces, or `invalid`.
    unsigned int nonconforming_cell = invalid;

    struct SeamNode
    {
      /// The DoF that the DoFHandler gives the node. #cell_dofs instead has the DoF that represents
      /// the node's periodic class.
      unsigned int own_dof;
      Direction shift;

      /// Whether the node is constrained without being in a periodic class, as by Dirichlet data.
      bool is_fixed;
    };

    /// For each cell that touches a periodic face, an entry for each node. There are no rows if no
    /// cell does.
    CompressedRows<SeamNode> seam_nodes;

    /// Whether a period is so short that the patch of a vertex wraps around and meets itself.
    bool has_wrapping_patches = false;

  private:
    /// Fills the lists of cells, DoFs and faces. For each element of the collection, @p spaces has
    /// its ReferenceElement, and @p own_dofs the numbers of the component's DoFs on a cell.
    void
    copy_cells(const SharedDoFData &domain,
               const std::vector<const ReferenceElement *> &spaces,
               const std::vector<std::vector<unsigned int>> &own_dofs);
  };
} // namespace quasi::internal
