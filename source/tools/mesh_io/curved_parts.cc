// After the vertices, all formats list the nodes inside each edge, and then those inside each face.

#include "tools/mesh_io/curved_parts.h"

namespace quasi::internal
{
  namespace
  {
    /// The vertices of each edge and face, in the numbering and the sequence of a format.
    using PartTable = std::vector<std::vector<unsigned int>>;

    const PartTable *
    part_table(const CellKind shape, const NodeOrder order)
    {
      // clang-format off
      static const std::map<CellKind, PartTable> of_gmsh = {
        {CellKind::Line, {{0, 1}}},
        {CellKind::Triangle, {{0, 1}, {1, 2}, {2, 0}, {0, 1, 2}}},
        {CellKind::Quadrilateral, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 1, 2, 3}}},
        {CellKind::Tetrahedron, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1},
          {0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
        {CellKind::Wedge, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5},
          {0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}},
        {CellKind::Hexahedron, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5},
          {4, 7}, {5, 6}, {6, 7},
          {0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}}};
      static const std::map<CellKind, PartTable> of_vtk = {
        {CellKind::Triangle, {{0, 1}, {1, 2}, {2, 0}}},
        {CellKind::Quadrilateral, {{0, 1}, {1, 2}, {3, 2}, {0, 3}}},
        {CellKind::Tetrahedron, {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}},
        {CellKind::Wedge, {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5},
          {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
        {CellKind::Hexahedron, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4},
          {1, 5}, {2, 6}, {3, 7},
          {0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}}}};
      // clang-format on
      const std::map<CellKind, PartTable> &tables = order == NodeOrder::vtk ? of_vtk : of_gmsh;
      const auto found = tables.find(shape);
      return order != NodeOrder::unknown && found != tables.end() ? &found->second : nullptr;
    }

    std::size_t
    n_nodes_of(const CellKind shape, const std::size_t p)
    {
      std::size_t count = 1;
      for (const CellKind factor : factors(shape))
        for (unsigned int d = 1; d <= factor.get_dimension(); ++d)
          count = count * (p + d) / d;
      return count;
    }

    /// The degree of an entry, or 0, and whether it has nodes inside its faces.
    std::pair<unsigned int, bool>
    degree_of(const RawMesh::Entry &entry)
    {
      const std::size_t n_further = entry.further_nodes.size();
      const unsigned int highest =
        entry.order == NodeOrder::vtk && entry.shape.get_dimension() == 3 ? 2 : 10;
      for (unsigned int p = 2; p <= highest && entry.order != NodeOrder::gmsh_edges; ++p)
        if (n_nodes_of(entry.shape, p) == entry.nodes.size() + n_further)
          return {p, true};
      const std::size_t n_edges = edges(entry.shape).size();
      // VTK also has a quadratic triangle with a node at its centre.
      const bool fits = n_further % n_edges == 0 || (n_edges == 3 && n_further == 4);
      return {fits && n_further / n_edges < highest ? n_further / n_edges + 1 : 0, false};
    }

    /// The lattice points inside a part with @p size vertices, in Gmsh's sequence: ring by ring,
    /// and in each ring first the corners and then the sides.
    std::vector<std::array<int, 2>>
    rings(const std::size_t size, const int p)
    {
      std::vector<std::array<int, 2>> points;
      for (int i = 1; i < p && size == 2; ++i)
        points.push_back({{0, i}});
      for (int low = 1, length = p - (size == 3 ? 3 : 2); length >= 0 && size > 2;
           ++low, length -= size == 3 ? 3 : 2)
        {
          using Corners = std::vector<std::array<int, 2>>;
          const Corners corners = size == 3 ? Corners{{{0, 0}}, {{1, 0}}, {{0, 1}}} :
                                              Corners{{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 1}}};
          // The second coordinate comes first, so that sorting gives the order of CurvedPart.
          const auto add = [&](const std::size_t side, const int step) {
            const std::array<int, 2> &from = corners[side];
            const std::array<int, 2> &to = corners[(side + 1) % size];
            points.push_back({{low + (length - step) * from[1] + step * to[1],
                               low + (length - step) * from[0] + step * to[0]}});
          };
          for (std::size_t side = 0; side < (length > 0 ? size : 1); ++side)
            add(side, 0);
          for (std::size_t side = 0; side < size; ++side)
            for (int step = 1; step < length; ++step)
              add(side, step);
        }
      return points;
    }
  } // namespace

  std::vector<RawPart>
  curved_parts_of(const RawMesh::Entry &entry)
  {
    if (entry.further_nodes.empty())
      return {};
    const PartTable *table = part_table(entry.shape, entry.order);
    const auto [degree, has_faces] = degree_of(entry);
    AssertThrow(table != nullptr && degree > 1,
                ExcInvalidInput(text("Element ", entry.number, " is a ", entry.shape.to_string(),
                                     " with ", entry.nodes.size() + entry.further_nodes.size(),
                                     " nodes, whose curves cannot be kept in this format.")));
    std::vector<RawPart> parts;
    auto next = entry.further_nodes.begin();
    for (const std::vector<unsigned int> &corners : *table)
      if (corners.size() == 2 || has_faces)
        {
          RawPart &part = parts.emplace_back(RawPart{{}, degree, {}});
          for (const unsigned int v : corners)
            part.vertices.push_back(entry.nodes[v]);
          if (corners.size() == 4)
            std::swap(part.vertices[2], part.vertices[3]);
          std::map<std::array<int, 2>, std::size_t> by_place;
          for (const std::array<int, 2> &place : rings(corners.size(), static_cast<int>(degree)))
            by_place[place] = *next++;
          for (const auto &[place, node] : by_place)
            part.nodes.push_back(node);
        }
    return parts;
  }
} // namespace quasi::internal
