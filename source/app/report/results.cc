#include "app/report/results.h"

#include <quasi/mesh/files.h>

#include "app/parameters/parameter_file.h"
#include "app/report/records.h"
#include "base/encoding.h"
#include "base/files.h"

#include <boost/crc.hpp>

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    std::string
    checksum_of_mesh(const Settings &settings)
    {
      std::error_code error;
      if (settings.mesh.file.value_text.empty() ||
          std::filesystem::file_size(settings.mesh_path(), error) > meshes::max_file_size)
        return "";
      const std::string bytes = read_bytes(settings.mesh_path()).value_or("");
      boost::crc_32_type crc;
      crc.process_bytes(bytes.data(), bytes.size());
      return text(std::hex, std::setw(8), std::setfill('0'), crc.checksum());
    }

    void
    check_same_parameters(const JsonTree &stored, const Settings &settings)
    {
      for (const KeyBase *key : settings.keys)
        {
          const std::string before =
            stored.get(JsonTree::path_type("parameters/" + key->path(), '/'), key->default_text);
          AssertThrow(replaced(before, " ", "") == replaced(key->value_text, " ", "") ||
                        key == &settings.solver.max_iterations || key == &settings.mesh.partition,
                      ExcInvalidInput(text("It is from a run with ", key->path(), " = '", before,
                                           "', not '", key->value_text, "'.")));
        }
    }
  } // namespace

  Results::Results(const Settings &settings)
    : mesh_checksum(checksum_of_mesh(settings))
    , settings(settings)
  {
  }

  void
  Results::resume(const std::string &contents, const std::string &path)
  {
    const JsonTree stored = parse_json(contents, path);
    try
      {
        AssertThrow(stored.get("format", "") == "1" && stored.count("rows") == 1,
                    ExcInvalidInput("It is no result file of format 1."));
        check_same_parameters(stored, settings);
        AssertThrow(stored.get("mesh_checksum", "") == mesh_checksum,
                    ExcInvalidInput("The mesh file has changed since it was written."));
        for (const auto &entry : stored.get_child("rows"))
          {
            const auto [row, mesh] = read_record(entry.second);
            if (mesh == meshes.size())
              meshes.emplace_back();
            AssertThrow(!meshes.empty() && mesh + 1 == meshes.size(),
                        ExcInvalidInput("Its rows are out of order."));
            meshes.back().push_back(row);
          }
      }
    catch (const ExcInvalidInput &error)
      {
        throw BadInput(text("Cannot resume from ", path, ". ", message_of(error),
                            " Leave out --resume to start again."));
      }
  }

  const Rows *
  Results::upcoming() const
  {
    return n_done < meshes.size() ? &meshes[n_done] : nullptr;
  }

  bool
  Results::has_upcoming_series() const
  {
    return upcoming() != nullptr &&
           std::any_of(meshes.begin() + n_done + 1, meshes.end(),
                       [](const Rows &rows) { return rows[0].level.index == 0; });
  }

  void
  Results::add(const Rows &rows)
  {
    meshes.resize(std::max(meshes.size(), n_done + 1));
    meshes[n_done++] = rows;
  }

  void
  Results::save(const OutputFolder &folder) const
  {
    Names lines;
    std::string csv = csv_header(meshes[0][0]);
    for (std::size_t mesh = 0; mesh < meshes.size(); ++mesh)
      for (const Row &row : meshes[mesh])
        {
          lines.push_back(json_record(row, mesh));
          csv += csv_record(row, mesh);
        }
    JsonMembers members = {
      {"format", "1"},
      {"versions", json_line({{"quasi", json_string(QUASI_VERSION)},
                              {"deal.II", json_string(DEAL_II_PACKAGE_VERSION)}})},
      {"parameters", parameters_as_json(
                       settings, [](const KeyBase &key) { return json_string(key.value_text); })}};
    if (!mesh_checksum.empty())
      members.emplace_back("mesh_checksum", json_string(mesh_checksum));
    members.emplace_back("rows", json_array(lines));
    folder.write("results.json", json_block(members) + "\n");
    folder.write("results.csv", csv);
  }
} // namespace quasi::app
