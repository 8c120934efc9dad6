#pragma once

#include "core/data/locator.h"
#include "core/integration/sampler.h"

namespace quasi::internal
{
  /**
   * A composite Gauss rule on a region of a cell that resolves some @p cells of a @p fine mesh: it
   * has @p degree points per direction in each of them, as far as they lie in the region. The
   * region is halved until the gaps between the points are that small, or until it has 64 parts for
   * each fine cell nearby. The result is empty if the plain rule is fine enough.
   */
  std::vector<RulePart>
  resolving_rule(const CellRegion &cell_region,
                 const Locator &fine,
                 const std::vector<unsigned int> &cells,
                 unsigned int degree);

  /// Whether resolving_rule() is empty.
  bool
  is_resolved(const CellRegion &cell_region,
              const Locator &fine,
              const std::vector<unsigned int> &cells,
              unsigned int degree);
} // namespace quasi::internal
