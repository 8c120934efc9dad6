#pragma once

#include "core/dofs/component_dofs.h"
#include "core/geometry/frame.h"

namespace quasi::internal
{
  /**
   * Sorts the cells into classes whose members are translates of one another, to the last bit.
   * Regular and extruded meshes have few classes, and whatever depends only on the class is
   * computed once.
   */
  struct CellClasses
  {
    explicit CellClasses(const ComponentDoFs &space);

    /// The class of each of the ComponentDoFs::cells.
    UnsetVector<unsigned int> class_of;

    /// For each class: its first cell, the Frame of that cell, and the nodes of the cell's mapping
    /// in the box coordinates of that frame.
    std::vector<unsigned int> representatives;
    std::vector<Frame> frames;
    CompressedRows<Direction> box_nodes;

    /// For each class, 1 or 0.
    std::vector<std::uint8_t> has_one_cell;

    /// For each class, the physical volume of a unit cube in box coordinates.
    std::vector<double> unit_volumes;
  };
} // namespace quasi::internal
