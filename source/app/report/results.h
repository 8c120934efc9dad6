#pragma once

#include "app/parameters/settings.h"
#include "app/report/output_folder.h"
#include "app/studies/row.h"

namespace quasi::app
{
  /// The rows of a run, mesh by mesh, as results.json and results.csv hold them.
  class Results
  {
  public:
    explicit Results(const Settings &settings);

    /// Takes over the rows of an earlier results.json. Throws BadInput unless it is from this
    /// study.
    void
    resume(const std::string &contents, const std::string &path);

    /// The rows that an earlier run has left for the next mesh, or null.
    const Rows *
    upcoming() const;

    /// Whether it has left all of the adaptive series that comes next.
    bool
    has_upcoming_series() const;

    /// Enters the rows of the next mesh.
    void
    add(const Rows &rows);

    /// Writes both files anew.
    void
    save(const OutputFolder &folder) const;

    /// What identifies the mesh file. It is empty if there is none.
    const std::string mesh_checksum;

  private:
    const Settings &settings;
    std::vector<Rows> meshes;
    std::size_t n_done = 0;
  };
} // namespace quasi::app
