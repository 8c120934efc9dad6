#include "core/dofs/periodic_lines.h"

#include <algorithm>
#include <cstdint>

namespace quasi::internal
{
  namespace
  {
    bool
    has_unit_length(const ConstraintLine &line)
    {
      double square = 0.;
      for (const auto &[master, weight] : line.entries)
        square += weight * weight;
      return std::abs(square - 1.) < 1e-10;
    }

    /// Collective.
    bool
    may_be_periodic(const ConstraintLines &lines, const Partitioner &dofs)
    {
      return dofs.communicator.any(std::any_of(lines.begin(), lines.end(), has_unit_length));
    }

    /// The nodes on the boundary, among those that some lines of unit length name.
    struct BoundaryNodes
    {
      /// Collective.
      BoundaryNodes(const ConstraintLines &lines, const std::vector<ComponentDoFs> &spaces)
        : partitioner(partitioner_of_masters(lines, *spaces[0].partitioner))
        , kinds(partitioner.size())
      {
        std::vector<std::uint8_t> is_named(partitioner.size());
        for (const ConstraintLine &line : lines)
          if (has_unit_length(line))
            {
              is_named[partitioner.local(line.index)] = 1;
              for (const auto &[master, weight] : line.entries)
                is_named[partitioner.local(master)] = 1;
            }
        // Another rank may name any node.
        if (partitioner.communicator.is_parallel())
          is_named.assign(is_named.size(), 1);
        coordinates.fill(std::vector<double>(partitioner.size()));
        for (const ComponentDoFs &space : spaces)
          for (const BoundaryFace &face :
               space.shapes ? std::vector<BoundaryFace>() : space.boundary)
            for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
              if (const unsigned int dof = space.cell_dofs[face.cell][node];
                  space.owns(dof) && is_named[dof] != 0)
                {
                  kinds[dof] =
                    std::min<unsigned int>(space.elements[face.cell]->node_faces[node].size(),
                                           space.elements[face.cell]->shape.get_dimension());
                  const Coordinates point = space.position({face.cell, node});
                  for (unsigned int d = 0; d < 3; ++d)
                    coordinates[d][dof] = point[d];
                }
        partitioner.update(kinds.data());
        for (std::vector<double> &values : coordinates)
          partitioner.update(values.data());
      }

      unsigned int
      kind(const GlobalIndex index) const
      {
        return kinds[partitioner.local(index)];
      }

      Coordinates
      position(const GlobalIndex index) const
      {
        const unsigned int dof = partitioner.local(index);
        return {coordinates[0][dof], coordinates[1][dof], coordinates[2][dof]};
      }

      Partitioner partitioner;

      /**
       * 0 off the boundary, else the codimension of the face, edge or vertex that has the node. A
       * hanging node that coincides with a coarser node has the greater one.
       */
      std::vector<std::uint8_t> kinds;
      std::array<std::vector<double>, 3> coordinates;
    };
  } // namespace

  ConstraintLines
  with_coarse_masters(ConstraintLines lines, const std::vector<ComponentDoFs> &spaces)
  {
    if (!may_be_periodic(lines, *spaces[0].partitioner))
      return lines;
    const BoundaryNodes nodes(lines, spaces);
    const Partitioner &partitioner = nodes.partitioner;
    const auto agree = [&](const Partitioner::Combine operation, auto &values) {
      partitioner.combine(operation, values.data() + partitioner.n_owned, values.data());
      partitioner.update(values.data());
    };

    // For each hanging master, its heir: the coarser node that is to replace it as a master.
    std::vector<GlobalIndex> heirs(partitioner.size(), numbers::invalid_dof_index);
    for (const ConstraintLine &line : lines)
      if (line.entries.size() == 1 && has_unit_length(line) && nodes.kind(line.index) > 0 &&
          nodes.kind(line.index) < nodes.kind(line.entries[0].first))
        {
          GlobalIndex &heir = heirs[partitioner.local(line.entries[0].first)];
          heir = std::min(heir, line.index);
        }
    agree(Partitioner::Combine::min, heirs);

    // The heir's line, solved for the master: master = factor * heir + offset.
    std::vector<double> factors(partitioner.size());
    std::vector<double> offsets(partitioner.size());
    const auto is_heir = [&](const ConstraintLine &line) {
      return line.entries.size() == 1 &&
             heirs[partitioner.local(line.entries[0].first)] == line.index;
    };
    for (const ConstraintLine &line : lines)
      if (is_heir(line))
        {
          const auto [master, weight] = line.entries[0];
          factors[partitioner.local(master)] = 1. / weight;
          offsets[partitioner.local(master)] = -line.inhomogeneity / weight;
        }
    agree(Partitioner::Combine::sum, factors);
    agree(Partitioner::Combine::sum, offsets);

    lines.erase(std::remove_if(lines.begin(), lines.end(), is_heir), lines.end());
    for (ConstraintLine &line : lines)
      for (auto &[master, weight] : line.entries)
        if (const unsigned int dof = partitioner.local(master);
            heirs[dof] != numbers::invalid_dof_index)
          {
            line.inhomogeneity += weight * offsets[dof];
            weight *= factors[dof];
            master = heirs[dof];
          }
    for (unsigned int dof = 0; dof < partitioner.n_owned; ++dof)
      if (heirs[dof] != numbers::invalid_dof_index)
        lines.push_back({partitioner.global(dof), {{heirs[dof], factors[dof]}}, offsets[dof]});
    return lines;
  }

  ConstraintLines
  periodic_lines(const ConstraintLines &lines, const std::vector<ComponentDoFs> &spaces)
  {
    ConstraintLines periodic;
    if (!may_be_periodic(lines, *spaces[0].partitioner))
      return periodic;
    const BoundaryNodes nodes(lines, spaces);
    std::copy_if(
      lines.begin(), lines.end(), std::back_inserter(periodic), [&](const ConstraintLine &line) {
        const Coordinates position = nodes.position(line.index);
        return has_unit_length(line) && nodes.kind(line.index) > 0 &&
               std::all_of(line.entries.begin(), line.entries.end(), [&](const auto &entry) {
                 return nodes.kind(entry.first) == nodes.kind(line.index) &&
                        nodes.position(entry.first).distance(position) > 1e-13 * position.norm();
               });
      });
    return periodic;
  }
} // namespace quasi::internal
