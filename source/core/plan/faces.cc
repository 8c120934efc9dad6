#include "core/plan/faces.h"

#include "core/dofs/node_sweep.h"

#include <map>

namespace quasi::internal
{
  namespace
  {
    /// The weight of the cell's centre in face_orders(), which tells the two sides of a face apart.
    constexpr double centre_weight = 1e-3;

    /// The sweep_order() of the centre of each face, moved a little towards that of the cell.
    std::array<double, 6>
    face_orders(const Geometry &geometry,
                const unsigned int cell,
                const std::vector<std::vector<unsigned int>> &face_vertices)
    {
      const std::vector<unsigned int> &corner_nodes = geometry.cell_maps[cell]->corner_nodes;
      const unsigned int *points = geometry.cell_points[cell].data();
      std::array<double, 8> at_vertex = {};
      double at_centre = 0.;
      for (std::size_t v = 0; v < corner_nodes.size(); ++v)
        at_centre += at_vertex[v] = sweep_order(geometry.points[points[corner_nodes[v]]]);
      constexpr std::array<double, 9> reciprocals = {
        {0., 1., 1. / 2., 1. / 3., 1. / 4., 1. / 5., 1. / 6., 0., 1. / 8.}};
      at_centre *= centre_weight * reciprocals[corner_nodes.size()];

      std::array<double, 6> orders = {};
      for (std::size_t f = 0; f < face_vertices.size(); ++f)
        {
          double sum = 0.;
          for (const unsigned int v : face_vertices[f])
            sum += at_vertex[v];
          orders[f] = sum * reciprocals[face_vertices[f].size()] + at_centre;
        }
      return orders;
    }

    /// One of the face_orders() of a cell, after the cell is translated into the patch of a node.
    double
    order_at(const ComponentDoFs &space, const CellNode &place, const double face_order)
    {
      return face_order + (1. + centre_weight) * space.shift_order(place);
    }

    /// Finds, for each node of a cell, the face of least order that contains the node. The result
    /// is cached, since neighbouring cells mostly order their faces alike.
    class FaceRanking
    {
    public:
      /// The face is `invalid` for a node inside the cell.
      const std::vector<ReferenceElement::OnFace> &
      first_faces(const ReferenceElement &element, const std::array<double, 6> &orders)
      {
        unsigned int comparisons = 0;
        for (std::size_t f = 1; f < element.face_nodes.size(); ++f)
          for (std::size_t g = 0; g < f; ++g)
            comparisons = 2 * comparisons + (orders[f] < orders[g] ? 1 : 0);
        const Key key(&element, comparisons);
        if (last == nullptr || last->first != key)
          last = &*known.try_emplace(key).first;
        for (std::size_t node = last->second.size(); node < element.size(); ++node)
          {
            ReferenceElement::OnFace &first =
              last->second.emplace_back(ReferenceElement::OnFace{invalid, invalid});
            for (const ReferenceElement::OnFace &candidate : element.node_faces[node])
              if (first.face == invalid || orders[candidate.face] < orders[first.face])
                first = candidate;
          }
        return last->second;
      }

    private:
      using Key = std::pair<const ReferenceElement *, unsigned int>;
      using Table = std::map<Key, std::vector<ReferenceElement::OnFace>>;

      Table known;
      Table::value_type *last = nullptr;
    };

    /// At each owned DoF, among its cells, or among those of its Dirichlet faces if it has any.
    /// Empty without RecipeOptions::diffusion.
    std::vector<double>
    greatest_diffusion(const Setup &setup)
    {
      if (setup.diffusion == nullptr)
        return {};
      const ComponentDoFs &space = setup.space;
      std::vector<double> inside(space.n_dofs);
      std::vector<double> on_boundary(space.n_dofs);
      for (const unsigned int cell : space.cells)
        for (const unsigned int dof : space.cell_dofs[cell])
          inside[dof] = std::max(inside[dof], (*setup.diffusion)[cell]);
      for (const BoundaryFace &face : space.boundary)
        if (setup.dirichlet_boundaries.count(face.id) != 0)
          for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
            {
              const unsigned int dof = space.cell_dofs[face.cell][node];
              inside[dof] = on_boundary[dof] =
                std::max(on_boundary[dof], (*setup.diffusion)[face.cell]);
            }
      return inside;
    }
  } // namespace

  UnsetVector<FaceChoice>
  choose_faces(const Setup &setup)
  {
    const ComponentDoFs &space = setup.space;
    UnsetVector<FaceChoice> choices(space.n_owned);
    const std::vector<double> greatest = greatest_diffusion(setup);
    // Centres differ by rounding between ranks and numberings, and so does a smooth coefficient.
    const auto is_eligible = [&](const unsigned int cell, const unsigned int dof) {
      return greatest.empty() || (*setup.diffusion)[cell] >= (1. - 1e-9) * greatest[dof];
    };
    const NodeSweep sweep(space);
    sweep.for_ranges([&](const NodeSweep::Range range) {
      std::fill(choices.begin() + range.begin, choices.begin() + range.end, no_face);
      FaceRanking ranking;
      sweep.for_cells(range, [&](const unsigned int cell) {
        const ReferenceElement &element = *space.elements[cell];
        const std::array<double, 6> orders =
          face_orders(*space.geometry, cell, faces(element.shape));
        const std::vector<ReferenceElement::OnFace> &first_faces =
          ranking.first_faces(element, orders);
        const ArrayView<const unsigned int> dofs = space.cell_dofs[cell];
        for (unsigned int node = 0; node < dofs.size(); ++node)
          if (range.contains(dofs[node]) && is_eligible(cell, dofs[node]))
            {
              FaceChoice &best = choices[dofs[node]];
              const auto [face, on_face] = first_faces[node];
              if (face == invalid)
                best = {cell, static_cast<std::uint16_t>(node), 0, FaceChoice::inside_cell, 0.};
              else if (const double order = order_at(space, {cell, node}, orders[face]);
                       order < best.order)
                best = {cell, static_cast<std::uint16_t>(on_face), static_cast<std::uint8_t>(face),
                        0, order};
            }
      });
    });
    choose_boundary_faces(
      space, [&](const BoundaryFace &face) { return setup.preference(face); }, choices,
      [&](const BoundaryFace &face, const unsigned int dof) {
        return is_eligible(face.cell, dof);
      });
    return choices;
  }

  void
  choose_boundary_faces(const ComponentDoFs &space,
                        const std::function<unsigned int(const BoundaryFace &)> &preference_of,
                        UnsetVector<FaceChoice> &choices,
                        const std::function<bool(const BoundaryFace &, unsigned int)> &serves)
  {
    const auto offer_face = [&](const BoundaryFace &face, const NodeSweep::Range range) {
      const ReferenceElement &element = *space.elements[face.cell];
      const std::vector<unsigned int> &nodes = element.face_nodes[face.face];
      const ArrayView<const unsigned int> dofs = space.cell_dofs[face.cell];
      if (std::none_of(nodes.begin(), nodes.end(),
                       [&](const unsigned int node) { return range.contains(dofs[node]); }))
        return;
      const double face_order =
        face_orders(*space.geometry, face.cell, faces(element.shape))[face.face];
      const std::uint8_t preference = preference_of(face);
      for (unsigned int node = 0; node < nodes.size(); ++node)
        {
          const unsigned int dof = dofs[nodes[node]];
          const double order = order_at(space, {face.cell, nodes[node]}, face_order);
          if (range.contains(dof) && (!serves || serves(face, dof)) &&
              (preference > choices[dof].preference ||
               (preference == choices[dof].preference && order < choices[dof].order)))
            choices[dof] = {face.cell, static_cast<std::uint16_t>(node),
                            static_cast<std::uint8_t>(face.face), preference, order};
        }
    };
    const std::vector<unsigned int> no_cells;
    NodeSweep(space, no_cells, space.n_owned).for_ranges([&](const NodeSweep::Range range) {
      for (const BoundaryFace &face : space.boundary)
        offer_face(face, range);
    });
  }
} // namespace quasi::internal
