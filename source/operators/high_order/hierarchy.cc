#include "operators/high_order/hierarchy.h"

#include "reference/nodal_matrices.h"

namespace quasi::internal
{
  namespace
  {
    class Hierarchy
    {
    public:
      Hierarchy(HpPlan &plan, const std::function<Slots(const Interior &)> &fill)
        : plan(plan)
        , fill(fill)
      {
      }

      /// The result on an entity, in the order of the vertices that the entity has here.
      Piece
      values(const Entity &entity, const unsigned int degree)
      {
        const auto &[settled, piece] = cached(known, entity.key(), [&] { return settle(entity); });
        return plan.restricted(piece, settled.region_of(entity),
                               LagrangeSpace::get(entity.shape, degree));
      }

    private:
      std::pair<Entity, Piece>
      settle(const Entity &given)
      {
        // Its own cell orders the vertices, so that the samples do not depend on who asks.
        const unsigned int cell = plan.topology.lowest_cell(given);
        const Entity whole = plan.topology.whole(cell);
        Entity entity{given.shape, {}};
        std::copy_if(whole.vertices.begin(), whole.vertices.end(),
                     std::back_inserter(entity.vertices), [&](const unsigned int vertex) {
                       return given.contains({ReferenceCells::Vertex, {vertex}});
                     });

        const LagrangeSpace &space =
          LagrangeSpace::get(entity.shape, plan.space.elements[cell]->degree);
        Slots slots(space.size(), invalid);
        for (const unsigned int f : entity.shape.face_indices())
          {
            const Slots on_face = values(entity.face(f), space.degree).slots;
            for (std::size_t i = 0; i < on_face.size(); ++i)
              slots[space.face_nodes[f][i]] = on_face[i];
          }
        if (const Slots boundary = pick(slots, boundary_nodes(space));
            boundary.size() < space.size())
          for (const unsigned int slot :
               fill({entity, cell, whole.region_of(entity), space, boundary}))
            *std::find(slots.begin(), slots.end(), invalid) = slot;
        return {entity, {&space, slots}};
      }

      HpPlan &plan;
      const std::function<Slots(const Interior &)> &fill;
      std::map<Entity::Vertices, std::pair<Entity, Piece>> known;
    };
  } // namespace

  Method
  fill_hierarchically(HpPlan &plan, const std::function<Slots(const Interior &)> &fill)
  {
    Hierarchy hierarchy(plan, fill);
    return plan.finish([&](const unsigned int cell) {
      return hierarchy.values(plan.topology.whole(cell), plan.space.elements[cell]->degree);
    });
  }
} // namespace quasi::internal
