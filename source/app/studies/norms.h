#pragma once

#include <quasi/measure/error_norms.h>

#include "app/parameters/settings.h"

namespace quasi::app
{
  template <int dim>
  struct NamedNorm
  {
    /// The column of the results.
    std::string name;

    Norm<dim> norm;

    /// Whether it is that of L^p or W^{1,p}, without weights and with all derivatives.
    bool is_standard;
  };

  /// L2, H1 and those of Errors/Norms. Throws BadInput.
  template <int dim>
  std::vector<NamedNorm<dim>>
  read_norms(const Key<Names> &key);
} // namespace quasi::app
