#pragma once

#include "data/fields/field.h"

#include <deal.II/base/bounding_box.h>

namespace quasi::internal
{
  using Box = BoundingBox<3>;

  /// A box that holds a cell and all points within @p reach of its diameters.
  Box
  box_around(const Geometry &geometry, unsigned int cell, double reach);

  /// Finds the cells of a foreign field.
  class Locator
  {
  public:
    struct Place
    {
      unsigned int cell;
      Coordinates reference;
    };

    /// @p reach as in OutsideRule.
    Locator(const Field &field, double reach);

    ~Locator();

    /**
     * Where @p point lies. Between cells it belongs to the one towards @p inside. The cell @p
     * guess, which may be `invalid`, is tried first.
     */
    std::optional<Place>
    find(const Coordinates &point, const Coordinates &inside, unsigned int guess) const;

    /// The cells that may meet a box, in ascending order.
    std::vector<unsigned int>
    near(const Box &box) const;

  private:
    /// The nearest point of the cells within reach.
    std::optional<Place>
    nearest(const Coordinates &point, const std::vector<unsigned int> &cells) const;

    struct Tree;

    const Geometry &geometry;
    double reach;
    std::unique_ptr<Tree> tree;
  };
} // namespace quasi::internal
