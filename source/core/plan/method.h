#pragma once

#include "core/data/evaluator.h"
#include "core/dofs/cell_groups.h"
#include "core/linear_algebra/constraints.h"

#include <optional>
#include <set>

namespace quasi::internal
{
  class MassMatrix;
  class NonlinearMethod;
  class Plan;

  /// The options of OperatorData that a recipe reads, in a form that does not depend on the
  /// dimension.
  struct RecipeOptions
  {
    /// How much a face is preferred: 2 on the Dirichlet boundary, 1 on the rest of the boundary.
    unsigned int
    preference(const BoundaryFace &face) const
    {
      return dirichlet_boundaries.count(face.id) != 0 ? 2 : 1;
    }

    std::set<types::boundary_id> dirichlet_boundaries;
    Direction axis;
    std::optional<unsigned int> polynomial_degree;
    unsigned int n_quadrature_points = 0;
    /// The position of this component among the selected ones.
    unsigned int component = 0;
    bool ends_and_sides = false;
    bool alternate_columns = false;
    /// The constraints on the owned DoFs, which are distributed after the operator has been
    /// applied.
    const ConstraintLines *constraints = nullptr;
    /// OperatorData::diffusion on each cell, or null.
    const std::vector<double> *diffusion = nullptr;
  };

  /// The input for preparing an operator: the DoFs of one component, and the options.
  struct Setup : RecipeOptions
  {
    Setup(const ComponentDoFs &space, const RecipeOptions &options)
      : RecipeOptions(options)
      , space(space)
    {
    }

    const ComponentDoFs &space;
  };

  /// A prepared operator for one component. Preparing it is collective.
  struct Method
  {
    /// Null if the operator is #nonlinear.
    std::shared_ptr<const Plan> plan;

    /// Null for a local operator. Otherwise the #plan gives a load vector b, and the coefficients
    /// solve M x = b with this matrix.
    std::shared_ptr<const MassMatrix> mass = nullptr;

    /// For the operator with the coefficients (u, phi_i) / (1, phi_i): the denominators. Empty for
    /// all others.
    std::vector<double> basis_integrals = {};

    /// Whether the #plan adds to the coefficients of the component before, as the second and third
    /// components of a vector-valued element do.
    bool adds = false;

    std::shared_ptr<const NonlinearMethod> nonlinear = nullptr;

    /// AlignedFaces::misfit(), and 0 for other operators.
    double misfit = 0.;
  };

  /// Collective. Calls @p prepare, which must not communicate. If it throws on one rank, all ranks
  /// throw.
  inline Method
  prepared_together(const Setup &setup, const std::function<Method()> &prepare)
  {
    Method method;
    setup.space.communicator().together([&] { method = prepare(); });
    return method;
  }
} // namespace quasi::internal
