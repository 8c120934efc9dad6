#include "core/operators/anisotropic/slices.h"

#include "core/base/distributed_arg_max.h"
#include "core/dofs/node_sweep.h"
#include "core/operators/anisotropic/prism_patterns.h"
#include "core/operators/anisotropic/rims.h"
#include "core/plan/equidistant_plan.h"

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

    /// Chooses a slice for each node that a plan needs.
    class SliceChooser
    {
    public:
      /// Collective.
      SliceChooser(const EquidistantPlan &plan, const Layers &layers, const Slice slice)
        : patterns(plan.setup.space, layers, slice)
        , setup(plan.setup)
        , space(setup.space)
        , layers(layers)
        , slice(slice)
        , cell_order(space.n_cells())
        , n_best(space.n_dofs)
      {
        for_indices(space.cells.size(), [this](const std::size_t c) {
          cell_order[space.cells[c]] = sweep_order(space.geometry->centre(space.cells[c]));
        });
        list_offers();
        for_indices(space.n_dofs, [&](const std::size_t dof) {
          n_best[dof] = plan.needs(dof) ? keep_best_offers(dof) : 0;
        });
      }

      /// Collective. Lets the nodes of every second plane prefer the last column to the first.
      void
      alternate()
      {
        layer_numbers = layers.layer_numbers();
      }

      /// Collective. Finds one column, or one layer, for each of the PrismPatterns::node_classes().
      void
      align()
      {
        node_classes = patterns.node_classes();
        const std::size_t chunk = chunk_per_thread(space.n_dofs);
        std::vector<DistributedArgMax<Candidate, SliceScore>> votes(space.n_dofs / chunk + 1);
        parallel_for(space.n_dofs, chunk, [&](const std::size_t begin, const std::size_t end) {
          DistributedArgMax<Candidate, SliceScore> own;
          for (std::size_t dof = begin; dof < end; ++dof)
            for (const Offer &offer : offers_to(dof))
              if (!offer.is_only_choice)
                {
                  // A ghost has no vote here, but must learn the winner of its class.
                  const SliceScore score = score_of(offer);
                  own.add(node_classes[dof], candidate_of(offer),
                          space.owns(dof) ? score : SliceScore{0, 0, 0, score.tie_break});
                }
          votes[begin / chunk] = std::move(own);
        });
        for (std::size_t t = 1; t < votes.size(); ++t)
          votes[0].merge(votes[t]);
        agreed = votes[0].winners(space.communicator());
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

      /// The node in the cell whose prism has the chosen slice. The cell is `invalid` if the DoF is
      /// no node of the space.
      CellNode
      choose(const unsigned int dof) const
      {
        const ArrayView<const Offer> options = offers_to(dof);
        if (options.size() == 0)
          return {invalid, invalid};
        if (options[0].is_only_choice)
          return options[0].place();
        if (!node_classes.empty())
          {
            const Candidate &winner = agreed.at(node_classes[dof]);
            for (const Offer &offer : options)
              if (candidate_of(offer) == winner)
                return offer.place();
          }
        // A node with Dirichlet data is not joined across a seam, so it may not touch the
        // column of its class.
        const auto [cell, node] = options[0].place();
        if (!must_agree || (space.touches_seam(cell) && space.seam_nodes[cell][node].is_fixed))
          return std::max_element(
                   options.begin(), options.end(),
                   [this](const Offer &a, const Offer &b) { return score_of(a) < score_of(b); })
            ->place();
        layers.refuse(
          cell,
          slice == Slice::section ?
            "has a node on a line along the axis that no one column follows from end to end" :
            "has a node on a level where some nodes have cells only above and some only below");
      }

      const PrismPatterns patterns;

    private:
      /// An Offer::option under a name that all ranks share.
      using Candidate = Layers::ColumnName;

      /// A slice that a node can use: the slice through the node, in the prism of one of its cells.
      struct Offer
      {
        CellNode
        place() const
        {
          return {cell, node};
        }

        /// The column of a section. For a segment: 0 if it lies below the node, else 1.
        unsigned int option;
        unsigned int cell;
        std::uint16_t node;
        /// Setup::preference() if the slice lies on the boundary, else 0.
        std::uint8_t preference;
        /// PrismPatterns::has_one_slice().
        bool is_only_choice;
      };

      Candidate
      candidate_of(const Offer &offer) const
      {
        return slice == Slice::section ? layers.columns[offer.option].name :
                                         Candidate{{{offer.option}}};
      }

      double
      order_of(const Offer &offer) const
      {
        return cell_order[offer.cell] + space.shift_order(offer.place());
      }

      SliceScore
      score_of(const Offer &offer) const
      {
        return {1, offer.preference == 2 ? 1U : 0U, offer.preference == 1 ? 1U : 0U,
                slice == Slice::segment     ? -1. * offer.option :
                prefers_last(offer.place()) ? layers.columns[offer.option].order :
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

      /// Each cell at a node makes one offer.
      void
      list_offers()
      {
        // For each cell, two bits for the preference of each face. A section can lie in an end of
        // the domain, and a segment in a side.
        std::vector<std::uint16_t> on_faces(space.n_cells());
        for (const BoundaryFace &face : space.boundary)
          if (is_end(layers, face) == (slice == Slice::section))
            on_faces[face.cell] |= setup.preference(face) << (2 * face.face);

        offers = NodeSweep(space, space.cells, space.n_dofs).lists([&](const CellNode place) {
          Offer offer{slice == Slice::section ? layers.column_of[layers.prism_of[place.cell]] :
                      is_on_top(place)        ? 0 :
                                                1,
                      place.cell, static_cast<std::uint16_t>(place.node), 0,
                      patterns.has_one_slice(*layers.placements[place.cell], place.node)};
          if (const unsigned int all = on_faces[place.cell]; all != 0)
            for (const auto &[face, node] : space.elements[place.cell]->node_faces[place.node])
              offer.preference = std::max<unsigned int>(offer.preference, (all >> (2 * face)) & 3U);
          return offer;
        });
      }

      /// Moves the best offer of each option to the front of a node's #offers, and counts those.
      unsigned int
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
        return last - first;
      }

      /// For each option, the best offer to a node.
      ArrayView<const Offer>
      offers_to(const unsigned int dof) const
      {
        return {offers[dof].data(), n_best[dof]};
      }

      const Setup &setup;
      const ComponentDoFs &space;
      const Layers &layers;
      Slice slice;
      UnsetVector<double> cell_order;
      CompressedRows<Offer> offers;
      UnsetVector<unsigned int> n_best;

      /// Empty unless the columns alternate.
      std::vector<unsigned int> layer_numbers;

      /// Empty unless the nodes are aligned.
      std::vector<GlobalIndex> node_classes;
      std::unordered_map<GlobalIndex, Candidate> agreed;
      /// False if the degree varies. Then a node belongs to only some of the cells around it, and
      /// may have no offer of the candidate that its class chose.
      bool must_agree = false;
    };
  } // namespace

  Method
  slice_plan(const Setup &setup, const Slice slice, const bool aligned)
  {
    const EquidistantPlan plan(setup);
    const Layers layers(plan.setup.space, setup.axis);
    SliceChooser chooser(plan, layers, slice);
    if (aligned)
      chooser.align();
    else if (setup.alternate_columns)
      chooser.alternate();
    const bool has_segments = slice == Slice::segment;
    const bool keeps_both = setup.ends_and_sides && (has_segments || !aligned);

    // All nodes of one height must be treated alike. So on a Dirichlet end they all take sections.
    std::vector<bool> takes_section(setup.space.n_dofs, !has_segments);
    std::optional<SliceChooser> on_ends;
    if (has_segments && keeps_both)
      {
        takes_section = chooser.at_dirichlet_ends();
        on_ends.emplace(plan, layers, Slice::section);
      }
    const SliceChooser &sections = on_ends ? *on_ends : chooser;
    return prepared_together(setup, [&] {
      std::optional<Rims> rims;
      if (keeps_both)
        rims.emplace(plan.setup, layers);
      return plan.finish([&, section_writer = PrismPatterns::Writer(sections.patterns),
                          segment_writer = PrismPatterns::Writer(chooser.patterns)](
                           const unsigned int dof, RowWriter &row) mutable {
        const bool is_section = takes_section[dof];
        if (is_section && rims && rims->add_functional(dof, row))
          return;
        if (const CellNode place = (is_section ? sections : chooser).choose(dof);
            place.cell != invalid)
          (is_section ? section_writer : segment_writer).add(place, row);
      });
    });
  }
} // namespace quasi::internal
