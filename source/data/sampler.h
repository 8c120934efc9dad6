#pragma once

#include "data/batch.h"
#include "data/singular_set.h"

#include <functional>

namespace quasi::internal
{
  /**
   * Integration over the same region of many cells of one kind. Operators, error norms and the
   * Poisson solver all get their quadrature points here.
   */
  class Sampler
  {
  public:
    using Visitor = std::function<void(Batch &)>;

    /// With @p n_points Gauss points per direction; see gauss_rule().
    Sampler(const LagrangeSpace &cell_map,
            const LagrangeSpace &cell_element,
            const Region &region,
            unsigned int n_points);

    Sampler(const Sampler &) = delete;
    Sampler &
    operator=(const Sampler &) = delete;

    /**
     * Calls @p visit for batches that together hold a quadrature rule for each of @p cells, with
     * the position in @p cells as the site. A cell near a singularity comes in many batches, so
     * visitors add up. They run in parallel, but those of one cell run in order on one thread.
     */
    void
    run(const Geometry &geometry,
        ArrayView<const unsigned int> cells,
        const SingularSets &sets,
        const Visitor &visit) const;

    const RegionMap &
    region() const
    {
      return region_map;
    }

  private:
    RegionMap region_map;
    unsigned int n_points;
    TabulatedRule plain_rule;
  };

  /// Throws ExcInvalidInput if a caller asks for more points than there are rules for.
  void
  check_point_count(unsigned int n_points);
} // namespace quasi::internal
