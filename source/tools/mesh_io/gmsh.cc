// Gmsh has global state, changes the locale, trusts its input and obeys a script's `Exit`. So it
// works in a child process, which leaves the mesh in a file.

#include "tools/mesh_io/raw_mesh.h"

#include <quasi/internal/encoding.h>
#include <quasi/internal/features.h>
#include <quasi/internal/files.h>

#include "tools/mesh_io/msh.h"

#ifdef QUASI_WITH_GMSH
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
    void
    copy_entity(const int dimension, const int entity, const std::vector<int> &groups, RawMesh &raw)
    {
      std::vector<int> types;
      std::vector<std::vector<std::size_t>> tags;
      std::vector<std::vector<std::size_t>> nodes;
      gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
      for (const int group : groups)
        {
          std::string name;
          gmsh::model::getPhysicalName(dimension, std::abs(group), name);
          raw.names.emplace(std::pair(dimension, std::abs(group)), name);
          for (std::size_t t = 0; t < types.size(); ++t)
            {
              const auto [shape, n_nodes] = msh_element_type(types[t]);
              for (std::size_t e = 0; e < tags[t].size(); ++e)
                raw.add(shape, tags[t][e],
                        {nodes[t].begin() + e * n_nodes, nodes[t].begin() + (e + 1) * n_nodes},
                        std::abs(group), msh_node_order(types[t]));
            }
        }
    }

    void
    copy_nodes(RawMesh &raw)
    {
      std::vector<std::size_t> tags;
      std::vector<double> coordinates;
      std::vector<double> parameters;
      gmsh::model::mesh::getNodes(tags, coordinates, parameters, -1, -1, false, false);
      for (std::size_t i = 0; i < tags.size(); ++i)
        raw.nodes[tags[i]] = {coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]};
    }

    /// Whether @p holds for the dimension and the type of some entity.
    template <typename Predicate>
    bool
    has_entity(const Predicate &holds)
    {
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      return std::any_of(entities.begin(), entities.end(), [&](const std::pair<int, int> &entity) {
        std::string type;
        gmsh::model::getType(entity.first, entity.second, type);
        return holds(entity.first, type);
      });
    }

    bool
    is_periodic_copy(const int dimension, const int entity)
    {
      int original = entity;
      std::vector<std::size_t> nodes;
      std::vector<std::size_t> original_nodes;
      std::vector<double> transform;
      gmsh::model::mesh::getPeriodicNodes(dimension, entity, original, nodes, original_nodes,
                                          transform);
      return original != entity;
    }

    /// With @p groups_select, a dimension that has physical groups keeps only what is in them.
    RawMesh
    copy_model(const bool groups_select)
    {
      if (has_entity([](int /*dimension*/, const std::string &type) {
            return type.rfind("Partition", 0) == 0;
          }))
        gmsh::model::mesh::unpartition();
      RawMesh raw;
      copy_nodes(raw);
      const int highest = gmsh::model::getDimension();
      bool is_periodic = false;
      bool omits_cells = false;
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
          is_periodic = is_periodic || is_periodic_copy(dimension, entity);
          std::vector<int> types;
          gmsh::model::mesh::getElementTypes(types, dimension, entity);
          omits_cells = omits_cells || (dimension == highest && groups.empty() && !types.empty());
        }
      require_cells_of_geometry(raw, std::max(highest, 0));
      if (is_periodic)
        raw.notes.emplace_back(periodic_note);
      if (omits_cells)
        raw.notes.emplace_back("The cells in no physical group are left out, as Gmsh does when it "
                               "saves. 'Mesh.SaveAll = 1;' keeps them.");
      return raw;
    }

    double
    gmsh_option(const std::string &name)
    {
      double value = 0.;
      gmsh::option::getNumber(name, value);
      return value;
    }

    /// Whether only the inside of a curved geometry is curved. This raises the order of the mesh.
    bool
    has_straight_boundary()
    {
      gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
      gmsh::option::setNumber("Mesh.HighOrderOptimize", 0);
      gmsh::model::mesh::setOrder(2);
      return !assemble(copy_model(gmsh_option("Mesh.SaveAll") == 0.)).is_curved;
    }

    /// Elements of high order on all entities that bound cells. This removes the cells.
    RawMesh
    copy_geometry()
    {
      const int dimension = gmsh::model::getDimension();
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities, dimension);
      gmsh::model::mesh::clear(entities);
      for (const char *option :
           {"Mesh.SecondOrderLinear", "Mesh.SecondOrderIncomplete", "Mesh.HighOrderOptimize"})
        gmsh::option::setNumber(option, 0);
      gmsh::model::mesh::setOrder(dimension == 2 ? 10 : 6);
      RawMesh raw;
      copy_nodes(raw);
      for (auto &[tag, point] : raw.nodes)
        point *= gmsh_option("Mesh.ScalingFactor");
      gmsh::model::getEntities(entities, dimension - 1);
      for (const std::pair<int, int> &entity : entities)
        copy_entity(entity.first, entity.second, {0}, raw);
      return raw;
    }

    /// A mesh that a script has merged has discrete entities, which have no geometry.
    bool
    has_curved_geometry()
    {
      return gmsh::model::getDimension() > 1 &&
             has_entity([](const int d, const std::string &type) {
               return ((d == 1 && type != "Line") || (d == 2 && type != "Plane")) &&
                      type.rfind("Discrete", 0) != 0;
             });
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
      put_raw(stream, raw.is_curved, raw.nodes.size());
      for (const auto &[tag, point] : raw.nodes)
        put_raw(stream, tag, point[0], point[1], point[2]);
      put_raw(stream, raw.entries.size());
      for (const RawMesh::Entry &entry : raw.entries)
        {
          put_raw(stream, entry.shape, entry.number, entry.group, entry.order,
                  entry.further_nodes.size());
          for (const std::size_t node : entry.nodes)
            put_raw(stream, node);
          for (const std::size_t node : entry.further_nodes)
            put_raw(stream, node);
        }
      put_raw(stream, raw.names.size());
      for (const auto &[key, name] : raw.names)
        {
          put_raw(stream, key.first, key.second);
          stream << name << '\0';
        }
      for (const std::string &note : raw.notes)
        stream << note << '\0';
    }

    RawMesh
    load(std::istream &stream)
    {
      RawMesh raw;
      raw.is_curved = get_raw<bool>(stream);
      for (auto n = get_raw<std::size_t>(stream); n > 0; --n)
        {
          Coordinates &point = raw.nodes[get_raw<std::size_t>(stream)];
          point =
            Coordinates{get_raw<double>(stream), get_raw<double>(stream), get_raw<double>(stream)};
        }
      for (auto n = get_raw<std::size_t>(stream); n > 0; --n)
        {
          const auto shape = get_raw<CellKind>(stream);
          const auto number = get_raw<std::size_t>(stream);
          const auto group = get_raw<unsigned int>(stream);
          const auto order = get_raw<NodeOrder>(stream);
          std::vector<std::size_t> nodes(shape.n_vertices() + get_raw<std::size_t>(stream));
          for (std::size_t &node : nodes)
            node = get_raw<std::size_t>(stream);
          raw.add(shape, number, nodes, group, order);
        }
      for (auto n = get_raw<std::size_t>(stream); n > 0; --n)
        {
          const std::pair key{get_raw<unsigned int>(stream), get_raw<unsigned int>(stream)};
          std::string name;
          std::getline(stream, name, '\0');
          raw.names.emplace(key, decoded(name));
        }
      for (std::string note; std::getline(stream, note, '\0');)
        raw.notes.push_back(note);
      return raw;
    }

    std::string
    last_gmsh_error()
    {
      std::string error;
      gmsh::logger::getLastError(error);
      return error.empty() ? "" : "Gmsh says: " + error + ".";
    }

    /// The parent may have started Gmsh with the user's configuration files, as deal.II 9.8 does.
    void
    restart_gmsh()
    {
#if 100 * GMSH_API_VERSION_MAJOR + GMSH_API_VERSION_MINOR >= 411
      if (gmsh::isInitialized() != 0)
        gmsh::finalize();
#else
      gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
      gmsh::finalize();
#endif
      gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
    }

    /**
     * Leaves the file `mesh` or the file `error` in the folder. The file `straight` comes last, so
     * that the mesh is safe if Gmsh fails to raise its order. If the @p curves are kept, the mesh
     * needs the file `geometry` beside it, which may be empty.
     */
    [[noreturn]] void
    work_as_child(const std::function<RawMesh()> &read,
                  const meshes::Curves curves,
                  const TemporaryFolder &folder)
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
          restart_gmsh();
          gmsh::option::setNumber("General.NumThreads", 1);
          std::ofstream stream(folder.path("draft"), std::ios::binary);
          const RawMesh raw = read();
          save(raw, stream);
          error = last_gmsh_error();
          if (error.empty() && stream.flush())
            std::filesystem::rename(folder.path("draft"), folder.path("mesh"));
          if (error.empty() && raw.is_curved && has_straight_boundary())
            folder.write("straight", "");
          if (error.empty() && curves == meshes::Curves::keep)
            {
              std::ostringstream geometry;
              if (has_curved_geometry())
                save(copy_geometry(), geometry);
              folder.write("geometry", geometry.str());
            }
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
             const meshes::Curves curves,
             const std::function<RawMesh(const std::string &)> &read)
    {
      const TemporaryFolder folder;
      const std::string copy = folder.write(name, contents);
      const pid_t child = fork();
      if (child == -1)
        throw std::runtime_error("Cannot start a process for Gmsh.");
      if (child == 0)
        work_as_child([&] { return read(copy); }, curves, folder);
      int status = 0;
      while (waitpid(child, &status, 0) == -1 && errno == EINTR)
        continue;
      const std::optional<std::string> geometry = read_bytes(folder.path("geometry"));
      if (std::ifstream stream(folder.path("mesh"), std::ios::binary);
          stream && (geometry || curves == meshes::Curves::drop))
        {
          RawMesh raw = load(stream);
          if (std::istringstream bytes(geometry.value_or("")); geometry && !geometry->empty())
            raw.geometry = std::make_shared<RawMesh>(load(bytes));
          raw.is_curved = raw.is_curved && !std::filesystem::exists(folder.path("straight"));
          return raw;
        }
      const std::string error = read_bytes(folder.path("error")).value_or("");
      throw_error(ExcInvalidInput(
        !error.empty()      ? replaced(decoded(error), "'" + copy + "'", "the file") :
        WIFSIGNALED(status) ? "Gmsh crashed on it, or ran out of memory." :
                              "Gmsh stopped without a mesh. A script must not call Exit."));
    }

  } // namespace

  RawMesh
  open_with_gmsh(const std::string &contents)
  {
    AssertThrow(contents.rfind("$MeshFormat", 0) == 0,
                ExcInvalidInput("It does not start with $MeshFormat, so Gmsh would run it."));
    return ask_gmsh("mesh.msh", contents, meshes::Curves::drop, [](const std::string &copy) {
      gmsh::open(copy);
      return copy_model(/*groups_select=*/false);
    });
  }

  RawMesh
  run_gmsh_script(const std::string &path, const meshes::Curves curves)
  {
    return ask_gmsh(
      "outer.geo", "Include GetString(\"script\");\n", curves, [&](const std::string &outer) {
        gmsh::onelab::setString("script", {std::filesystem::absolute(path)});
        gmsh::merge(outer);
        const int dimension = gmsh::model::getDimension();
        std::vector<int> types;
        gmsh::model::mesh::getElementTypes(types, dimension);
        if (types.empty() && dimension > 0)
          gmsh::model::mesh::generate(dimension);
        // Gmsh applies these options as it saves.
        const bool groups_select = gmsh_option("Mesh.SaveAll") == 0.;
        const double scale = gmsh_option("Mesh.ScalingFactor");
        RawMesh raw = copy_model(groups_select);
        // Nodes of higher order tell of curves themselves, unless the script keeps them off the
        // geometry.
        raw.is_curved = (!raw.has_higher_order() || gmsh_option("Mesh.SecondOrderLinear") != 0.) &&
                        has_entity([](const int d, const std::string &type) {
                          return (d == 1 && type != "Line") || (d == 2 && type != "Plane");
                        });
        for (auto &[tag, point] : raw.nodes)
          point *= scale;
        return raw;
      });
  }
} // namespace quasi::internal
#else
namespace quasi::internal
{
  RawMesh
  open_with_gmsh(const std::string & /*contents*/)
  {
    throw_missing_feature("The MSH format 3", "Gmsh");
  }

  RawMesh
  run_gmsh_script(const std::string & /*path*/, meshes::Curves /*curves*/)
  {
    throw_error(
      ExcInvalidInput(missing_feature("A .geo script", "Gmsh") +
                      " Or mesh the script with 'gmsh -3 FILE.geo', and give the .msh file."));
  }
} // namespace quasi::internal
#endif
