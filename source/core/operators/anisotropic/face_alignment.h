#pragma once

#include "core/operators/anisotropic/large_faces_at_nodes.h"

namespace quasi::internal
{
  /**
   * The faces that AlignedFaces chooses for the owned nodes and for the nodes of owned cells.
   *
   * The choice spreads along chains of close nodes (see NodeGraph), and chains do not influence one
   * another. A chain that several ranks share is sent to one of them. So the result is that of a
   * single rank.
   */
  class FaceAlignment
  {
  public:
    /// Collective.
    explicit FaceAlignment(const Setup &setup);

    /// Empty for a node through which no large face passes.
    const std::optional<LargeFacesAtNodes::Candidate> &
    face_of(const unsigned int dof) const
    {
      return chosen[dof];
    }

    /// Collective. See AlignedFaces::misfit().
    double
    misfit() const;

    /// The distance between two nodes of a cell.
    double
    distance_between(const unsigned int cell, const unsigned int a, const unsigned int b) const
    {
      return (large_faces->offset({cell, a}) - large_faces->offset({cell, b})).norm();
    }

  private:
    /// The misfit among the nodes of one cell, or @p known if that is greater.
    double
    misfit_of(unsigned int cell, double known) const;

    const ComponentDoFs &space;
    std::optional<LargeFacesAtNodes> large_faces;
    std::vector<std::optional<LargeFacesAtNodes::Candidate>> chosen;
  };
} // namespace quasi::internal
