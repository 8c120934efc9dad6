#include "core/dofs/cell_classes.h"

#include "core/linear_algebra/key_numbers.h"

namespace quasi::internal
{
  CellClasses::CellClasses(const ComponentDoFs &space)
    : class_of(space.n_cells())
  {
    const Geometry &geometry = *space.geometry;
    const KeyNumbers numbers(space.cells.size(), [&](const std::size_t c, ExactKey &key) {
      const unsigned int cell = space.cells[c];
      key.add(geometry.cell_maps[cell]);
      key.add(space.elements[cell]);
      const ArrayView<const unsigned int> points = geometry.cell_points[cell];
      const Coordinates first = geometry.points[points[0]];
      for (std::size_t i = 1; i < points.size(); ++i)
        key.add(geometry.points[points[i]] - first);
      return true;
    });
    for_indices(space.cells.size(),
                [&](const std::size_t c) { class_of[space.cells[c]] = numbers.of_item[c]; });
    for (const unsigned int c : numbers.first_items)
      representatives.push_back(space.cells[c]);

    const std::size_t n_classes = representatives.size();
    has_one_cell.assign(n_classes, 1);
    for (std::size_t c = 0; c < space.cells.size(); ++c)
      if (const unsigned int own = numbers.of_item[c]; numbers.first_items[own] != c)
        has_one_cell[own] = 0;
    frames.resize(n_classes);
    unit_volumes.assign(n_classes, 1.);
    box_nodes = CompressedRows<Direction>::with_lengths(n_classes, [&](const std::size_t c) {
      return geometry.cell_points[representatives[c]].size();
    });
    const auto measure_class = [&](const std::size_t c) {
      const Frame &frame = frames[c] = Frame(geometry, representatives[c]);
      Direction *node = box_nodes.data(c);
      for (const unsigned int point : geometry.cell_points[representatives[c]])
        *node++ = frame.to_box(frame.rotate(geometry.points[point]));
      for (unsigned int d = 0; d < geometry.dimension; ++d)
        unit_volumes[c] /= frame.scale[d];
    };
    for_indices(n_classes, measure_class, 1024);
  }
} // namespace quasi::internal
