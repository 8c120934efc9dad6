#pragma once

// The errors of a Galerkin solution where the exact one is not known.

#include <quasi/internal/energy_norm.h>

#include "app/studies/error_evaluator.h"

namespace quasi::app
{
  /// Errors from the difference to Errors/Reference energy.
  class ReferenceEnergy
  {
  public:
    /// Throws BadInput unless the energies of the @p problem tell its errors.
    template <int dim>
    ReferenceEnergy(const MeshFamily &meshes, const PoissonProblem<dim> &problem);

    /// Throws BadInput if the energy of the @p outcome lies on the wrong side of the reference.
    void
    enter(double volume, Outcome &outcome) const;

    /// Whether the meshes only approach the domain.
    const bool has_inexact_domain;

  private:
    const Settings &settings;
    double energy;

    /// Half a unit of its last digit.
    double rounding;

    /// 1 if the computed energies rise to the exact one, and -1 if they fall.
    double sign = 1.;

    bool is_h1_seminorm;
  };

  /// A Galerkin solution and its mesh.
  template <int dim>
  struct SolvedLevel
  {
    DiscreteFunction<dim>
    function() const;

    std::unique_ptr<const MeshLevel<dim>> mesh_level;
    Outcome outcome;
  };

  /// Errors from the distance to the solution on a finer mesh, for Errors/Reference refinements.
  template <int dim>
  class ReferenceSolution
  {
  public:
    /**
     * Collective. `solve(i)` solves on the last mesh of a series after i more refinements. For i =
     * -1 it takes a coarser mesh, or returns nothing. Level::n tells the ratios of the mesh sizes.
     */
    ReferenceSolution(const Settings &settings,
                      const Equation<dim> &stated,
                      const std::function<std::optional<SolvedLevel<dim>>(int)> &solve);

    /// Collective.
    void
    enter(const MeshLevel<dim> &mesh_level, Outcome &outcome) const;

  private:
    const Settings &settings;
    SolvedLevel<dim> reference;
    EllipticOperator equation;

    /// The estimated errors of the #reference.
    ThreeNorms errors = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}};

    /// Whether these come from an observed order, and not from an assumed one.
    bool has_observed_order = false;
  };

  /// The last step of a @p sequence after some @p refinements, which may be negative. Throws
  /// BadInput.
  Step
  reference_step(const MeshFamily &meshes, const std::vector<Step> &sequence, int refinements);
} // namespace quasi::app
