#pragma once

#include <quasi/mesh/mesh_data.h>

#include <array>
#include <functional>
#include <optional>

namespace quasi::meshes
{
  /// What a mesh is graded towards: a point, or a line or plane that is parallel to the axes.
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

    /// The shortest vector from here to @p other.
    dealii::Tensor<1, 3>
    offset(const dealii::Point<3> &other) const;

    dealii::Point<3> point;

    /// The coordinates that are fixed on it.
    std::array<bool, 3> fixed;
  };

  /// The planes of the boundary faces with these ids. Each must be normal to an axis.
  std::vector<Attractor>
  boundary_planes(const MeshData &mesh, const std::set<dealii::types::boundary_id> &ids);

  /// The distance from @p attractor to the nearest boundary face whose plane does not contain it.
  double
  free_radius(const MeshData &mesh, const Attractor &attractor);

  /**
   * Moves each vertex at relative distance r < 1 from @p attractor along its ray to r^(1/mu), for
   * mu in (0, 1]. The distance is Euclidean and relative to @p radius. Without a radius it is the
   * maximum norm that is 1 on the bounding box, which suits box(), l_shape(), slit() and fichera().
   */
  void
  grade_radially(MeshData &mesh,
                 const Attractor &attractor,
                 double mu,
                 std::optional<double> radius = {});

  /// Takes t in [0,1] to the relative distance from the fine end of an interval of some length.
  using Profile = std::function<double(double t, double length)>;

  /// t^(1/mu).
  Profile
  power_profile(double mu);

  /// Two uniform parts with equally many cells. The fine one is `sigma * width * ln(n_cells)` long.
  Profile
  shishkin_profile(double width, double sigma, unsigned int n_cells);

  /// -sigma * width * ln(1 - 2t), continued by its tangent through the far end.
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
   * The size condition of a graded mesh. With h the largest diameter before refinement and R the
   * #radius, a cell at distance r < R may have the diameter h (r/R)^(1 - mu), and none needs to be
   * smaller than R (h/R)^(1/mu).
   */
  struct SizeCondition
  {
    std::vector<Attractor> attractors;
    double mu = 1.;
    double radius = 1.;

    /// Refinement beyond this, on one rank, throws.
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
