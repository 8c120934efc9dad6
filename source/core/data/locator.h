#pragma once

#include "core/base/lazy.h"
#include "core/data/field.h"
#include "core/geometry/box_tree.h"

#include <boost/container/static_vector.hpp>

namespace quasi::internal
{
  /// A box that holds a cell and all points within @p reach times its diameter.
  Box
  box_around(const Geometry &geometry, unsigned int cell, double reach);

  /// A bound for the error in a cell's reference coordinates that the rounding of its vertices
  /// causes.
  double
  relative_rounding(const Geometry &geometry, unsigned int cell);

  /// A cell taken as affine, with the Jacobian at its centre.
  struct CellOutline
  {
    CellOutline() = default;

    CellOutline(const Geometry &geometry, unsigned int cell);

    Coordinates centre;

    /// Whether the cell is a hypercube. Then the #slopes have one of each pair of opposite faces.
    bool is_symmetric = false;

    /// For each face, the gradient of the affine function that is 0 there and 1 at the centre.
    boost::container::static_vector<Direction, 5> slopes;

    /// The box_around() the cell itself.
    Box box;
  };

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

    /**
     * Locates many points, faster than find() does. The points are `origins[lane] + offsets[i]`
     * with i = point * n_lanes + lane, and those of a lane are close together. A point that lies on
     * a face, or is not found at once, gets the cell `invalid`.
     */
    void
    find_inner(const std::vector<Coordinates> &origins,
               const std::vector<Direction> &offsets,
               std::vector<Place> &places) const;

    /// The @p cells that may meet a box, in ascending order.
    void
    near(const Box &box, std::vector<unsigned int> &cells) const
    {
      tree.find(box, cells);
    }

    /// For each cell that is searched.
    const std::vector<CellOutline> &
    outlines() const;

    /// The cells that are searched.
    const Geometry &geometry;

  private:
    /// Leaves out the cells on which a @p field, if there is one, has no data.
    Locator(const Field *field, const Geometry &geometry, double reach);

    /// The point of the @p cells that is nearest to @p point, if one is within #reach.
    std::optional<Place>
    nearest(const Coordinates &point, const std::vector<unsigned int> &cells) const;

    double reach;

    /// For each cell, the distance in reference coordinates below which a point counts as on a
    /// face. It is 0 for a cell that is not searched.
    std::vector<double> margins;
    BoxTree tree;
    std::shared_ptr<Lazy<std::vector<CellOutline>>> known_outlines;
  };
} // namespace quasi::internal
