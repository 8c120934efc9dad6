#pragma once

// Spectral operators: in 1D and as tensor products, unless the comment names other cells.
// They work cell by cell in reference coordinates, and k is the degree of the cell. They are meant
// for discontinuous elements. On a continuous one each shared node takes the mean of its cells.

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_equidistant(const Setup &setup);

    Method
    prepare_chebyshev(const Setup &setup);

    Method
    prepare_gauss(const Setup &setup);

    Method
    prepare_gauss_lobatto(const Setup &setup);

    Method
    prepare_legendre_series(const Setup &setup);

    Method
    prepare_chebyshev_series(const Setup &setup);

    Method
    prepare_babuska_szabo(const Setup &setup);

    Method
    prepare_filtered(const Setup &setup);

    Method
    prepare_folded(const Setup &setup);

    Method
    prepare_jackson(const Setup &setup);

    Method
    prepare_commuting_div(const Setup &setup);

    Method
    prepare_commuting_l2(const Setup &setup);

    Method
    prepare_dubiner_series(const Setup &setup);
  } // namespace internal

  /**
   * Interpolation in k + 1 equidistant points. It amplifies rounding by about 2^k in each
   * direction.
   */
  template <int dim>
  using EquidistantInterpolation =
    internal::OperatorOf<dim, internal::prepare_equidistant, internal::Elements::any>;

  /// Interpolation in the zeros of T_(k+1).
  template <int dim>
  using ChebyshevInterpolation =
    internal::OperatorOf<dim, internal::prepare_chebyshev, internal::Elements::any>;

  /// Interpolation in the zeros of L_(k+1).
  template <int dim>
  using GaussInterpolation =
    internal::OperatorOf<dim, internal::prepare_gauss, internal::Elements::any>;

  /// Interpolation in the ends and the zeros of L_k'.
  template <int dim>
  using GaussLobattoInterpolation =
    internal::OperatorOf<dim, internal::prepare_gauss_lobatto, internal::Elements::any>;

  /// The truncated Legendre series, which is the L2 projection on the reference cell.
  template <int dim>
  using LegendreSeries =
    internal::OperatorOf<dim, internal::prepare_legendre_series, internal::Elements::any>;

  /**
   * The truncated Chebyshev series. Its coefficients come from a Gauss-Chebyshev rule that is not
   * graded, with OperatorData::n_quadrature_points or else 4 (k + 1) points, and half as many in
   * 3D.
   */
  template <int dim>
  using ChebyshevSeries =
    internal::OperatorOf<dim, internal::prepare_chebyshev_series, internal::Elements::any>;

  /**
   * Keeps the end values, and its derivative is the LegendreSeries of degree k - 1 of the
   * derivative. It reads values only.
   */
  template <int dim>
  using BabuskaSzabo =
    internal::OperatorOf<dim, internal::prepare_babuska_szabo, internal::Elements::any>;

  /**
   * De la Vallée-Poussin's operator, on simplices too. It multiplies the modes of degree n by
   * min(1, 2 - n/m), so it keeps the degree m and maps into the degree 2m - 1. It is stable in L2
   * and H1. m is OperatorData::polynomial_degree, by default the largest that fits.
   */
  template <int dim>
  using Filtered = internal::OperatorOf<dim, internal::prepare_filtered, internal::Elements::any>;

  /**
   * The Filtered series for m = k, with each L_(k+n) replaced by L_(k-n). This is a projection that
   * is stable in L2 and H1 for all k (Braess, Pillwein and Schöberl).
   */
  template <int dim>
  using Folded = internal::OperatorOf<dim, internal::prepare_folded, internal::Elements::any>;

  /**
   * A Jackson-type operator, on simplices too. It keeps the modes up to the degree
   * OperatorData::polynomial_degree, by default (k + 1)/2. The others fade out with a smooth
   * cut-off, so that it approximates a function and its derivatives at once.
   */
  template <int dim>
  using Jackson = internal::OperatorOf<dim, internal::prepare_jackson, internal::Elements::any>;

  /**
   * For the components of a vector field, on boxes that are parallel to the axes. Component i is
   * Folded along axis i, and mapped by the CommutingL2 of degree k - 1 across it. The result lies
   * in the Raviart-Thomas space, and its divergence is CommutingL2 of degree k - 1 of the
   * divergence. A scalar counts as the first component.
   */
  template <int dim>
  using CommutingDiv =
    internal::OperatorOf<dim, internal::prepare_commuting_div, internal::Elements::any>;

  /**
   * The derivative of the Folded antiderivative, of degree k + 1, in each direction. It is a
   * projection that is stable in L2.
   */
  template <int dim>
  using CommutingL2 =
    internal::OperatorOf<dim, internal::prepare_commuting_l2, internal::Elements::any>;

  /**
   * The truncated series in the dubiner_basis() on triangles, or in its counterpart on tetrahedra.
   */
  template <int dim>
  using DubinerSeries =
    internal::OperatorOf<dim, internal::prepare_dubiner_series, internal::Elements::any>;
} // namespace quasi
