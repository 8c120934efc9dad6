#pragma once

#include "base/common.h"

#include <deal.II/lac/full_matrix.h>

#include <array>
#include <vector>

namespace quasi::internal
{
  /// The products of Legendre polynomials on (-1,1)^dimension that span one total degree.
  class LegendreBasis
  {
  public:
    static constexpr unsigned int max_degree = 16;

    LegendreBasis(unsigned int dimension, unsigned int degree);

    std::size_t
    size() const
    {
      return exponents.size();
    }

    /// Writes size() values.
    void
    evaluate(const Direction &point, double *values) const;

    /**
     * Row i of @p result becomes the expansion, in this basis, of basis function i composed with
     * the map from y to `shift + matrix * y`.
     */
    void
    compose(const Direction &shift, const Tensor<2, 3> &matrix, FullMatrix<double> &result) const;

  private:
    using Triple = std::array<unsigned int, 3>;

    unsigned int dimension;
    unsigned int degree;

    /// By ascending total degree.
    std::vector<Triple> exponents;

    /// For each function and direction, the one with that exponent raised or lowered, or `invalid`.
    std::vector<Triple> raised;
    std::vector<Triple> lowered;
  };
} // namespace quasi::internal
