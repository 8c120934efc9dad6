#pragma once

#include <quasi/mesh/mesh_data.h>

#include <array>
#include <functional>
#include <optional>

namespace quasi::meshes
{
  /**
   * The set that a mesh is graded towards: a point, a segment, or a line or plane that is parallel
   * to the coordinate axes. grade_radially() has an example.
   */
  struct Attractor
  {
    static Attractor
    corner(const dealii::Point<3> &point = {})
    {
      return {point, {{true, true, true}}};
    }

    /// The line through @p point along z.
    static Attractor
    edge(const dealii::Point<3> &point = {})
    {
      return {point, {{true, true, false}}};
    }

    static Attractor
    segment(const dealii::Point<3> &start, const dealii::Point<3> &end);

    /// Whether the set is a point in a space of some @p dimension.
    bool
    is_point(const unsigned int dimension) const
    {
      return fixed[0] && (dimension < 2 || fixed[1]) && (dimension < 3 || fixed[2]);
    }

    /// The shortest vector from this set to the point @p other.
    dealii::Tensor<1, 3>
    offset(const dealii::Point<3> &other) const;

    dealii::Point<3> point;

    /**
     * Which coordinates are constant on the set: three for a point, two for a line, one for a
     * plane.
     */
    std::array<bool, 3> fixed;

    /// The other end of a segment.
    std::optional<dealii::Point<3>> end = {};

    /// Its own grading parameter, for subdivide(), and in place of SizeCondition::mu.
    std::optional<double> mu = {};
  };

  /// The planes of the boundary faces with these ids. Each must be normal to an axis.
  std::vector<Attractor>
  boundary_planes(const MeshData &mesh, const std::set<dealii::types::boundary_id> &ids);

  /// The distance from @p attractor to the nearest boundary face whose plane does not contain it.
  double
  free_radius(const MeshData &mesh, const Attractor &attractor);

  /**
   * Grades a mesh by moving its vertices. A vertex at the relative distance r < 1 from @p attractor
   * moves along its ray to the relative distance r^(1/mu), for mu in (0, 1]. With a @p radius, r is
   * the Euclidean distance divided by the radius. Without one, r is the maximum norm, scaled to 1
   * on the bounding box, which suits box(), l_shape(), slit() and fichera().
   *
   * For a singularity r^lambda, elements of degree k then converge in H1 with the order min(k,
   * lambda/mu), up to a logarithm where the two are equal.
   *
   * @code
   * auto mesh = quasi::meshes::l_shape(16);
   * quasi::meshes::grade_radially(mesh, quasi::meshes::Attractor::corner(), 0.5);
   * @endcode
   *
   * Source: T. Apel and J. M. Melenk, "Interpolation and quasi-interpolation in h- and hp-version
   * finite element spaces", Encyclopedia of Computational Mechanics, 2nd edition (2017).
   */
  void
  grade_radially(MeshData &mesh,
                 const Attractor &attractor,
                 double mu,
                 std::optional<double> radius = {});

  /**
   * Cuts every edge of a @p coarse mesh into @p n, and grades the parts of each coarse cell towards
   * the @p attractors that the cell touches. A point at the relative distance r from an attractor
   * moves to r^(1/mu), with the attractor's own mu. Each part stays in its coarse cell.
   *
   * Towards a line of any direction the parts become needles along that line. Towards a point they
   * shrink in all directions, also where singular lines meet. The coarse mesh must pass follows()
   * and separates(), and has no pyramids. find_singularities() has an example.
   *
   * After T. Apel and S. Nicaise, "The finite element method with anisotropic mesh grading for
   * elliptic problems in domains with corners and edges", Math. Methods Appl. Sci. 21 (1998).
   */
  MeshData
  subdivide(const MeshData &coarse, unsigned int n, const std::vector<Attractor> &attractors = {});

  /**
   * One rank's @p part of subdivide(), for a fully distributed triangulation: the cells of that
   * part, and those that touch them. The ranks share out the coarse cells, so there should be many
   * for each rank. The vertices of the result may be moved, as by grade_part(), but its cells must
   * stay as they are.
   */
  MeshData
  subdivide_part(const MeshData &coarse,
                 unsigned int n,
                 const std::vector<Attractor> &attractors,
                 const Part &part);

  /// Whether an @p attractor is a vertex of the mesh, or a chain of its edges.
  bool
  follows(const MeshData &mesh, const Attractor &attractor);

  /**
   * Whether each cell touches the @p attractors in one vertex only, or in edges from that vertex.
   * A mesh of simplices always passes, since subdivide() first halves those that touch more.
   */
  bool
  separates(const MeshData &mesh, const std::vector<Attractor> &attractors);

  /**
   * A grading of an interval of some length. The function maps the position t in [0,1] of a vertex
   * of the uniform mesh to its new position in [0,1]. Both are measured from the fine end, relative
   * to the length.
   */
  using Profile = std::function<double(double t, double length)>;

  /// The profile `t^(1/mu)`.
  Profile
  power_profile(double mu);

  /**
   * Shishkin's mesh for a layer of some @p width: two uniform parts with equally many cells, of
   * which the fine one is `sigma * width * ln(n_cells)` long.
   */
  Profile
  shishkin_profile(double width, double sigma, unsigned int n_cells);

  /**
   * Bakhvalov's mesh for a layer of some @p width: `-sigma * width * ln(1 - 2t)` near the layer,
   * continued by the tangent that passes through the far end of the interval.
   */
  Profile
  bakhvalov_profile(double width, double sigma);

  /**
   * Tensor-product grading. The planes of the attractors and of the boundary divide each axis into
   * intervals. @p profile grades those that end at an attractor, in halves if both ends do.
   */
  void
  grade_along_axes(MeshData &mesh,
                   const std::vector<Attractor> &attractors,
                   const Profile &profile);

  /**
   * Grades one rank's @p part of a mesh as the whole mesh would be graded. grade_radially(),
   * grade_along_axes(), free_radius() and boundary_planes() read the boundary, of which a part has
   * only a piece. So @p grade is called with the part and the whole boundary of the @p outline,
   * which is any mesh of the same domain. It may move vertices, but must not change the cells.
   *
   * @code
   * using namespace quasi::meshes;
   * MeshData part = l_shape(512, {this_rank, n_ranks});
   * grade_part(part, l_shape(1),
   *            [](MeshData &mesh) { grade_radially(mesh, Attractor::corner(), 0.5); });
   * @endcode
   */
  void
  grade_part(MeshData &part, const MeshData &outline, const std::function<void(MeshData &)> &grade);

  /// Moves the vertices by formulas for their new coordinates, separated by semicolons.
  void
  move_vertices(MeshData &mesh,
                const std::string &formulas,
                const std::map<std::string, double> &constants = {});

  /**
   * A geometric mesh: cuts the lines, triangles or quadrilaterals at the vertex @p corner into
   * @p n_layers layers, whose sizes fall by the factor @p sigma from one to the next. The mesh
   * stays conforming, and cells keep their kind. Extrude it to grade towards an edge.
   *
   * Returns the layer of each cell: 1 at the corner, and @p n_layers in the outermost one and
   * beyond.
   */
  std::vector<unsigned int>
  refine_geometrically(MeshData &mesh,
                       const dealii::Point<3> &corner,
                       double sigma,
                       unsigned int n_layers);

  /// The degree of a layer in the linear distribution, `lowest + floor(slope * (layer - 1))`.
  unsigned int
  linear_degree(unsigned int layer, double slope, unsigned int lowest = 1);

  /**
   * The cell sizes that refine_until() aims at. Let h be the largest diameter before refinement,
   * and R the #radius. A cell at the distance r < R from the #attractors is refined until
   *
   *     diameter <= max(h (r/R)^(1 - mu), R (h/R)^(1/mu)).
   *
   * @code
   * const quasi::meshes::SizeCondition condition{{quasi::meshes::Attractor::corner()}, 0.5};
   * quasi::meshes::refine_until(condition, triangulation);
   * @endcode
   */
  struct SizeCondition
  {
    /// The greatest diameter at a @p point, divided by the @p mesh_size h.
    double
    relative_size(const dealii::Point<3> &point, double mesh_size) const;

    std::vector<Attractor> attractors;
    double mu = 1.;
    double radius = 1.;

    /// refine_until() throws rather than make more cells than this on one rank.
    std::size_t max_cells = 20'000'000;
  };

  /// Bisects simplices at their longest edges until they conform and meet the condition.
  void
  refine_until(const SizeCondition &condition, MeshData &simplices);

  /// Bisects the @p marked simplices at their longest edges, and others until the mesh conforms.
  void
  bisect(MeshData &simplices, const std::vector<bool> &marked);

  /// Refines hypercubes until they meet the condition. This leaves hanging nodes.
  template <int dim>
  void
  refine_until(const SizeCondition &condition, dealii::Triangulation<dim> &hypercubes);
} // namespace quasi::meshes
