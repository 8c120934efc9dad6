#pragma once

#include <quasi/mesh/files.h>

#include "mesh/generation/elements.h"

namespace quasi::internal
{
  /// A mesh as a file has it: with any numbers for its nodes, and elements of all dimensions.
  struct RawMesh
  {
    struct Entry
    {
      Shape shape;
      /// What the file calls it.
      std::size_t number;
      /// The vertices, which go around a quadrilateral, and around two faces of a hexahedron.
      boost::container::static_vector<std::size_t, 8> nodes;
      /// 0 for none. An element in several groups has an entry for each.
      unsigned int group;
    };

    /// Keeps the vertices, which come first among the @p nodes.
    void
    add(Shape shape, std::size_t number, const std::vector<std::size_t> &nodes, unsigned int group);

    std::unordered_map<std::size_t, Coordinates> nodes;
    std::vector<Entry> entries;

    /// Each holds the boundary faces whose vertices are all in it.
    std::map<unsigned int, std::set<std::size_t>> node_groups;

    /// By dimension and group. The dimension `invalid` stands for all.
    std::map<std::pair<unsigned int, unsigned int>, std::string> names;

    bool has_higher_order = false;

    /// Whether the format is one for pictures, in which neighbours need not share their nodes.
    bool may_repeat_nodes = false;
  };

  /// Finds the cells and their boundary. Everything below throws ExcInvalidInput.
  meshes::MeshFile
  assemble(const RawMesh &raw);

  /// The contents of a file of any format but a script.
  RawMesh
  parse_mesh(std::string bytes);

  RawMesh
  parse_gmsh(const std::string &bytes);

  RawMesh
  run_gmsh_script(const std::string &path);

  RawMesh
  parse_legacy_vtk(const std::string &bytes);

  RawMesh
  parse_vtu(const std::string &bytes);

  RawMesh
  parse_abaqus(const std::string &bytes);
} // namespace quasi::internal
