#pragma once

#include "core/reference/cell_kind.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

// Where the descendants of a cell or face lie in the reference coordinates of their ancestor.
namespace quasi::internal
{
  /// The position of each vertex of a cell or face, in the reference coordinates of an ancestor.
  using VertexPlaces = std::vector<Coordinates>;

  /// The place of the vertex of @p object that has the global @p index, or null if it has none.
  template <typename Iterator>
  const Coordinates *
  place_of_vertex(const Iterator &object, const VertexPlaces &places, const unsigned int index)
  {
    for (unsigned int v = 0; v < places.size(); ++v)
      if (object->vertex_index(v) == index)
        return &places[v];
    return nullptr;
  }

  /// The places of the vertices of child @p c, from the @p places of the vertices of its @p parent.
  template <typename Iterator>
  VertexPlaces
  places_of_child(const Iterator &parent, const VertexPlaces &places, const unsigned int c)
  {
    constexpr int dim = Iterator::AccessorType::structure_dimension;
    if (dim == Iterator::AccessorType::dimension && places.size() == (1U << dim) &&
        parent->n_children() == (1U << dim))
      {
        // Each vertex is halfway between that of the parent and the vertex that both share.
        VertexPlaces halfway = places;
        for (Coordinates &place : halfway)
          place = (place + places[c]) / 2.;
        return halfway;
      }
    const auto child = parent->child(c);
    VertexPlaces result(places.size(), centroid(places));
    for (unsigned int v = 0; v < result.size(); ++v)
      if (const Coordinates *same = place_of_vertex(parent, places, child->vertex_index(v)))
        result[v] = *same;
      else if (dim == 3 && places.size() == 8)
        {
          const Point<dim> unit = GeometryInfo<dim>::child_to_cell_coordinates(
            GeometryInfo<dim>::unit_cell_vertex(v), c, parent->refinement_case());
          result[v] = places[0];
          for (unsigned int d = 0; d < dim; ++d)
            result[v] += unit[d] * (places[1U << d] - places[0]);
        }
      else if constexpr (dim > 1)
        for (const unsigned int l : parent->line_indices())
          if (const auto line = parent->line(l);
              line->has_children() && line->child(0)->vertex_index(1) == child->vertex_index(v))
            result[v] = (*place_of_vertex(parent, places, line->vertex_index(0)) +
                         *place_of_vertex(parent, places, line->vertex_index(1))) /
                        2.;
    return result;
  }

  /**
   * Calls `visit(descendant, places)` for @p object and, wherever that call returns true, for the
   * children in turn.
   */
  template <typename Iterator, typename Visitor>
  void
  descend(const Iterator &object, const VertexPlaces &places, const Visitor &visit)
  {
    if (!visit(object, places))
      return;
    // In deal.II 9.6 and 9.7, n_children() is 8 even for an active tetrahedron.
    if constexpr (Iterator::AccessorType::structure_dimension > 0)
      for (unsigned int c = 0; object->has_children() && c < object->n_children(); ++c)
        descend<Iterator>(object->child(c), places_of_child(object, places, c), visit);
  }
} // namespace quasi::internal
