#pragma once

#include <quasi/mesh/grading.h>

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /// The grading of one mesh, as subsection Mesh describes it. Everything here throws BadInput.
  class Grader
  {
  public:
    Grader(const MeshFamily &family, const Series &series, const Level &level)
      : family(family)
      , settings(family.settings)
      , keys(settings.mesh)
      , series(series)
      , level(level)
    {
    }

    /// Whether grade() takes a MeshFamily::base_mesh(), and not a completed mesh. Grading the
    /// cross-section keeps an extruded mesh layered.
    bool
    grades_base_mesh() const;

    /// Whether the grading makes its own subdivision, so that own_mesh() replaces grade().
    bool
    makes_mesh() const;

    /// Without MeshFamily::makes_parts(), @p part must be the whole.
    meshes::MeshData
    own_mesh(const meshes::Part &part) const;

    /// Moves vertices or bisects simplices. Returns false if no vertex was within reach.
    bool
    grade(meshes::MeshData &mesh) const
    {
      return grade(mesh, static_cast<double>(mesh.cells.size()));
    }

    /// The same for a part of a mesh, of which @p outline has the whole boundary.
    bool
    grade_part(meshes::MeshData &part, const meshes::MeshData &outline) const;

    /// Throws BadInput for Mesh/Grading centre if grade() has reached no vertex.
    void
    require(bool has_reached) const;

    meshes::SizeCondition
    size_condition(const meshes::MeshData &mesh) const;

    /// About as many cells as the graded mesh has, or some number above @p limit. It builds none.
    double
    estimate_cells(double limit) const;

    /// The corners and edges to grade towards, each with its mu. None for a boundary.
    std::vector<meshes::Attractor>
    places() const;

  private:
    /// The layer gradings of a file's mesh need the number of cells in all parts together.
    bool
    grade(meshes::MeshData &mesh, double n_cells) const;

    /// The places(), or the planes of the boundary.
    std::vector<meshes::Attractor>
    attractors(const meshes::MeshData &mesh) const;

    /// Sets the cell_label::layer() of each cell.
    void
    cut_geometrically(meshes::MeshData &mesh) const;

    const MeshFamily &family;
    const Settings &settings;
    const sections::Mesh &keys;
    Series series;
    Level level;
  };
} // namespace quasi::app
