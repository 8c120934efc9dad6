#pragma once

#include <quasi/data/singularity.h>

#include <deal.II/base/function.h>

#include <vector>

namespace quasi
{
  /**
   * A scalar function that says where it is not smooth. Operators and error norms take any
   * dealii::Function; from one derived from this class they also read the following.
   */
  template <int dim>
  class RoughFunction : public dealii::Function<dim>
  {
  public:
    virtual std::vector<Singularity<dim>>
    singularities() const
    {
      return {};
    }

    /**
     * The point at which to evaluate the trace at @p point of the cell around @p inside. A function
     * with two values on a slit overrides this to step, by no more than rounding, to that side.
     */
    virtual dealii::Point<dim>
    trace_point(const dealii::Point<dim> &point, const dealii::Point<dim> & /*inside*/) const
    {
      return point;
    }

    /// Override this where values and gradients are cheaper together than apart.
    virtual void
    value_and_gradient_list(const std::vector<dealii::Point<dim>> &points,
                            std::vector<double> &values,
                            std::vector<dealii::Tensor<1, dim>> &gradients) const
    {
      this->value_list(points, values);
      this->gradient_list(points, gradients);
    }
  };
} // namespace quasi
