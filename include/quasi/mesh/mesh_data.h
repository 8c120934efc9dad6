#pragma once

#include <quasi/cell_kind.h>
#include <quasi/exceptions.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria.h>

#include <boost/container/static_vector.hpp>

#include <map>
#include <set>
#include <string>
#include <vector>

/// Domains, grading and mesh files. Everything here throws ExcInvalidInput for a wrong argument.
namespace quasi::meshes
{
  /// A cell or a boundary face, with its vertices in deal.II's order.
  struct Element
  {
    using Vertices = boost::container::static_vector<unsigned int, 8>;

    AnyReferenceCell shape;
    Vertices vertices;

    /// The material id of a cell, or the boundary id of a face.
    unsigned int id = 0;

    /// The Part to which a cell belongs.
    unsigned int owner = 0;
  };

  /**
   * Selects slab number #index of a mesh that is cut into #count slabs, one for each MPI rank. A
   * function that takes a Part makes only the cells of that slab and one more row of cells on
   * either side, so no rank holds the whole mesh.
   *
   * @code
   * const auto mesh = quasi::meshes::l_shape(512, {this_rank, n_ranks});
   * mesh.create_triangulation(fully_distributed_triangulation);
   * @endcode
   */
  struct Part
  {
    /// The slab that owns @p row, in a mesh with @p n_rows rows of cells.
    unsigned int
    owner_of(const unsigned int row, const unsigned int n_rows) const
    {
      return std::uint64_t(row) * count / n_rows;
    }

    /// The first row to make, and the one after the last.
    std::pair<unsigned int, unsigned int>
    rows(unsigned int n_rows) const;

    unsigned int index = 0;
    unsigned int count = 1;
  };

  /**
   * A conforming mesh with straight cells, as plain lists of vertices, cells and boundary faces.
   * Unlike a dealii::Triangulation, it can be extruded, cut and refined whatever its cells are.
   *
   * @code
   * auto mesh = quasi::meshes::extrude(quasi::meshes::l_shape(4), 4);
   * mesh = quasi::meshes::cut_into_simplices(mesh);
   * Triangulation<3> triangulation;
   * mesh.create_triangulation(triangulation);
   * @endcode
   */
  struct MeshData
  {
    /// The ids that a name or a number stands for. Case does not matter.
    std::set<dealii::types::boundary_id>
    boundary_ids(const std::string &name) const;

    /**
     * Fills an empty triangulation of the same dimension. Wedges come first in it, because deal.II
     * 9.4 misnumbers the faces of quadratic wedges that it first meets from a hexahedron.
     */
    template <int dim>
    void
    create_triangulation(dealii::Triangulation<dim> &triangulation) const;

    /**
     * Collective. Fills a fully distributed triangulation with the cells that each rank owns and
     * the cells that touch those. Each rank must have made its Part, or hold the whole mesh after
     * partition(). Throws if two ranks have the same cell at different places; see grade_part().
     */
    template <int dim>
    void
    create_triangulation(
      dealii::parallel::fullydistributed::Triangulation<dim> &triangulation) const;

    unsigned int dimension = 0;

    /// The coordinates beyond #dimension are zero.
    std::vector<dealii::Point<3>> vertices;

    std::vector<Element> cells;

    /// All faces on the boundary.
    std::vector<Element> boundary;

    std::map<std::string, std::set<dealii::types::boundary_id>> boundary_names;

    /// For a mesh from refine_part() or subdivide_part(), a number for each cell on which all ranks
    /// agree. If it is empty, the cells are a run of those of the whole mesh.
    std::vector<std::uint64_t> cell_numbers = {};
  };
} // namespace quasi::meshes
