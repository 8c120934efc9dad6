#pragma once

#include <quasi/mappings.h>

#include "core/geometry/geometry.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>

namespace quasi::internal
{
  /// The rule that makes FEValues evaluate at some reference @p points.
  template <int dim>
  Quadrature<dim>
  quadrature_at(const std::vector<Coordinates> &points)
  {
    std::vector<Point<dim>> unpadded(points.size());
    std::transform(points.begin(), points.end(), unpadded.begin(), unpad<dim>);
    return Quadrature<dim>(unpadded, std::vector<double>(points.size(), 1.));
  }

  /**
   * A name that mappings share only if they place the cells of any triangulation alike. It is empty
   * for mappings that move the vertices, and for a collection of unlike ones.
   */
  template <int dim, int spacedim>
  std::string
  mapping_name(const Mappings<dim, spacedim> &mappings);

  /**
   * The active cells as the mappings place them. MappingQ, MappingFE and the classes derived from
   * them are polynomials and are copied exactly. Any other mapping is interpolated with the lowest
   * degree that matches it to 1e-12 of a cell's size; ExcInvalidInput says if there is none.
   */
  template <int dim, int spacedim>
  Geometry
  mapped_geometry(const Mappings<dim, spacedim> &mappings,
                  const DoFHandler<dim, spacedim> &dof_handler);
} // namespace quasi::internal
