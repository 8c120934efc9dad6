#pragma once

#include "core/plan/method.h"

namespace quasi::internal
{
  /// The face, or cell, over which the Scott-Zhang operator averages for one DoF.
  struct FaceChoice
  {
    unsigned int cell;

    /// The number of the DoF's node within the face or, for an interior node, within the cell.
    std::uint16_t node;

    /// Meaningless for a node inside the cell.
    std::uint8_t face;

    /// Setup::preference() of the face, or `inside_cell`.
    std::uint8_t preference;

    /// The sweep_order() of the face. Among faces of equal #preference, the least is chosen.
    double order;

    static constexpr std::uint8_t inside_cell = 3;
  };

  /// Any face is better than this.
  constexpr FaceChoice no_face = {invalid, 0, 0, 0, HUGE_VAL};

  /// The choice for each owned DoF: a Dirichlet face if there is one, else another boundary face,
  /// else an inner face. RecipeOptions::diffusion comes second to the Dirichlet boundary only.
  UnsetVector<FaceChoice>
  choose_faces(const Setup &setup);

  /// Replaces each of the @p choices by a boundary face at its node, if that face has a greater
  /// `preference_of(face)`, or an equal one and a lower FaceChoice::order. If @p serves is given,
  /// it says whether a face may be chosen for a DoF. Several threads call both functions.
  void
  choose_boundary_faces(const ComponentDoFs &space,
                        const std::function<unsigned int(const BoundaryFace &)> &preference_of,
                        UnsetVector<FaceChoice> &choices,
                        const std::function<bool(const BoundaryFace &, unsigned int)> &serves = {});
} // namespace quasi::internal
