#pragma once

#include "core/data/field.h"

namespace quasi::internal
{
  /// The cells of a Field in a form that can go to other ranks.
  struct FieldCells
  {
    /// The cells in physical space and, if there is a second entry, their Field::tree.
    std::vector<std::shared_ptr<const Geometry>> geometries;
    std::vector<unsigned int> basis_of_cell;

    /// Local indices of the partitioner that goes with the cells.
    CompressedRows<unsigned int> inputs;
  };

  /**
   * Collective. Sends each cell with data to the ranks that need it, and returns the cells that
   * this rank receives. A rank needs a cell if, for some g, the cell in `own.geometries[g]` comes
   * within @p reach times its diameter of that rank's `targets[g]`. The @p partitioner is
   * replaced by one that has the inputs of the received cells.
   */
  FieldCells
  exchange_cells(const FieldCells &own,
                 const std::vector<LocalBasis> &bases,
                 std::shared_ptr<const Partitioner> &partitioner,
                 const std::vector<const Geometry *> &targets,
                 double reach);
} // namespace quasi::internal
