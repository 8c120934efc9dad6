#pragma once

#include "app/parameters/settings.h"
#include "app/studies/row.h"

#include <ostream>

namespace quasi::app
{
  /// Where a study sends what it finds.
  class Observer
  {
  public:
    virtual ~Observer() = default;

    /// Something for the user to know, as a sentence.
    virtual void
    remark(const std::string &sentence) = 0;

    /// All rows of one mesh.
    virtual void
    finish_mesh(const std::vector<Row> &rows) = 0;

    /// Follows the last mesh of each series.
    virtual void
    finish_series() = 0;

    virtual void
    write_file(const std::string &name, const std::function<void(std::ostream &)> &produce) = 0;
  };

  /// Sets up everything on the coarsest mesh of each series, and computes nothing. Throws BadInput.
  void
  validate_study(const Settings &settings, Observer &observer);

  /// Measures the errors of all methods on all meshes. Throws BadInput and ExcNoConvergence.
  void
  run_study(const Settings &settings, Observer &observer);
} // namespace quasi::app
