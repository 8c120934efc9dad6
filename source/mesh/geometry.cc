#include "mesh/geometry.h"

#include <limits>

namespace quasi::internal
{
  Coordinates
  Geometry::centre(const unsigned int cell) const
  {
    const std::size_t n_vertices = cell_maps[cell]->corner_nodes.size();
    Coordinates sum;
    for (unsigned int v = 0; v < n_vertices; ++v)
      sum += vertex(cell, v);
    return sum / static_cast<double>(n_vertices);
  }

  std::string
  Geometry::name(const unsigned int cell) const
  {
    return text("cell ", cell, " with centre ", describe(centre(cell), dimension));
  }

  double
  rounding_along(const Direction &direction, const Direction &point)
  {
    double sum = 0.;
    for (unsigned int d = 0; d < 3; ++d)
      sum += std::abs(direction[d] * point[d]);
    return std::numeric_limits<double>::epsilon() * sum;
  }
} // namespace quasi::internal
