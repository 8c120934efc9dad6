#include "core/dofs/equidistant_space.h"

#include "core/dofs/node_sweep.h"

#include <map>

namespace quasi::internal
{
  namespace
  {
    const ReferenceElement &
    with_equidistant_nodes(const ReferenceElement &element)
    {
      if (element.degree <= 2 || element.corner_nodes.empty())
        return element;
      std::vector<double> line_nodes;
      for (unsigned int i = 0; i <= element.degree; ++i)
        line_nodes.push_back(1. * i / element.degree);
      return ReferenceElement::get(element.shape, line_nodes);
    }
  } // namespace

  std::optional<ComponentDoFs>
  equidistant_space(const ComponentDoFs &space)
  {
    const auto has_other_nodes = [&](const std::size_t cell) {
      const ReferenceElement *element = space.elements[cell];
      return element != nullptr && element->degree > 2 && !element->shape.is_hyper_cube();
    };
    if (!space.communicator().any(count_indices(space.n_cells(), has_other_nodes) > 0))
      return std::nullopt;
    ComponentDoFs lattice = space;
    std::map<const ReferenceElement *, const ReferenceElement *> known;
    for (const ReferenceElement *&element : lattice.elements)
      if (element != nullptr)
        element = cached(known, element, [&] { return &with_equidistant_nodes(*element); });
    return lattice;
  }

  ChangeOfBasis
  change_of_basis(const ComponentDoFs &from, const ComponentDoFs &to)
  {
    const UnsetVector<CellNode> places = first_cells(to);
    std::map<std::pair<const ReferenceElement *, unsigned int>, std::vector<double>> known;
    ChangeOfBasis rows;
    std::vector<std::pair<unsigned int, double>> row;
    for (unsigned int dof = 0; dof < to.n_owned; ++dof, row.clear())
      {
        if (const auto [cell, node] = places[dof]; cell != invalid)
          {
            std::vector<double> &values = known[{to.elements[cell], node}];
            if (values.empty())
              values = from.elements[cell]->values(to.elements[cell]->nodes[node]);
            for (unsigned int i = 0; i < values.size(); ++i)
              if (std::abs(values[i]) > 1e-12)
                row.emplace_back(from.cell_dofs[cell][i], values[i]);
          }
        rows.push_back(row);
      }
    return rows;
  }

  std::vector<double>
  with_nodes_of(const ComponentDoFs &to, const ComponentDoFs &from, std::vector<double> values)
  {
    values.resize(from.n_dofs);
    from.partitioner->update(values.data());
    const ChangeOfBasis rows = change_of_basis(from, to);
    std::vector<double> result(to.n_owned);
    for (std::size_t dof = 0; dof < result.size(); ++dof)
      for (const auto &[other, weight] : rows[dof])
        result[dof] += weight * values[other];
    return result;
  }
} // namespace quasi::internal
