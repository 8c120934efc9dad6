#pragma once

#include "data/source.h"
#include "mesh/space.h"

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <optional>
#include <set>

namespace quasi::internal
{
  /// What an operator is prepared from: the space and OperatorData, free of the dimension.
  struct Setup
  {
    /// How much a face is preferred: 2 on the Dirichlet boundary, 1 on the rest of the boundary.
    unsigned int
    rank(const BoundaryFace &face) const
    {
      return dirichlet_boundaries.count(face.id) != 0 ? 2 : 1;
    }

    const Space &space;

    /// They outlive the Method, unlike the space.
    const AffineConstraints<double> &constraints;

    std::set<types::boundary_id> dirichlet_boundaries;
    Direction axis;
    std::optional<unsigned int> polynomial_degree;
    unsigned int n_quadrature_points;
  };

  /// A prepared operator.
  class Method
  {
  public:
    virtual ~Method() = default;

    /// The coefficients, before the constraints are distributed.
    virtual Vector<double>
    apply(const Source &source) const = 0;
  };
} // namespace quasi::internal
