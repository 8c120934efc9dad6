#include "core/operators/anisotropic/large_faces_at_nodes.h"

#include "core/dofs/node_sweep.h"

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

    /// The least, over all ways to give each of @p m rows its own of @p n columns, of the greatest
    /// entry that is taken. The first @p n_fixed rows take the diagonal.
    double
    least_pairing(const std::array<std::array<double, 4>, 4> &entries,
                  const unsigned int n_fixed,
                  const unsigned int m,
                  const unsigned int n)
    {
      // Mostly each row has its least entry in another column.
      double bound = n_fixed > 0 ? entries[0][0] : 0.;
      unsigned int taken = 0;
      bool is_pairing = true;
      for (unsigned int i = n_fixed; i < m; ++i)
        {
          const double *least = std::min_element(&entries[i][n_fixed], entries[i].data() + n);
          const unsigned int column = 1U << (least - entries[i].data());
          is_pairing = is_pairing && (taken & column) == 0;
          taken |= column;
          bound = std::max(bound, *least);
        }
      if (is_pairing)
        return bound;

      std::array<unsigned int, 4> partner = {{0, 1, 2, 3}};
      double least = HUGE_VAL;
      do
        {
          double longest = 0.;
          for (unsigned int i = 0; i < m; ++i)
            longest = std::max(longest, entries[i][partner[i]]);
          least = std::min(least, longest);
        }
      while (least > bound &&
             std::next_permutation(partner.begin() + n_fixed, partner.begin() + n));
      return least;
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

  double
  distance(const FaceShape &a, const FaceShape &b)
  {
    if (a.n_corners > b.n_corners)
      return distance(b, a);
    std::array<std::array<double, 4>, 4> squares = {};
    for (unsigned int i = 0; i < a.n_corners; ++i)
      for (unsigned int j = 0; j < b.n_corners; ++j)
        squares[i][j] = (a.legs[i] - b.legs[j]).norm_square();

    const unsigned int n_fixed = a.is_at_corner && b.is_at_corner ? 1 : 0;
    const double least = least_pairing(squares, n_fixed, a.n_corners, b.n_corners);
    // A triangle is no translate of a quadrilateral, even if it has three of its corners.
    return std::max(std::sqrt(least),
                    a.n_corners < b.n_corners ? (a.centre - b.centre).norm() : 0.);
  }

  double
  squared_distance_bound(const FaceShape &a, const FaceShape &b)
  {
    double longest = a.n_corners == b.n_corners ? 0. : HUGE_VAL;
    for (unsigned int i = 0; i < a.legs.size(); ++i)
      longest = std::max(longest, (a.legs[i] - b.legs[i]).norm_square());
    return longest;
  }

  LargeFacesAtNodes::LargeFacesAtNodes(const Setup &setup)
    : space(setup.space)
    , geometry(*space.geometry)
    , keeps_small_walls(setup.ends_and_sides)
    , face_sets(space.n_cells())
    , offsets(CompressedRows<Direction>::with_lengths(
        space.n_cells(), [this](const std::size_t cell) { return space.cell_dofs[cell].size(); }))
    , centres(space.n_cells())
    , diameters(space.n_cells())
  {
    const std::vector<unsigned int> cells = select_indices(
      space.n_cells(), [this](const std::size_t cell) { return space.elements[cell] != nullptr; });
    patches = NodeSweep(space, cells, space.n_dofs).patches();
    for (const CellGroup &group : cell_groups(space, cells))
      {
        AssertThrow(group.element->degree <= 2,
                    ExcInvalidInput(text("aligned-faces takes elements of degree 1 and 2, not ",
                                         group.element->degree, ".")));
        std::vector<std::vector<double>> hats;
        for (const Coordinates &node : group.element->nodes)
          hats.push_back(ReferenceElement::get(group.element->shape, 1).values(node));
        for_indices(
          group.cells.size(), [&](const std::size_t c) { measure_cell(group.cells[c], hats); },
          2048);
      }
    for (const std::vector<BoundaryFace> *list : {&space.boundary, &space.ghost_boundary})
      for (const BoundaryFace &face : *list)
        face_sets[face.cell].dirichlet |= setup.preference(face) == 2 ? 1U << face.face : 0U;
  }

  void
  LargeFacesAtNodes::measure_cell(const unsigned int cell,
                                  const std::vector<std::vector<double>> &hats)
  {
    const CellKind shape = geometry.shape(cell);
    std::array<Direction, 8> vertices;
    for (unsigned int v = 1; v < shape.n_vertices(); ++v)
      centres[cell] += vertices[v] = geometry.vertex(cell, v) - geometry.vertex(cell, 0);
    centres[cell] /= shape.n_vertices();
    double square = 0.;
    for (unsigned int v = 1; v < shape.n_vertices(); ++v)
      for (unsigned int w = 0; w < v; ++w)
        square = std::max(square, (vertices[v] - vertices[w]).norm_square());
    diameters[cell] = std::sqrt(square);
    for (std::size_t node = 0; node < hats.size(); ++node)
      {
        Direction sum;
        for (unsigned int v = 1; v < shape.n_vertices(); ++v)
          if (hats[node][v] != 0.)
            sum += hats[node][v] * vertices[v];
        offsets.data(cell)[node] = sum;
      }

    std::array<double, 6> sizes = {};
    for (const unsigned int f : shape.face_indices())
      sizes[f] = face_size(geometry, cell, f);
    const double least = *std::max_element(sizes.begin(), sizes.end()) / 4. * (1. - 1e-7);
    for (const unsigned int f : shape.face_indices())
      face_sets[cell].large |= sizes[f] >= least ? 1U << f : 0U;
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

  void
  LargeFacesAtNodes::list_candidates(const unsigned int dof, std::vector<Candidate> &found) const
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
        const ReferenceElement &element = *space.elements[cell];
        const bool is_vertex =
          std::count(element.corner_nodes.begin(), element.corner_nodes.end(), node) > 0;
        const std::vector<std::vector<unsigned int>> &face_vertices = faces(element.shape);
        const Direction *places = offsets[cell].data();
        const Direction own = places[node];
        for (const ReferenceElement::OnFace &on : element.node_faces[node])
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
            if (rank != best)
              continue;

            Candidate &candidate = found.emplace_back();
            std::tie(candidate.cell, candidate.face, candidate.node) =
              std::tie(cell, on.face, node);
            FaceShape &shape = candidate.shape;
            Direction sum;
            for (const unsigned int v : face_vertices[on.face])
              {
                const unsigned int corner = element.corner_nodes[v];
                const Direction leg = places[corner] - own;
                sum += leg;
                shape.legs[shape.n_corners++] = corner == node ? shape.legs[0] : leg;
                if (corner == node)
                  shape.legs[0] = leg;
              }
            shape.is_at_corner = is_vertex;
            shape.centre = sum / shape.n_corners;
            shape.order = sweep_order(shape.centre + 1e-3 * (centres[cell] - own));
          }
      }
  }
} // namespace quasi::internal
