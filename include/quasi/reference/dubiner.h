#pragma once

#include <deal.II/base/point.h>

#include <vector>

namespace quasi
{
  /**
   * The values of Dubiner's polynomials up to a total degree. They are orthonormal on the triangle
   * with the vertices (0,0), (1,0) and (0,1). Entry `n (n + 1) / 2 + j` has the degree n = i + j
   * and is a positive multiple of (1 - y)^i P_i(2 x / (1 - y) - 1) P_j^(2i+1,0)(2 y - 1).
   */
  std::vector<double>
  dubiner_basis(unsigned int degree, const dealii::Point<2> &point);
} // namespace quasi
