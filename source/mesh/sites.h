#pragma once

#include "mesh/space.h"

#include <functional>

namespace quasi::internal
{
  /// The same face, or the whole, of cells of one kind.
  struct Sites
  {
    /// The nodes of the cells' element that lie on the region, in the order of the region's own.
    std::vector<unsigned int>
    nodes() const;

    Region
    region() const;

    const LagrangeSpace *cell_map;
    const LagrangeSpace *element;

    /// `invalid` for whole cells.
    unsigned int face;
    std::vector<unsigned int> cells;
  };

  std::vector<Sites>
  cell_sites(const Space &space, const std::vector<unsigned int> &cells);

  /// The boundary faces for which @p wanted is true.
  std::vector<Sites>
  face_sites(const Space &space, const std::function<bool(const BoundaryFace &)> &wanted);
} // namespace quasi::internal
