#pragma once

#include "core/base/lazy.h"
#include "core/data/locator.h"
#include "core/data/overlaps.h"
#include "core/integration/batch.h"

namespace quasi::internal
{
  /// Relates the cells and points of an operator to the cells of a foreign Field. Each search
  /// structure is built when it is first needed.
  class FieldSearch
  {
  public:
    /// Keeps a reference to the @p field. @p reach is that of the OutsideRule.
    FieldSearch(const Field &field, double reach);

    /// Searches the Field::tree if there is one, else physical space.
    const Locator &
    locator() const;

    /// Null unless the field has a tree.
    const Overlaps *
    overlaps() const;

    /**
     * Whether a point is read at its place in the tree. On a curved mesh the children do not quite
     * follow their parent's map. That place is then O(h^2) away from the point, which would cost a
     * field of a degree above 1 its order.
     */
    bool
    reads_in_tree() const
    {
      return field.tree && (field.has_exact_tree || field.highest_degree() <= 1);
    }

    /// Where each point of a batch lies. The cell is `invalid` for a point outside the field.
    void
    locate(const Batch &batch, std::vector<Locator::Place> &places) const;

    const Field &field;

  private:
    /// For a reference point of a cell that Locator::find_inner() has not placed.
    std::optional<Locator::Place>
    locate(const Geometry &target, unsigned int cell, const Coordinates &reference) const;

    /// The place of a reference point in physical space, from its @p place in the tree.
    Locator::Place
    in_space(const Geometry &target,
             unsigned int cell,
             const Coordinates &reference,
             const Locator::Place &place) const;

    double reach;
    Lazy<Locator> space_locator;
    Lazy<Locator> tree_locator;
    Lazy<Overlaps> tree_overlaps;
  };
} // namespace quasi::internal
