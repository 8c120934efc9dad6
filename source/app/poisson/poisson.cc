#include "app/poisson/poisson.h"

#include <quasi/internal/features.h>

#include "app/poisson/ilu_solver.h"
#include "app/poisson/multigrid_solver.h"

namespace quasi::app
{
  namespace
  {
    template <int dim>
    ExpressionFunction<dim>
    forcing_of(const Settings &settings, const ExactSolution<dim> &exact_solution)
    {
      const Key<std::string> &key = settings.problem.right_hand_side;
      if (!exact_solution.regularity.is_in_sobolev_space(1, 2.))
        exact_solution.key().fail(
          "This function is not in H1, so it solves no Poisson problem. Use "
          "'Study = interpolation'.");
      if (!key->empty())
        return exact_solution.formula(key);
      if (!exact_solution.function && settings.problem.dirichlet_values->empty() &&
          settings.problem.neumann_values->empty())
        key.fail("Without a function, give the right hand side here.");
      if (!exact_solution.function)
        return ExpressionFunction<dim>("0");
      // With a diffusion the load is the weak one, which has the sources at kinks.
      if (settings.has_diffusion())
        return exact_solution.function->laplacian_function();
      const auto is_kink = [](const Singularity<dim> &place) {
        return place.kind == Singularity<dim>::Kind::jump;
      };
      if (!exact_solution.regularity.is_in_sobolev_space(2, 1.) ||
          std::any_of(exact_solution.singularities.begin(), exact_solution.singularities.end(),
                      is_kink))
        key.fail("The Laplacian of this function may not be a function, so it is not derived. Give "
                 "the right hand side here.");
      return exact_solution.function->laplacian_function();
    }

    /// The result refers to the @p keys.
    LinearSolver::Factory
    solver_for(const sections::Solver &keys)
    {
#ifdef QUASI_WITH_TRILINOS
      if (*keys.preconditioner != "ilu")
        return [&](const SystemOperator &system) {
          return multigrid_solver(system, *keys.max_iterations);
        };
#endif
      return [&](const SystemOperator &system) { return ilu_solver(system, *keys.max_iterations); };
    }
  } // namespace

  template <int dim>
  PoissonProblem<dim>::PoissonProblem(const MeshFamily &meshes,
                                      const ExactSolution<dim> &exact_solution,
                                      const Equation<dim> &equation)
    : equation(equation)
    , boundary_data(meshes, exact_solution)
    , settings(meshes.settings)
    , has_curved_boundary(static_cast<bool>(meshes.curved_domain))
    , exact_solution(exact_solution)
    , robin_coefficient(exact_solution.formula(settings.problem.robin_coefficient))
    , forcing(forcing_of(settings, exact_solution))
  {
#ifndef QUASI_WITH_TRILINOS
    if (*settings.solver.preconditioner == "amg")
      settings.solver.preconditioner.fail(missing_feature("The multigrid", "Trilinos") +
                                          " Or choose 'ilu'.");
#endif
  }

  template <int dim>
  GalerkinSolution
  PoissonProblem<dim>::solve(const ScalarSpace &space,
                             const Discretization<dim> &discretization,
                             const Boundaries &boundaries,
                             const LoadRule load_rule) const
  {
    const sections::Problem &keys = settings.problem;
    space.communicator().together([&] { equation.check_vertices(discretization); });
    WeakForm form;
    static_cast<EllipticOperator &>(form) =
      equation.on(discretization.dof_handler.get_triangulation());
    form.robin = equation.coefficient(robin_coefficient, keys.robin_coefficient);
    form.forcing =
      equation.coefficient(forcing, is_derived()                  ? exact_solution.key() :
                                    keys.right_hand_side->empty() ? keys.neumann_values :
                                                                    keys.right_hand_side);
    if (exact_solution.function)
      form.exact = equation.coefficient(*exact_solution.function, exact_solution.key());
    for (const auto &[id, entry] : boundary_data.entries)
      form.boundary_data[id] = equation.coefficient(entry.formula, entry.key);
    form.forcing_is_laplacian = is_derived();
    form.checks_exact = equation.has_diffusion && exact_solution.function && !is_derived();
    form.dirichlet_boundaries = boundaries.dirichlet;
    form.robin_boundaries = boundaries.robin;
    form.has_curved_boundary = has_curved_boundary;
    form.has_nodal_dirichlet_values = *keys.dirichlet_operator == "nodal";
    form.fail_dirichlet_values = [&](const std::string &problem) {
      (exact_solution.function ? keys.dirichlet_operator : keys.dirichlet_values).fail(problem);
    };
    form.n_quadrature_points = *settings.quadrature.points;
    form.load_rule = load_rule;
    form.tolerance = *settings.solver.tolerance;
    return form.solve(space, discretization.constraints, solver_for(settings.solver));
  }

  template <int dim>
  std::vector<const Function<dim> *>
  PoissonProblem<dim>::data_formulas() const
  {
    std::vector<const Function<dim> *> formulas = {&equation.reaction, &robin_coefficient,
                                                   &equation.diffusion};
    if (!is_derived())
      formulas.push_back(&forcing);
    for (const auto &[id, entry] : boundary_data.entries)
      formulas.push_back(&entry.formula);
    return formulas;
  }

  template <int dim>
  ResidualData<dim>
  PoissonProblem<dim>::residual_data(const ScalarSpace &space, const Boundaries &boundaries) const
  {
    ResidualData<dim> data;
    data.reaction = [this](const Point<dim> &point) { return equation.reaction.value(point); };
    data.right_hand_side = [this, derived = is_derived()](const Point<dim> &point) {
      return derived ? equation.reaction.value(point) * exact_solution.function->value(point) :
                       forcing.value(point);
    };
    if (equation.has_diffusion)
      {
        data.diffusion = [this](const Point<dim> &point, const types::material_id id) {
          return equation.diffusion_at(point, id);
        };
        data.diffusion_gradient = [this](const Point<dim> &point, types::material_id /*id*/) {
          return equation.diffusion.gradient(point);
        };
        if (exact_solution.function)
          data.manufactured_gradient = [this](const Point<dim> &point) {
            return exact_solution.function->gradient(point);
          };
      }
    if (is_derived())
      data.manufactured_laplacian = [this](const Point<dim> &point) {
        return forcing.value(point);
      };
    data.formulas = data_formulas();
    if (exact_solution.function)
      data.formulas.push_back(&*exact_solution.function);
    data.singularities = exact_solution.singularities;
    for (const Singularity<dim> &singularity :
         (exact_solution.function ? *exact_solution.function : forcing).singularities())
      data.singularities.push_back(singularity);

    for (const types::boundary_id id : space.boundary_ids())
      if (boundaries.dirichlet.count(id) == 0)
        {
          auto &natural = data.natural_boundaries[id];
          natural.robin = [this,
                           is_robin = boundaries.robin.count(id) != 0](const Point<dim> &point) {
            return is_robin ? robin_coefficient.value(point) : 0.;
          };
          if (exact_solution.function)
            natural.flux = [this, robin = natural.robin](const Point<dim> &point,
                                                         const Tensor<1, dim> &normal) {
              const Point<dim> trace =
                exact_solution.function->trace_point(point, point - point.norm() * normal);
              return (equation.has_diffusion ? 0. :
                                               exact_solution.function->gradient(trace) * normal) +
                     robin(point) * exact_solution.function->value(trace);
            };
          else if (const auto entry = boundary_data.entries.find(id);
                   entry != boundary_data.entries.end())
            natural.flux = [&formula = entry->second.formula](const Point<dim> &point,
                                                              const Tensor<1, dim> & /*normal*/) {
              return formula.value(point);
            };
        }
    return data;
  }

  template <int dim>
  bool
  PoissonProblem<dim>::is_consistent(const ScalarSpace &space) const
  {
    if (!exact_solution.function || is_derived() || equation.has_diffusion)
      return true;
    const std::vector<Singularity<dim>> &declared = exact_solution.singularities;
    return solves_poisson_equation(
      space, {forcing, declared}, {exact_solution.function->laplacian_function(), declared},
      {equation.reaction, declared}, {*exact_solution.function, declared});
  }

  template class PoissonProblem<1>;
  template class PoissonProblem<2>;
  template class PoissonProblem<3>;
} // namespace quasi::app
