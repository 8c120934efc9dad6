#pragma once

#include <quasi/mesh/files.h>
#include <quasi/mesh/singularities.h>

#include "app/domains/boundary_names.h"
#include "app/domains/mesh_file.h"
#include "app/domains/sweep.h"

namespace quasi::app
{
  /// A point or line at which a function is singular.
  struct RoughPlace
  {
    meshes::Attractor place;

    /// The order in H1 that the place leaves to uniform meshes, if that is known.
    std::optional<double> order;
  };

  /// The ungraded meshes of a Sweep: those of the domain, cut into the cells of Mesh/Cells and
  /// extruded. Everything here throws BadInput.
  class MeshFamily : public Sweep
  {
  public:
    /// The @p file of read_mesh_file() must outlive this. A @p dimension replaces that of the
    /// settings.
    MeshFamily(const Settings &settings,
               const meshes::MeshFile &file,
               std::optional<unsigned int> dimension = {});

    /// About as many cells as a mesh has before local refinement.
    double
    estimate_cells(const Level &level) const;

    /// The least x in the domain.
    double
    left_end() const;

    /// `corner`, `edge`, `boundary`, or `singularities` for any list of places. Below three
    /// dimensions an edge is a corner.
    std::string
    target(const Series &series) const;

    /// The corner, or a point of the edge.
    Coordinates
    centre() const;

    /// meshes::find_singularities() on the coarsest mesh of a series. Throws BadInput.
    const std::vector<meshes::SingularPlace> &
    singular_places(const Series &series, unsigned int degree, bool with_vertices) const;

    /// Whether a rank can make and grade its part of the meshes by itself.
    bool
    makes_parts() const
    {
      return is_file() ? !info.has_triangles : info.makes_parts && !curved_domain;
    }

    /// Whether the mesh file describes a curved boundary.
    bool
    has_curved_file() const
    {
      return file.is_curved;
    }

    /// Lines on the cells, the extent and the boundaries of the mesh file, if there is one.
    std::string
    file_contents() const
    {
      return is_file() ? describe_mesh_file(file.mesh) : "";
    }

    /// Whether the meshes are lattices, so that refining one gives that of twice the subdivisions.
    bool
    is_lattice() const
    {
      return info.is_lattice && *keys.cells == "hypercube";
    }

    bool
    is_extruded() const;

    /// The ungraded mesh, or its cross-section if it is extruded. Without
    /// makes_parts(), @p part must be the whole.
    meshes::MeshData
    base_mesh(const Series &series, const Level &level, const meshes::Part &part = {}) const;

    /// Extrudes and cuts a base_mesh().
    meshes::MeshData
    completed(meshes::MeshData mesh,
              const Series &series,
              const Level &level,
              const meshes::Part &part = {}) const;

    /// The coarsest complete mesh, which has all boundaries and their names.
    meshes::MeshData
    outline(const Series &series) const
    {
      return completed(base_mesh(series, {0, 1}), series, {0, 1});
    }

    /// Only for DomainInfo::is_box.
    program::Domain::Bounds
    bounds() const
    {
      return settings.mesh.domain.guard([&] { return settings.domain().bounds(space_dimension); });
    }

    const program::DomainInfo info;

    /// With Mesh/Curved, what bends the straight cells of all meshes. It is empty if none is
    /// curved.
    std::optional<meshes::CurvedDomain> curved_domain;

    /// Those of the function, if some series is graded towards `singularities`.
    std::vector<RoughPlace> declared_places;

  private:
    void
    set_up_curves();

    unsigned int
    n_layers(const Level &level) const;

    /// Turns the last side of a box to the Series::largest_angle.
    meshes::MeshData
    leaning(meshes::MeshData mesh, const Series &series) const;

    const sections::Mesh &keys;
    const meshes::MeshFile &file;

    /// By the aspect ratio, the largest angle and the arguments of singular_places().
    mutable std::map<std::tuple<double, double, unsigned int, bool>,
                     std::vector<meshes::SingularPlace>>
      known_places;
  };

  double
  mean_edge_length(const meshes::MeshData &mesh);
} // namespace quasi::app
