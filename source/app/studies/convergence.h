#pragma once

#include "app/parameters/settings.h"
#include "app/studies/observer.h"

namespace quasi::app
{
  /// Sets up everything on the coarsest mesh of each series, and computes nothing. Throws BadInput.
  void
  validate_study(const Settings &settings, Observer &observer);

  /// Measures the errors of all methods on all meshes. Throws BadInput and ExcNoConvergence.
  void
  run_study(const Settings &settings, Observer &observer);
} // namespace quasi::app
