#include "app/problems/mesh_family.h"

#include <quasi/mesh/domains.h>
#include <quasi/mesh/transforms.h>

#include "mesh/generation/elements.h"

#include <filesystem>

namespace quasi::app
{
  namespace
  {
    bool
    is_layer_method(const std::string &method)
    {
      return method == "shishkin" || method == "bakhvalov";
    }

    bool
    consists_of(const MeshData &mesh, bool (Shape::*kind)() const)
    {
      return std::all_of(mesh.cells.begin(), mesh.cells.end(),
                         [kind](const Element &cell) { return (cell.shape.*kind)(); });
    }

    meshes::MeshFile
    read_mesh_file(const Settings &settings)
    {
      const Key<std::string> &name = settings.mesh.file;
      if (*settings.mesh.domain != "file")
        {
          if (!name.value_text.empty() && !settings.mesh.domain.was_set)
            name.fail("A mesh file needs 'set Domain = file' beside it.");
          return {};
        }
      if (name->empty())
        name.fail("'Domain = file' needs the name of a Gmsh mesh here.");
      return name.guard(
        [&] { return meshes::read_gmsh(std::filesystem::path(settings.folder) / *name); });
    }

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

    /// The sum of the angles at the origin of the cells of a plane mesh, or of the lowest faces.
    double
    angle_of_file(const MeshData &mesh)
    {
      const double tolerance = 1e-10 * mean_edge_length(mesh);
      double bottom = HUGE_VAL;
      for (const Coordinates &vertex : mesh.vertices)
        bottom = std::min(bottom, vertex[2]);
      double angle = 0.;
      for (const Element &face : mesh.dimension == 3 ? mesh.boundary : mesh.cells)
        {
          std::vector<Coordinates> legs;
          for (const auto &[a, b] : edges(face.shape))
            for (const auto &[from, to] : {std::pair(a, b), std::pair(b, a)})
              if (mesh.vertices[face.vertices[from]].distance({0., 0., bottom}) <= tolerance &&
                  mesh.vertices[face.vertices[to]][2] <= bottom + tolerance)
                legs.push_back(mesh.vertices[face.vertices[to]]);
          if (legs.size() == 2)
            angle += std::atan2(std::abs(legs[0][0] * legs[1][1] - legs[0][1] * legs[1][0]),
                                legs[0][0] * legs[1][0] + legs[0][1] * legs[1][1]);
        }
      // The sum has rounding errors; the usual angles are whole degrees.
      const double degrees = std::round(angle * 180. / numbers::PI);
      return std::abs(angle - degrees / 180. * numbers::PI) < 1e-9 ? degrees / 180. * numbers::PI :
                                                                     angle;
    }
  } // namespace

  BoundaryIds
  boundaries_named(const Key<Names> &key, const MeshData &mesh)
  {
    BoundaryIds ids;
    for (const std::string &name : *key)
      if (canonical(name) == "all")
        for (const Element &face : mesh.boundary)
          ids.insert(face.id);
      else if (canonical(name) != "none")
        ids.merge(key.guard([&] { return mesh.boundary_ids(name); }));
      else if (key->size() > 1)
        key.fail("'none' cannot stand beside other boundaries.");
    return ids;
  }

  MeshFamily::MeshFamily(const Settings &settings)
    : settings(settings)
    , keys(settings.mesh)
    , file(read_mesh_file(settings))
  {
    const unsigned int own = is_file() ? file.mesh.dimension : *keys.domain == "fichera" ? 3 : 2;
    space_dimension = settings.general.dimension->value_or(own);
    if (space_dimension != own && *keys.domain != "box" && !(own == 2 && space_dimension == 3))
      settings.general.dimension.fail(text("The domain '", is_file() ? *keys.file : *keys.domain,
                                           "' needs dimension ", own == 2 ? "2 or 3" : text(own),
                                           ", not ", space_dimension, "."));
    if (*keys.cells == "wedge" && space_dimension != 3)
      keys.cells.fail(
        "Wedges need 'set Dimension = 3'. In the plane, choose 'simplex' or 'hypercube'.");
    if (*keys.domain != "box" && *keys.aspect_ratio != Numbers{1.})
      keys.aspect_ratio.fail(
        "Only a box can be stretched. For other domains use 'Grading method = map'.");
  }

  std::vector<Series>
  MeshFamily::series() const
  {
    std::vector<Series> all;
    for (const unsigned int degree : *settings.space.degree)
      for (const std::string &method : *keys.grading_method)
        for (const double mu : is_layer_method(method) ? Numbers{1.} : *keys.grading)
          for (const double aspect_ratio : *keys.aspect_ratio)
            all.push_back({degree, method, mu, aspect_ratio});
    return all;
  }

  std::vector<Level>
  MeshFamily::levels() const
  {
    std::vector<Level> all;
    for (const unsigned int entry : is_file() ? *keys.refinements : *keys.subdivisions)
      all.push_back({static_cast<unsigned int>(all.size()), is_file() ? 1U << entry : entry});
    return all;
  }

  double
  MeshFamily::estimate_cells(const Level &level) const
  {
    const std::map<std::string, double> unit_cubes = {
      {"box", 1.}, {"l-shape", 3.}, {"slit", 4.}, {"sector", 9.}, {"fichera", 7.}};
    const double coarse = is_file() ? static_cast<double>(file.mesh.cells.size()) *
                                        (is_extruded() ? n_layers({0, 1}) : 1.) :
                                      unit_cubes.at(*keys.domain);
    const double parts = is_file() || *keys.cells == "hypercube" ? 1. :
                         *keys.cells == "wedge"                  ? 2. :
                                                                   std::tgamma(space_dimension + 1.);
    return coarse * parts * std::pow(level.n, space_dimension);
  }

  const KeyBase &
  MeshFamily::level_key() const
  {
    return is_file() ? keys.refinements : keys.subdivisions;
  }

  double
  MeshFamily::angle_at_origin() const
  {
    if (is_file())
      return angle_of_file(file.mesh);
    if (*keys.domain == "sector")
      return *keys.angle;
    if (*keys.domain != "box")
      return (*keys.domain == "slit" ? 2. : 1.5) * numbers::PI;
    const auto [origin, extent] = box_origin_and_extent(1.);
    double quadrants = 1.;
    for (unsigned int d = 0; d < 2; ++d)
      quadrants *= origin[d] > 0. || origin[d] + extent[d] < 0. ? 0. :
                   origin[d] < 0. && origin[d] + extent[d] > 0. ? 2. :
                                                                  1.;
    return quadrants * numbers::PI / 2.;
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
    if (target == "auto")
      target = is_layer_method(series.grading_method) || function == "boundary-layer" ? "boundary" :
               *keys.domain == "fichera" || function == "vertex" || function == "unbounded" ?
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
    if (*keys.domain == "box")
      {
        const auto [origin, extent] = box_origin_and_extent(1.);
        for (unsigned int d = 0; d < space_dimension; ++d)
          nearest[d] = std::clamp(0., origin[d], origin[d] + extent[d]);
      }
    return nearest;
  }

  std::pair<Coordinates, Coordinates>
  MeshFamily::box_origin_and_extent(const double aspect_ratio) const
  {
    const auto point = [this](const Key<Numbers> &key, const double fallback) {
      return key.guard([&] {
        return readers::to_point(key->empty() ? Numbers(space_dimension, fallback) : *key,
                                 space_dimension);
      });
    };
    Coordinates extent = point(keys.extent, 1.);
    extent[space_dimension - 1] /= aspect_ratio;
    return {point(keys.origin, 0.), extent};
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
  MeshFamily::base_mesh(const Series &series, const Level &level) const
  {
    MeshData mesh = file.mesh;
    if (*keys.domain == "box")
      {
        const auto [origin, extent] = box_origin_and_extent(series.aspect_ratio);
        mesh = meshes::box(std::min(space_dimension, 2U), level.n, origin, extent);
      }
    else if (*keys.domain == "sector")
      mesh = meshes::sector(*keys.angle, level.n);
    else if (!is_file())
      mesh = (*keys.domain == "l-shape" ? meshes::l_shape :
              *keys.domain == "slit"    ? meshes::slit :
                                          meshes::fichera)(level.n);

    if (*keys.cells == "wedge" && mesh.dimension == 3)
      {
        if (!std::all_of(mesh.cells.begin(), mesh.cells.end(),
                         [](const Element &cell) { return cell.shape == ReferenceCells::Wedge; }))
          mesh = keys.cells.guard([&] { return meshes::cut_into_wedges(mesh); });
      }
    else if (*keys.cells != "hypercube")
      mesh = meshes::cut_into_simplices(mesh);

    const Key<std::string> &axis = settings.operators.axis;
    for (unsigned int n = 1; is_file() && n < level.n; n *= 2)
      mesh = axis->empty() ? meshes::refine(mesh) : meshes::refine(mesh, axis.guard([&] {
        return readers::to_direction(*axis, space_dimension);
      }));
    return mesh;
  }

  MeshData
  MeshFamily::completed(MeshData mesh, const Series &series, const Level &level) const
  {
    if (*keys.domain == "sector" && *keys.cells == "hypercube")
      mesh = meshes::cut_into_quadrilaterals(mesh);
    if (!is_extruded())
      return mesh;
    if (*keys.domain == "box")
      {
        const auto [origin, extent] = box_origin_and_extent(series.aspect_ratio);
        mesh = meshes::extrude(mesh, level.n, origin[2], origin[2] + extent[2]);
        mesh.boundary_names = meshes::box(3, 1).boundary_names;
      }
    else
      mesh = meshes::extrude(mesh, n_layers(level));
    return *keys.cells == "simplex" ? meshes::cut_into_simplices(mesh) : mesh;
  }

  std::vector<meshes::Attractor>
  MeshFamily::attractors(const MeshData &mesh, const Series &series) const
  {
    if (const std::string towards = target(series); towards != "boundary")
      return {towards == "corner" ? meshes::Attractor::corner(centre()) :
                                    meshes::Attractor::edge(centre())};
    BoundaryIds ids = boundaries_named(keys.grading_boundary, mesh);
    if (keys.grading_boundary->empty())
      for (const Element &face : mesh.boundary)
        if (face.id == 0 || *keys.domain != "box" || *settings.function.name != "boundary-layer")
          ids.insert(face.id);
    return keys.grading_boundary.guard([&] { return meshes::boundary_planes(mesh, ids); });
  }

  meshes::SizeCondition
  MeshFamily::size_condition(const MeshData &mesh, const Series &series) const
  {
    const std::vector<meshes::Attractor> places = attractors(mesh, series);
    double radius = HUGE_VAL;
    for (const meshes::Attractor &place : places)
      radius = std::min(radius, meshes::free_radius(mesh, place));
    return {places, series.grading,
            keys.grading_radius->value_or(*keys.domain == "sector" ? 1. : radius)};
  }

  void
  MeshFamily::grade(MeshData &mesh, const Series &series, const Level &level) const
  {
    const std::string &method = series.grading_method;
    if (method == "map")
      {
        expression::Constants constants = *settings.function.constants;
        constants["mu"] = series.grading;
        return keys.map.guard([&] { meshes::move_vertices(mesh, *keys.map, constants); });
      }
    if (is_layer_method(method))
      {
        const double width = *keys.layer_width ? **keys.layer_width : *settings.function.width;
        const double sigma = keys.layer_sigma->value_or(series.degree + 1.);
        const unsigned int n =
          is_file() ? std::lround(std::pow(mesh.cells.size(), 1. / mesh.dimension)) : level.n;
        return keys.grading_method.guard([&] {
          meshes::grade_along_axes(mesh, attractors(mesh, series),
                                   method == "shishkin" ?
                                     meshes::shishkin_profile(width, sigma, n) :
                                     meshes::bakhvalov_profile(width, sigma));
        });
      }
    if (series.grading == 1.)
      return;

    keys.grading.guard([&] {
      if (method == "refine")
        meshes::refine_until(size_condition(mesh, series), mesh);
      else if (method == "tensor" || target(series) == "boundary")
        meshes::grade_along_axes(mesh, attractors(mesh, series),
                                 meshes::power_profile(series.grading));
      else if (is_file() || *keys.domain == "sector" || *keys.grading_radius)
        {
          const meshes::SizeCondition reach = size_condition(mesh, series);
          const auto is_within_reach = [&](const Coordinates &vertex) {
            return reach.attractors[0].offset(vertex).norm() < 0.999 * reach.radius;
          };
          if (std::none_of(mesh.vertices.begin(), mesh.vertices.end(), is_within_reach))
            keys.grading_centre.fail(text("No vertex is near enough to ",
                                          describe(centre(), space_dimension),
                                          " to be moved. Give the corner of the domain here."));
          meshes::grade_radially(mesh, reach.attractors[0], series.grading, reach.radius);
        }
      else
        meshes::grade_radially(mesh, attractors(mesh, series)[0], series.grading);
    });
  }

  template <int dim>
  MeshData
  MeshFamily::create(const Series &series,
                     const Level &level,
                     Triangulation<dim> &triangulation) const
  {
    MeshData mesh = level_key().guard([&] { return base_mesh(series, level); });
    const bool has_hanging_nodes = series.grading_method == "refine" &&
                                   (consists_of(mesh, &Shape::is_hyper_cube) ||
                                    (*keys.domain == "sector" && *keys.cells == "hypercube"));
    // Grading the cross-section keeps the mesh layered.
    const bool grade_first =
      series.grading_method != "map" && target(series) == (dim == 3 ? "edge" : "corner");
    if (!has_hanging_nodes && grade_first)
      grade(mesh, series, level);
    mesh = level_key().guard([&] { return completed(std::move(mesh), series, level); });
    if (!has_hanging_nodes && !grade_first)
      grade(mesh, series, level);

    level_key().guard([&] { mesh.create_triangulation(triangulation); });
    if (has_hanging_nodes && series.grading < 1.)
      keys.grading.guard(
        [&] { meshes::refine_until(size_condition(mesh, series), triangulation); });
    return mesh;
  }

  template MeshData
  MeshFamily::create(const Series &, const Level &, Triangulation<1> &) const;
  template MeshData
  MeshFamily::create(const Series &, const Level &, Triangulation<2> &) const;
  template MeshData
  MeshFamily::create(const Series &, const Level &, Triangulation<3> &) const;
} // namespace quasi::app
