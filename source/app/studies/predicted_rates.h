#pragma once

#include <quasi/internal/survey.h>
#include <quasi/operators/registry.h>

#include "app/poisson/exact_solution.h"

namespace quasi::app
{
  /**
   * The order in H^m of the Galerkin solution for smooth data, from the exponents of the domain's
   * corners, edges and vertices and from the grading towards them.
   */
  std::optional<double>
  order_for_smooth_data(const MeshFamily &meshes, const Series &series, unsigned int m);

  /// The orders that the literature proves for one series. docs/results.md has the rules.
  class PredictedRates
  {
  public:
    /// Collective.
    PredictedRates(const Settings &settings,
                   const MeshFamily &meshes,
                   const Regularity &regularity,
                   const Survey &survey,
                   const ScalarSpace &space,
                   const Direction &axis,
                   const Step &step);

    /// The order in W^{m,p} of an operator or of `galerkin`, if there is an estimate.
    std::optional<double>
    order(const std::string &method, unsigned int m, double p) const;

    /// A note if order() is empty only because the Survey finds the function rougher than declared.
    std::string
    objection(const std::string &method, unsigned int m, double p) const;

  private:
    /// The order for a function that is no rougher than its Regularity says.
    std::optional<double>
    declared_order(const std::string &method, unsigned int m, double p) const;

    /// The order of the best approximation by polynomials of some degree.
    std::optional<double>
    best_order(unsigned int degree, unsigned int m, double p) const;

    std::optional<double>
    galerkin_order(unsigned int m, double p) const;

    /// The order against the degree.
    std::optional<double>
    p_order(const std::string &method, unsigned int m, double p) const;

    bool
    is_stable_in_h1(const OperatorInfo &info) const;

    const Settings &settings;
    Regularity regularity;
    const Survey &survey;
    Series series;
    unsigned int dimension;
    /// Whether the singularity is a vertex or an edge of the mesh.
    bool is_on_mesh = false;

    /// The grading towards the singularity. It is empty if the mesh is graded towards another
    /// place.
    std::optional<double> mu = 1.;

    /// What holds for all cells of the series. Needles and flat cells refer to Operators/Axis.
    bool are_round = true;
    bool are_needles = false;
    bool are_flat = false;
    bool have_round_sections = false;
    /// Whether the cells are bricks, or parts of bricks.
    bool are_bricks = false;
  };
} // namespace quasi::app
