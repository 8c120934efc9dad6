#pragma once

#include <quasi/internal/communicator.h>

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /// What adaptivity does to a cell.
  enum class Change : unsigned char
  {
    none,
    split,
    raise_degree
  };

  /// A mesh that is refined where it is marked: simplices by bisection, hypercubes with hanging
  /// nodes. The cell_label::layer() of a cell counts how often its degree has been raised.
  template <int dim>
  class AdaptiveMesh
  {
  public:
    /// Collective. It starts as the uniform mesh of a step. Throws BadInput.
    AdaptiveMesh(const MeshFamily &family, const Step &step, const Communicator &communicator);

    /// Collective, with changes for the owned cells. Nothing may use the old triangulation any
    /// more.
    void
    refine(std::vector<Change> changes);

    /// Collective. Halves the size of all cells.
    void
    refine_uniformly();

    /// Collective. The greatest cell_label::layer().
    unsigned int
    n_raises() const;

    /// Collective. Why the smallest cells must not be split again, or nothing.
    std::optional<std::string>
    limit() const;

    std::shared_ptr<Triangulation<dim>> triangulation;

  private:
    void
    triangulate_simplices();

    const Communicator &communicator;
    /// A simplex mesh, which every rank holds whole. Empty for hypercubes.
    std::optional<meshes::MeshData> simplices;
  };
} // namespace quasi::app
