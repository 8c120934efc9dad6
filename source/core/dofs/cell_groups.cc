#include "core/dofs/cell_groups.h"

#include <algorithm>
#include <numeric>

namespace quasi::internal
{
  namespace
  {
    void
    add_to_group(const ComponentDoFs &space,
                 const unsigned int cell,
                 const unsigned int face,
                 std::vector<CellGroup> &all)
    {
      const ReferenceElement *cell_map = space.geometry->cell_maps[cell];
      const ReferenceElement *element = space.elements[cell];
      const auto alike = std::find_if(all.begin(), all.end(), [&](const CellGroup &group) {
        return group.element == element && group.cell_map == cell_map && group.face == face;
      });
      (alike != all.end() ? *alike : all.emplace_back(CellGroup{cell_map, element, face, {}}))
        .cells.push_back(cell);
    }

    bool
    are_alike(const ComponentDoFs &space, const std::vector<unsigned int> &cells)
    {
      const std::vector<const ReferenceElement *> &maps = space.geometry->cell_maps;
      return count_indices(cells.size(), [&](const std::size_t c) {
               return space.elements[cells[c]] != space.elements[cells[0]] ||
                      maps[cells[c]] != maps[cells[0]];
             }) == 0;
    }
  } // namespace

  std::vector<unsigned int>
  CellGroup::nodes() const
  {
    if (face != invalid)
      return element->face_nodes[face];
    std::vector<unsigned int> all(element->size());
    std::iota(all.begin(), all.end(), 0U);
    return all;
  }

  Region
  CellGroup::region() const
  {
    return face == invalid ? Region::whole(element->shape) : Region::face(element->shape, face);
  }

  std::vector<CellGroup>
  cell_groups(const ComponentDoFs &space, const std::vector<unsigned int> &cells)
  {
    std::vector<CellGroup> all;
    if (!cells.empty() && are_alike(space, cells))
      all.push_back(
        {space.geometry->cell_maps[cells[0]], space.elements[cells[0]], invalid, cells});
    else
      for (const unsigned int cell : cells)
        add_to_group(space, cell, invalid, all);
    return all;
  }

  std::vector<CellGroup>
  face_groups(const ComponentDoFs &space, const std::function<bool(const BoundaryFace &)> &wanted)
  {
    std::vector<CellGroup> all;
    for (const BoundaryFace &face : space.boundary)
      if (wanted(face))
        add_to_group(space, face.cell, face.face, all);
    return all;
  }
} // namespace quasi::internal
