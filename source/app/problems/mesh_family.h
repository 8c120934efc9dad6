#pragma once

#include <quasi/mesh/gmsh.h>
#include <quasi/mesh/grading.h>

#include "app/parameters/settings.h"
#include "app/studies/row.h"

namespace quasi::app
{
  using BoundaryIds = std::set<types::boundary_id>;

  /// The ids that a key names: `all`, `none`, or names and numbers of boundaries.
  BoundaryIds
  boundaries_named(const Key<Names> &key, const meshes::MeshData &mesh);

  /// All meshes that subsection Mesh describes. Everything here throws BadInput.
  class MeshFamily
  {
  public:
    explicit MeshFamily(const Settings &settings);

    unsigned int
    dimension() const
    {
      return space_dimension;
    }

    std::vector<Series>
    series() const;

    std::vector<Level>
    levels() const;

    /// About as many cells as a mesh has before local refinement.
    double
    estimate_cells(const Level &level) const;

    /// The key that sets the levels.
    const KeyBase &
    level_key() const;

    /// The angle that the domain fills around the z-axis, which is 0 if it does not touch it.
    double
    angle_at_origin() const;

    /// The least x in the domain.
    double
    left_end() const;

    /// `corner`, `edge` or `boundary`. Below three dimensions an edge is a corner.
    std::string
    target(const Series &series) const;

    /// The corner, or a point of the edge.
    Coordinates
    centre() const;

    /// What the mesh file holds that the meshes do not.
    const Names &
    notes() const
    {
      return file.notes;
    }

    /// Fills @p triangulation, and returns the mesh before any hanging nodes for its boundary
    /// names.
    template <int dim>
    meshes::MeshData
    create(const Series &series, const Level &level, Triangulation<dim> &triangulation) const;

  private:
    bool
    is_file() const
    {
      return *keys.domain == "file";
    }

    bool
    is_extruded() const
    {
      return space_dimension == 3 && *keys.domain != "fichera" && file.mesh.dimension != 3;
    }

    std::pair<Coordinates, Coordinates>
    box_origin_and_extent(double aspect_ratio) const;

    unsigned int
    n_layers(const Level &level) const;

    /// The ungraded mesh, or its cross-section if it is extruded.
    meshes::MeshData
    base_mesh(const Series &series, const Level &level) const;

    /// Extrudes and cuts a base_mesh().
    meshes::MeshData
    completed(meshes::MeshData mesh, const Series &series, const Level &level) const;

    std::vector<meshes::Attractor>
    attractors(const meshes::MeshData &mesh, const Series &series) const;

    meshes::SizeCondition
    size_condition(const meshes::MeshData &mesh, const Series &series) const;

    void
    grade(meshes::MeshData &mesh, const Series &series, const Level &level) const;

    const Settings &settings;
    const sections::Mesh &keys;
    meshes::MeshFile file;
    unsigned int space_dimension;
  };
} // namespace quasi::app
