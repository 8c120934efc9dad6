#include "app/studies/cross_section.h"

#include <quasi/internal/compatibility.h>
#include <quasi/internal/reference_geometry.h>

#include <deal.II/grid/tria_accessor.h>

#include <iomanip>

namespace quasi::app
{
  using namespace internal;

  namespace
  {
    using Polygons = std::vector<CrossSection::Polygon>;

    Point<2>
    middle_of(const std::vector<Point<2>> &corners)
    {
      Point<2> sum;
      for (const Point<2> &corner : corners)
        sum += corner;
      return sum / static_cast<double>(corners.size());
    }

    /// The corners of a cell in the picture, going around it. In 3D there may be none.
    template <typename Cell>
    std::vector<Point<2>>
    outline_of(const Cell &cell,
               const std::optional<meshes::CurvedDomain> &curved_domain,
               const double height)
    {
      std::vector<Coordinates> vertices;
      for (const unsigned int v : cell->vertex_indices())
        vertices.push_back(pad(cell->vertex(v)));
      if (curved_domain)
        curved_domain->bend(pad(cell->center()), vertices);
      const auto vertex = [&](const unsigned int v) { return vertices[v]; };
      if (cell->reference_cell() == CellKind::Line)
        return {{vertex(0)[0], 0.}, {vertex(1)[0], 0.}, {vertex(1)[0], 1.}, {vertex(0)[0], 1.}};
      std::vector<Point<2>> corners;
      if (cell->reference_cell().get_dimension() == 2)
        for (const unsigned int v : cell->vertex_indices())
          corners.push_back(unpad<2>(vertex(v)));
      else
        for (const auto &[a, b] : edges(cell->reference_cell()))
          if (const double from = vertex(a)[2] - height, to = vertex(b)[2] - height;
              (from < 0.) != (to < 0.))
            corners.push_back(unpad<2>(vertex(a) + from / (from - to) * (vertex(b) - vertex(a))));
      const auto angle = [middle = middle_of(corners)](const Point<2> &corner) {
        return std::atan2(corner[1] - middle[1], corner[0] - middle[0]);
      };
      std::sort(corners.begin(), corners.end(),
                [&](const Point<2> &a, const Point<2> &b) { return angle(a) < angle(b); });
      return corners;
    }

    /// A little above the middle, where no layer of nodes is likely to be.
    template <int dim>
    double
    cutting_height(const Triangulation<dim> &triangulation, const Communicator &ranks)
    {
      double low = HUGE_VAL;
      double high = -HUGE_VAL;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          for (const unsigned int v : cell->vertex_indices())
            {
              low = std::min(low, cell->vertex(v)[dim - 1]);
              high = std::max(high, cell->vertex(v)[dim - 1]);
            }
      return 0.4897 * ranks.min(low) + 0.5103 * ranks.max(high);
    }

    Polygons
    gathered(const Polygons &own, const Communicator &ranks)
    {
      std::vector<double> numbers;
      for (const CrossSection::Polygon &polygon : own)
        {
          numbers.insert(numbers.end(),
                         {static_cast<double>(polygon.corners.size()), polygon.value});
          for (const Point<2> &corner : polygon.corners)
            numbers.insert(numbers.end(), {corner[0], corner[1]});
        }
      Polygons all;
      for (const std::vector<double> &list : ranks.all_gather(numbers))
        for (std::size_t next = 0; next < list.size(); next += 2)
          {
            CrossSection::Polygon &polygon = all.emplace_back();
            polygon.corners.resize(static_cast<std::size_t>(list[next]));
            polygon.value = list[next + 1];
            for (Point<2> &corner : polygon.corners)
              {
                next += 2;
                corner = {list[next], list[next + 1]};
              }
          }
      return all;
    }

    /// Collective.
    Polygons
    around_greatest(Polygons own, const Communicator &ranks)
    {
      const auto by_value = [](const CrossSection::Polygon &a, const CrossSection::Polygon &b) {
        return a.value < b.value;
      };
      const Polygons peaks = gathered(
        own.empty() ? own : Polygons{*std::max_element(own.begin(), own.end(), by_value)}, ranks);
      const Point<2> peak =
        middle_of(std::max_element(peaks.begin(), peaks.end(), by_value)->corners);
      const auto distance = [&](const CrossSection::Polygon &polygon) {
        const Tensor<1, 2> step = middle_of(polygon.corners) - peak;
        return std::max(std::abs(step[0]), std::abs(step[1]));
      };
      const auto nearest = [&](Polygons polygons) {
        const std::size_t n = std::min(polygons.size(), CrossSection::max_polygons);
        std::nth_element(polygons.begin(), polygons.begin() + n, polygons.end(),
                         [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
        polygons.resize(n);
        return polygons;
      };
      return nearest(gathered(nearest(std::move(own)), ranks));
    }
  } // namespace

  template <int dim>
  CrossSection
  cross_section(const Triangulation<dim> &triangulation,
                const std::optional<meshes::CurvedDomain> &curved_domain,
                const Vector<double> &values,
                const std::string &quantity,
                const bool is_needed)
  {
    const Communicator ranks(internal::mpi_communicator_of(triangulation));
    const double height = dim == 3 ? cutting_height(triangulation, ranks) : 0.;
    Polygons own;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        if (std::vector<Point<2>> corners = outline_of(cell, curved_domain, height);
            !corners.empty())
          own.push_back(
            {std::move(corners), values.size() > 0 ? values[cell->active_cell_index()] : 0.});

    std::vector<std::string> place;
    if (dim == 3)
      place.push_back(text("z = ", std::setprecision(4), height));
    if (ranks.sum(static_cast<double>(own.size())) <= CrossSection::max_polygons)
      return {quantity, join(place), gathered(own, ranks)};
    place.emplace_back("detail");
    return {quantity, join(place), is_needed ? around_greatest(std::move(own), ranks) : Polygons()};
  }

  template CrossSection
  cross_section(const Triangulation<1> &,
                const std::optional<meshes::CurvedDomain> &,
                const Vector<double> &,
                const std::string &,
                bool);
  template CrossSection
  cross_section(const Triangulation<2> &,
                const std::optional<meshes::CurvedDomain> &,
                const Vector<double> &,
                const std::string &,
                bool);
  template CrossSection
  cross_section(const Triangulation<3> &,
                const std::optional<meshes::CurvedDomain> &,
                const Vector<double> &,
                const std::string &,
                bool);
} // namespace quasi::app
