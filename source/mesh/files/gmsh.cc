// Gmsh has global state, changes the locale, trusts its input and obeys a script's `Exit`. So it
// works in a child process, which leaves the mesh in a file.

#include "mesh/files/raw_mesh.h"

#include "base/encoding.h"
#include "base/files.h"
#include "mesh/files/msh_sections.h"

#include <fcntl.h>
#include <gmsh.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace quasi::internal
{
  namespace
  {
    /// The shape and the number of nodes of one of Gmsh's element types.
    std::pair<Shape, std::size_t>
    describe_gmsh_type(const int type)
    {
      std::string name;
      int dimension = 0;
      int order = 0;
      int n_nodes = 0;
      int n_vertices = 0;
      std::vector<double> reference_nodes;
      gmsh::model::mesh::getElementProperties(type, name, dimension, order, n_nodes,
                                              reference_nodes, n_vertices);
      const Shape shape =
        n_vertices <= 8 ? shape_with(dimension, n_vertices) : ReferenceCells::Invalid;
      AssertThrow(shape != ReferenceCells::Invalid && n_nodes > 0,
                  ExcInvalidInput(text("Elements of type '", name, "' are not supported.")));
      return {shape, n_nodes};
    }

    void
    copy_entity(const int dimension, const int entity, const std::vector<int> &groups, RawMesh &raw)
    {
      std::vector<int> types;
      std::vector<std::vector<std::size_t>> tags;
      std::vector<std::vector<std::size_t>> nodes;
      gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
      for (const int group : groups)
        {
          gmsh::model::getPhysicalName(dimension, std::abs(group),
                                       raw.names[{dimension, std::abs(group)}]);
          for (std::size_t t = 0; t < types.size(); ++t)
            {
              const auto [shape, n_nodes] = describe_gmsh_type(types[t]);
              for (std::size_t e = 0; e < tags[t].size(); ++e)
                raw.add(shape, tags[t][e],
                        {nodes[t].begin() + e * n_nodes, nodes[t].begin() + (e + 1) * n_nodes},
                        std::abs(group));
            }
        }
    }

    /// With @p groups_select, a dimension that has physical groups keeps only what is in them.
    RawMesh
    copy_model(const bool groups_select)
    {
      RawMesh raw;
      std::vector<std::size_t> tags;
      std::vector<double> coordinates;
      std::vector<double> parameters;
      gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
      for (std::size_t i = 0; i < tags.size(); ++i)
        raw.nodes[tags[i]] = {coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]};
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      for (const auto &[dimension, entity] : entities)
        {
          gmsh::vectorpair all_groups;
          gmsh::model::getPhysicalGroups(all_groups, dimension);
          std::vector<int> groups;
          gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
          if (groups.empty() && (!groups_select || all_groups.empty()))
            groups = {0};
          copy_entity(dimension, entity, groups, raw);
        }
      const int highest = gmsh::model::getDimension();
      AssertThrow(raw.entries.empty() ||
                    static_cast<int>(raw.entries.back().shape.get_dimension()) >= highest,
                  ExcInvalidInput(text("Its geometry has dimension ", highest,
                                       ", but its cells have not. Gmsh saves only what is in a "
                                       "physical group, so add a Physical ",
                                       highest == 3 ? "Volume." : "Surface.")));
      return raw;
    }

    template <typename... Values>
    void
    put_raw(std::ostream &stream, const Values &...values)
    {
      (stream.write(reinterpret_cast<const char *>(&values), sizeof(values)), ...);
    }

    template <typename Value>
    Value
    get_raw(std::istream &stream)
    {
      Value value{};
      stream.read(reinterpret_cast<char *>(&value), sizeof(value));
      return value;
    }

    void
    save(const RawMesh &raw, std::ostream &stream)
    {
      put_raw(stream, raw.has_higher_order, raw.nodes.size());
      for (const auto &[tag, point] : raw.nodes)
        put_raw(stream, tag, point[0], point[1], point[2]);
      put_raw(stream, raw.entries.size());
      for (const RawMesh::Entry &entry : raw.entries)
        {
          put_raw(stream, entry.shape, entry.number, entry.group);
          for (const std::size_t node : entry.nodes)
            put_raw(stream, node);
        }
      put_raw(stream, raw.names.size());
      for (const auto &[key, name] : raw.names)
        {
          put_raw(stream, key.first, key.second);
          stream << name << '\0';
        }
    }

    RawMesh
    load(std::istream &stream)
    {
      RawMesh raw;
      raw.has_higher_order = get_raw<bool>(stream);
      for (auto n = get_raw<std::size_t>(stream); n > 0; --n)
        {
          Coordinates &point = raw.nodes[get_raw<std::size_t>(stream)];
          point =
            Coordinates{get_raw<double>(stream), get_raw<double>(stream), get_raw<double>(stream)};
        }
      raw.entries.resize(get_raw<std::size_t>(stream));
      for (RawMesh::Entry &entry : raw.entries)
        {
          entry = {get_raw<Shape>(stream),
                   get_raw<std::size_t>(stream),
                   {},
                   get_raw<unsigned int>(stream)};
          while (entry.nodes.size() < entry.shape.n_vertices())
            entry.nodes.push_back(get_raw<std::size_t>(stream));
        }
      for (auto n = get_raw<std::size_t>(stream); n > 0; --n)
        {
          std::string &name =
            raw.names[{get_raw<unsigned int>(stream), get_raw<unsigned int>(stream)}];
          std::getline(stream, name, '\0');
          name = decoded(name);
        }
      return raw;
    }

    std::string
    last_gmsh_error()
    {
      std::string error;
      gmsh::logger::getLastError(error);
      return error.empty() ? "" : "Gmsh says: " + error + ".";
    }

    /// Leaves the file `mesh` or the file `error` in the folder.
    [[noreturn]] void
    work_as_child(const std::function<RawMesh()> &read, const TemporaryFolder &folder)
    {
      const int nothing = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        dup2(nothing, stream);
      for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGINT, SIGTERM})
        static_cast<void>(std::signal(number, SIG_DFL));
      // The exit handlers are those of the parent.
      static_cast<void>(std::atexit([] { _exit(0); }));
      std::string error;
      try
        {
          gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
          gmsh::option::setNumber("General.NumThreads", 1);
          std::ofstream stream(folder.path("draft"), std::ios::binary);
          save(read(), stream);
          error = last_gmsh_error();
          if (error.empty() && stream.flush())
            std::filesystem::rename(folder.path("draft"), folder.path("mesh"));
        }
      catch (const ExcInvalidInput &exception)
        {
          error = message_of(exception);
        }
      catch (...) // Gmsh throws strings and integers
        {
          error = last_gmsh_error();
        }
      std::ofstream(folder.path("error")) << error;
      _exit(0);
    }

    /// Gmsh opens a private file with these @p contents, so no option file lies beside it.
    RawMesh
    ask_gmsh(const std::string &name,
             const std::string &contents,
             const std::function<RawMesh(const std::string &)> &read)
    {
      const TemporaryFolder folder;
      const std::string copy = folder.write(name, contents);
      const pid_t child = fork();
      if (child == -1)
        throw std::runtime_error("Cannot start a process for Gmsh.");
      if (child == 0)
        work_as_child([&] { return read(copy); }, folder);
      int status = 0;
      while (waitpid(child, &status, 0) == -1 && errno == EINTR)
        continue;
      if (std::ifstream stream(folder.path("mesh"), std::ios::binary); stream)
        return load(stream);
      const std::string error = read_bytes(folder.path("error")).value_or("");
      throw_error(ExcInvalidInput(
        !error.empty()      ? replaced(decoded(error), "'" + copy + "'", "the file") :
        WIFSIGNALED(status) ? "Gmsh crashed on it, or ran out of memory." :
                              "Gmsh stopped without a mesh. A script must not call Exit."));
    }

  } // namespace

  RawMesh
  parse_gmsh(const std::string &bytes)
  {
    const std::size_t start = bytes.find("$MeshFormat");
    AssertThrow(start != std::string::npos, ExcInvalidInput("It has no section $MeshFormat."));
    std::string word;
    std::string kind;
    std::istringstream(bytes.substr(start, 100)) >> word >> word >> kind;
    const bool is_binary = kind == "1";
    const std::string contents = is_binary ? bytes : decoded(bytes);
    check_msh_sections(contents, is_binary, /*is_format_2=*/word[0] == '2');
    // Gmsh would run anything that does not start with this section.
    return ask_gmsh("mesh.msh", contents.substr(contents.find("$MeshFormat")),
                    [](const std::string &copy) {
                      gmsh::open(copy);
                      return copy_model(/*groups_select=*/false);
                    });
  }

  RawMesh
  run_gmsh_script(const std::string &path)
  {
    return ask_gmsh("outer.geo", "Include GetString(\"script\");\n", [&](const std::string &outer) {
      gmsh::onelab::setString("script", {std::filesystem::absolute(path)});
      gmsh::merge(outer);
      const int dimension = gmsh::model::getDimension();
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, dimension);
      if (types.empty() && dimension > 0)
        gmsh::model::mesh::generate(dimension);
      RawMesh raw = copy_model(/*groups_select=*/true);
      // Gmsh applies this as it saves.
      double scale = 1.;
      gmsh::option::getNumber("Mesh.ScalingFactor", scale);
      for (auto &[tag, point] : raw.nodes)
        point *= scale;
      return raw;
    });
  }
} // namespace quasi::internal
