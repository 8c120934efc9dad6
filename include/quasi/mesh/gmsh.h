#pragma once

#include <quasi/mesh/mesh_data.h>

namespace quasi::meshes
{
  struct MeshFile
  {
    MeshData mesh;

    /// What the file holds that #mesh does not, as sentences for the user.
    std::vector<std::string> notes;
  };

  /**
   * Reads a Gmsh mesh of format 2 or 4, ASCII or binary. The names and numbers of physical groups
   * become boundary names. A face in one group has its number as id, a face in none has 0, and each
   * combination of groups gets an id of its own. Of cells of higher order only the vertices are
   * used.
   *
   * Gmsh would run a script under any file name, and option files beside it. This function hands it
   * only a private copy of a file that starts as a mesh does. It must not run on two threads at
   * once.
   */
  MeshFile
  read_gmsh(const std::string &path);
} // namespace quasi::meshes
