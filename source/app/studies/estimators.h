#pragma once

#include "app/studies/error_evaluator.h"
#include "app/studies/operator_factory.h"

namespace quasi::app
{
  /// For each estimator, its value on each cell.
  using Indicators = std::map<std::string, Vector<double>>;

  /// The error estimators of subsection Adaptivity.
  template <int dim>
  class Estimators
  {
  public:
    /// The @p key is to blame for the @p names. Throws BadInput.
    Estimators(const Names &names,
               const KeyBase &key,
               const Key<std::string> &recovery_operator,
               const PoissonProblem<dim> &problem,
               const OperatorFactory<dim> &operators)
      : names(names)
      , key(key)
      , recovery_operator(recovery_operator)
      , problem(problem)
      , operators(operators)
    {
      if (std::count(names.begin(), names.end(), "recovery") > 0 &&
          continuity_of(*recovery_operator) != Continuity::continuous)
        recovery_operator.fail(
          "A cellwise operator recovers nothing. Choose one such as 'ern-guermond' or 'clement'.");
    }

    /// Collective. Enters the estimates in a row whose errors are known. They are null except
    /// for `galerkin`.
    void
    enter(const MeshLevel<dim> &mesh_level,
          Outcome &outcome,
          Indicators &indicators,
          VtuFields &picture) const
    {
      for (const std::string &name : names)
        {
          Estimation entry{name};
          set_estimation(entry, outcome.row);
          if (outcome.row.method != galerkin_method || !outcome.values)
            continue;
          const Error found =
            key.guard([&] { return estimate(name, mesh_level, *outcome.values); });
          if (found.unresolved > intolerable_share)
            {
              const std::string problem =
                "The estimate '" + name +
                "' is infinite, because the right hand side or the flux is not in L2.";
              if (name == mesh_level.series.estimator)
                key.fail(problem + " Choose 'recovery'.");
              outcome.row.notes.push_back(problem);
              continue;
            }
          indicators[name] = found.cellwise;
          picture.cellwise.emplace_back(name, found.cellwise);
          entry.value = found.value;
          if (const std::optional<double> &error = outcome.absolute_energy_error;
              error && !outcome.is_noise)
            entry.effectivity = found.value / *error;
          set_estimation(entry, outcome.row);
          if (name == "recovery" && problem.equation.has_diffusion)
            outcome.row.notes.emplace_back(
              "Where the diffusion jumps, the recovery estimate is far above the error.");
          if (name == "recovery" && mesh_level.series.degree % 2 == 0)
            outcome.row.notes.emplace_back(
              "At an even degree the recovery estimate may fall far below the error.");
        }
    }

  private:
    Error
    estimate(const std::string &name,
             const MeshLevel<dim> &mesh_level,
             const Coefficients &solution) const
    {
      const auto &[discretization, space] = mesh_level.spaces.at(Continuity::continuous);
      ResidualData<dim> data = problem.residual_data(space, mesh_level.boundaries);
      if (name == "recovery")
        return recovery_estimator(
          *operators.prepare(*recovery_operator, mesh_level, recovery_operator), solution,
          data.diffusion);
      data.hp = name == "hp-residual";
      return residual_estimator(discretization.mappings, discretization.dof_handler, solution,
                                data);
    }

    const Names &names;
    const KeyBase &key;
    const Key<std::string> &recovery_operator;
    const PoissonProblem<dim> &problem;
    const OperatorFactory<dim> &operators;
  };
} // namespace quasi::app
