#pragma once

#include "data/singular_set.h"
#include "reference/quadrature.h"

#include <vector>

namespace quasi::internal
{
  /// One part of a composite quadrature rule.
  struct RulePart
  {
    ProductRule rule;

    /// False for the parts that still touch a singularity when refinement has to stop.
    bool resolved;
  };

  /**
   * A composite rule on @p shape that integrates functions with these singularities about as well
   * as `gauss_rule(shape, n)` integrates smooth ones. It is empty where that rule will do.
   * @p vertices are the images of the shape's corners.
   *
   * The shape is covered by charts, whose parameter boxes are halved until each is no longer than
   * its distance from the singularities, in physical space and direction by direction. So a needle
   * along a singular edge is never cut lengthwise. Boxes get extra Gauss points by their distance
   * and are split exactly at jumps. Refinement ends at 2^-40 of the coordinates' magnitude, beyond
   * which points would merge with the singularity, or at 2500 boxes, which only a line or layer
   * that runs obliquely through the shape reaches.
   */
  std::vector<RulePart>
  graded_rule(Shape shape,
              const std::vector<Coordinates> &vertices,
              const SingularSets &sets,
              unsigned int n);
} // namespace quasi::internal
