#pragma once

#include "app/parameters/settings.h"
#include "app/studies/row.h"

#include <filesystem>

namespace quasi::app
{
  /// The folder with results.json, results.csv and the VTU files.
  class ResultFolder
  {
  public:
    /// Creates the folder. Throws BadInput if it cannot be written.
    ResultFolder(std::filesystem::path path, const Settings &settings);

    /// Appends rows, and writes both result files anew.
    void
    add(const std::vector<Row> &new_rows);

    /// Replaces a file in one step, so that a reader never sees half of it.
    void
    write(const std::string &name, const std::function<void(std::ostream &)> &produce) const;

  private:
    std::filesystem::path path;
    const Settings &settings;
    std::vector<Row> rows;
  };
} // namespace quasi::app
