#pragma once

#include <quasi/operators/ern_guermond.h>

namespace quasi
{
  /**
   * In place of VectorTools::interpolate() for data without point values: applies ErnGuermond
   * once. To apply it often, keep an object of that class.
   */
  template <int dim, typename VectorType>
  void
  interpolate(const internal::NotDeduced<Mappings<dim>> &mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const internal::NotDeduced<Data<dim>> &data,
              VectorType &result,
              const OperatorData<dim> &options = {})
  {
    ErnGuermond<dim>(mapping, dof_handler, dealii::AffineConstraints<double>(), options)
      .interpolate(data, result);
  }
} // namespace quasi
