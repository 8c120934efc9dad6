#include <quasi/program/study.h>

#include <quasi/measure/mesh_report.h>

#include "app/domains/triangulate.h"
#include "app/poisson/exact_solution.h"
#include "app/results/records.h"
#include "app/studies/study.h"

#include <algorithm>
#include <chrono>

namespace quasi::app
{
  namespace
  {
    /// Format 1 of the result files has L2 and H1 before all other norms.
    void
    put_standard_norms_first(Row &row)
    {
      std::vector<Measurement> ordered = {row.measurement("L2"), row.measurement("H1")};
      for (const Measurement &measurement : row.measurements)
        if (measurement.norm != "L2" && measurement.norm != "H1")
          ordered.push_back(measurement);
      row.measurements = ordered;
    }

    /// Checks a row of a registered study, and adds the step and the observed orders.
    void
    complete_row(const Step &step,
                 const Rows &previous,
                 std::optional<Names> &first_norms,
                 Row &row)
    {
      AssertThrow(!row.method.empty(), ExcInvalidInput("Each row needs a method."));
      static_cast<Step &>(row) = step;
      if (!row.measurements.empty())
        put_standard_norms_first(row);
      check_column_names(row);
      Names norms;
      for (const Measurement &measurement : row.measurements)
        norms.push_back(measurement.norm);
      if (!first_norms)
        first_norms = norms;
      AssertThrow(norms == *first_norms,
                  ExcInvalidInput("All rows of a study must measure the same norms."));
      for (const Row &coarse : previous)
        if (coarse.method == row.method)
          add_rates(coarse, row);
    }

    void
    record_series(const StudyEnvironment &environment,
                  const std::vector<Step> &steps,
                  const std::function<Rows(const Step &)> &compute)
    {
      Rows previous;
      for (const Step &step : steps)
        previous = environment.observer.run_mesh(step, [&] {
          const auto start = std::chrono::steady_clock::now();
          Rows rows = compute(step);
          const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
          AssertThrow(!rows.empty(), ExcInvalidInput("Each step of a study needs a row."));
          for (Row &row : rows)
            {
              complete_row(step, previous, environment.norms, row);
              if (row.seconds == 0.)
                row.seconds = time.count() / static_cast<double>(rows.size());
            }
          return rows;
        });
      environment.observer.finish_series();
    }

    template <int dim>
    Rows
    rows_on_mesh(const StudyEnvironment &environment,
                 const Step &step,
                 const std::function<Rows(const Step &, const Triangulation<dim> &)> &compute)
    {
      if (environment.meshes().curved_domain)
        environment.settings.mesh.curved.fail("This study takes straight cells only.");
      const auto triangulation = triangulate<dim>(environment.meshes(), step.series, step.level,
                                                  environment.observer.communicator);
      Rows rows = compute(step, *triangulation);
      for (Row &row : rows)
        row.n_cells = triangulation->n_global_active_cells();
      return rows;
    }

    template <int dim>
    std::string
    mesh_summary(const StudyEnvironment &environment, const Step &step)
    {
      return MeshReport<dim>(*triangulate<dim>(environment.meshes(), step.series, step.level,
                                               environment.observer.communicator))
        .summary();
    }
  } // namespace
} // namespace quasi::app

namespace quasi::program
{
  void
  StudyContext::run_series(const std::vector<Step> &steps,
                           const std::function<Rows(const Step &)> &compute) const
  {
    environment.observer.expect(steps.size());
    app::record_series(environment, steps, compute);
  }

  void
  StudyContext::run_on_meshes(const OnMesh<1> &in_1d,
                              const OnMesh<2> &in_2d,
                              const OnMesh<3> &in_3d) const
  {
    const std::vector<std::vector<Step>> sequences = environment.meshes().sequences();
    for (const std::vector<Step> &sequence : sequences)
      environment.observer.expect(sequence.size());
    for (const std::vector<Step> &sequence : sequences)
      app::record_series(environment, sequence, [&](const Step &step) {
        return step.dimension == 1 ? app::rows_on_mesh<1>(environment, step, in_1d) :
               step.dimension == 2 ? app::rows_on_mesh<2>(environment, step, in_2d) :
                                     app::rows_on_mesh<3>(environment, step, in_3d);
      });
  }

  void
  StudyContext::describe_meshes() const
  {
    const app::MeshFamily &meshes = environment.meshes();
    const auto summary = meshes.dimension() == 1 ? app::mesh_summary<1> :
                         meshes.dimension() == 2 ? app::mesh_summary<2> :
                                                   app::mesh_summary<3>;
    for (const std::vector<Step> &sequence : meshes.sequences())
      for (const Step &step : app::trial_steps(sequence))
        environment.observer.describe_mesh(step,
                                           meshes.file_contents() + summary(environment, step));
  }

  template <int dim>
  ExpressionFunction<dim>
  StudyContext::function() const
  {
    AssertThrow(environment.meshes().dimension() == dim,
                ExcInvalidInput("The function has the dimension of the meshes."));
    const app::ExactSolution<dim> solution(environment.settings, environment.meshes());
    if (!solution.function)
      environment.settings.function.name.fail("This study needs a function. Name one.");
    return *solution.function;
  }

  template ExpressionFunction<1>
  StudyContext::function<1>() const;
  template ExpressionFunction<2>
  StudyContext::function<2>() const;
  template ExpressionFunction<3>
  StudyContext::function<3>() const;

  std::vector<std::string>
  StudyContext::operator_names() const
  {
    return *environment.settings.operators.names;
  }

  std::vector<unsigned int>
  StudyContext::degrees() const
  {
    return *environment.settings.space.degree;
  }

  MPI_Comm
  StudyContext::communicator() const
  {
    return environment.observer.communicator.handle;
  }

  void
  StudyContext::remark(const std::string &sentence) const
  {
    environment.observer.remark(sentence);
  }

  void
  Study::validate(const StudyContext &context) const
  {
    if (context.environment.family != nullptr)
      context.describe_meshes();
  }

  std::vector<unsigned int>
  Study::dimensions() const
  {
    return {};
  }
} // namespace quasi::program
