#include "operators/slices.h"

#include "base/global_classes.h"
#include "mesh/layers.h"
#include "operators/ballot.h"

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
        , cell_order(space.n_cells())
      {
        for (const unsigned int cell : space.cells)
          cell_order[cell] = sweep_order(space.geometry->centre(cell));
        offers = {space.n_owned, [this](const auto &add) { list_offers(add); }};
      }

      /// Lets the nodes that must choose alike agree on an option.
      void
      align()
      {
        teams = find_teams();
        Ballot ballot;
        for (unsigned int dof = 0; dof < space.n_owned; ++dof)
          for (const Offer &offer : best_offers(dof))
            ballot.vote(teams[dof], name_of(offer), merit_of(offer));
        agreed = ballot.count(space.communicator());
      }

      Method
      build()
      {
        std::vector<CellNode> chosen(space.n_owned, {invalid, invalid});
        for (unsigned int dof = 0; dof < space.n_owned; ++dof)
          if (offers[dof].size() > 0)
            chosen[dof] = choose(dof);

        PlanBuilder plan(setup);
        for (const unsigned int cell : space.cells)
          for (const unsigned int dof : space.cell_dofs[cell])
            if (space.owns(dof) && chosen[dof].cell == cell)
              add_functional(dof, chosen[dof], plan);
        return plan.finish();
      }

    private:
      /// A cell offers one of its nodes the slice of its prism.
      struct Offer
      {
        /// The column of a section. For a segment: 0 if it lies below the node, else 1.
        unsigned int option;
        unsigned int rank;
        CellNode source;
      };

      double
      name_of(const Offer &offer) const
      {
        return slice == Slice::section ? layers.columns[offer.option].name : offer.option;
      }

      Merit
      merit_of(const Offer &offer) const
      {
        return {{{1., offer.rank == 2 ? 1. : 0., offer.rank == 1 ? 1. : 0.}},
                slice == Slice::section ? -layers.columns[offer.option].order : -1. * offer.option};
      }

      template <typename Add>
      void
      list_offers(const Add &add) const
      {
        const auto offer = [&](const unsigned int cell, const unsigned int node,
                               const unsigned int rank) {
          const bool on_top = layers.placements[cell]->nodes[node].height > 1. - 1e-12;
          const unsigned int option =
            slice == Slice::section ? layers.column_of[layers.prism_of[cell]] : (on_top ? 0 : 1);
          if (const unsigned int dof = space.cell_dofs[cell][node]; space.owns(dof))
            add(dof, Offer{option, rank, {cell, node}});
        };
        for (const unsigned int cell : space.cells)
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

      /// The best offer of each option to a node. It is valid until the next call.
      const std::vector<Offer> &
      best_offers(const unsigned int dof)
      {
        kept.clear();
        for (const Offer &offer : offers[dof])
          {
            const auto rival = std::find_if(kept.begin(), kept.end(), [&](const Offer &other) {
              return other.option == offer.option;
            });
            if (rival == kept.end())
              kept.push_back(offer);
            else if (std::tie(offer.rank, cell_order[rival->source.cell]) >
                     std::tie(rival->rank, cell_order[offer.source.cell]))
              *rival = offer;
          }
        return kept;
      }

      /// The team of each node: those above one another for sections, those of one height for
      /// segments.
      std::vector<double>
      find_teams() const
      {
        DisjointSets sets(space.n_dofs);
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
                sets.unite(members[i].second, members[i - 1].second);
          }
        return global_classes(sets, *space.layout);
      }

      CellNode
      choose(const unsigned int dof)
      {
        const std::vector<Offer> &options = best_offers(dof);
        if (teams.empty())
          return std::max_element(
                   options.begin(), options.end(),
                   [this](const Offer &a, const Offer &b) { return merit_of(a) < merit_of(b); })
            ->source;
        const double name = agreed.at(teams[dof]);
        for (const Offer &offer : options)
          if (name_of(offer) == name)
            return offer.source;
        layers.refuse(
          options[0].source.cell,
          slice == Slice::section ?
            "has a node on a line along the axis that no one column follows from end to end" :
            "has a node on a level where some nodes have cells only above and some only below");
      }

      void
      add_functional(const unsigned int dof, const CellNode &source, PlanBuilder &plan)
      {
        const ArrayView<const unsigned int> cells = layers.prisms[layers.prism_of[source.cell]];
        auto &[point, members] = key;
        point = &layers.placements[source.cell]->nodes[source.node];
        members.clear();
        for (const unsigned int cell : cells)
          members.push_back(layers.placements[cell]);
        std::vector<SlicePart> &parts = known_parts[key];
        if (parts.empty())
          parts = project_on_slice(members, slice, *point);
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
      std::vector<double> cell_order;
      Lists<Offer> offers;
      std::vector<Offer> kept;

      /// Empty unless the nodes are aligned.
      std::vector<double> teams;
      std::unordered_map<double, double> agreed;

      /// A node in a prism, and how the cells of that lie in it.
      using Situation = std::pair<const PrismPoint *, std::vector<const Placement *>>;
      std::map<Situation, std::vector<SlicePart>> known_parts;
      Situation key;
    };
  } // namespace

  Method
  slice_plan(const Setup &setup, const Slice slice, const bool aligned)
  {
    SliceBuilder builder(setup, slice);
    if (aligned)
      builder.align();
    return prepared_together(setup, [&] { return builder.build(); });
  }
} // namespace quasi::internal
