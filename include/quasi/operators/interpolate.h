#pragma once

#include <quasi/operators/ern_guermond.h>

namespace quasi
{
  /**
   * In place of VectorTools::interpolate() for functions without point values: applies ErnGuermond
   * once. To apply it often, keep an object of that class.
   */
  template <int dim>
  void
  interpolate(const internal::NotDeduced<Mappings<dim>> &mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const dealii::Function<dim> &function,
              dealii::Vector<double> &result)
  {
    ErnGuermond<dim>(mapping, dof_handler).interpolate(function, result);
  }
} // namespace quasi
