#pragma once

#include "tools/solvers/symmetric_matrix.h"

namespace quasi::internal
{
  /**
   * The smoother of the Multigrid: the damped inverse of (I + U) E (I + U)^T, the incomplete
   * Cholesky factorization without fill of the owned block of a matrix.
   *
   * On stretched hypercubes the largest part of a stiffness matrix is a Kronecker product of
   * one-dimensional matrices. In sweep order such a product has no fill. So the factorization acts
   * as a line smoother along the short sides of the cells, whichever way those point.
   */
  class IncompleteCholesky
  {
  public:
    /// Collective. Keeps a reference to the @p matrix.
    explicit IncompleteCholesky(const SymmetricMatrix &matrix);

    /// Replaces a residual by a correction that makes no error greater in the energy norm.
    void
    apply(double *vector) const;

  private:
    /// Factorizes the matrix with its diagonal multiplied by 1 + @p shift. Returns whether all
    /// pivots are positive.
    bool
    factorize(double shift);

    /// Collective. An estimate from below of the largest eigenvalue of apply() times the matrix.
    double
    largest_eigenvalue() const;

    const SymmetricMatrix &matrix;

    /// U, at the places of SymmetricMatrix::values. Its rounding enters the energy of a smooth
    /// function squared, so single precision is enough.
    std::vector<float> factor;

    /// The diagonal of the inverse of E, by unknown.
    std::vector<double> inverse_pivots;
    double damping = 1.;
  };
} // namespace quasi::internal
