#include "core/operators/anisotropic/large_faces_at_nodes.h"

namespace quasi::internal
{
  namespace
  {
    /// Twice the area of a face, or its length, or 1 for a point.
    double
    face_size(const Geometry &geometry, const unsigned int cell, const unsigned int face)
    {
      const std::vector<unsigned int> &vertices = faces(geometry.shape(cell))[face];
      const auto side = [&](const unsigned int a, const unsigned int b) {
        return geometry.vertex(cell, vertices[b]) - geometry.vertex(cell, vertices[a]);
      };
      if (vertices.size() < 3)
        return vertices.size() == 1 ? 1. : side(0, 1).norm();
      return cross_product_3d(side(0, vertices.size() - 1), side(1, 2)).norm();
    }
  } // namespace

  double
  FaceShape::reach() const
  {
    double greatest = 0.;
    for (unsigned int i = 0; i < n_corners; ++i)
      greatest = std::max(greatest, legs[i].norm_square());
    return std::sqrt(greatest);
  }

  Direction
  FaceShape::centre() const
  {
    return (legs[0] + legs[1] + legs[2] + legs[3]) / n_corners;
  }

  double
  distance(const FaceShape &a, const FaceShape &b)
  {
    if (a.n_corners > b.n_corners)
      return distance(b, a);
    std::array<std::array<double, 4>, 4> squares = {};
    for (unsigned int i = 0; i < a.n_corners; ++i)
      for (unsigned int j = 0; j < b.n_corners; ++j)
        squares[i][j] = (a.legs[i] - b.legs[j]).norm_square();

    std::array<unsigned int, 4> partner = {{0, 1, 2, 3}};
    const unsigned int n_fixed = a.is_at_corner && b.is_at_corner ? 1 : 0;
    double least = HUGE_VAL;
    do
      {
        double longest = 0.;
        for (unsigned int i = 0; i < a.n_corners; ++i)
          longest = std::max(longest, squares[i][partner[i]]);
        least = std::min(least, longest);
      }
    while (std::next_permutation(partner.begin() + n_fixed, partner.begin() + b.n_corners));
    // A triangle is no translate of a quadrilateral, even if it has three of its corners.
    return std::max(std::sqrt(least),
                    a.n_corners < b.n_corners ? (a.centre() - b.centre()).norm() : 0.);
  }

  LargeFacesAtNodes::LargeFacesAtNodes(const Setup &setup)
    : space(setup.space)
    , geometry(*space.geometry)
    , keeps_small_walls(setup.ends_and_sides)
    , face_sets(space.n_cells())
  {
    patches = {space.n_dofs, [this](const auto &add) {
                 for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
                   for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
                     add(space.cell_dofs[cell][node], CellNode{cell, node});
               }};
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      if (const ReferenceElement *element = space.elements[cell]; element != nullptr)
        {
          AssertThrow(element->degree <= 2,
                      ExcInvalidInput(text("aligned-faces takes elements of degree 1 and 2, not ",
                                           element->degree, ".")));
          std::vector<std::vector<double>> &hats = hat_values[element];
          while (hats.size() < element->size())
            hats.push_back(
              ReferenceElement::get(element->shape, 1).values(element->nodes[hats.size()]));

          std::array<double, 6> sizes = {};
          for (const unsigned int f : element->shape.face_indices())
            sizes[f] = face_size(geometry, cell, f);
          const double least = *std::max_element(sizes.begin(), sizes.end()) / 4. * (1. - 1e-7);
          for (const unsigned int f : element->shape.face_indices())
            face_sets[cell].large |= sizes[f] >= least ? 1U << f : 0U;
        }
    for (const std::vector<BoundaryFace> *list : {&space.boundary, &space.ghost_boundary})
      for (const BoundaryFace &face : *list)
        face_sets[face.cell].dirichlet |= setup.preference(face) == 2 ? 1U << face.face : 0U;
  }

  Direction
  LargeFacesAtNodes::offset(const CellNode &place) const
  {
    if (space.elements[place.cell]->degree == 1)
      return geometry.vertex(place.cell, place.node) - geometry.vertex(place.cell, 0);
    const std::vector<double> &weights = hat_values.at(space.elements[place.cell])[place.node];
    Direction sum;
    for (unsigned int v = 1; v < weights.size(); ++v)
      if (weights[v] != 0.)
        sum += weights[v] * (geometry.vertex(place.cell, v) - geometry.vertex(place.cell, 0));
    return sum;
  }

  LargeFacesAtNodes::CellAtNode::CellAtNode(const LargeFacesAtNodes &all, const CellNode &place)
    : element(*all.space.elements[place.cell])
    , node(place.node)
  {
    const Coordinates first = all.geometry.vertex(place.cell, 0);
    const Direction offset = all.offset(place);
    for (unsigned int v = 0; v < element.corner_nodes.size(); ++v)
      centre += legs[v] = all.geometry.vertex(place.cell, v) - first - offset;
    centre /= static_cast<double>(element.corner_nodes.size());
  }

  FaceShape
  LargeFacesAtNodes::CellAtNode::shape_of(const unsigned int face) const
  {
    FaceShape shape = {};
    for (const unsigned int v : faces(element.shape)[face])
      {
        Direction &leg = shape.legs[shape.n_corners++] = legs[v];
        if (element.corner_nodes[v] == node)
          {
            std::swap(leg, shape.legs[0]);
            shape.is_at_corner = true;
          }
      }
    shape.order = sweep_order(shape.centre() + 1e-3 * centre);
    return shape;
  }

  bool
  LargeFacesAtNodes::is_on_wall(const unsigned int dof) const
  {
    for (const auto &[cell, node] : patches[dof])
      for (const ReferenceElement::OnFace &on : space.elements[cell]->node_faces[node])
        if ((face_sets[cell].large & face_sets[cell].dirichlet & (1U << on.face)) != 0)
          return true;
    return false;
  }

  const std::vector<LargeFacesAtNodes::Candidate> &
  LargeFacesAtNodes::candidates(const unsigned int dof)
  {
    // A small face serves only a vertex without any large one, which a distorted hexahedron may
    // have.
    enum Rank
    {
      unfit,
      small,
      large,
      small_wall,
      large_wall
    } best = small;
    found.clear();
    for (const auto &[cell, node] : patches[dof])
      {
        const std::vector<unsigned int> &corner_nodes = space.elements[cell]->corner_nodes;
        const bool is_vertex = std::count(corner_nodes.begin(), corner_nodes.end(), node) > 0;
        const CellAtNode seen(*this, {cell, node});
        for (const ReferenceElement::OnFace &on : space.elements[cell]->node_faces[node])
          {
            const bool is_wall = (face_sets[cell].dirichlet & (1U << on.face)) != 0;
            const Rank rank = (face_sets[cell].large & (1U << on.face)) != 0 ?
                                (is_wall ? large_wall : large) :
                              is_wall && keeps_small_walls ? small_wall :
                              is_vertex                    ? small :
                                                             unfit;
            if (rank > best)
              found.clear();
            best = std::max(best, rank);
            if (rank == best)
              found.push_back({seen.shape_of(on.face), cell, on.face, node});
          }
      }
    return found;
  }
} // namespace quasi::internal
