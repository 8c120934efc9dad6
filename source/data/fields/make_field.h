#pragma once

#include <quasi/data/data.h>

#include "data/fields/field.h"
#include "data/provider.h"

namespace quasi::internal
{
  /**
   * Collective. One component of the fields of a DoFHandler. From another distributed triangulation
   * each rank gets the cells that lie near its own.
   */
  template <int dim>
  Field
  finite_element_field(const Mappings<dim> &mappings,
                       const DoFHandler<dim> &dof_handler,
                       unsigned int component,
                       const Target &target,
                       const OutsideRule &outside);

  template <int dim>
  using CellValue =
    std::function<double(const typename Triangulation<dim>::active_cell_iterator &, unsigned int)>;

  /**
   * Collective. A field without geometry, and its vector, from values at the points of one rule for
   * each kind of cell. Without rules there is one value on each cell.
   */
  template <int dim>
  std::pair<Field, std::vector<double>>
  cellwise_field(const Triangulation<dim> &triangulation,
                 const std::vector<Quadrature<dim>> &quadratures,
                 const CellValue<dim> &value);
} // namespace quasi::internal
