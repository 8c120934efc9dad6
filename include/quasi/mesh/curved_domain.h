#pragma once

#include <quasi/mesh/mesh_data.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>

#include <memory>
#include <optional>

namespace quasi::meshes
{
  /// An edge of a mesh, or a face of a mesh in 3D, as a polynomial through some nodes.
  struct CurvedPart
  {
    /// Two for an edge, three for a triangle, or four in deal.II's order for a quadrilateral.
    Element::Vertices vertices;
    unsigned int degree = 2;

    /**
     * The images of the equidistant points inside the part. The coordinate from the first vertex
     * to the second runs fastest. A face without nodes of its own follows its edges.
     */
    std::vector<dealii::Point<3>> nodes;
  };

  /**
   * A curved domain as the image of a mesh with straight cells under a map
   *
   *     Phi(x) = x + sum over the curved edges and faces S of b_S(x) d_S(x).
   *
   * Here d_S is the deviation of S from its straight form, and b_S blends d_S into the cells at S.
   * Phi keeps the vertices, and is a polynomial on each cell. So refine, subdivide and grade the
   * straight mesh, such that each new cell lies in one old cell. Then the mappings() of degree k
   * give isoparametric elements with the full order k.
   *
   * @code
   * const auto file = quasi::meshes::read_mesh("disc.geo", quasi::meshes::Curves::keep);
   * const quasi::meshes::CurvedDomain domain(file.mesh, file.curves);
   * quasi::meshes::subdivide(file.mesh, 8).create_triangulation(triangulation);
   * dof_handler.distribute_dofs(FE_SimplexP<2>(2));
   * const hp::MappingCollection<2> mappings = domain.mappings(dof_handler, 2);
   * @endcode
   *
   * After W. J. Gordon and C. A. Hall, "Transfinite element methods: blending-function
   * interpolation over arbitrary curved element domains", Numer. Math. 21 (1973).
   */
  class CurvedDomain
  {
  public:
    /// Throws ExcInvalidInput for pyramids, and if the @p parts fold a cell over.
    CurvedDomain(const MeshData &mesh, const std::vector<CurvedPart> &parts);

    /**
     * Applies Phi to some @p points of one straight cell, which holds the point @p inside. A plane
     * domain leaves z as it is, so it also serves its extrusion.
     */
    void
    bend(const dealii::Point<3> &inside, std::vector<dealii::Point<3>> &points) const;

    /// The point that Phi takes to @p point. Outside the domain it is @p point itself.
    dealii::Point<3>
    preimage(const dealii::Point<3> &point) const;

    /**
     * A vertex at which Phi shrinks volumes more than fifty-fold, if there is one. That happens
     * where two sides of one cell follow the same smooth boundary.
     */
    std::optional<dealii::Point<3>>
    flat_corner() const;

    /// The derivative of the image of a straight edge, at its start.
    dealii::Tensor<1, 3>
    tangent(const dealii::Point<3> &from, const dealii::Point<3> &to) const;

    /// For each element of a DoFHandler, the mapping that interpolates Phi with some @p degree.
    template <int dim>
    dealii::hp::MappingCollection<dim>
    mappings(const dealii::DoFHandler<dim> &dof_handler, unsigned int degree) const;

  private:
    class Implementation;
    std::shared_ptr<const Implementation> implementation;
  };
} // namespace quasi::meshes
