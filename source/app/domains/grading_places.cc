#include "app/domains/grading_places.h"

#include <quasi/internal/mesh_queries.h>

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// A geometric mesh serves all degrees, so it minds every corner.
    constexpr unsigned int any_degree = 1000;

    bool
    is_along_z(const meshes::Attractor &place)
    {
      return place.fixed[0] && place.fixed[1] && !place.fixed[2];
    }

    bool
    meets_box_of(const MeshData &mesh, const meshes::Attractor &place)
    {
      const auto [low, high] = bounding_box(mesh);
      const Coordinates middle = (low + high) / 2.;
      const Direction offset = place.offset(middle);
      if (!place.is_point(mesh.dimension))
        return offset.norm() <= (1. + 1e-9) * middle.distance(low);
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        if (std::abs(offset[d]) > (1. + 1e-9) * (middle[d] - low[d]))
          return false;
      return true;
    }

    std::string
    place_text(const meshes::Attractor &place, const unsigned int dimension)
    {
      return place.is_point(dimension) ?
               describe(place.point, dimension) :
               text(describe(place.point, 3),
                    place.end ? " to " + describe(*place.end, 3) : " along z");
    }

    std::string
    found_text(const meshes::SingularPlace &found, const unsigned int dimension)
    {
      using Kind = meshes::SingularPlace::Kind;
      using Conditions = meshes::SingularPlace::Conditions;
      const int digits =
        std::clamp(static_cast<int>(-std::log10(found.uncertainty + 1e-300)), 1, 5);
      return text(found.kind == Kind::corner ? "corner " :
                  found.kind == Kind::edge   ? "edge " :
                                               "vertex ",
                  place_text(found.place, dimension), ", ",
                  found.kind == Kind::vertex ? "" :
                                               text(found.angle * 180. / numbers::PI, " degrees, "),
                  found.conditions == Conditions::dirichlet ? "Dirichlet" :
                  found.conditions == Conditions::neumann   ? "Neumann" :
                                                              "mixed",
                  ": exponent ", std::fixed, std::setprecision(digits), found.exponent);
    }
  } // namespace

  meshes::Attractor
  line_through(const MeshFamily &family, const Coordinates &point, const Direction &direction)
  {
    if (direction[0] == 0. && direction[1] == 0.)
      return meshes::Attractor::edge(point);
    const auto [low, high] = bounding_box(family.outline(family.series()[0]));
    const Direction reach =
      (point.distance(low) + low.distance(high)) / direction.norm() * direction;
    return meshes::Attractor::segment(point - reach, point + reach);
  }

  bool
  covers(const meshes::Attractor &attractor,
         const meshes::Attractor &place,
         const unsigned int dimension)
  {
    const Coordinates end = place.end.value_or(place.point + (is_along_z(place) && dimension == 3 ?
                                                                Coordinates(0., 0., 1.) :
                                                                Coordinates()));
    const double tolerance = 1e-11 * (place.point.norm() + end.norm() + attractor.point.norm());
    return attractor.is_point(dimension) == place.is_point(dimension) &&
           attractor.offset(place.point).norm() <= tolerance &&
           attractor.offset(end).norm() <= tolerance;
  }

  GradingPlaces::GradingPlaces(const MeshFamily &family, const Series &series)
    : family(family)
    , series(series)
  {
    const sections::Mesh &keys = family.settings.mesh;
    if (!keys.grading_centre->empty())
      keys.grading_centre.fail("This is for one corner or edge. List several places in "
                               "Mesh/Grading centres, or set Mesh/Grading towards.");
    if (*keys.grading_towards == "centres" && keys.grading_centres->empty())
      keys.grading_centres.fail("List the places to grade towards, as in 'point(0, 0; 0.5)'.");
    if (*keys.grading_towards == "singularities" || keys.grading_centres->empty())
      {
        for (const meshes::SingularPlace &found : family.singular_places(
               series, series.is_geometric() ? any_degree : series.degree, !series.is_geometric()))
          if (const bool is_column = family.is_extruded() && is_along_z(found.place);
              is_column || !series.is_geometric() || family.dimension() < 3)
            entries.push_back(
              {{is_column ? meshes::Attractor::edge(found.place.point) : found.place,
                found.order()},
               &found});
        const MeshData outline = family.outline(series);
        for (const RoughPlace &declared : family.declared_places)
          if (meets_box_of(outline, declared.place) || family.curved_domain)
            add_declared(declared);
      }
    for (const std::string &centre : *keys.grading_centres)
      keys.grading_centres.guard([&] { add_centre(centre); });
  }

  void
  GradingPlaces::add_declared(const RoughPlace &declared)
  {
    const unsigned int dimension = family.dimension();
    for (Entry &entry : entries)
      if (covers(entry.place, declared.place, dimension))
        {
          if (declared.order)
            entry.order = std::min(entry.order.value_or(HUGE_VAL), *declared.order);
          return;
        }
    entries.push_back({declared});
  }

  void
  GradingPlaces::add_centre(const std::string &entry)
  {
    const unsigned int dimension = family.dimension();
    const readers::Call call(entry);
    const bool is_line = readers::one_of({"point", "line"})(call.name) == "line";
    const Names parts = expression::split_outside_parentheses(call.arguments, ';');
    const std::size_t n_parts = is_line ? 2 : 1;
    AssertThrow((parts.size() == n_parts || parts.size() == n_parts + 1) &&
                  (!is_line || dimension == 3),
                ExcInvalidInput(text("Write '", entry,
                                     "' like 'point(0, 0; 0.5)', or in 3D like "
                                     "'line(0, 0, 0; z; 0.5)'. The last number is mu.")));
    const Coordinates point =
      readers::to_point(readers::list_of(readers::number())(parts[0]), dimension);
    meshes::Attractor place =
      is_line ? line_through(family, point, readers::to_direction(parts[1], dimension)) :
                meshes::Attractor::corner(point);
    // The outline of a curved domain is a coarse polygon.
    const MeshData outline = family.outline(series);
    const double reach = family.curved_domain || family.info.is_curved ? 0.5 : 1e-6;
    AssertThrow(is_line ? meets_box_of(outline, place) || family.curved_domain :
                          lies_in(outline, point, reach),
                ExcInvalidInput(text("'", entry, "' lies outside the domain.")));
    AssertThrow(parts.size() > n_parts || !series.has_automatic_grading,
                ExcInvalidInput(text("'", entry,
                                     "' has no mu. Add one after a semicolon, or give "
                                     "Mesh/Grading a number.")));
    place.mu = parts.size() > n_parts ? readers::positive(1.)(parts.back()) : series.grading;

    const auto is_replaced = [&](const Entry &other) {
      return covers(place, other.place, dimension);
    };
    for (const Entry &other : entries)
      AssertThrow(!other.place.mu || !is_replaced(other),
                  ExcInvalidInput(text("The gradings overlap: the list has the place of '", entry,
                                       "' twice. Remove one.")));
    entries.erase(std::remove_if(entries.begin(), entries.end(), is_replaced), entries.end());
    entries.push_back({{place, {}}});
  }

  double
  GradingPlaces::mu_of(const Entry &entry) const
  {
    if (!series.has_automatic_grading && series.grading == 1.)
      return 1.;
    if (entry.place.mu)
      return *entry.place.mu;
    if (!entry.order && series.has_automatic_grading)
      family.settings.mesh.grading.fail(
        text("'auto' needs the exponent of the function at ",
             place_text(entry.place, family.dimension()),
             ". Give Function/Exponent, or a mu for that place in Mesh/Grading centres."));
    const double restoring = meshes::restoring_mu(entry.order.value_or(0.), series.degree);
    return series.has_automatic_grading || restoring == 1. ? restoring : series.grading;
  }

  std::vector<meshes::Attractor>
  GradingPlaces::attractors() const
  {
    std::vector<meshes::Attractor> list;
    // Where singular edges meet, even mu = 1 tells the cells to shrink alike in all directions.
    for (const Entry &entry : entries)
      if (const double mu = mu_of(entry);
          mu < 1. || series.is_geometric() ||
          (entry.found != nullptr && entry.found->kind == meshes::SingularPlace::Kind::vertex))
        {
          meshes::Attractor &place = list.emplace_back(entry.place);
          place.mu = mu;
          if (family.curved_domain && entry.found == nullptr && !place.end)
            place.point = family.curved_domain->preimage(place.point);
        }
    return list;
  }

  std::string
  GradingPlaces::listing() const
  {
    constexpr std::size_t max_lines = 50;
    const unsigned int dimension = family.dimension();
    std::string lines = entries.empty() ? "  singularities   none\n" : "";
    for (std::size_t e = 0; e < std::min(entries.size(), max_lines); ++e)
      {
        const Entry &entry = entries[e];
        lines += text(
          "  singularity     ",
          entry.found != nullptr ?
            found_text(*entry.found, dimension) :
            text(entry.place.mu ? "centre " : "declared ", place_text(entry.place, dimension)),
          series.is_geometric() ? "" : text(", mu ", std::setprecision(4), mu_of(entry)), "\n");
      }
    return entries.size() > max_lines ?
             text(lines, "                  and ", entries.size() - max_lines, " more\n") :
             lines;
  }
} // namespace quasi::app
