#pragma once

#include <quasi/mesh/curved_domain.h>

namespace quasi::meshes
{
  /// What read_mesh() returns.
  struct MeshFile
  {
    MeshData mesh;

    /// What the file holds that #mesh does not, or what looks wrong in it, as sentences.
    std::vector<std::string> notes;

    /**
     * Whether the file describes a curved boundary, by nodes of higher order or by the geometry of
     * a script. The cells of #mesh are straight, so their boundary is then a polygon.
     */
    bool is_curved = false;

    /// With Curves::keep: the curved edges and faces, for a CurvedDomain.
    std::vector<CurvedPart> curves = {};

    /// For the name and for the number of each group of cells, the positions of its cells in #mesh.
    std::map<std::string, std::set<unsigned int>> regions = {};
  };

  /// Whether read_mesh() fills MeshFile::curves.
  enum class Curves
  {
    drop,
    keep
  };

  /// The size of the largest file that read_mesh() accepts, in bytes.
  inline constexpr std::uintmax_t max_file_size = 2'000'000'000;

  /**
   * Reads a mesh file of Gmsh, VTK or Abaqus. The format is recognised from the contents.
   *
   * @code
   * const quasi::meshes::MeshFile file = quasi::meshes::read_mesh("part.msh");
   * file.mesh.create_triangulation(triangulation);
   * options.dirichlet_boundaries = file.mesh.boundary_ids("inlet");
   * @endcode
   *
   * The names and numbers of the file's groups become boundary names. A face in one group has the
   * number of that group as its boundary id, a face in no group has 0, and each combination of
   * groups gets an id of its own. Of cells of higher order only the vertices are used.
   * docs/mesh-files.md has the details.
   *
   * A file whose name ends in `.geo` is run as a Gmsh script, shell calls included. No other file
   * is run. Gmsh works in a child process. An Abaqus file is read with the files that it includes.
   */
  MeshFile
  read_mesh(const std::string &path);

  /**
   * The same, with a choice for the curves. Those of a mesh file are its nodes of higher order on
   * edges and faces. Those of a script interpolate its geometry, with degree 10 on each edge of a
   * plane mesh and with degree 6 on each face in 3D.
   */
  MeshFile
  read_mesh(const std::string &path, Curves curves);
} // namespace quasi::meshes
