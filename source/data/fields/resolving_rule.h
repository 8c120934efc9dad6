#pragma once

#include "data/sampler.h"

namespace quasi::internal
{
  /**
   * A composite Gauss rule on a site that has a point in each of some @p cells of a @p fine mesh,
   * as far as they lie in the site. The site is halved until the gaps between the points are
   * smaller than the cells nearby, or until it has 64 parts for each of those cells. The result is
   * empty if the plain rule is fine enough.
   */
  std::vector<RulePart>
  resolving_rule(const Site &site, const Geometry &fine, const std::vector<unsigned int> &cells);
} // namespace quasi::internal
