#pragma once

#include "app/studies/galerkin.h"
#include "app/studies/operator_factory.h"
#include "app/studies/predicted_rates.h"
#include "app/studies/reference.h"
#include "app/studies/study.h"

namespace quasi::app
{
  /**
   * Measures the errors of all methods on the meshes of a family. The methods are the operators,
   * after `galerkin` if the study solves the Poisson problem. All functions are collective and
   * throw BadInput.
   */
  template <int dim>
  class Convergence
  {
  public:
    /// What a study adds to the measurements on one mesh.
    struct Supplement
    {
      /// It is called for each method, once the errors are in the row.
      std::function<void(Outcome &, VtuFields &)> enter;
      /// Cellwise fields and their titles. The report shows the first if the error is unknown.
      std::vector<std::pair<std::string, std::string>> fields;
    };

    struct LevelResults
    {
      /// One for each method.
      Rows rows;
      /// Whether the first method is exact or has no result, so that nothing can guide refinement.
      bool is_final = false;
    };

    Convergence(const MeshFamily &meshes, Observer &observer);

    /// Sets up the operators on the trial_steps() of each series, and describes those meshes.
    void
    validate() const;

    /// Tells the observer how many meshes run_sequences() has.
    void
    announce_sequences() const;

    /// Measures all steps of MeshFamily::sequences(). Also throws ExcNoConvergence.
    void
    run_sequences(const std::function<Supplement(const MeshLevel<dim> &)> &supplement = {}) const;

    /// The Galerkin solution on a mesh, without errors.
    SolvedLevel<dim>
    solve(std::unique_ptr<const MeshLevel<dim>> mesh_level) const;

    /// The rows of one mesh, with the orders against the @p previous ones, if there are any. The
    /// series has a @p reference if Settings::has_reference_solution().
    LevelResults
    measure(const MeshLevel<dim> &mesh_level,
            bool is_finest,
            const Rows &previous,
            const Supplement &supplement,
            const std::optional<ReferenceSolution<dim>> &reference) const;

    const Settings &settings;
    const MeshFamily &meshes;
    Observer &observer;
    const ExactSolution<dim> exact_solution;
    const ErrorEvaluator<dim> error_evaluator;
    /// Empty unless the study solves it or measures in its energy norm.
    const std::optional<Equation<dim>> equation;
    const OperatorFactory<dim> operators;
    std::optional<PoissonProblem<dim>> poisson;
    /// The kinds of space that the methods need.
    std::set<Continuity> kinds;

  private:
    Surveys
    surveys_of(const MeshLevel<dim> &mesh_level) const;

    /// Whether only the domain limits the regularity of an unknown solution.
    bool
    has_smooth_data(const MeshLevel<dim> &mesh_level) const;

    /// Enters the errors and their predicted orders, where the solution is unknown.
    void
    compare_with_reference(const MeshLevel<dim> &mesh_level,
                           const std::optional<ReferenceSolution<dim>> &reference,
                           Outcome &outcome) const;

    void
    interpolate(const MeshLevel<dim> &mesh_level, const Survey &survey, Outcome &outcome) const;

    void
    enter_matching_function(const Discretization<dim> &space, Row &row) const;

    void
    predict(const PredictedRates &predicted_rates, Row &row) const;

    Outcome
    approximate(const std::string &method,
                const MeshLevel<dim> &mesh_level,
                const Surveys &surveys,
                const PredictedRates &predicted_rates) const;

    /// Offers the report a picture of the error of the first method, or else of a supplement.
    void
    illustrate(const MeshLevel<dim> &mesh_level,
               const VtuFields &picture,
               const Supplement &supplement) const;

    void
    draw(const Discretization<dim> &discretization,
         const std::string &name,
         VtuFields &picture) const;

    Names methods;
    std::optional<ReferenceEnergy> reference_energy;
  };

  /// A study that consists of Convergence::run_sequences().
  class ConvergenceStudy final : public Study
  {
  public:
    using Study::Study;

    void
    validate(const StudyContext &context) const override;

    void
    run(const StudyContext &context) const override;
  };
} // namespace quasi::app
