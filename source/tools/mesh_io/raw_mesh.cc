#include "tools/mesh_io/raw_mesh.h"

namespace quasi::internal
{
  void
  RawMesh::add(const CellKind shape,
               const std::size_t number,
               const std::vector<std::size_t> &nodes,
               const unsigned int group,
               const NodeOrder order)
  {
    AssertThrow(nodes.size() >= shape.n_vertices(),
                ExcInvalidInput(text("Element ", number, " has ", nodes.size(),
                                     " nodes, but its type needs ", shape.n_vertices(), ".")));
    const auto further = nodes.begin() + shape.n_vertices();
    entries.push_back(
      {shape, number, {nodes.begin(), further}, {further, nodes.end()}, group, order});
  }

  unsigned int
  RawMesh::dimension() const
  {
    unsigned int highest = 0;
    for (const Entry &entry : entries)
      highest = std::max(highest, entry.shape.get_dimension());
    return highest;
  }

  bool
  RawMesh::has_higher_order() const
  {
    return std::any_of(entries.begin(), entries.end(),
                       [](const Entry &entry) { return !entry.further_nodes.empty(); });
  }
} // namespace quasi::internal
