#pragma once

#include <quasi/operators/operator.h>

#include "data/provider.h"
#include "operators/method.h"

namespace quasi::internal
{
  /// The components of a DoFHandler that OperatorData selects, and how data are matched to them.
  class Selection
  {
  public:
    /// Collective. Checks the options, and calls @p visit with a Setup for each component.
    template <int dim>
    Selection(const Mappings<dim> &mappings,
              const DoFHandler<dim> &dof_handler,
              const OperatorData<dim> &options,
              Elements elements,
              const std::function<void(const Setup &)> &visit);

    std::size_t
    size() const
    {
      return components.size();
    }

    /// For each selected component, that of data with @p n_data_components. Throws ExcInvalidInput.
    std::vector<unsigned int>
    match(unsigned int n_data_components) const;

    /// Collective. One for each selected component.
    std::vector<std::unique_ptr<Source>>
    sources(const Provider &data) const;

    Target target;
    std::shared_ptr<const Layout> layout;

  private:
    unsigned int n_components = 0;
    std::vector<unsigned int> components;
  };
} // namespace quasi::internal
