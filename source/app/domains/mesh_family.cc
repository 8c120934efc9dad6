#include "app/domains/mesh_family.h"

#include <quasi/internal/mesh_queries.h>
#include <quasi/mesh/transforms.h>

#include "app/domains/domain.h"

#include <algorithm>

namespace quasi::app
{

  namespace
  {
    /// The dimension of the coarsest mesh before any extrusion. That of a box is 2.
    unsigned int
    own_dimension(const Settings &settings, const meshes::MeshFile &file)
    {
      const program::DomainInfo &info = settings.domain_info();
      return info.reads_file ? file.mesh.dimension : info.dimension;
    }
  } // namespace

  double
  mean_edge_length(const MeshData &mesh)
  {
    double sum = 0.;
    double count = 0.;
    for (const Element &cell : mesh.cells)
      for (const auto &[a, b] : edges(cell.shape))
        {
          sum += mesh.vertices[cell.vertices[a]].distance(mesh.vertices[cell.vertices[b]]);
          ++count;
        }
    return sum / count;
  }

  MeshFamily::MeshFamily(const Settings &settings,
                         const meshes::MeshFile &file,
                         const std::optional<unsigned int> dimension)
    : Sweep(settings,
            dimension ? *dimension :
                        settings.general.dimension->value_or(own_dimension(settings, file)))
    , info(settings.domain_info())
    , keys(settings.mesh)
    , file(file)
  {
    const unsigned int own = own_dimension(settings, file);
    if (space_dimension != own && !info.is_box && !(own == 2 && space_dimension == 3))
      settings.general.dimension.fail(text("The domain '", is_file() ? *keys.file : info.name,
                                           "' needs dimension ", own == 2 ? "2 or 3" : text(own),
                                           ", not ", space_dimension, "."));
    if (*keys.cells == "wedge" && space_dimension != 3)
      keys.cells.fail(
        "Wedges need 'set Dimension = 3'. In the plane, choose 'simplex' or 'hypercube'.");
    if (!info.is_box && *keys.aspect_ratio != Numbers{1.})
      keys.aspect_ratio.fail(
        "Only a box can be stretched. For other domains use 'Grading method = map'.");
    for (const double angle : *keys.largest_angle)
      if (angle < 90. || angle >= 180.)
        keys.largest_angle.fail(
          text("This is in degrees, from 90 to below 180, unlike ", angle, "."));
      else if (angle > 90. &&
               (!info.is_box || space_dimension == 1 || *keys.grading != Numbers{1.} ||
                *keys.grading_method != Names{"move"}))
        keys.largest_angle.fail(
          "Only a box in 2D or 3D without grading can lean. Use 'Grading method = map'.");
    for (const Series &each : series())
      if (each.has_automatic_grading &&
          (target(each) != "singularities" || each.grading_method == "map"))
        keys.grading.fail("'auto' grades towards singularities or centres, by 'move', 'refine' or "
                          "'tensor'. Give mu here, or change Mesh/Grading towards.");
    if ((info.is_curved || !file.curves.empty()) && *keys.curved)
      set_up_curves();
  }

  void
  MeshFamily::set_up_curves()
  {
    for (const Series &each : series())
      if (const std::string &method = each.grading_method;
          method == "map" || is_layer_method(method) ||
          (each.grading < 1. && target(each) == "boundary") ||
          (method == "tensor" && (each.grading < 1. || each.has_automatic_grading)))
        keys.curved.fail("Curved cells are graded by 'move', 'refine' or 'geometric', towards "
                         "corners and edges. Change Mesh/Grading method or Mesh/Grading towards.");
    keys.curved.guard([&] {
      const MeshData coarsest = is_file() ? file.mesh : settings.domain().mesh({space_dimension});
      curved_domain.emplace(coarsest, is_file() ? file.curves : settings.domain().curves(coarsest));
    });
  }

  const std::vector<meshes::SingularPlace> &
  MeshFamily::singular_places(const Series &series,
                              const unsigned int degree,
                              const bool with_vertices) const
  {
    return cached(known_places, {series.aspect_ratio, series.largest_angle, degree, with_vertices},
                  [&] {
                    // The corners of the polygons for a curved domain are no places of the series.
                    const bool is_polygon = info.is_curved && !curved_domain;
                    const Level level = is_polygon ? levels()[0] : Level{0, 1};
                    const MeshData mesh = completed(base_mesh(series, level), series, level);
                    const BoundaryIds dirichlet = Boundaries(settings, mesh).dirichlet;
                    return keys.grading_towards.guard([&] {
                      return meshes::find_singularities(
                        mesh, {dirichlet, is_polygon ? 1 : degree,
                               /*with_logarithms=*/settings.function_name() == "none",
                               with_vertices, curved_domain ? &*curved_domain : nullptr});
                    });
                  });
  }

  MeshData
  MeshFamily::leaning(MeshData mesh, const Series &series) const
  {
    if (series.largest_angle == 90.)
      return mesh;
    const unsigned int last = space_dimension - 1;
    const double bottom = bounds().origin[last];
    const double turn = (180. - series.largest_angle) * numbers::PI / 180.;
    for (Coordinates &vertex : mesh.vertices)
      {
        vertex[0] += std::cos(turn) * (vertex[last] - bottom);
        vertex[last] = bottom + std::sin(turn) * (vertex[last] - bottom);
      }
    return mesh;
  }

  double
  MeshFamily::estimate_cells(const Level &level) const
  {
    const double coarse = is_file() ? static_cast<double>(file.mesh.cells.size()) *
                                        (is_extruded() ? n_layers({0, 1}) : 1.) :
                                      info.n_coarse_cells;
    const double parts = is_file() || *keys.cells == "hypercube" ? 1. :
                         *keys.cells == "wedge"                  ? 2. :
                                                                   std::tgamma(space_dimension + 1.);
    return coarse * parts * std::pow(level.n, space_dimension);
  }

  double
  MeshFamily::left_end() const
  {
    double least = HUGE_VAL;
    for (const Coordinates &vertex : base_mesh(series()[0], {0, is_file() ? 1U : 6U}).vertices)
      least = std::min(least, vertex[0]);
    return least;
  }

  std::string
  MeshFamily::target(const Series &series) const
  {
    std::string target = *keys.grading_towards;
    const std::string &function = *settings.function.name;
    if (target == "centres" || (target == "auto" && !is_layer_method(series.grading_method) &&
                                (series.has_automatic_grading || !keys.grading_centres->empty())))
      return "singularities";
    if (target == "auto")
      target = is_layer_method(series.grading_method) || function == "boundary-layer" ? "boundary" :
               info.has_singular_vertex || function == "vertex" || function == "unbounded" ?
                                                                                        "corner" :
                                                                                        "edge";
    return target == "edge" && space_dimension < 3 ? "corner" : target;
  }

  Coordinates
  MeshFamily::centre() const
  {
    if (!keys.grading_centre->empty())
      return keys.grading_centre.guard(
        [&] { return readers::to_point(*keys.grading_centre, space_dimension); });
    Coordinates nearest;
    if (info.is_box)
      {
        const auto [origin, extent] = bounds();
        for (unsigned int d = 0; d < space_dimension; ++d)
          nearest[d] = std::clamp(0., origin[d], origin[d] + extent[d]);
      }
    return nearest;
  }

  bool
  MeshFamily::is_extruded() const
  {
    return space_dimension == 3 && own_dimension(settings, file) == 2;
  }

  unsigned int
  MeshFamily::n_layers(const Level &level) const
  {
    if (!is_file())
      return level.n;
    return level.n * keys.layers->value_or(
                       std::lround(std::clamp(1. / mean_edge_length(file.mesh), 1., 1e4)));
  }

  MeshData
  MeshFamily::base_mesh(const Series &series, const Level &level, const meshes::Part &part) const
  {
    MeshData mesh = is_file() ?
                      file.mesh :
                      settings.domain().mesh(
                        {space_dimension, curved_domain ? 1 : level.n, series.aspect_ratio, part});
    if (!is_file() && part.count == 1)
      keys.domain.guard([&] { check_domain_mesh(mesh, is_extruded() ? 2 : space_dimension); });
    if (!is_file() && curved_domain && level.n > 1)
      mesh = meshes::subdivide(mesh, level.n);

    if (*keys.cells == "wedge" && mesh.dimension == 3)
      {
        if (!std::all_of(mesh.cells.begin(), mesh.cells.end(),
                         [](const Element &cell) { return cell.shape == CellKind::Wedge; }))
          mesh = keys.cells.guard([&] { return meshes::cut_into_wedges(mesh); });
      }
    else if (*keys.cells != "hypercube")
      mesh = meshes::cut_into_simplices(mesh);

    const Key<std::string> &axis = settings.operators.axis;
    if (!is_file())
      return mesh;
    const Direction along = axis->empty() ? Coordinates(0., 0., 1.) : axis.guard([&] {
      return Coordinates(readers::to_direction(*axis, space_dimension));
    });
    const unsigned int n_refinements = std::lround(std::log2(level.n));
    if (part.count > 1)
      return meshes::refine_part(std::move(mesh), n_refinements, part, along);
    for (unsigned int step = 0; step < n_refinements; ++step)
      mesh = meshes::refine(mesh, along);
    return mesh;
  }

  MeshData
  MeshFamily::completed(MeshData mesh,
                        const Series &series,
                        const Level &level,
                        const meshes::Part &part) const
  {
    if (info.has_triangles && *keys.cells == "hypercube")
      mesh = meshes::cut_into_quadrilaterals(mesh);
    if (!is_extruded())
      return leaning(std::move(mesh), series);
    mesh = settings.domain().extrude(mesh,
                                     {space_dimension, n_layers(level), series.aspect_ratio, part});
    return leaning(*keys.cells == "simplex" ? meshes::cut_into_simplices(mesh) : std::move(mesh),
                   series);
  }

} // namespace quasi::app
