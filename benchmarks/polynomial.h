#pragma once

#include <deal.II/base/function.h>

/// x y + x z^2, with the last coordinate as z. It is so cheap that all overhead shows.
template <int dim>
class Polynomial final : public dealii::Function<dim>
{
public:
  double
  value(const dealii::Point<dim> &p, unsigned int /*component*/) const override
  {
    return p[0] * p[1] + p[0] * p[dim - 1] * p[dim - 1];
  }

  dealii::Tensor<1, dim>
  gradient(const dealii::Point<dim> &p, unsigned int /*component*/) const override
  {
    dealii::Tensor<1, dim> result;
    result[0] = p[1] + p[dim - 1] * p[dim - 1];
    result[1] = p[0];
    result[dim - 1] += 2. * p[0] * p[dim - 1];
    return result;
  }
};
