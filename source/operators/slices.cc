#include "operators/slices.h"

#include "base/disjoint_sets.h"
#include "mesh/layers.h"

#include <algorithm>
#include <tuple>

namespace quasi::internal
{
  namespace
  {
    class SliceBuilder
    {
    public:
      SliceBuilder(const Setup &setup, const Slice slice)
        : setup(setup)
        , space(setup.space)
        , layers(space, setup.axis)
        , slice(slice)
        , teams(space.n_dofs)
        , plan(setup)
      {
      }

      /// Puts nodes that must choose alike into one team.
      void
      align()
      {
        std::vector<std::pair<long, unsigned int>> members;
        for (std::size_t prism = 0; prism < layers.prisms.size(); ++prism)
          {
            members.clear();
            for (const unsigned int cell : layers.prisms[prism])
              for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
                {
                  constexpr long resolution = 1L << 24;
                  const PrismPoint &point = layers.placements[cell]->nodes[node];
                  const long place = slice == Slice::section ?
                                       std::lround(point.base[0] * resolution) * 2 * resolution +
                                         std::lround(point.base[1] * resolution) :
                                       std::lround(point.height * resolution);
                  members.emplace_back(place, space.cell_dofs[cell][node]);
                }
            std::sort(members.begin(), members.end());
            for (std::size_t i = 1; i < members.size(); ++i)
              if (members[i].first == members[i - 1].first)
                teams.unite(members[i].second, members[i - 1].second);
          }
      }

      std::unique_ptr<Plan>
      build()
      {
        const Lists<Offer> offers(space.n_dofs, [this](const auto &add) { list_offers(add); });
        std::vector<CellNode> chosen(space.n_dofs);
        std::vector<Offer> team;
        for (std::size_t t = 0; t < offers.size(); ++t)
          {
            team.assign(offers[t].begin(), offers[t].end());
            choose(team, chosen);
          }

        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          for (const unsigned int dof : space.cell_dofs[cell])
            if (chosen[dof].cell == cell)
              add_functional(dof, chosen[dof]);
        return plan.finish();
      }

    private:
      /// A cell offers one of its nodes the slice of its prism.
      struct Offer
      {
        /// The column of a section. For a segment: 0 if it lies below the node, else 1.
        unsigned int option;

        unsigned int dof;
        unsigned int rank;
        CellNode source;
      };

      template <typename Add>
      void
      list_offers(const Add &add)
      {
        const auto offer = [&](const unsigned int cell, const unsigned int node,
                               const unsigned int rank) {
          const unsigned int dof = space.cell_dofs[cell][node];
          const bool on_top = layers.placements[cell]->nodes[node].height > 1. - 1e-12;
          const unsigned int option =
            slice == Slice::section ? layers.column_of[layers.prism_of[cell]] : (on_top ? 0 : 1);
          add(teams.find(dof), Offer{option, dof, rank, {cell, node}});
        };
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
            offer(cell, node, 0);

        // Ends hold sections, and sides hold segments.
        for (const BoundaryFace &face : space.boundary)
          {
            const Placement &placement = *layers.placements[face.cell];
            const std::vector<unsigned int> &vertices = faces(placement.element.shape)[face.face];
            const bool is_end =
              std::all_of(vertices.begin(), vertices.end(), [&](const unsigned int v) {
                return placement.corners[v].height == placement.corners[vertices[0]].height;
              });
            if (is_end == (slice == Slice::section))
              for (const unsigned int node : placement.element.face_nodes[face.face])
                offer(face.cell, node, setup.rank(face));
          }
      }

      /// Keeps the best offer of each option to each node.
      void
      keep_best(std::vector<Offer> &offers) const
      {
        std::sort(offers.begin(), offers.end(), [this](const Offer &a, const Offer &b) {
          if (std::tie(a.option, a.dof, a.rank) != std::tie(b.option, b.dof, b.rank))
            return std::tie(a.option, a.dof, b.rank) < std::tie(b.option, b.dof, a.rank);
          const auto order = [this](const Offer &offer) {
            return std::make_pair(sweep_order(space.geometry->centre(offer.source.cell)),
                                  offer.source.cell);
          };
          return order(a) < order(b);
        });
        offers.erase(std::unique(offers.begin(), offers.end(),
                                 [](const Offer &a, const Offer &b) {
                                   return a.option == b.option && a.dof == b.dof;
                                 }),
                     offers.end());
      }

      /// Finds the best option that is open to a whole team.
      void
      choose(std::vector<Offer> &offers, std::vector<CellNode> &chosen) const
      {
        if (offers.empty())
          return;
        keep_best(offers);

        using Merit = std::tuple<std::size_t, unsigned int, unsigned int, double>;
        Merit best_merit = {};
        auto best = offers.begin();
        for (auto begin = offers.begin(), end = begin; begin != offers.end(); begin = end)
          {
            end = std::find_if(begin, offers.end(),
                               [&](const Offer &offer) { return offer.option != begin->option; });
            const auto count = [&](const unsigned int rank) {
              return std::count_if(begin, end,
                                   [rank](const Offer &offer) { return offer.rank == rank; });
            };
            const Merit merit(end - begin, count(2), count(1),
                              slice == Slice::section ? -layers.column_order[begin->option] :
                                                        -1. * begin->option);
            if (merit > best_merit)
              std::tie(best_merit, best) = std::tie(merit, begin);
          }

        for (const Offer &offer : offers)
          chosen[offer.dof].cell = invalid;
        std::for_each_n(best, std::get<0>(best_merit),
                        [&](const Offer &offer) { chosen[offer.dof] = offer.source; });
        for (const Offer &offer : offers)
          if (chosen[offer.dof].cell == invalid)
            layers.refuse(
              offer.source.cell,
              slice == Slice::section ?
                "has a node on a line along the axis that no one column follows from end to end" :
                "has a node on a level where some nodes have cells only above and some only below");
      }

      void
      add_functional(const unsigned int dof, const CellNode &source)
      {
        const ArrayView<const unsigned int> cells = layers.prisms[layers.prism_of[source.cell]];
        std::vector<const Placement *> members;
        for (const unsigned int cell : cells)
          members.push_back(layers.placements[cell]);
        const PrismPoint &point = layers.placements[source.cell]->nodes[source.node];

        std::vector<SlicePart> &parts = known_parts[{&point, members}];
        if (parts.empty())
          parts = project_on_slice(members, slice, point);
        for (const SlicePart &part : parts)
          {
            const unsigned int first = plan.projection(cells[part.member], part.region);
            for (const auto &[output, weight] : part.weights)
              plan.add(dof, first + output, weight);
          }
      }

      const Setup &setup;
      const Space &space;
      Layers layers;
      Slice slice;
      DisjointSets teams;
      std::map<std::pair<const PrismPoint *, std::vector<const Placement *>>,
               std::vector<SlicePart>>
        known_parts;
      PlanBuilder plan;
    };
  } // namespace

  std::unique_ptr<Plan>
  slice_plan(const Setup &setup, const Slice slice, const bool aligned)
  {
    SliceBuilder builder(setup, slice);
    if (aligned)
      builder.align();
    return builder.build();
  }
} // namespace quasi::internal
