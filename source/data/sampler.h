#pragma once

#include "data/batch.h"

#include <functional>

namespace quasi::internal
{
  /// A region of one cell, and the Gauss points per direction that smooth data would get on it.
  struct Site
  {
    const Geometry &geometry;
    unsigned int cell;
    const RegionMap &region;
    unsigned int n_points;
  };

  /// One part of a composite quadrature rule.
  struct RulePart
  {
    ProductRule rule;

    /// False for the parts that still touch a singularity when refinement has to stop.
    bool resolved;
  };

  /// Finds composite rules for the sites where a Gauss rule would not do.
  class Refiner
  {
  public:
    virtual ~Refiner() = default;

    /// Whether no site needs one.
    virtual bool
    is_idle() const
    {
      return false;
    }

    /// Returns whether a site may need one. Sites that get equal keys share their parts().
    virtual bool
    classify(const Site &site, std::vector<double> &key) const
    {
      key.push_back(site.cell);
      return true;
    }

    /// Empty for the Gauss rule.
    virtual std::vector<RulePart>
    parts(const Site &site) const = 0;
  };

  /**
   * Integration over the same region of many cells of one kind. Operators, error norms and the
   * Poisson solver all get their quadrature points here.
   */
  class Sampler
  {
  public:
    using Visitor = std::function<void(Batch &)>;

    enum class Threads
    {
      many,
      one
    };

    /// With @p n_points Gauss points per direction; see gauss_rule().
    Sampler(const LagrangeSpace &cell_map,
            const LagrangeSpace &cell_element,
            const Region &region,
            unsigned int n_points);

    /// With a rule of one's own on the region, which no Refiner may replace.
    Sampler(const LagrangeSpace &cell_map,
            const LagrangeSpace &cell_element,
            const Region &region,
            ProductRule rule);

    /// At the nodes of @p element, with weights of 1.
    Sampler(const LagrangeSpace &cell_map, const LagrangeSpace &element);

    Sampler(const Sampler &) = delete;
    Sampler &
    operator=(const Sampler &) = delete;

    /**
     * Calls @p visit for batches that together hold a quadrature rule for each of @p cells, with
     * the position in @p cells as the site. A cell with a composite rule comes in many batches, so
     * visitors add up. Those of one cell run in order on one thread. @p refiner may be null.
     */
    void
    run(const Geometry &geometry,
        ArrayView<const unsigned int> cells,
        const Refiner *refiner,
        const Visitor &visit,
        Threads threads = Threads::many) const;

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
  check_point_count(unsigned int n_points, unsigned int dimension);
} // namespace quasi::internal
