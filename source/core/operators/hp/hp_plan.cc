#include "core/operators/hp/hp_plan.h"

#include "core/plan/patches.h"
#include "core/reference/nodal_matrices.h"
#include "core/reference/spectral.h"

namespace quasi::internal
{
  HpPlan::HpPlan(const Setup &setup)
    : space(setup.space)
    , topology(space)
    , builder(setup)
  {
    for (const ReferenceElement *element : space.elements)
      if (element != nullptr)
        {
          AssertThrow(element->shape != CellKind::Pyramid,
                      ExcInvalidInput("The hp operators take no pyramids."));
          check_highest_degree(element->shape, element->degree);
        }
  }

  Piece
  HpPlan::restricted(const Piece &piece, const Region &region, const ReferenceElement &to)
  {
    const Restriction &found = cached(restrictions, {piece.space, &to, region}, [&] {
      Restriction made;
      for (const Coordinates &node : to.nodes)
        made.nodes.push_back(piece.space->find_node(region(node)));
      if (std::count(made.nodes.begin(), made.nodes.end(), invalid) > 0)
        made.matrix = share(restriction(*piece.space, region, to));
      return made;
    });
    return {&to, found.matrix ? builder.multiply(found.matrix, piece.local_indices) :
                                pick(piece.local_indices, found.nodes)};
  }

  Piece
  HpPlan::approximation(const unsigned int cell,
                        const Region &region,
                        const unsigned int degree,
                        const unsigned int highest)
  {
    const ReferenceElement &sampled =
      ReferenceElement::get(space.elements[cell]->shape, std::max(1U, filter_reach(highest)));
    const ReferenceElement &from = sampled.on(region.shape);
    const ReferenceElement &to = ReferenceElement::get(region.shape, degree);
    return {&to,
            builder.multiply(
              cached(projections, {&from, &to}, [&] { return share(stable_projection(from, to)); }),
              builder.local_values(LocalFunctionals::Kind::projection, cell, region, sampled))};
  }

  Method
  HpPlan::finish(const std::function<Piece(unsigned int)> &on_cell)
  {
    const UnsetVector<CellNode> chosen = first_cells(space);
    for (const unsigned int cell : space.cells)
      {
        const ReferenceElement &element = *space.elements[cell];
        LocalIndices values;
        for (unsigned int node = 0; node < element.size(); ++node)
          if (const unsigned int dof = space.cell_dofs[cell][node];
              space.owns(dof) && chosen[dof].cell == cell && chosen[dof].node == node)
            {
              if (values.empty())
                values =
                  restricted(on_cell(cell), Region::whole(element.shape), element).local_indices;
              builder.add(dof, values[node]);
            }
      }
    return builder.finish();
  }
} // namespace quasi::internal
