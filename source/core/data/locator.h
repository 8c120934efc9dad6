#pragma once

#include "core/data/field.h"

#include <deal.II/base/bounding_box.h>

namespace quasi::internal
{
  using Box = BoundingBox<3>;

  /// A box that holds a cell and all points within @p reach times its diameter.
  Box
  box_around(const Geometry &geometry, unsigned int cell, double reach);

  /// A bound for the error in a cell's reference coordinates that the rounding of its vertices
  /// causes.
  double
  relative_rounding(const Geometry &geometry, unsigned int cell);

  /// Whether two boxes have a point in common.
  bool
  overlap(const Box &a, const Box &b);

  /// Finds the cell of a foreign Field that contains a point, and the reference coordinates there.
  class Locator
  {
  public:
    struct Place
    {
      unsigned int cell;
      Coordinates reference;
    };

    /// Searches the cells in physical space, with @p reach as in OutsideRule.
    Locator(const Field &field, double reach);

    /// Searches the Field::tree.
    explicit Locator(const Field &field);

    /// Searches all cells of a @p geometry.
    Locator(const Geometry &geometry, double reach);

    ~Locator();

    /**
     * Locates the point @p origin + @p offset. A point on a face between cells goes to the cell in
     * the direction that @p way returns. The cell @p guess, which may be `invalid`, is tried first.
     */
    std::optional<Place>
    find(const Coordinates &origin,
         const Direction &offset,
         const std::function<Direction()> &way,
         unsigned int guess) const;

    /// The same, if any cell serves for a @p point between cells.
    std::optional<Place>
    find(const Coordinates &point, unsigned int guess = invalid) const;

    /// The cells that may meet a box, in ascending order.
    std::vector<unsigned int>
    near(const Box &box) const;

    /// The cells that are searched.
    const Geometry &geometry;

  private:
    /// Leaves out the cells on which a @p field, if there is one, has no data.
    Locator(const Field *field, const Geometry &geometry, double reach);

    /// The point of the @p cells that is nearest to @p point, if one is within #reach.
    std::optional<Place>
    nearest(const Coordinates &point, const std::vector<unsigned int> &cells) const;

    struct Tree;

    double reach;

    /// For each cell, the distance in reference coordinates below which a point counts as on a
    /// face.
    std::vector<double> margins;
    std::unique_ptr<Tree> tree;
  };
} // namespace quasi::internal
