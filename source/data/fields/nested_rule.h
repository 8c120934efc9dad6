#pragma once

#include "data/fields/locator.h"
#include "data/sampler.h"

namespace quasi::internal
{
  /**
   * Where the cells of a foreign field fill a cell exactly, a Gauss rule on each of them. Nesting
   * is found from the geometry, so the two meshes need not share a history of refinement.
   */
  class NestedRules final : public Refiner
  {
  public:
    NestedRules(const Geometry &fine, const Locator &locator)
      : fine(fine)
      , locator(locator)
    {
    }

    std::vector<RulePart>
    parts(const Site &site) const override;

  private:
    /// The vertices of the fine cells in the reference coordinates of the site's, if they fill it.
    std::vector<std::vector<Coordinates>>
    children_of(const Site &site) const;

    const Geometry &fine;
    const Locator &locator;
  };
} // namespace quasi::internal
