#include "app/domains/mesh_file.h"

#include <quasi/internal/mesh_queries.h>

#include "app/domains/boundary_names.h"
#include "app/domains/domain.h"

#include <deal.II/base/bounding_box.h>

#include <algorithm>

namespace quasi::app
{
  namespace
  {
    /// If the @p key lists regions, the id of each cell becomes the position of its region there.
    void
    label_regions(const Key<std::string> &key, meshes::MeshFile &file)
    {
      const std::vector<NamedFormula> listed = named_formulas(key);
      if (listed.empty())
        return;
      Names known;
      for (const auto &[name, cells] : file.regions)
        known.push_back(name);
      for (meshes::Element &cell : file.mesh.cells)
        cell.id = invalid;
      for (unsigned int r = 0; r < listed.size(); ++r)
        {
          const std::string &name = listed[r].name;
          auto found = std::find(known.begin(), known.end(), name);
          if (found == known.end())
            found = std::find_if(known.begin(), known.end(), [&](const std::string &other) {
              return canonical(other) == canonical(name);
            });
          if (found == known.end())
            key.fail(text("The mesh has no region '", name, "'. ", suggestion(name, known)));
          for (const unsigned int cell : file.regions.at(*found))
            if (const unsigned int other = std::exchange(file.mesh.cells.at(cell).id, r);
                other != invalid)
              key.fail(text("The regions '", listed[other].name, "' and '", name,
                            "' share a cell. Give each cell one value."));
        }
      for (const meshes::Element &cell : file.mesh.cells)
        if (cell.id == invalid)
          key.fail(text("The cell with centre ",
                        describe(centre_of(file.mesh, cell.vertices), file.mesh.dimension),
                        " is in none of these regions. The mesh has ", join(known), "."));
    }
  } // namespace

  meshes::MeshFile
  read_mesh_file(const Settings &settings)
  {
    const Key<std::string> &name = settings.mesh.file;
    if (!settings.study_info().uses_meshes)
      return {};
    if (!settings.domain_info().reads_file)
      {
        if (!name.value_text.empty() && !settings.mesh.domain.was_set)
          name.fail("A mesh file needs 'set Domain = file' beside it.");
        return {};
      }
    if (name->empty())
      name.fail(text("'Domain = ", *settings.mesh.domain, "' needs the name of a mesh file here."));
    return name.guard([&] {
      meshes::MeshFile file = settings.domain().read(
        settings.mesh_path(), *settings.mesh.curved ? meshes::Curves::keep : meshes::Curves::drop);
      check_domain_mesh(file.mesh, std::clamp(file.mesh.dimension, 1U, 3U));
      if (settings.has_diffusion())
        label_regions(settings.problem.diffusion, file);
      return file;
    });
  }

  std::string
  describe_mesh_file(const meshes::MeshData &mesh)
  {
    std::map<std::string, std::size_t> counts;
    for (const meshes::Element &cell : mesh.cells)
      ++counts[cell.shape.to_string()];
    Names cells;
    for (const auto &[shape, count] : counts)
      cells.push_back(text(count, " ", shape));
    const auto [low, high] = BoundingBox<3>(mesh.vertices).get_boundary_points();
    std::string result =
      text("  file            ", join(cells), " from ", describe(low, mesh.dimension), " to ",
           describe(high, mesh.dimension), "\n");

    std::map<BoundaryIds, Names> names;
    for (const auto &[name, ids] : mesh.boundary_names)
      names[ids].push_back("'" + name + "'");
    names[{0}].emplace_back("'0', in no group");
    for (const auto &entry : names)
      if (const auto count = std::count_if(
            mesh.boundary.begin(), mesh.boundary.end(),
            [&](const meshes::Element &face) { return entry.first.count(face.id) > 0; });
          count > 0)
        result += text("  boundary        ", join(entry.second, " or "), ": ", count,
                       count == 1 ? " face\n" : " faces\n");
    return result;
  }
} // namespace quasi::app
