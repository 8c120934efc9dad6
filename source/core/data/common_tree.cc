#include "core/data/common_tree.h"

#include "core/geometry/refinement_tree.h"

#include <deal.II/distributed/fully_distributed_tria.h>

#include <limits>
#include <typeinfo>

#include <deal.II/grid/manifold.h>

namespace quasi::internal
{
  namespace
  {
    template <int dim>
    bool
    coincide(const Point<dim> &a, const Point<dim> &b, const double size)
    {
      return a.distance(b) <= 1e-11 * size + 8. * std::numeric_limits<double>::epsilon() * a.norm();
    }

    template <typename Cell>
    bool
    are_same_cell(const Cell &a, const Cell &b)
    {
      const auto same_manifold = [](const auto &one, const auto &other) {
        const auto &first = one->get_manifold();
        const auto &second = other->get_manifold();
        return typeid(first) == typeid(second);
      };
      bool same = a->reference_cell() == b->reference_cell() && same_manifold(a, b);
      for (unsigned int v = 0; same && v < a->n_vertices(); ++v)
        same = coincide(a->vertex(v), b->vertex(v), a->minimum_vertex_distance());
      if constexpr (Cell::AccessorType::dimension > 1)
        for (unsigned int f = 0; same && f < a->n_faces(); ++f)
          same = same_manifold(a->face(f), b->face(f));

      // Manifolds of one class may still differ, as spheres do in their centres.
      const auto same_midpoint = [](const auto &one, const auto &other) {
        return coincide(one->center(true), other->center(true), one->diameter());
      };
      if constexpr (Cell::AccessorType::dimension == 1)
        same = same && same_midpoint(a, b);
      else
        for (unsigned int l = 0; same && l < a->n_lines(); ++l)
          same = same_midpoint(a->line(l), b->line(l));
      return same;
    }

    /// Whether the vertex that the children of a line, quadrilateral or hexahedron share is its
    /// centre.
    template <typename Iterator>
    bool
    has_centred_vertex(const Iterator &object)
    {
      constexpr int dim = Iterator::AccessorType::structure_dimension;
      if (object->n_children() != (1U << dim) || object->n_vertices() != (1U << dim))
        return true;
      const auto &vertex = object->child(0)->vertex((1U << dim) - 1);
      const double size = object->minimum_vertex_distance();
      return coincide(vertex, object->center(true, dim > 1), size) ||
             coincide(vertex, object->center(true), size);
    }

    /// The distance between the reference cells of two coarse cells in a tree_geometry().
    constexpr double root_spacing = 4.;

    /// is_straight_refinement(), with the vertices of the coarse cells as the rows of @p roots.
    bool
    lies_on_roots(const CompressedRows<Coordinates> &roots,
                  const Geometry &cells,
                  const Geometry &tree)
    {
      std::vector<bool> is_checked(tree.points.size());
      std::vector<double> weights;
      for (unsigned int cell = 0; cell < tree.n_cells(); ++cell)
        for (unsigned int v = 0; v < tree.cell_points[cell].size(); ++v)
          {
            if (cells.cell_maps[cell] != tree.cell_maps[cell])
              return false;
            const unsigned int point = tree.cell_points[cell][v];
            if (is_checked[point])
              continue;
            is_checked[point] = true;
            const auto root =
              static_cast<unsigned int>(tree.points[point][0] / root_spacing + 0.25);
            tree.cell_maps[cell]->evaluate(
              Coordinates(tree.points[point] - Coordinates(root_spacing * root, 0., 0.)), weights,
              nullptr);
            Direction gap = -cells.vertex(cell, v);
            double size = 0.;
            for (std::size_t i = 0; i < weights.size(); ++i)
              {
                gap += weights[i] * roots[root][i];
                size += weights[i] * roots[root][i].norm_square();
              }
            if (gap.norm_square() > 4e-30 * size)
              return false;
          }
      return true;
    }
  } // namespace

  template <int dim>
  bool
  follows_manifolds(const Triangulation<dim> &triangulation)
  {
    for (const auto &cell : triangulation.cell_iterators())
      if (cell->has_children())
        {
          bool follows = has_centred_vertex(cell);
          if constexpr (dim > 1)
            for (const unsigned int l : cell->line_indices())
              follows = follows && has_centred_vertex(cell->line(l));
          if constexpr (dim > 2)
            for (const auto &face : cell->face_iterators())
              follows = follows && has_centred_vertex(face);
          if (!follows)
            return false;
        }
    return true;
  }

  template <int dim>
  bool
  have_same_roots(const Triangulation<dim> &a, const Triangulation<dim> &b)
  {
    // Such a triangulation keeps only a part of its coarse mesh.
    using Partial = parallel::fullydistributed::Triangulation<dim>;
    if (dynamic_cast<const Partial *>(&a) != nullptr ||
        dynamic_cast<const Partial *>(&b) != nullptr || a.n_cells(0) != b.n_cells(0))
      return false;
    for (auto one = a.begin(0), other = b.begin(0); one != a.end(0); ++one, ++other)
      if (!are_same_cell(one, other))
        return false;
    return true;
  }

  template <int dim>
  bool
  is_straight_refinement(const Triangulation<dim> &triangulation,
                         const Geometry &cells,
                         const Geometry &tree)
  {
    CompressedRows<Coordinates> roots;
    std::vector<Coordinates> vertices;
    for (const auto &root : triangulation.cell_iterators_on_level(0))
      {
        vertices.resize(root->n_vertices());
        for (unsigned int v = 0; v < vertices.size(); ++v)
          vertices[v] = pad(root->vertex(v));
        while (roots.size() <= static_cast<std::size_t>(root->index()))
          roots.push_back(vertices);
      }
    return lies_on_roots(roots, cells, tree);
  }

  bool
  are_mapped_alike(const Geometry &a, const Geometry &b)
  {
    const auto is_straight = [](const Geometry &geometry) {
      return std::all_of(
        geometry.cell_maps.begin(), geometry.cell_maps.end(),
        [](const ReferenceElement *map) { return map == nullptr || map->degree == 1; });
    };
    return !a.mapping.empty() && !b.mapping.empty() &&
           (a.mapping == b.mapping || (is_straight(a) && is_straight(b)));
  }

  template <int dim>
  Geometry
  tree_geometry(const Triangulation<dim> &triangulation)
  {
    Geometry geometry;
    geometry.dimension = dim;
    geometry.cell_maps.resize(triangulation.n_active_cells());
    std::vector<std::array<unsigned int, 8>> cell_points(geometry.n_cells());
    // The cells of one root share their points.
    std::vector<unsigned int> point_of_vertex(triangulation.n_vertices(), invalid);
    for (const auto &root : triangulation.cell_iterators_on_level(0))
      {
        const unsigned int first = geometry.points.size();
        const ReferenceElement *map = &ReferenceElement::get(root->reference_cell(), 1);
        const Coordinates shift(root_spacing * root->index(), 0., 0.);
        descend<typename Triangulation<dim>::cell_iterator>(
          root, corners(map->shape), [&](const auto &cell, const VertexPlaces &places) {
            if (cell->has_children() || cell->is_artificial())
              return true;
            const unsigned int index = cell->active_cell_index();
            geometry.cell_maps[index] = cell->reference_cell() == map->shape ?
                                          map :
                                          &ReferenceElement::get(cell->reference_cell(), 1);
            for (unsigned int v = 0; v < places.size(); ++v)
              {
                unsigned int &point = point_of_vertex[cell->vertex_index(v)];
                if (point == invalid || point < first)
                  {
                    point = geometry.points.size();
                    geometry.points.push_back(places[v] + shift);
                  }
                cell_points[index][v] = point;
              }
            return true;
          });
      }
    geometry.cell_points =
      CompressedRows<unsigned int>::with_lengths(geometry.n_cells(), [&](const std::size_t cell) {
        return geometry.cell_maps[cell] != nullptr ? geometry.cell_maps[cell]->size() : 0;
      });
    for (std::size_t cell = 0; cell < geometry.n_cells(); ++cell)
      std::copy_n(cell_points[cell].begin(), geometry.cell_points[cell].size(),
                  geometry.cell_points.data(cell));
    return geometry;
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template bool have_same_roots(const Triangulation<dim> &, const Triangulation<dim> &);           \
  template bool follows_manifolds(const Triangulation<dim> &);                                     \
  template bool is_straight_refinement(const Triangulation<dim> &, const Geometry &,               \
                                       const Geometry &);                                          \
  template Geometry tree_geometry(const Triangulation<dim> &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
