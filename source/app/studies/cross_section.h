#pragma once

#include <quasi/internal/communicator.h>
#include <quasi/mesh/curved_domain.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

namespace quasi::app
{
  /// A number on each cell of a mesh, as polygons in a plane.
  struct CrossSection
  {
    /// More would make a picture large, and its cells too small to see.
    static constexpr std::size_t max_polygons = 4000;

    struct Polygon
    {
      std::vector<dealii::Point<2>> corners;
      double value;
    };

    /// What the values are.
    std::string quantity;
    /// Where they are, unless that is the whole mesh.
    std::string place;
    std::vector<Polygon> polygons;
  };

  /**
   * Collective. Cuts a mesh in 3D across z, and draws one in 1D as a strip. If there are too many
   * polygons, it keeps those around the greatest value if @p is_needed, and else none.
   */
  template <int dim>
  CrossSection
  cross_section(const dealii::Triangulation<dim> &triangulation,
                const std::optional<meshes::CurvedDomain> &curved_domain,
                const dealii::Vector<double> &values,
                const std::string &quantity,
                bool is_needed);
} // namespace quasi::app
