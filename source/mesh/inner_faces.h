#pragma once

#include "base/common.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace quasi::internal
{
  /// A face of a cell, and the cell behind it, which is no finer.
  struct InnerFace
  {
    unsigned int cell;
    unsigned int face;
    unsigned int neighbour;
  };

  /// Each face of an owned cell once. A face with hanging nodes comes as its children.
  template <int dim>
  std::vector<InnerFace>
  inner_faces(const Triangulation<dim> &triangulation)
  {
    std::vector<InnerFace> found;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (!cell->is_artificial() && !cell->at_boundary(f))
          if (const auto other = cell->neighbor(f);
              other->is_active() && (cell->is_locally_owned() || other->is_locally_owned()) &&
              (other->level() < cell->level() ||
               other->active_cell_index() < cell->active_cell_index()))
            found.push_back({cell->active_cell_index(), f, other->active_cell_index()});
    return found;
  }
} // namespace quasi::internal
