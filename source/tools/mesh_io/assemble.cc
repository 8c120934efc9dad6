#include "tools/mesh_io/raw_mesh.h"

#include <quasi/internal/spelling.h>

#include "tools/mesh_io/connectivity.h"
#include "tools/mesh_io/curved_parts.h"

namespace quasi::internal
{
  namespace
  {
    class MeshAssembler
    {
    public:
      MeshAssembler(const RawMesh &raw, const meshes::Curves curves)
        : raw(raw)
        , keeps_curves(curves == meshes::Curves::keep)
        , notes(raw.notes)
      {
      }

      meshes::MeshFile
      run()
      {
        mesh.dimension = raw.dimension();
        AssertThrow(mesh.dimension > 0, ExcInvalidInput("It holds no cells."));
        read_cells();
        flatten();
        if (raw.may_repeat_nodes && count_parts(mesh) > 1)
          join_parts();
        orient_cells(mesh);
        check_shapes();
        mesh.boundary = outer_faces(mesh);
        if (const auto pair = find_overlap(mesh))
          throw_error(
            ExcInvalidInput(text(name_of(pair->first), " overlaps its neighbour ",
                                 numbers[pair->second], ", so the mesh is folded over.")));
        order_consistently(mesh);
        mark_boundary();
        add_notes();
        return {mesh, notes, raw.is_curved || has_bent_boundary_edge(), curved_parts(),
                named_regions()};
      }

    private:
      using Groups = std::set<unsigned int>;

      std::string
      name_of(const std::size_t cell) const
      {
        return text("Element ", numbers[cell], " with centre ",
                    describe(centre_of(mesh, mesh.cells[cell].vertices), mesh.dimension));
      }

      unsigned int
      vertex_at(const std::size_t node, const RawMesh::Entry &user)
      {
        return cached(vertex_of_node, node, [&] {
          const auto found = raw.nodes.find(node);
          AssertThrow(found != raw.nodes.end(),
                      ExcInvalidInput(text("Element ", user.number, " has the node ", node,
                                           ", which does not exist.")));
          AssertThrow(found->second.norm() < 1e50,
                      ExcInvalidInput(text("Node ", node, " is not finite, or beyond 1e50.")));
          mesh.vertices.push_back(found->second);
          return mesh.vertices.size() - 1;
        });
      }

      void
      read_cells()
      {
        ByVertices<unsigned int> known;
        for (const RawMesh::Entry &entry : raw.entries)
          if (entry.shape.get_dimension() == mesh.dimension)
            {
              Element cell{entry.shape, {}, entry.group};
              for (const std::size_t node : entry.nodes)
                cell.vertices.push_back(vertex_at(node, entry));
              // deal.II goes through a quadrilateral row by row.
              if (!cell.shape.is_simplex() && cell.shape != CellKind::Wedge)
                for (unsigned int v = 2; v + 1 < cell.vertices.size(); v += 4)
                  std::swap(cell.vertices[v], cell.vertices[v + 1]);
              const auto [position, is_new] =
                known.emplace(sorted(cell.vertices), mesh.cells.size());
              cells_of_group[entry.group].insert(position->second);
              if (is_new)
                {
                  mesh.cells.push_back(cell);
                  numbers.push_back(entry.number);
                }
            }
      }

      /// Drops the coordinates that are constant, until as many are left as the cells have.
      void
      flatten()
      {
        const Coordinates first = mesh.vertices[0];
        Direction reach;
        for (const Coordinates &vertex : mesh.vertices)
          for (unsigned int d = 0; d < 3; ++d)
            reach[d] = std::max(reach[d], std::abs(vertex[d] - first[d]));
        for (unsigned int d = 3; d-- > 0 && kept.size() > mesh.dimension;)
          if (reach[d] <= 1e-12 * reach.norm())
            kept.erase(d, 1);
        AssertThrow(
          kept.size() == mesh.dimension,
          ExcInvalidInput(text("Its cells have dimension ", mesh.dimension, ", but ", kept.size(),
                               " coordinates vary. Surfaces and curves are not "
                               "supported. If the file has physical groups, one must "
                               "hold all cells.")));
        if (kept != std::string("xyz", mesh.dimension))
          notes.push_back(text("The mesh lies along ", kept, ", which is taken as ",
                               std::string("xyz", mesh.dimension), "."));
        for (Coordinates &vertex : mesh.vertices)
          vertex = flattened(vertex);
      }

      Coordinates
      flattened(const Coordinates &point) const
      {
        Coordinates result;
        for (unsigned int d = 0; d < kept.size(); ++d)
          result[d] = point[kept[d] - 'x'];
        return result;
      }

      std::map<std::string, std::set<unsigned int>>
      named_regions() const
      {
        std::map<std::string, std::set<unsigned int>> by_name;
        std::map<std::string, std::set<unsigned int>> by_number;
        for (const auto &[group, cells] : cells_of_group)
          {
            by_number[std::to_string(group)] = cells;
            for (const unsigned int dimension : {mesh.dimension, invalid})
              for (auto [name, end] = raw.names.equal_range({dimension, group}); name != end;
                   ++name)
                by_name[trim(name->second)].insert(cells.begin(), cells.end());
            for (auto [name, end] = raw.region_names.equal_range(group); name != end; ++name)
              by_name[name->second].insert(cells.begin(), cells.end());
          }
        by_name.erase("");
        by_name.merge(by_number);
        return by_name;
      }

      /// The nodes inside a cell do not change its shape, and are left out.
      std::vector<meshes::CurvedPart>
      curved_parts() const
      {
        std::vector<meshes::CurvedPart> parts;
        const RawMesh &source = raw.geometry ? *raw.geometry : raw;
        const auto position = [&](const std::size_t node) {
          const auto found = source.nodes.find(node);
          AssertThrow(found != source.nodes.end() && found->second.norm() < 1e50,
                      ExcInvalidInput(text("Node ", node, " does not exist, or is not finite.")));
          return flattened(found->second);
        };
        // Gmsh numbers its nodes anew when it raises their order.
        std::map<std::array<double, 3>, unsigned int> at_place;
        const auto place_of = [](const Coordinates &p) {
          return std::array<double, 3>{{p[0], p[1], p[2]}};
        };
        for (unsigned int v = 0; raw.geometry && v < mesh.vertices.size(); ++v)
          AssertThrow(
            at_place.emplace(place_of(mesh.vertices[v]), v).second,
            ExcInvalidInput("It has two vertices in one place, so its curves cannot be "
                            "told apart. Mesh it with 'gmsh -order 5', and give that file."));
        const auto vertex_of = [&](const std::size_t node) {
          const auto found = at_place.find(place_of(position(node)));
          return !raw.geometry           ? find_vertex(node) :
                 found != at_place.end() ? found->second :
                                           invalid;
        };
        ByVertices<bool> known;
        for (const RawMesh::Entry &entry : source.entries)
          if (keeps_curves && mesh.dimension > 1 &&
              (raw.geometry || entry.shape.get_dimension() == mesh.dimension))
            for (const RawPart &found : curved_parts_of(entry))
              {
                meshes::CurvedPart part{{}, found.degree, {}};
                for (const std::size_t node : found.vertices)
                  part.vertices.push_back(vertex_of(node));
                if (found.nodes.empty() || (mesh.dimension == 2 && part.vertices.size() > 2) ||
                    std::count(part.vertices.begin(), part.vertices.end(), invalid) > 0 ||
                    !known.emplace(sorted(part.vertices), true).second)
                  continue;
                for (const std::size_t node : found.nodes)
                  part.nodes.push_back(position(node));
                parts.push_back(std::move(part));
              }
        return parts;
      }

      void
      join_parts()
      {
        const std::size_t n_before = mesh.vertices.size();
        const std::vector<unsigned int> renumbered = merge_equal_vertices(mesh);
        for (auto &[node, vertex] : vertex_of_node)
          vertex = renumbered[vertex];
        if (mesh.vertices.size() < n_before)
          notes.emplace_back("The cells did not hang together, so points in the same place were "
                             "merged. This closes any slit.");
      }

      void
      check_shapes() const
      {
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          AssertThrow(!is_degenerate(mesh, mesh.cells[c]),
                      ExcInvalidInput(name_of(c) + " is flat or folded over."));
      }

      unsigned int
      find_vertex(const std::size_t node) const
      {
        const auto found = vertex_of_node.find(node);
        return found != vertex_of_node.end() ? found->second : invalid;
      }

      /// Of each face of the boundary.
      std::vector<Groups>
      boundary_groups()
      {
        ByVertices<Groups> tagged;
        for (const RawMesh::Entry &entry : raw.entries)
          if (entry.shape.get_dimension() + 1 == mesh.dimension && entry.group != 0)
            {
              Element::Vertices vertices;
              for (const std::size_t node : entry.nodes)
                vertices.push_back(find_vertex(node));
              tagged[sorted(vertices)].insert(entry.group);
            }
        std::vector<Groups> of_vertex(mesh.vertices.size());
        for (const auto &[group, nodes] : raw.node_groups)
          for (const std::size_t node : nodes)
            if (const unsigned int vertex = find_vertex(node); vertex != invalid)
              of_vertex[vertex].insert(group);

        std::vector<Groups> of_face;
        for (const Element &face : mesh.boundary)
          {
            const auto entry = tagged.extract(sorted(face.vertices));
            Groups &groups = of_face.emplace_back(entry ? entry.mapped() : Groups());
            for (const unsigned int group : of_vertex[face.vertices[0]])
              if (std::all_of(face.vertices.begin(), face.vertices.end(),
                              [&](const unsigned int v) { return of_vertex[v].count(group) > 0; }))
                groups.insert(group);
          }
        if (!tagged.empty())
          notes.push_back(
            text(tagged.size(), " faces in groups are not on the boundary and are ignored."));
        return of_face;
      }

      void
      mark_boundary()
      {
        const std::vector<Groups> of_face = boundary_groups();
        unsigned int next_id = 1;
        for (const Groups &groups : of_face)
          next_id = std::max(next_id, groups.empty() ? 0 : *groups.rbegin() + 1);
        std::map<Groups, unsigned int> ids = {{{}, 0}};
        for (std::size_t f = 0; f < of_face.size(); ++f)
          mesh.boundary[f].id = cached(ids, of_face[f], [&] {
            return of_face[f].size() == 1 ? *of_face[f].begin() : next_id++;
          });
        std::map<std::string, std::set<types::boundary_id>> by_number;
        for (const auto &[groups, id] : ids)
          for (const unsigned int group : groups)
            {
              by_number[std::to_string(group)].insert(id);
              for (const unsigned int dimension : {mesh.dimension - 1, invalid})
                for (auto [name, end] = raw.names.equal_range({dimension, group}); name != end;
                     ++name)
                  if (!trim(name->second).empty())
                    mesh.boundary_names[trim(name->second)].insert(id);
            }
        // A name comes before the number of another group.
        mesh.boundary_names.merge(by_number);
      }

      /// Whether one of the further nodes of a cell lies between two of its vertices.
      bool
      has_node_between(const RawMesh::Entry &cell, const std::size_t a, const std::size_t b) const
      {
        // Files of single precision need this much room.
        constexpr double tolerance = 1e-4;
        const Coordinates &start = raw.nodes.at(a);
        const Direction chord = raw.nodes.at(b) - start;
        return std::any_of(cell.further_nodes.begin(), cell.further_nodes.end(),
                           [&](const std::size_t node) {
                             const auto found = raw.nodes.find(node);
                             return found != raw.nodes.end() &&
                                    cross_product_3d(found->second - start, chord).norm() <=
                                      tolerance * chord.norm_square();
                           });
      }

      /// Formats order the further nodes differently, so an edge counts as bent if none lies on it.
      bool
      has_bent_boundary_edge() const
      {
        if (!raw.has_higher_order())
          return false;
        ByVertices<bool> boundary_edges;
        for (const Element &face : mesh.boundary)
          if (mesh.dimension > 1)
            for (const auto &[a, b] : edges(face.shape))
              boundary_edges[sorted({face.vertices[a], face.vertices[b]})] = true;
        for (const RawMesh::Entry &cell : raw.entries)
          if (cell.shape.get_dimension() == mesh.dimension && !cell.further_nodes.empty())
            for (const std::size_t a : cell.nodes)
              for (const std::size_t b : cell.nodes)
                if (a < b && boundary_edges.count(sorted({find_vertex(a), find_vertex(b)})) > 0 &&
                    !has_node_between(cell, a, b))
                  return true;
        return false;
      }

      void
      add_notes()
      {
        for (const auto &[name, other] : raw.namesakes)
          if (const auto first = mesh.boundary_names.find(name),
              second = mesh.boundary_names.find(other);
              second != mesh.boundary_names.end() &&
              (first == mesh.boundary_names.end() || first->second != second->second))
            notes.push_back(text("Two different groups are called '", name, "'. One of them is '",
                                 other, "' here."));
        if (raw.has_higher_order() && !keeps_curves)
          notes.emplace_back("The cells are of higher order; only their vertices are used.");
        if (const unsigned int n_parts = count_parts(mesh); n_parts > 1)
          notes.push_back(text("The mesh falls into ", n_parts, " parts that share no node."));
        if (const std::optional<Coordinates> place = find_hanging_vertex(mesh))
          notes.push_back(text("The vertex at ", describe(*place, mesh.dimension),
                               " hangs on an edge. The faces there are taken as boundary."));
      }

      const RawMesh &raw;
      bool keeps_curves;
      MeshData mesh;
      /// The coordinates of the file that the mesh has.
      std::string kept = "xyz";
      std::map<unsigned int, std::set<unsigned int>> cells_of_group;
      std::vector<std::string> notes;
      /// What the file calls each cell.
      std::vector<std::size_t> numbers;
      std::unordered_map<std::size_t, unsigned int> vertex_of_node;
    };
  } // namespace

  meshes::MeshFile
  assemble(const RawMesh &raw, const meshes::Curves curves)
  {
    return MeshAssembler(raw, curves).run();
  }
} // namespace quasi::internal
