#include "tools/mesh_io/raw_mesh.h"

#include <quasi/internal/encoding.h>
#include <quasi/internal/files.h>
#include <quasi/internal/spelling.h>

#include "tools/mesh_io/foreign_formats.h"

namespace quasi::internal
{
  RawMesh
  parse_mesh(std::string bytes, const std::string &path)
  {
    const std::optional<std::string> foreign = explain_foreign_format(bytes, path);
    if (is_wide_text(bytes))
      bytes = decoded(bytes);
    bytes.erase(0, bytes.rfind("\ufeff", 0) == 0 ? 3 : 0);
    const std::size_t first = std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size());
    const auto starts_with = [start = lower_case(bytes.substr(first, 20))](const char *mark) {
      return start.rfind(mark, 0) == 0;
    };
    if (starts_with("$meshformat") || starts_with("$comments") || starts_with("$nod") ||
        starts_with("$noe"))
      return parse_msh(bytes.erase(0, first));
    if (starts_with("# vtk"))
      return parse_legacy_vtk(bytes.erase(0, first));
    if (starts_with("<") && (!foreign || bytes.find("<VTKFile") != std::string::npos))
      return parse_vtk_xml(bytes, path);
    AssertThrow(
      starts_with("*"),
      ExcInvalidInput(
        first == bytes.size() ?
          "It is empty." :
          foreign.value_or("It starts like none of the formats .msh, .vtk, .vtu and .inp. A "
                           "Gmsh script is run only if its name ends in .geo.")));
    return parse_abaqus(bytes, path);
  }
} // namespace quasi::internal

namespace quasi::meshes
{
  MeshFile
  read_mesh(const std::string &path)
  {
    return read_mesh(path, Curves::drop);
  }

  MeshFile
  read_mesh(const std::string &path, const Curves curves)
  {
    try
      {
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(path, error);
        AssertThrow(error || size <= max_file_size,
                    ExcInvalidInput("It is larger than 2 GB, the limit for a mesh file."));
        std::optional<std::string> bytes = error ? std::nullopt : read_bytes(path);
        AssertThrow(bytes, ExcInvalidInput("It does not exist or cannot be opened."));
        return assemble(lower_case(std::filesystem::path(path).extension()) == ".geo" ?
                          run_gmsh_script(path, curves) :
                          parse_mesh(std::move(*bytes), path),
                        curves);
      }
    catch (const ExcInvalidInput &error)
      {
        throw_error(
          ExcInvalidInput(text("Cannot read the mesh '", path, "'. ", message_of(error))));
      }
  }
} // namespace quasi::meshes
