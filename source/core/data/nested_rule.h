#pragma once

#include "core/data/field_search.h"
#include "core/integration/sampler.h"

namespace quasi::internal
{
  /**
   * Composite rules for a foreign Field. If cells of the field fill a cell of the operator exactly,
   * each of them gets a Gauss rule. The refinement trees show this if the two meshes have a common
   * one, and otherwise the geometry does. Any other cell gets a resolving_rule().
   */
  class NestedRules final : public QuadratureChooser
  {
  public:
    /// Keeps a reference to the @p search.
    explicit NestedRules(const FieldSearch &search)
      : search(search)
      , target_tree(search.field.target_tree.get())
      , fine(search.field.tree ? *search.field.tree : *search.field.geometry)
      , degree(search.field.highest_degree())
    {
    }

    bool
    classify(const CellRegion &cell_region, std::vector<double> &key) const override;

    std::vector<RulePart>
    parts(const CellRegion &cell_region) const override;

  private:
    /// For each of some cells of the field, its vertices in the reference coordinates of the
    /// operator's cell.
    using Children = std::vector<std::vector<Coordinates>>;

    /// The @p near cells that overlap the operator's cell. Empty if one of them contains that cell.
    Children
    children_in_tree(const CellRegion &cell_region, const std::vector<unsigned int> &near) const;

    /// The @p near cells that lie in the operator's cell, if they fill it. Otherwise empty.
    Children
    children_in_space(const CellRegion &cell_region, const std::vector<unsigned int> &near) const;

    const FieldSearch &search;
    const Geometry *target_tree;
    const Geometry &fine;
    unsigned int degree;
  };
} // namespace quasi::internal
