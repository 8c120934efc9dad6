#include <quasi/mesh/gmsh.h>

#include "base/spelling.h"
#include "mesh/generation/elements.h"

#include <gmsh.h>

#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace quasi::meshes
{
  namespace
  {
    /// Gmsh's global state with one mesh in it.
    class GmshSession
    {
    public:
      GmshSession()
        : locale(std::setlocale(LC_ALL, nullptr))
        , folder((std::filesystem::temp_directory_path() / "quasi-XXXXXX").string())
      {
        AssertThrow(mkdtemp(folder.data()) != nullptr,
                    ExcInvalidInput(text("Cannot create the temporary folder ", folder, ".")));
        gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
        gmsh::option::setNumber("General.Terminal", 0);
      }

      GmshSession(const GmshSession &) = delete;
      GmshSession &
      operator=(const GmshSession &) = delete;

      ~GmshSession()
      {
        gmsh::finalize();
        static_cast<void>(std::setlocale(LC_ALL, locale.c_str()));
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
      }

      void
      open(const std::string &contents) const
      {
        const std::string copy = folder + "/mesh.msh";
        AssertThrow((std::ofstream(copy, std::ios::binary) << contents).flush().good(),
                    ExcInvalidInput(text("Cannot write to the temporary folder ", folder, ".")));
        std::string error;
        try
          {
            gmsh::open(copy);
            gmsh::logger::getLastError(error);
          }
        catch (...) // Gmsh throws strings and integers
          {
            gmsh::logger::getLastError(error);
            error = error.empty() ? "no reason given" : error;
          }
        if (const std::size_t at = error.find(copy); at != std::string::npos)
          error.replace(at, copy.size(), "the file");
        AssertThrow(error.empty(), ExcInvalidInput(text("Gmsh finds it damaged: ", error, ".")));
      }

    private:
      std::string locale;
      std::string folder;
    };

    std::string
    read_mesh_text(const std::string &path)
    {
      std::ifstream file(path, std::ios::binary);
      AssertThrow(file && std::filesystem::is_regular_file(path),
                  ExcInvalidInput("It does not exist or cannot be opened."));
      std::string contents(std::istreambuf_iterator<char>(file), {});
      contents.erase(0, contents.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0);
      contents.erase(0, contents.find_first_not_of(" \t\r\n"));
      AssertThrow(contents.rfind("$MeshFormat", 0) == 0,
                  ExcInvalidInput("It is no Gmsh mesh: it does not start with $MeshFormat. Convert "
                                  "it with 'gmsh FILE -save -o mesh.msh'."));
      AssertThrow(contents.find("$EndElements") != std::string::npos,
                  ExcInvalidInput("It is cut short: $EndElements is missing."));
      return contents;
    }

    /// Copies the open model.
    class ModelReader
    {
    public:
      MeshFile
      read()
      {
        read_nodes();
        for (mesh.dimension = 3; mesh.dimension > 0 && mesh.cells.empty();)
          {
            for_elements(mesh.dimension, [&](const Element &cell, const std::set<int> &groups) {
              add_cell(cell, groups);
            });
            mesh.dimension -= mesh.cells.empty() ? 1 : 0;
          }
        AssertThrow(!mesh.cells.empty(), ExcInvalidInput("It holds no cells."));
        flatten();
        orient_cells(mesh);
        check_cells(mesh, "If the file has physical groups, one must hold all cells.");
        order_consistently(mesh);
        read_boundary();
        if (has_higher_order)
          notes.emplace_back("The cells are of higher order; only their vertices are used.");
        return {mesh, notes};
      }

    private:
      void
      read_nodes()
      {
        std::vector<std::size_t> tags;
        std::vector<double> coordinates;
        std::vector<double> parameters;
        gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
        for (std::size_t i = 0; i < tags.size(); ++i)
          node_of_tag[tags[i]] = i;
        for (std::size_t i = 0; i < tags.size(); ++i)
          nodes.emplace_back(coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]);
        vertex_of_node.assign(nodes.size(), invalid);
      }

      /// Calls `visit(element, groups)`. The element's vertices are indices into #nodes.
      template <typename Visitor>
      void
      for_elements(const unsigned int dimension, const Visitor &visit)
      {
        gmsh::vectorpair entities;
        gmsh::model::getEntities(entities, static_cast<int>(dimension));
        for (const auto &[entity_dimension, entity] : entities)
          {
            std::vector<int> groups;
            gmsh::model::getPhysicalGroupsForEntity(entity_dimension, entity, groups);
            std::set<int> group_set;
            for (const int group : groups)
              group_set.insert(std::abs(group));
            std::vector<int> types;
            std::vector<std::vector<std::size_t>> tags;
            std::vector<std::vector<std::size_t>> node_tags;
            gmsh::model::mesh::getElements(types, tags, node_tags, entity_dimension, entity);
            for (std::size_t t = 0; t < types.size(); ++t)
              {
                const auto [shape, n_nodes] = describe_type(types[t]);
                for (std::size_t first = 0; first < node_tags[t].size(); first += n_nodes)
                  visit(to_element(shape, &node_tags[t][first]), group_set);
              }
          }
      }

      /// The shape and the number of nodes of one of Gmsh's element types.
      std::pair<Shape, std::size_t>
      describe_type(const int type)
      {
        std::string name;
        int dimension = 0;
        int order = 0;
        int n_nodes = 0;
        int n_vertices = 0;
        std::vector<double> reference_nodes;
        gmsh::model::mesh::getElementProperties(type, name, dimension, order, n_nodes,
                                                reference_nodes, n_vertices);
        has_higher_order = has_higher_order || order > 1;
        const Shape shape =
          n_vertices <= 8 ? shape_with(dimension, n_vertices) : ReferenceCells::Invalid;
        AssertThrow(shape != ReferenceCells::Invalid && n_nodes > 0,
                    ExcInvalidInput(text("Elements of type '", name, "' are not supported.")));
        return {shape, n_nodes};
      }

      Element
      to_element(const Shape shape, const std::size_t *tags) const
      {
        Element element{shape, {}, 0};
        for (const unsigned int v : shape.vertex_indices())
          element.vertices.push_back(node_of_tag.at(tags[v]));
        // Gmsh goes around a quadrilateral; deal.II goes row by row.
        if (!shape.is_simplex() && shape != ReferenceCells::Wedge)
          for (unsigned int v = 2; v + 1 < element.vertices.size(); v += 4)
            std::swap(element.vertices[v], element.vertices[v + 1]);
        return element;
      }

      void
      add_cell(Element cell, const std::set<int> &groups)
      {
        // Format 2 repeats a cell for each of its groups.
        if (!known_cells.emplace(sorted(cell.vertices), true).second)
          return;
        for (unsigned int &v : cell.vertices)
          {
            if (vertex_of_node[v] == invalid)
              {
                vertex_of_node[v] = mesh.vertices.size();
                mesh.vertices.push_back(nodes[v]);
              }
            v = vertex_of_node[v];
          }
        cell.id = groups.empty() ? 0 : *groups.begin();
        mesh.cells.push_back(cell);
      }

      /// Drops the coordinates beyond the dimension, which must be constant.
      void
      flatten()
      {
        const Coordinates first = mesh.vertices[0];
        double size = 0.;
        for (const Coordinates &vertex : mesh.vertices)
          size = std::max(size, vertex.distance(first));
        for (Coordinates &vertex : mesh.vertices)
          for (unsigned int d = mesh.dimension; d < 3; ++d)
            {
              AssertThrow(std::abs(vertex[d] - first[d]) <= 1e-12 * size,
                          ExcInvalidInput(text(
                            "Its cells have dimension ", mesh.dimension, ", but ", "xyz"[d],
                            " varies. If the file has physical groups, one must hold all cells.")));
              vertex[d] = 0.;
            }
      }

      void
      read_boundary()
      {
        ByVertices<std::set<int>> groups_of_face;
        unsigned int next_id = 1;
        for_elements(mesh.dimension - 1, [&](Element face, const std::set<int> &groups) {
          for (unsigned int &v : face.vertices)
            v = vertex_of_node[v];
          if (!groups.empty())
            {
              groups_of_face[sorted(face.vertices)].insert(groups.begin(), groups.end());
              next_id = std::max(next_id, *groups.rbegin() + 1U);
            }
        });

        std::map<std::set<int>, unsigned int> ids = {{{}, 0}};
        mesh.boundary = outer_faces(mesh);
        for (Element &face : mesh.boundary)
          {
            const auto tagged = groups_of_face.extract(sorted(face.vertices));
            const std::set<int> groups = tagged ? tagged.mapped() : std::set<int>();
            if (ids.count(groups) == 0)
              ids[groups] = groups.size() == 1 ? *groups.begin() : next_id++;
            face.id = ids[groups];
          }
        if (!groups_of_face.empty())
          notes.push_back(
            text(groups_of_face.size(),
                 " faces in physical groups are not on the boundary and are ignored."));

        for (const auto &[groups, id] : ids)
          for (const int group : groups)
            {
              std::string name;
              gmsh::model::getPhysicalName(static_cast<int>(mesh.dimension) - 1, group, name);
              mesh.boundary_names[std::to_string(group)].insert(id);
              if (!trim(name).empty())
                mesh.boundary_names[trim(name)].insert(id);
            }
      }

      MeshData mesh;
      std::vector<std::string> notes;
      std::vector<Coordinates> nodes;
      std::unordered_map<std::size_t, unsigned int> node_of_tag;
      std::vector<unsigned int> vertex_of_node;
      ByVertices<bool> known_cells;
      bool has_higher_order = false;
    };
  } // namespace

  MeshFile
  read_gmsh(const std::string &path)
  {
    try
      {
        const std::string contents = read_mesh_text(path);
        const GmshSession session;
        session.open(contents);
        return ModelReader().read();
      }
    catch (const ExcInvalidInput &error)
      {
        throw_error(
          ExcInvalidInput(text("Cannot read the mesh '", path, "'. ", message_of(error))));
      }
  }
} // namespace quasi::meshes
