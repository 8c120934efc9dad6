#include "mesh/sites.h"

#include <algorithm>
#include <numeric>

namespace quasi::internal
{
  namespace
  {
    void
    add_site(const Space &space,
             const unsigned int cell,
             const unsigned int face,
             std::vector<Sites> &all)
    {
      const LagrangeSpace *cell_map = space.geometry->cell_maps[cell];
      const LagrangeSpace *element = space.elements[cell];
      const auto alike = std::find_if(all.begin(), all.end(), [&](const Sites &sites) {
        return sites.element == element && sites.cell_map == cell_map && sites.face == face;
      });
      (alike != all.end() ? *alike : all.emplace_back(Sites{cell_map, element, face, {}}))
        .cells.push_back(cell);
    }
  } // namespace

  std::vector<unsigned int>
  Sites::nodes() const
  {
    if (face != invalid)
      return element->face_nodes[face];
    std::vector<unsigned int> all(element->size());
    std::iota(all.begin(), all.end(), 0U);
    return all;
  }

  Region
  Sites::region() const
  {
    return face == invalid ? Region::whole(element->shape) : Region::face(element->shape, face);
  }

  std::vector<Sites>
  cell_sites(const Space &space, const std::vector<unsigned int> &cells)
  {
    std::vector<Sites> all;
    for (const unsigned int cell : cells)
      add_site(space, cell, invalid, all);
    return all;
  }

  std::vector<Sites>
  face_sites(const Space &space, const std::function<bool(const BoundaryFace &)> &wanted)
  {
    std::vector<Sites> all;
    for (const BoundaryFace &face : space.boundary)
      if (wanted(face))
        add_site(space, face.cell, face.face, all);
    return all;
  }
} // namespace quasi::internal
