#include "core/operators/anisotropic/face_alignment.h"

#include "core/linear_algebra/global_classes.h"
#include "core/operators/anisotropic/node_graph.h"

namespace quasi::internal
{
  namespace
  {
    using Candidate = LargeFacesAtNodes::Candidate;

    /// The candidates of one node after another, and their shapes.
    struct NodeFaces
    {
      void
      list(const LargeFacesAtNodes &large_faces, const unsigned int dof)
      {
        large_faces.list_candidates(dof, candidates);
        shapes.clear();
        for (const Candidate &candidate : candidates)
          shapes.push_back(candidate.shape);
      }

      std::vector<Candidate> candidates;
      std::vector<FaceShape> shapes;
    };

    /// Describes an owned node whose faces have some greatest @p reach, and lists its @p links.
    NodeGraph::Node
    describe_node(const ComponentDoFs &space,
                  const LargeFacesAtNodes &large_faces,
                  const unsigned int dof,
                  const double reach,
                  std::vector<NodeGraph::Link> &links)
    {
      NodeGraph::Node node{large_faces.is_on_wall(dof), std::numeric_limits<double>::max(),
                           HUGE_VAL, 0.};
      const double longest = NodeGraph::longest_link(reach);
      double least_square = HUGE_VAL;
      double farthest_square = 0.;
      // It tells the two nodes on the sides of a slit apart.
      double side = 0.;
      for (const auto &[cell, own] : large_faces.patches[dof])
        {
          const Direction offset = large_faces.offset({cell, own});
          const Coordinates position = space.geometry->vertex(cell, 0) + offset;
          node.order = std::min(node.order, sweep_order(position));
          side = std::min(side, large_faces.way_inwards({cell, own}));
          farthest_square = std::max(farthest_square, position.norm_square());
          const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
          const Direction *offsets = &large_faces.offset({cell, 0});
          for (unsigned int other = 0; other < dofs.size(); ++other)
            if (const unsigned int to = dofs[other]; to != dof)
              {
                const double square = (offsets[other] - offset).norm_square();
                least_square = std::min(least_square, square);
                if (square <= longest * longest &&
                    std::none_of(links.begin(), links.end(), [&](const NodeGraph::Link &link) {
                      return link.to == to && link.length < 1.001 * std::sqrt(square);
                    }))
                  links.push_back({to, std::sqrt(square)});
              }
        }
      node.nearest = std::min(node.nearest, std::sqrt(least_square));
      node.rounding = 4e-15 * (std::sqrt(farthest_square) + reach);
      node.order += 1e-3 * node.nearest * side;
      return node;
    }

    /// The graph of the owned nodes, whose links may lead to ghosts. Each node is also given its
    /// nearest face, which it keeps if it is on no link.
    NodeGraph
    owned_graph(const ComponentDoFs &space,
                const LargeFacesAtNodes &large_faces,
                std::vector<std::optional<Candidate>> &chosen)
    {
      NodeGraph graph;
      graph.nodes.resize(space.n_owned);
      constexpr std::size_t chunk = 2048;
      std::vector<CompressedRows<NodeGraph::Link>> found(space.n_owned / chunk + 1);
      parallel_for(space.n_owned, chunk, [&](const std::size_t begin, const std::size_t end) {
        NodeFaces faces;
        std::vector<NodeGraph::Link> links;
        for (std::size_t dof = begin; dof < end; ++dof, links.clear())
          {
            faces.list(large_faces, dof);
            double reach = 0.;
            for (const FaceShape &shape : faces.shapes)
              reach = std::max(reach, shape.reach());
            graph.nodes[dof] = describe_node(space, large_faces, dof, reach, links);
            found[begin / chunk].push_back(links);
            if (!faces.shapes.empty())
              chosen[dof] =
                faces.candidates[NodeGraph::nearest_face(faces.shapes, graph.nodes[dof].rounding)];
          }
      });
      for (std::size_t dof = 0; dof < space.n_owned; ++dof)
        graph.links.push_back(found[dof / chunk][dof % chunk]);
      return graph;
    }

    /// Collective. For each owned node, the rank that works on its chain, or `invalid` if the whole
    /// chain is on this rank.
    std::vector<unsigned int>
    workers_of(const NodeGraph &graph, const Partitioner &partitioner)
    {
      DisjointSets chains(partitioner.size());
      std::vector<std::uint8_t> is_private(partitioner.size(), 1);
      for (unsigned int dof = 0; dof < partitioner.n_owned; ++dof)
        for (const NodeGraph::Link &link : graph.links[dof])
          {
            chains.unite(dof, link.to);
            if (link.to >= partitioner.n_owned)
              is_private[link.to] = 0;
          }
      partitioner.combine(Partitioner::Combine::min, is_private.data() + partitioner.n_owned,
                          is_private.data());
      for (unsigned int dof = 0; dof < partitioner.size(); ++dof)
        is_private[chains.find(dof)] &= is_private[dof];

      const std::vector<GlobalIndex> names = global_classes(chains, partitioner);
      std::vector<unsigned int> workers(partitioner.n_owned, invalid);
      for (unsigned int dof = 0; dof < partitioner.n_owned; ++dof)
        if (is_private[chains.find(dof)] == 0)
          workers[dof] = names[dof] % partitioner.communicator.size;
      return workers;
    }

    /// Collective. NodeGraph::choose_faces() for the chains that several ranks share. Their nodes
    /// get the FaceShape::order of the face in @p orders, or NaN if they have none.
    void
    choose_on_shared_chains(const NodeGraph &graph,
                            const Partitioner &partitioner,
                            const std::vector<unsigned int> &workers,
                            std::vector<double> &orders)
    {
      struct SentNode
      {
        GlobalIndex name;
        NodeGraph::Node node;
        std::size_t n_links;
        std::size_t n_faces;
      };
      struct SentLink
      {
        GlobalIndex to;
        double length;
      };
      std::map<unsigned int, std::vector<SentNode>> nodes;
      std::map<unsigned int, std::vector<SentLink>> links;
      std::map<unsigned int, std::vector<FaceShape>> faces;
      std::vector<FaceShape> shapes;
      for (unsigned int dof = 0; dof < workers.size(); ++dof)
        if (const unsigned int worker = workers[dof]; worker != invalid)
          {
            graph.list_faces(dof, shapes);
            nodes[worker].push_back(
              {partitioner.global(dof), graph.nodes[dof], graph.links[dof].size(), shapes.size()});
            faces[worker].insert(faces[worker].end(), shapes.begin(), shapes.end());
            for (const NodeGraph::Link &link : graph.links[dof])
              links[worker].push_back({partitioner.global(link.to), link.length});
          }
      nodes = partitioner.communicator.send(nodes);
      links = partitioner.communicator.send(links);
      faces = partitioner.communicator.send(faces);

      std::unordered_map<GlobalIndex, unsigned int> numbers;
      for (const auto &[sender, list] : nodes)
        for (const SentNode &sent : list)
          numbers.emplace(sent.name, numbers.size());
      NodeGraph gathered;
      std::vector<ArrayView<const FaceShape>> faces_of;
      for (const auto &[sender, list] : nodes)
        {
          const SentLink *link = links[sender].data();
          const FaceShape *face = faces[sender].data();
          for (const SentNode &sent : list)
            {
              gathered.nodes.push_back(sent.node);
              faces_of.emplace_back(face, sent.n_faces);
              face += sent.n_faces;
              std::vector<NodeGraph::Link> row;
              for (; row.size() < sent.n_links; ++link)
                row.push_back({numbers.at(link->to), link->length});
              gathered.links.push_back(row);
            }
        }
      gathered.list_faces = [&](const unsigned int node, std::vector<FaceShape> &list) {
        list.assign(faces_of[node].begin(), faces_of[node].end());
      };
      std::vector<unsigned int> all(numbers.size());
      std::iota(all.begin(), all.end(), 0U);
      std::vector<double> found(numbers.size(), std::nan(""));
      gathered.choose_faces(all, [&](const unsigned int node, const std::size_t face) {
        found[node] = faces_of[node][face].order;
      });

      Communicator::Mail answers;
      for (const auto &[sender, list] : nodes)
        for (const SentNode &sent : list)
          answers[sender].push_back(found[numbers.at(sent.name)]);
      answers = partitioner.communicator.send(answers);
      std::map<unsigned int, std::size_t> n_read;
      for (unsigned int dof = 0; dof < workers.size(); ++dof)
        if (workers[dof] != invalid)
          orders[dof] = answers[workers[dof]][n_read[workers[dof]]++];
    }
  } // namespace

  FaceAlignment::FaceAlignment(const Setup &setup)
    : space(setup.space)
    , chosen(space.n_dofs)
  {
    NodeGraph graph;
    space.communicator().together(
      [&] { graph = owned_graph(space, large_faces.emplace(setup), chosen); });
    NodeFaces faces;
    graph.list_faces = [&](const unsigned int dof, std::vector<FaceShape> &shapes) {
      faces.list(*large_faces, dof);
      shapes.swap(faces.shapes);
    };

    const std::vector<unsigned int> workers = workers_of(graph, *space.partitioner);
    std::vector<bool> is_linked(space.n_dofs);
    for (unsigned int dof = 0; dof < space.n_owned; ++dof)
      for (const NodeGraph::Link &link : graph.links[dof])
        is_linked[dof] = is_linked[link.to] = true;
    graph.choose_faces(select_indices(space.n_owned,
                                      [&](const std::size_t dof) {
                                        return is_linked[dof] && workers[dof] == invalid;
                                      }),
                       [&](const unsigned int dof, const std::size_t face) {
                         chosen[dof] = faces.candidates[face];
                       });

    // Between ranks a face goes by its order.
    std::vector<double> orders(space.n_dofs);
    for (unsigned int dof = 0; dof < space.n_owned; ++dof)
      orders[dof] = chosen[dof] ? chosen[dof]->shape.order : std::nan("");
    choose_on_shared_chains(graph, *space.partitioner, workers, orders);
    space.partitioner->update(orders.data());
    for (unsigned int dof = 0; dof < space.n_dofs; ++dof)
      if (!std::isnan(orders[dof]) && (!space.owns(dof) || workers[dof] != invalid))
        {
          large_faces->list_candidates(dof, faces.candidates);
          for (const Candidate &candidate : faces.candidates)
            if (!chosen[dof] || std::abs(candidate.shape.order - orders[dof]) <
                                  std::abs(chosen[dof]->shape.order - orders[dof]))
              chosen[dof] = candidate;
        }
  }

  double
  FaceAlignment::misfit_of(const unsigned int cell, double known) const
  {
    const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
    const Direction *offsets = &large_faces->offset({cell, 0});
    for (unsigned int a = 0; a < dofs.size(); ++a)
      for (unsigned int b = 0; b < a && chosen[dofs[a]]; ++b)
        if (chosen[dofs[b]])
          {
            const FaceShape &one = chosen[dofs[a]]->shape;
            const FaceShape &other = chosen[dofs[b]]->shape;
            const double square = (offsets[a] - offsets[b]).norm_square();
            if (squared_distance_bound(one, other) > known * known * square)
              known = std::max(known, distance(one, other) / std::sqrt(square));
          }
    return known;
  }

  double
  FaceAlignment::misfit() const
  {
    constexpr std::size_t chunk = 2048;
    std::vector<double> greatest(space.owned_cells.size() / chunk + 1);
    parallel_for(space.owned_cells.size(), chunk,
                 [&](const std::size_t begin, const std::size_t end) {
                   double own = 0.;
                   for (std::size_t c = begin; c < end; ++c)
                     own = misfit_of(space.owned_cells[c], own);
                   greatest[begin / chunk] = own;
                 });
    return space.communicator().max(*std::max_element(greatest.begin(), greatest.end()));
  }
} // namespace quasi::internal
