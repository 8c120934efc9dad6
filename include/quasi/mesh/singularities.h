#pragma once

#include <quasi/mesh/curved_domain.h>
#include <quasi/mesh/grading.h>

namespace quasi::meshes
{
  /**
   * A corner of a polygon, or an edge or vertex of a polyhedron, at which the solutions of the
   * Poisson equation behave like distance^exponent.
   */
  struct SingularPlace
  {
    enum class Kind
    {
      corner,
      edge,
      vertex
    };

    enum class Conditions
    {
      dirichlet,
      neumann,
      mixed
    };

    /// The order in H1 on uniform meshes: the #exponent, and 1/2 more at a vertex.
    double
    order() const
    {
      return kind == Kind::vertex ? exponent + 0.5 : exponent;
    }

    Kind kind;

    /// A point, or a segment for an edge. Its mu is not set.
    Attractor place;

    /// Those on the faces that meet here. Robin conditions count as Neumann's.
    Conditions conditions;

    /// The interior angle of a corner or an edge.
    double angle = 0.;

    /**
     * At a corner or edge pi / angle, or half of that for mixed conditions. At a vertex the least
     * lambda > 0 for which lambda (lambda + 1) is an eigenvalue of the Laplace-Beltrami operator on
     * the piece of a small sphere that lies in the domain.
     */
    double exponent = 0.;

    /// An estimate of the error of a vertex's #exponent, which is computed by finite elements.
    double uncertainty = 0.;
  };

  /**
   * A mu that gives elements of some @p degree their full order at a place where uniform meshes
   * have only some @p order. Any mu below order / degree does, and this one is 3/4 of that bound.
   * It is 1 if uniform meshes suffice. Above degree 1, an order that equals the degree does not: a
   * right angle has the term r^2 log(r).
   */
  inline double
  restoring_mu(const double order, const unsigned int degree)
  {
    return order < degree + (degree > 1 ? 1e-6 : -1e-6) ? 0.75 * order / degree : 1.;
  }

  /// The options of find_singularities().
  struct SingularitySearch
  {
    std::set<dealii::types::boundary_id> dirichlet_boundaries;

    /// The degree of the elements. Above degree 1, obtuse corners spoil the order too.
    unsigned int degree = 1;

    /// Whether to find the places whose exponent equals a degree above 1, and costs a logarithm.
    bool with_logarithms = true;

    /// Whether to examine the vertices of a polyhedron. If there are more than 200, none is.
    bool with_vertices = true;

    /// If this is not null, the angles are those of this domain over the mesh.
    const CurvedDomain *curved_domain = nullptr;
  };

  /**
   * The corners or edges of a mesh that spoil the order of the degree, and those at which the
   * boundary condition changes. Then follow the vertices at which such edges meet, or which spoil
   * the order themselves.
   *
   * @code
   * const auto coarse = quasi::meshes::fichera(1);
   * std::vector<quasi::meshes::Attractor> attractors;
   * for (const auto &found : quasi::meshes::find_singularities(coarse, {{0, 1}}))
   *   attractors.emplace_back(found.place).mu = quasi::meshes::restoring_mu(found.order(), 1);
   * const auto graded = quasi::meshes::subdivide(coarse, 16, attractors);
   * @endcode
   *
   * Source: T. Apel and J. M. Melenk, "Interpolation and quasi-interpolation in h- and hp-version
   * finite element spaces", Encyclopedia of Computational Mechanics, 2nd edition (2017),
   * Assumption 2.25 and Theorem 2.27.
   */
  std::vector<SingularPlace>
  find_singularities(const MeshData &mesh, const SingularitySearch &search);
} // namespace quasi::meshes
