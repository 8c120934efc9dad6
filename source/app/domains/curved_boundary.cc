#include "app/domains/curved_boundary.h"

#include <quasi/internal/mesh_queries.h>

#include "app/domains/grader.h"

namespace quasi::app
{
  namespace
  {
    /// Whether Mesh/Map takes some points of a face of the boundary out of the plane of the face.
    bool
    map_bends_boundary(const MeshFamily &meshes, const Step &step)
    {
      MeshData mesh = meshes.outline(step.series);
      mesh.cells.clear();
      // The points are at no simple fractions of a face, where a periodic map could vanish.
      std::vector<std::pair<std::size_t, std::size_t>> probes;
      for (std::size_t f = 0; f < mesh.boundary.size() && mesh.dimension > 1; ++f)
        {
          const Element::Vertices &vertices = mesh.boundary[f].vertices;
          const Coordinates centre = centre_of(mesh, vertices);
          for (unsigned int v = 0; v < vertices.size(); ++v)
            {
              probes.emplace_back(f, mesh.vertices.size());
              mesh.vertices.push_back(centre + std::sqrt(0.1 + 0.21 * v) *
                                                 (mesh.vertices[vertices[v]] - centre));
            }
        }
      Grader(meshes, step.series, step.level).grade(mesh);
      return std::any_of(probes.begin(), probes.end(), [&](const auto &probe) {
        const Element &face = mesh.boundary[probe.first];
        const Direction normal = normal_of(mesh, face);
        const Coordinates &corner = mesh.vertices[face.vertices[0]];
        return std::abs((mesh.vertices[probe.second] - corner) * normal) >
               normal.norm() *
                 (1e-8 * corner.distance(mesh.vertices[face.vertices[1]]) + 1e-14 * corner.norm());
      });
    }
  } // namespace

  std::optional<std::string>
  curve_remark(const MeshFamily &meshes, const Step &step)
  {
    const std::string polygon = meshes.dimension() == 3 ? "polyhedron" : "polygon";
    const std::string advice = " With 'Mesh/Curved = true' the cells follow the curves.";
    if (meshes.curved_domain)
      {
        const std::optional<Coordinates> corner = meshes.curved_domain->flat_corner();
        if (!corner)
          return std::nullopt;
        return text("The curved boundary flattens the corner of a cell at ",
                    describe(*corner, meshes.dimension()),
                    ". Gradients and estimates can be far too large there, or infinite. Choose a "
                    "mesh in which no cell has two sides on a smooth boundary.");
      }
    if (meshes.has_curved_file())
      return text(
        "The curved boundary is replaced by the ", polygon,
        " of the unrefined mesh, which refinement keeps. The results tend to those on this ",
        polygon, ", not to those on the curved domain.", advice);

    if (!meshes.info.is_curved &&
        !(step.series.grading_method == "map" && map_bends_boundary(meshes, step)))
      return std::nullopt;
    const std::string start = meshes.info.is_curved ?
                                "The curved boundary of the " + meshes.info.name :
                                "The curved boundary that Mesh/Map makes";
    if (step.series.version == Version::h)
      return text(start, " is replaced by a ", polygon,
                  ", a different one on each mesh. The results are those on these ", polygon,
                  "s, which approach the curved domain with order 2 only.",
                  meshes.info.is_curved ? advice : "");
    return text(start, " is replaced by the ", polygon, " of the mesh with n = ", step.level.n,
                ", which this series keeps. The results tend to those on this ", polygon,
                ", not to those on the curved domain or on a mesh with another n.",
                meshes.info.is_curved ? advice : "");
  }
} // namespace quasi::app
