#pragma once

#include <quasi/mesh/files.h>

#include "tools/meshes/elements.h"

namespace quasi::internal
{
  /// In which sequence an element lists its nodes of higher order.
  enum class NodeOrder : unsigned char
  {
    /// Also that of Abaqus.
    vtk,
    gmsh,
    /// Only nodes on edges, although a whole element of a lower degree has as many.
    gmsh_edges,
    unknown
  };

  /// A mesh as a file has it: with any numbers for its nodes, and elements of all dimensions.
  struct RawMesh
  {
    struct Entry
    {
      CellKind shape;
      /// The element's number in the file.
      std::size_t number;
      /// The vertices, which go around a quadrilateral, and around two faces of a hexahedron.
      boost::container::static_vector<std::size_t, 8> nodes;
      /// The nodes of higher order.
      std::vector<std::size_t> further_nodes;
      /// 0 for none. An element in several groups has an entry for each.
      unsigned int group;
      NodeOrder order;
    };

    /// The vertices come first among the @p nodes.
    void
    add(CellKind shape,
        std::size_t number,
        const std::vector<std::size_t> &nodes,
        unsigned int group,
        NodeOrder order = NodeOrder::vtk);

    /// The highest dimension of an entry.
    unsigned int
    dimension() const;

    bool
    has_higher_order() const;

    std::unordered_map<std::size_t, Coordinates> nodes;
    std::vector<Entry> entries;

    /// Each group of nodes stands for the boundary faces whose vertices are all in the group.
    std::map<unsigned int, std::set<std::size_t>> node_groups;

    /// The names of the groups, by dimension and group. The dimension `invalid` stands for all.
    std::multimap<std::pair<unsigned int, unsigned int>, std::string> names;

    /// The names of groups of cells that are not among the #names.
    std::multimap<unsigned int, std::string> region_names;

    /// A name that the file gives to two groups, and what the second group is called here.
    std::set<std::pair<std::string, std::string>> namesakes;

    /// For meshes::MeshFile::notes.
    std::vector<std::string> notes;

    /// Whether a geometry is known to be curved. assemble() also looks at the further nodes.
    bool is_curved = false;

    /// If not null, elements of high order on the curves or surfaces of a script's geometry.
    std::shared_ptr<const RawMesh> geometry;

    /// Whether the format is one for visualisation, in which neighbours need not share their nodes.
    bool may_repeat_nodes = false;
  };

  /// Finds the cells and their boundary. Everything below throws ExcInvalidInput.
  meshes::MeshFile
  assemble(const RawMesh &raw, meshes::Curves curves = meshes::Curves::drop);

  /**
   * The contents of a file of any format but a script. Included files are looked for beside
   * @p path. Without a path none is read.
   */
  RawMesh
  parse_mesh(std::string bytes, const std::string &path = "");

  RawMesh
  parse_msh(const std::string &bytes);

  /// For the version of the format that parse_msh() leaves to Gmsh.
  RawMesh
  open_with_gmsh(const std::string &contents);

  RawMesh
  run_gmsh_script(const std::string &path, meshes::Curves curves);

  RawMesh
  parse_legacy_vtk(const std::string &bytes);

  RawMesh
  parse_vtk_xml(const std::string &bytes, const std::string &path);

  RawMesh
  parse_abaqus(const std::string &bytes, const std::string &path);
} // namespace quasi::internal
