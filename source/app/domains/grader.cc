#include "app/domains/grader.h"

#include <quasi/internal/mesh_queries.h>

#include "app/domains/cell_label.h"
#include "app/domains/grading_places.h"
#include "app/domains/layer_width.h"
#include "app/domains/moved_mesh.h"
#include "app/parameters/substitution.h"

namespace quasi::app
{
  std::vector<meshes::Attractor>
  Grader::places() const
  {
    const std::string towards = family.target(series);
    if (towards == "singularities")
      return GradingPlaces(family, series).attractors();
    if (towards == "boundary")
      return {};
    meshes::Attractor place =
      (towards == "corner" ? meshes::Attractor::corner : meshes::Attractor::edge)(
        family.curved_domain ? family.curved_domain->preimage(family.centre()) : family.centre());
    place.mu = series.grading;
    return {place};
  }

  bool
  Grader::grades_base_mesh() const
  {
    if (series.grading_method == "map" || family.target(series) == "boundary")
      return false;
    if (!family.is_extruded())
      return family.dimension() == 2;
    const std::vector<meshes::Attractor> all = places();
    return std::all_of(all.begin(), all.end(), [](const meshes::Attractor &place) {
      return place.is_point(2) && !place.is_point(3) && !place.end;
    });
  }

  bool
  Grader::makes_mesh() const
  {
    // A radial grading would move vertices from one curved cell of the coarsest mesh into another.
    return series.grading_method == "move" && series.grading < 1. &&
           (family.target(series) == "singularities" || family.curved_domain);
  }

  MeshData
  Grader::own_mesh(const meshes::Part &part) const
  {
    const bool is_section = grades_base_mesh();
    MeshData mesh = moved_mesh(family, series, level, places(), is_section,
                               is_section && family.is_extruded() ? meshes::Part() : part);
    return is_section ? family.completed(std::move(mesh), series, level, part) : mesh;
  }

  std::vector<meshes::Attractor>
  Grader::attractors(const MeshData &mesh) const
  {
    if (family.target(series) != "boundary")
      return places();
    const BoundaryIds ids = graded_boundaries(settings, mesh);
    return keys.grading_boundary.guard([&] { return meshes::boundary_planes(mesh, ids); });
  }

  meshes::SizeCondition
  Grader::size_condition(const MeshData &mesh) const
  {
    const std::vector<meshes::Attractor> all = attractors(mesh);
    // Near neighbours and short sides must not shrink the reach of all places.
    if (family.target(series) == "singularities")
      return {all, series.grading, keys.grading_radius->value_or(diameter_of(mesh) / 3.)};
    double radius = HUGE_VAL;
    for (const meshes::Attractor &place : all)
      radius = std::min(radius, meshes::free_radius(mesh, place));
    return {all, series.grading,
            keys.grading_radius->value_or(family.info.grading_radius.value_or(radius))};
  }

  double
  Grader::estimate_cells(const double limit) const
  {
    const double uniform = family.estimate_cells(level);
    if (series.grading_method != "refine" || series.grading == 1.)
      return uniform;
    MeshData coarse = family.outline(series);
    // Towards an edge, simplices are bisected in the cross-section.
    if (family.is_extruded() && grades_base_mesh() && !coarse.cells[0].shape.is_hyper_cube())
      coarse = family.base_mesh(series, {0, 1});
    const double scale =
      uniform / (static_cast<double>(coarse.cells.size()) * std::pow(level.n, coarse.dimension));
    return scale * estimate_refined_cells(size_condition(coarse), coarse, level.n, limit / scale);
  }

  bool
  Grader::grade(MeshData &mesh, const double n_cells) const
  {
    const std::string &method = series.grading_method;
    bool has_reached = true;
    if (method == "map")
      {
        expression::Constants constants = *settings.function.constants;
        if (const auto mu = constants.emplace("mu", series.grading).first;
            mu->second != series.grading && substituted(*keys.map, {*mu}) != *keys.map)
          keys.map.fail("Here 'mu' is Mesh/Grading, but Function/Constants gives it another value. "
                        "Rename the constant.");
        keys.map.guard([&] { meshes::move_vertices(mesh, *keys.map, constants); });
      }
    else if (series.is_geometric())
      cut_geometrically(mesh);
    else if (is_layer_method(method))
      {
        const double width = layer_width(family, series);
        const double sigma = keys.layer_sigma->value_or(series.degree + 1.);
        const unsigned int n =
          family.is_file() ? std::lround(std::pow(n_cells, 1. / mesh.dimension)) : level.n;
        keys.grading_method.guard([&] {
          meshes::grade_along_axes(mesh, attractors(mesh),
                                   method == "shishkin" ?
                                     meshes::shishkin_profile(width, sigma, n) :
                                     meshes::bakhvalov_profile(width, sigma));
        });
      }
    else if (series.grading < 1.)
      keys.grading.guard([&] {
        if (method == "refine")
          meshes::refine_until(size_condition(mesh), mesh);
        else if (method == "tensor" || family.target(series) == "boundary")
          meshes::grade_along_axes(mesh, attractors(mesh), meshes::power_profile(series.grading));
        else if (!family.info.is_lattice || *keys.grading_radius)
          {
            const meshes::SizeCondition reach = size_condition(mesh);
            has_reached = std::any_of(
              mesh.vertices.begin(), mesh.vertices.end(), [&](const Coordinates &vertex) {
                return reach.attractors[0].offset(vertex).norm() < 0.999 * reach.radius;
              });
            meshes::grade_radially(mesh, reach.attractors[0], series.grading, reach.radius);
          }
        else
          meshes::grade_radially(mesh, attractors(mesh)[0], series.grading);
      });
    return has_reached;
  }

  void
  Grader::cut_geometrically(MeshData &mesh) const
  {
    if (family.target(series) == "boundary")
      keys.grading_towards.fail(
        "A geometric mesh is graded towards a corner or an edge. Choose one here.");
    if (mesh.dimension == 3)
      keys.grading_method.fail("A geometric mesh in 3D is made by extruding a plane one, so it is "
                               "graded towards edges along z.");
    if (*keys.geometric_factor == 1.)
      keys.geometric_factor.fail("This must be below 1.");
    std::vector<unsigned int> layers(mesh.cells.size(), level.geometric_layers);
    for (meshes::Attractor corner : places())
      {
        corner.point[2] = 0.;
        const std::vector<unsigned int> own = keys.grading_method.guard([&] {
          return meshes::refine_geometrically(mesh, corner.point, *keys.geometric_factor,
                                              level.geometric_layers);
        });
        layers.resize(own.size(), level.geometric_layers);
        for (std::size_t cell = 0; cell < own.size(); ++cell)
          layers[cell] = std::min(layers[cell], own[cell]);
      }
    for (std::size_t cell = 0; cell < layers.size(); ++cell)
      mesh.cells[cell].id = cell_label::with_layer(mesh.cells[cell].id, layers[cell]);
  }

  bool
  Grader::grade_part(MeshData &part, const MeshData &outline) const
  {
    // A pyramid is refined into six pyramids and four tetrahedra.
    const double n_pyramids =
      std::count_if(outline.cells.begin(), outline.cells.end(),
                    [](const Element &cell) { return cell.shape == CellKind::Pyramid; });
    const double n_cells = (static_cast<double>(outline.cells.size()) + n_pyramids) *
                             std::pow(level.n, outline.dimension) -
                           n_pyramids * std::pow(6., std::log2(level.n));
    bool has_reached = true;
    meshes::grade_part(part, outline, [&](MeshData &mesh) { has_reached = grade(mesh, n_cells); });
    return has_reached;
  }

  void
  Grader::require(const bool has_reached) const
  {
    if (!has_reached)
      keys.grading_centre.fail(text("No vertex is near enough to ",
                                    describe(family.centre(), family.dimension()),
                                    " to be moved. Give the corner of the domain here."));
  }
} // namespace quasi::app
