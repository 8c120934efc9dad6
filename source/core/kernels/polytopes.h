#pragma once

#include <array>
#include <cstddef>

namespace quasi::internal::kernels
{
  /// An affine function of three coordinates: the slopes, and then the value at the origin.
  using Affine = std::array<double, 4>;

  /// The depth of a point in a polytope is the least value of its functions.
  struct Polytope
  {
    std::size_t n_faces;
    std::array<Affine, 6> faces;
  };

  /// Some points, each with the polytope that has been chosen for it.
  struct PolytopeChoice
  {
    static constexpr std::size_t n_lanes = 8;
    using Lanes = std::array<double, n_lanes>;

    std::array<Lanes, 3> points;
    Lanes depths;

    /// Positions in the list of polytopes, or -1.
    Lanes numbers;
  };

  /// Chooses for each point the polytope of the greatest depth between -1 and the present one.
  void
  choose_next_deepest(const Polytope *polytopes, std::size_t n_polytopes, PolytopeChoice &choice);
} // namespace quasi::internal::kernels
