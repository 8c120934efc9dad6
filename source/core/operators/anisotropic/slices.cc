#include "core/operators/anisotropic/slices.h"

#include <quasi/internal/parallel.h>

#include "core/base/distributed_arg_max.h"
#include "core/dofs/layers.h"
#include "core/linear_algebra/global_classes.h"
#include "core/operators/anisotropic/rims.h"

#include <algorithm>
#include <tuple>

namespace quasi::internal
{
  namespace
  {
    /// How well a candidate suits a class of nodes. The members are compared in this order.
    struct SliceScore
    {
      SliceScore &
      operator+=(const SliceScore &other)
      {
        n_nodes += other.n_nodes;
        n_on_dirichlet += other.n_on_dirichlet;
        n_on_other_boundary += other.n_on_other_boundary;
        return *this;
      }

      bool
      operator<(const SliceScore &other) const
      {
        return std::tie(n_nodes, n_on_dirichlet, n_on_other_boundary, tie_break) <
               std::tie(other.n_nodes, other.n_on_dirichlet, other.n_on_other_boundary,
                        other.tie_break);
      }

      /// The nodes that can use the candidate, and those of them whose slice is on the boundary.
      unsigned int n_nodes;
      unsigned int n_on_dirichlet;
      unsigned int n_on_other_boundary;
      /// A property of the candidate, so it is not summed.
      double tie_break;
    };

    /// Chooses a slice for each node, and adds the projection on that slice to a plan.
    class SliceBuilder
    {
    public:
      /// Collective.
      SliceBuilder(EquidistantPlan &plan, const Layers &layers, const Slice slice)
        : plan(plan)
        , setup(plan.setup)
        , space(setup.space)
        , layers(layers)
        , slice(slice)
        , cell_order(space.n_cells())
      {
        bool has_shared_prisms = false;
        for (const unsigned int cell : space.cells)
          {
            cell_order[cell] = sweep_order(space.geometry->centre(cell));
            has_shared_prisms = has_shared_prisms || layers.placements[cell]->share() < 0.9;
          }
        divides_slices = space.communicator().any(has_shared_prisms);
        offers = {space.n_dofs, [this](const auto &add) { list_offers(add); }};
        n_best.resize(space.n_dofs);
        parallel_for(space.n_dofs, 8192, [this](const std::size_t begin, const std::size_t end) {
          for (std::size_t dof = begin; dof < end; ++dof)
            keep_best_offers(dof);
        });
      }

      /// Collective. Lets the nodes of every second plane prefer the last column to the first.
      void
      alternate()
      {
        layer_numbers = layers.layer_numbers();
      }

      /// Collective. Finds one column, or one layer, for each class of find_node_classes().
      void
      align()
      {
        node_classes = find_node_classes();
        DistributedArgMax<Candidate, SliceScore> arg_max;
        for (unsigned int dof = 0; dof < space.n_dofs; ++dof)
          for (const Offer &offer : offers_to(dof))
            {
              // A ghost has no vote here, but must learn the winner of its class.
              const SliceScore score = score_of(offer);
              arg_max.add(node_classes[dof], candidate_of(offer),
                          space.owns(dof) ? score : SliceScore{0, 0, 0, score.tie_break});
            }
        agreed = arg_max.winners(space.communicator());
        must_agree = !space.has_varying_degree();
      }

      /// Collective. Marks the nodes at the height of a Dirichlet end. Only for segments,
      /// and after align().
      std::vector<bool>
      at_dirichlet_ends() const
      {
        // The candidate `true` wins as soon as one node of the class lies on such an end.
        DistributedArgMax<bool, unsigned int> is_at_end;
        for (unsigned int dof = 0; dof < space.n_dofs; ++dof)
          is_at_end.add(node_classes[dof], /*candidate=*/false, /*score=*/0);
        for (const BoundaryFace &face : space.boundary)
          if (setup.preference(face) == 2 && is_end(layers, face))
            for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
              if (const unsigned int dof = space.cell_dofs[face.cell][node]; space.owns(dof))
                is_at_end.add(node_classes[dof], /*candidate=*/true, /*score=*/1);
        const auto winners = is_at_end.winners(space.communicator());
        std::vector<bool> result(space.n_dofs);
        for (unsigned int dof = 0; dof < space.n_dofs; ++dof)
          result[dof] = winners.at(node_classes[dof]);
        return result;
      }

      /// Adds the functionals of the nodes that are @p wanted, and that the plan needs.
      void
      build(const std::vector<bool> &wanted)
      {
        std::vector<CellNode> chosen(space.n_dofs, {invalid, invalid});
        parallel_for(space.n_dofs, 8192, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t dof = begin; dof < end; ++dof)
            if (wanted[dof] && n_best[dof] > 0)
              chosen[dof] = choose(dof);
        });
        for (const unsigned int cell : space.cells)
          {
            const ArrayView<const unsigned int> members = layers.prisms[layers.prism_of[cell]];
            std::vector<std::vector<HintedPart>> &parts =
              pattern_of(members)
                .parts[std::find(members.begin(), members.end(), cell) - members.begin()];
            const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
            for (unsigned int node = 0; node < dofs.size(); ++node)
              if (chosen[dofs[node]].cell == cell && chosen[dofs[node]].node == node)
                add_functional(dofs[node], {cell, node}, parts[node]);
          }
      }

    private:
      /// An Offer::option under a name that all ranks share.
      using Candidate = Layers::ColumnName;

      /// A slice that a node can use: the slice through the node, in the prism of one of its cells.
      struct Offer
      {
        /// The column of a section. For a segment: 0 if it lies below the node, else 1.
        unsigned int option;
        /// Setup::preference() if the slice lies on the boundary, else 0.
        unsigned int preference;
        CellNode cell_node;
      };

      using HintedPart = std::pair<SlicePart, PlanBuilder::Hint>;

      /// What all prisms have in common whose cells are placed alike.
      struct PrismPattern
      {
        std::vector<const Placement *> members;

        /// Pairs of nodes in one class. Each CellNode::cell is a position among the #members.
        std::vector<std::array<CellNode, 2>> links;

        /// By member and node, the parts of the functional. They are made when first needed.
        std::vector<std::vector<std::vector<HintedPart>>> parts;
      };

      PrismPattern &
      pattern_of(const ArrayView<const unsigned int> cells)
      {
        const auto has_placement = [this](const unsigned int cell, const Placement *placement) {
          return layers.placements[cell] == placement;
        };
        if (last_pattern != nullptr &&
            std::equal(cells.begin(), cells.end(), last_pattern->members.begin(),
                       last_pattern->members.end(), has_placement))
          return *last_pattern;
        key.clear();
        for (const unsigned int cell : cells)
          key.push_back(layers.placements[cell]);
        last_pattern = &patterns[key];
        if (last_pattern->members.empty())
          *last_pattern = make_pattern(key);
        return *last_pattern;
      }

      PrismPattern
      make_pattern(const std::vector<const Placement *> &members) const
      {
        PrismPattern pattern{members, {}, {}};
        std::map<long, CellNode> first_at;
        for (unsigned int m = 0; m < members.size(); ++m)
          {
            pattern.parts.emplace_back(members[m]->nodes.size());
            for (unsigned int node = 0; node < members[m]->nodes.size(); ++node)
              {
                constexpr long resolution = 1L << 24;
                const PrismPoint &point = members[m]->nodes[node];
                const long place = slice == Slice::section ?
                                     std::lround(point.base[0] * resolution) * 2 * resolution +
                                       std::lround(point.base[1] * resolution) :
                                     std::lround(point.height * resolution);
                if (const auto [first, is_new] = first_at.try_emplace(place, CellNode{m, node});
                    !is_new)
                  pattern.links.push_back({{first->second, {m, node}}});
              }
          }
        return pattern;
      }

      Candidate
      candidate_of(const Offer &offer) const
      {
        return slice == Slice::section ? layers.columns[offer.option].name :
                                         Candidate{{{offer.option}}};
      }

      double
      order_of(const Offer &offer) const
      {
        return cell_order[offer.cell_node.cell] + space.shift_order(offer.cell_node);
      }

      SliceScore
      score_of(const Offer &offer) const
      {
        return {1, offer.preference == 2 ? 1U : 0U, offer.preference == 1 ? 1U : 0U,
                slice == Slice::segment       ? -1. * offer.option :
                prefers_last(offer.cell_node) ? layers.columns[offer.option].order :
                                                -layers.columns[offer.option].order};
      }

      bool
      is_on_top(const CellNode &place) const
      {
        return layers.placements[place.cell]->nodes[place.node].height > 1. - 1e-12;
      }

      bool
      prefers_last(const CellNode &place) const
      {
        return !layer_numbers.empty() &&
               (layer_numbers[layers.prism_of[place.cell]] % 2 == 1) != is_on_top(place);
      }

      template <typename Add>
      void
      list_offers(const Add &add) const
      {
        const auto offer = [&](const unsigned int cell, const unsigned int node,
                               const unsigned int preference) {
          const unsigned int option = slice == Slice::section ?
                                        layers.column_of[layers.prism_of[cell]] :
                                        (is_on_top({cell, node}) ? 0 : 1);
          if (const unsigned int dof = space.cell_dofs[cell][node]; plan.needs(dof))
            add(dof, Offer{option, preference, {cell, node}});
        };
        for (const unsigned int cell : space.cells)
          for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
            offer(cell, node, 0);

        // A section can lie in an end of the domain, and a segment in a side.
        for (const BoundaryFace &face : space.boundary)
          if (is_end(layers, face) == (slice == Slice::section))
            for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
              offer(face.cell, node, setup.preference(face));
      }

      /// Moves the best offer of each option to the front of a node's #offers.
      void
      keep_best_offers(const unsigned int dof)
      {
        Offer *const first = offers.data(dof);
        Offer *last = first;
        for (const Offer &offer : offers[dof])
          {
            Offer *rival = first;
            while (rival != last && rival->option != offer.option)
              ++rival;
            if (rival == last)
              *last++ = offer;
            else if (offer.preference != rival->preference ? offer.preference > rival->preference :
                                                             order_of(offer) < order_of(*rival))
              *rival = offer;
          }
        n_best[dof] = last - first;
      }

      /// For each option, the best offer to a node.
      ArrayView<const Offer>
      offers_to(const unsigned int dof) const
      {
        return {offers[dof].data(), n_best[dof]};
      }

      /// The class of each node. For sections a class is the nodes above one another, and for
      /// segments the nodes at one height.
      std::vector<GlobalIndex>
      find_node_classes()
      {
        DisjointSets sets(space.n_dofs);
        for (std::size_t prism = 0; prism < layers.prisms.size(); ++prism)
          {
            const ArrayView<const unsigned int> cells = layers.prisms[prism];
            for (const auto &[a, b] : pattern_of(cells).links)
              sets.unite(space.cell_dofs[cells[a.cell]][a.node],
                         space.cell_dofs[cells[b.cell]][b.node]);
          }
        return global_classes(sets, *space.partitioner);
      }

      CellNode
      choose(const unsigned int dof) const
      {
        const ArrayView<const Offer> options = offers_to(dof);
        if (!node_classes.empty())
          {
            const Candidate &winner = agreed.at(node_classes[dof]);
            for (const Offer &offer : options)
              if (candidate_of(offer) == winner)
                return offer.cell_node;
          }
        // A node with Dirichlet data is not joined across a seam, so it may not touch the
        // column of its class.
        const auto [cell, node] = options[0].cell_node;
        if (!must_agree || (space.touches_seam(cell) && space.seam_nodes[cell][node].is_fixed))
          return std::max_element(
                   options.begin(), options.end(),
                   [this](const Offer &a, const Offer &b) { return score_of(a) < score_of(b); })
            ->cell_node;
        layers.refuse(
          cell,
          slice == Slice::section ?
            "has a node on a line along the axis that no one column follows from end to end" :
            "has a node on a level where some nodes have cells only above and some only below");
      }

      void
      add_functional(const unsigned int dof, const CellNode &place, std::vector<HintedPart> &parts)
      {
        const ArrayView<const unsigned int> cells = layers.prisms[layers.prism_of[place.cell]];
        if (parts.empty())
          for (const SlicePart &part : project_on_slice(
                 pattern_of(cells).members, slice, layers.placements[place.cell]->nodes[place.node],
                 divides_slices ? space.elements[place.cell]->degree : 1))
            parts.emplace_back(part, PlanBuilder::Hint());
        for (auto &[part, hint] : parts)
          {
            const unsigned int first = plan.builder.projection(
              cells[part.member], part.region, {/*is_straight=*/slice == Slice::segment}, hint);
            for (const auto &[output, weight] : part.weights)
              plan.add(dof, first + output, weight);
          }
      }

      EquidistantPlan &plan;
      const Setup &setup;
      const ComponentDoFs &space;
      const Layers &layers;
      Slice slice;
      std::vector<double> cell_order;
      CompressedRows<Offer> offers;
      std::vector<unsigned int> n_best;

      /// Whether cells cut some slice. Then all slices are divided, so that their rules agree.
      bool divides_slices;

      /// Empty unless the columns alternate.
      std::vector<unsigned int> layer_numbers;

      /// Empty unless the nodes are aligned.
      std::vector<GlobalIndex> node_classes;
      std::unordered_map<GlobalIndex, Candidate> agreed;
      /// False if the degree varies. Then a node belongs to only some of the cells around it, and
      /// may have no offer of the candidate that its class chose.
      bool must_agree = false;

      std::map<std::vector<const Placement *>, PrismPattern> patterns;
      PrismPattern *last_pattern = nullptr;
      std::vector<const Placement *> key;
    };
  } // namespace

  Method
  slice_plan(const Setup &setup, const Slice slice, const bool aligned)
  {
    EquidistantPlan plan(setup);
    const Layers layers(plan.setup.space, setup.axis);
    SliceBuilder builder(plan, layers, slice);
    if (aligned)
      builder.align();
    else if (setup.alternate_columns)
      builder.alternate();
    const bool has_segments = slice == Slice::segment;
    const bool keeps_both = setup.ends_and_sides && (has_segments || !aligned);
    // All nodes of one height must be treated alike. So on a Dirichlet end they all take sections.
    std::vector<bool> takes_section(setup.space.n_dofs, !has_segments);
    std::optional<SliceBuilder> on_ends;
    if (has_segments && keeps_both)
      {
        takes_section = builder.at_dirichlet_ends();
        on_ends.emplace(plan, layers, Slice::section);
      }
    std::vector<bool> takes_segment = takes_section;
    takes_segment.flip();
    return prepared_together(setup, [&] {
      if (keeps_both)
        {
          const Rims rims(plan.setup, layers);
          for (unsigned int dof = 0; dof < setup.space.n_dofs; ++dof)
            takes_section[dof] =
              takes_section[dof] && plan.needs(dof) && !rims.add_functional(dof, plan);
        }
      if (on_ends)
        on_ends->build(takes_section);
      builder.build(has_segments ? takes_segment : takes_section);
      return plan.finish();
    });
  }
} // namespace quasi::internal
