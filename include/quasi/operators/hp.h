#pragma once

// Operators whose constants do not grow with the degree, which may vary from cell to cell. They
// take values only. See Melenk, "hp-interpolation of non-smooth functions", and docs/high-order.md.

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    Method
    prepare_hp_clement(const Setup &setup);

    Method
    prepare_hp_scott_zhang(const Setup &setup);

    Method
    prepare_homogeneous_hp_scott_zhang(const Setup &setup);

    Method
    prepare_projection_based(const Setup &setup);
  } // namespace internal

  /**
   * The sum over the vertices V of phi_V I_V u (Melenk, Theorem 2.1). I_V u is continuous on the
   * patch of V and has the degree p_V - 1, where p_V is the lowest degree there. It is the function
   * nearest, in the norm `p |u|_0 + |u|_1` on the reference cells, to the de la Vallée-Poussin
   * means on the cells. It is defined on L1 and reproduces the degree p - 1.
   */
  template <int dim>
  using HpClement = internal::OperatorOf<dim, internal::prepare_hp_clement>;

  /**
   * HpClement, corrected by polynomial liftings so that it keeps data that are a trace of V_h on
   * the OperatorData::dirichlet_boundaries (Melenk, Theorem 2.4). Other data are approximated there
   * from their trace alone.
   */
  template <int dim>
  using HpScottZhang = internal::OperatorOf<dim, internal::prepare_hp_scott_zhang>;

  /**
   * The variant for functions that vanish on the OperatorData::dirichlet_boundaries (Melenk,
   * Theorem 2.3). Its result is zero there, whatever the data. It reads no traces.
   */
  template <int dim>
  using HomogeneousHpScottZhang =
    internal::OperatorOf<dim, internal::prepare_homogeneous_hp_scott_zhang>;

  /**
   * Takes the values at the vertices, and then projects in the H1 seminorm of each reference edge,
   * face and cell, with the values on its boundary fixed. So the result on each depends only on the
   * data there. It needs continuous data and reproduces V_h.
   */
  template <int dim>
  using ProjectionBased = internal::OperatorOf<dim, internal::prepare_projection_based>;
} // namespace quasi
