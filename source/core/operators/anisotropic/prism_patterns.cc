#include "core/operators/anisotropic/prism_patterns.h"

#include "core/linear_algebra/global_classes.h"

namespace quasi::internal
{
  PrismPatterns::PrismPatterns(const ComponentDoFs &space, const Layers &layers, const Slice slice)
    : space(space)
    , layers(layers)
    , slice(slice)
    , divides_slices(space.communicator().any(
        count_indices(
          space.cells.size(),
          [&](const std::size_t c) { return layers.placements[space.cells[c]]->share < 0.9; }) > 0))
    , numbers(layers.prisms.size(), [&layers](const std::size_t prism, ExactKey &key) {
      for (const unsigned int cell : layers.prisms[prism])
        key.add(layers.placements[cell]);
      return true;
    })
  {
    for (const unsigned int prism : numbers.first_items)
      add_pattern(layers.prisms[prism]);
    parts = std::vector<Lazy<std::vector<SlicePart>>>(n_nodes);
  }

  void
  PrismPatterns::add_pattern(const ArrayView<const unsigned int> cells)
  {
    Pattern &pattern = all.emplace_back();
    std::map<long, CellNode> first_at;
    for (unsigned int m = 0; m < cells.size(); ++m)
      {
        const Placement &member = *pattern.members.emplace_back(layers.placements[cells[m]]);
        pattern.first_nodes.push_back(n_nodes);
        n_nodes += member.nodes.size();
        for (unsigned int node = 0; node < member.nodes.size(); ++node)
          if (!has_one_slice(member, node))
            {
              constexpr long resolution = 1L << 24;
              const PrismPoint &point = member.nodes[node];
              const long place = slice == Slice::section ?
                                   std::lround(point.base[0] * resolution) * 2 * resolution +
                                     std::lround(point.base[1] * resolution) :
                                   std::lround(point.height * resolution);
              if (const auto [first, is_new] = first_at.try_emplace(place, CellNode{m, node});
                  !is_new)
                pattern.links.push_back({{first->second, {m, node}}});
            }
      }
  }

  std::vector<GlobalIndex>
  PrismPatterns::node_classes() const
  {
    DisjointSets sets(space.n_dofs);
    const auto link_nodes = [&](const std::size_t prism) {
      const ArrayView<const unsigned int> cells = layers.prisms[prism];
      for (const auto &[a, b] : all[numbers.of_item[prism]].links)
        sets.unite(space.cell_dofs[cells[a.cell]][a.node], space.cell_dofs[cells[b.cell]][b.node]);
    };
    for_indices(layers.prisms.size(), link_nodes, 4096);
    return global_classes(sets, *space.partitioner);
  }

  const std::vector<SlicePart> &
  PrismPatterns::parts_of(const Pattern &pattern,
                          const std::size_t member,
                          const unsigned int node) const
  {
    return parts[pattern.first_nodes[member] + node].get([&] {
      const Placement &own = *pattern.members[member];
      return project_on_slice(pattern.members, slice, own.nodes[node],
                              divides_slices ? own.element.degree : 1);
    });
  }

  void
  PrismPatterns::Writer::add(const CellNode &place, RowWriter &row)
  {
    const ComponentDoFs &space = patterns.space;
    const unsigned int prism = patterns.layers.prism_of[place.cell];
    const unsigned int *cells = patterns.layers.prisms[prism].data();
    const Pattern &pattern = patterns.all[patterns.numbers.of_item[prism]];
    std::size_t member = 0;
    while (cells[member] != place.cell)
      ++member;
    const std::size_t index = pattern.first_nodes[member] + place.node;
    if (known[index].empty())
      for (const SlicePart &part : patterns.parts_of(pattern, member, place.node))
        known[index].push_back({&part, nullptr, invalid});

    for (auto &[part, cell_map, number] : known[index])
      {
        const unsigned int cell = cells[part->member];
        if (cell_map != space.geometry->cell_maps[cell])
          {
            cell_map = space.geometry->cell_maps[cell];
            number =
              row.projection(cell, part->region, {/*is_straight=*/patterns.slice == Slice::segment})
                .number;
          }
        for (const auto &[output, weight] : part->weights)
          row.add({number, cell}, output, weight);
      }
  }
} // namespace quasi::internal
