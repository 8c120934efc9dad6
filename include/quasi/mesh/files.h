#pragma once

#include <quasi/mesh/mesh_data.h>

namespace quasi::meshes
{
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
  };

  /// In bytes.
  inline constexpr std::uintmax_t max_file_size = 2'000'000'000;

  /**
   * Reads a mesh of Gmsh, VTK or Abaqus, and tells the format from the contents. The names and
   * numbers of its groups become boundary names. A face in one group has its number as id, a face
   * in none has 0, and each combination of groups gets an id of its own. Of cells of higher order
   * only the vertices are used. docs/mesh-files.md has the details.
   *
   * A file whose name ends in `.geo` is run as a Gmsh script, shell calls included. No other file
   * is. Gmsh works in a child process. An Abaqus file is read with the files that it includes.
   */
  MeshFile
  read_mesh(const std::string &path);
} // namespace quasi::meshes
