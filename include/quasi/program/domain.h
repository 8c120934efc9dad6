#pragma once

#include <quasi/mesh/files.h>
#include <quasi/program/key.h>

#include <memory>

namespace quasi::program
{
  /// The name and the properties of a domain. The defaults suit any plane domain.
  struct DomainInfo
  {
    /// The value of Mesh/Domain: letters, digits and hyphens.
    std::string name;
    /// One line for `--list` and `--print-parameters`.
    std::string description;

    /// Of Domain::mesh(). A plane domain also runs in 3D, where it is extruded.
    unsigned int dimension = 2;

    /// The mesh with n subdivisions has about `n_coarse_cells * n^dimension` cells. The check of
    /// the memory uses this.
    double n_coarse_cells = 1.;

    /// Whether Domain::mesh() makes only the slab in MeshRequest::part. If not, each MPI rank makes
    /// the whole mesh, which is then partitioned.
    bool makes_parts = false;

    /**
     * Whether the meshes consist of equal hypercubes along the axes, so that refining the mesh for
     * n gives that for 2n. The grading `move` then measures distances in the maximum norm.
     */
    bool is_lattice = false;

    /// Whether the triangles of Domain::mesh() are cut into three quadrilaterals each for
    /// `Cells = hypercube`. That happens after the grading.
    bool has_triangles = false;

    /// Whether the meshes are polygons that approach a curved boundary. The rows then say so,
    /// unless Mesh/Curved makes the cells follow Domain::curves().
    bool is_curved = false;

    /// Whether `Grading towards = auto` means the corner in 3D, and not the edge.
    bool has_singular_vertex = false;

    /// What `Grading radius = auto` means. If empty, it is the distance to the far boundary.
    std::optional<double> grading_radius = {};

    /// Whether it is the box of Domain::bounds(). A box runs in every dimension, and takes
    /// Mesh/Aspect ratio and Mesh/Largest angle.
    bool is_box = false;

    /// Whether Domain::read() takes the place of Domain::mesh() and of #dimension. The levels then
    /// come from Mesh/Refinements.
    bool reads_file = false;
  };

  /// Which mesh of a domain the program asks for.
  struct MeshRequest
  {
    /// That of the study. It is 3 also where a plane mesh is asked for and then extruded.
    unsigned int dimension = 2;
    /// An entry of Mesh/Subdivisions, or 1 for the coarsest mesh. The nominal mesh size is 1/n.
    unsigned int n = 1;
    double aspect_ratio = 1.;
    /// The whole mesh, unless DomainInfo::makes_parts is set.
    meshes::Part part = {};
  };

  /**
   * A value of Mesh/Domain: the ungraded meshes of a domain, and the keys that describe them. The
   * program grades, cuts, extrudes and distributes the meshes. All functions may throw
   * ExcInvalidInput, or call KeyBase::fail().
   *
   * @code
   * using namespace quasi::program;
   *
   * struct Trapezoid : Domain
   * {
   *   using Domain::Domain;
   *   Key<double> height{section, "Height", "2", readers::positive(), "Of the right side."};
   *
   *   quasi::meshes::MeshData
   *   mesh(const MeshRequest &request) const override
   *   {
   *     quasi::meshes::MeshData mesh = quasi::meshes::box(2, request.n);
   *     for (dealii::Point<3> &vertex : mesh.vertices)
   *       vertex[1] *= 1. + (*height - 1.) * vertex[0];
   *     return mesh;
   *   }
   * };
   *
   * int
   * main(int argc, char **argv)
   * {
   *   register_domain<Trapezoid>({"trapezoid", "the unit square with a longer right side"});
   *   return quasi::run_program(argc, argv);
   * }
   * @endcode
   */
  class Domain
  {
  public:
    /// The program makes one object of each domain for a run, before it reads the parameters.
    explicit Domain(KeyList &keys)
      : section(keys, "Mesh")
    {
    }

    virtual ~Domain() = default;

    /// The mesh with all its boundary faces. Every domain has this or read().
    virtual meshes::MeshData
    mesh(const MeshRequest &request) const;

    /// For DomainInfo::reads_file: the coarsest mesh, from the @p path in Mesh/File. Mesh/Curved
    /// decides on the @p curves.
    virtual meshes::MeshFile
    read(const std::string &path, meshes::Curves curves) const;

    /**
     * For DomainInfo::is_curved and `Curved = true`: the curved edges and faces of the @p coarsest
     * mesh, which is mesh() for n = 1. The program then subdivides that mesh itself.
     */
    virtual std::vector<meshes::CurvedPart>
    curves(const meshes::MeshData &coarsest) const;

    /// The 3D mesh over a @p plane one, in `request.n` layers. By default z runs from 0 to 1.
    virtual meshes::MeshData
    extrude(const meshes::MeshData &plane, const MeshRequest &request) const;

    /// The interior angle at the origin, from the positive x-axis. If empty, it is measured on the
    /// coarsest mesh.
    virtual std::optional<double>
    corner_angle() const;

    /// A box with sides along the axes.
    struct Bounds
    {
      dealii::Point<3> origin;
      dealii::Point<3> extent;
    };

    /// For DomainInfo::is_box: the box, before Mesh/Aspect ratio divides its last side.
    virtual Bounds
    bounds(unsigned int dimension) const;

  protected:
    /// Subsection Mesh, for the keys of the domain.
    Section section;
  };

  using DomainFactory = std::function<std::unique_ptr<Domain>(KeyList &)>;

  /**
   * Makes a domain known to run_program(). Throws ExcInvalidInput if its name or one of its keys is
   * malformed or taken. No other thread may use the registry meanwhile.
   */
  void
  register_domain(DomainInfo info, const DomainFactory &factory);

  /// The same for a class that has the constructor of Domain.
  template <typename Class>
  void
  register_domain(const DomainInfo &info)
  {
    register_domain(info, [](KeyList &keys) { return std::make_unique<Class>(keys); });
  }

  /// The built-in domains, and then the registered ones.
  std::vector<DomainInfo>
  list_domains();
} // namespace quasi::program
