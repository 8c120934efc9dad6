#pragma once

#include <quasi/measure/error_norms.h>

#include "app/parameters/settings.h"
#include "app/results/row.h"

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

  /// L2, H1 and those of Errors/Norms, and the energy norm if there is a diffusion. That norm has
  /// NamedNorm::norm as H1 has. Throws BadInput.
  template <int dim>
  std::vector<NamedNorm<dim>>
  read_norms(const Settings &settings);
} // namespace quasi::app
