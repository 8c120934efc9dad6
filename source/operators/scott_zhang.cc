#include <quasi/operators/scott_zhang.h>

#include "operators/plan.h"

namespace quasi::internal
{
  namespace
  {
    struct FaceChoice
    {
      unsigned int cell = invalid;
      unsigned int face = invalid;

      /// Among the nodes of the face.
      unsigned int node = invalid;

      unsigned int rank = 0;
      double order = 0.;
    };

    /// The face of each degree of freedom that lies on one.
    std::vector<FaceChoice>
    choose_faces(const Setup &setup)
    {
      const Space &space = setup.space;
      const Geometry &geometry = *space.geometry;
      std::vector<FaceChoice> choices(space.n_dofs);
      const auto offer = [&](const unsigned int cell, const double cell_order,
                             const unsigned int face, const unsigned int rank) {
        const std::vector<unsigned int> &vertices = faces(geometry.shape(cell))[face];
        double order = 0.;
        for (const unsigned int v : vertices)
          order += sweep_order(geometry.vertex(cell, v)) / static_cast<double>(vertices.size());
        order += 1e-3 * (cell_order - order); // decides between the two sides of a face

        const std::vector<unsigned int> &nodes = space.elements[cell]->face_nodes[face];
        for (unsigned int node = 0; node < nodes.size(); ++node)
          if (FaceChoice &best = choices[space.cell_dofs[cell][nodes[node]]];
              best.cell == invalid || rank > best.rank || (rank == best.rank && order < best.order))
            best = {cell, face, node, rank, order};
      };

      for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        {
          const double cell_order = sweep_order(geometry.centre(cell));
          for (const unsigned int face : geometry.shape(cell).face_indices())
            offer(cell, cell_order, face, 0);
        }
      for (const BoundaryFace &face : space.boundary)
        offer(face.cell, sweep_order(geometry.centre(face.cell)), face.face, setup.rank(face));
      return choices;
    }
  } // namespace

  std::unique_ptr<Method>
  prepare_scott_zhang(const Setup &setup)
  {
    const Space &space = setup.space;
    const std::vector<FaceChoice> choices = choose_faces(setup);
    PlanBuilder plan(setup);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
        {
          const unsigned int dof = space.cell_dofs[cell][node];
          const FaceChoice &choice = choices[dof];
          if (choice.cell == invalid)
            plan.add(dof, plan.projection(cell) + node);
          else if (choice.cell == cell)
            plan.add(dof,
                     plan.projection(cell, Region::face(space.geometry->shape(cell), choice.face)) +
                       choice.node);
        }
    return plan.finish();
  }
} // namespace quasi::internal
