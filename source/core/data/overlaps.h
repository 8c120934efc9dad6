#pragma once

#include "core/data/field.h"

namespace quasi::internal
{
  /**
   * For each cell of an operator, the cells of a Field with which it has a volume in common, if the
   * two meshes have a common refinement tree. Few distinct Position objects occur: on the next
   * coarser mesh of hexahedra there are eight.
   */
  struct Overlaps
  {
    /// The affine maps between the reference coordinates of two cells. Each maps the factors() of
    /// the reference cell separately.
    struct Position
    {
      /// A Gauss rule on the common part of the two cells in one of the factors(), which begins at
      /// the coordinate @p first. It has the operator's coordinates of that factor.
      Rule
      common_rule(CellKind factor, unsigned int first, unsigned int n_points) const;

      /// From the operator's coordinates of one factor to the field's.
      Coordinates
      in_field(const Coordinates &point, CellKind factor, unsigned int first) const;

      Region from_field;
      Region to_field;

      /// The common volume, relative to that of the operator's cell.
      double share;
    };

    struct Entry
    {
      unsigned int cell;

      /// An index into the #positions.
      unsigned int position;
    };

    /// The @p field must have a Field::tree.
    explicit Overlaps(const Field &field);

    /// The row is empty for a cell that is not filled by cells with such a Position.
    CompressedRows<Entry> of_cell;
    std::vector<Position> positions;
  };
} // namespace quasi::internal
