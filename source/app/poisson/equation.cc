#include "app/poisson/equation.h"

#include "app/domains/cell_label.h"
#include "app/poisson/boundary_data.h"

#include <deal.II/grid/tria_accessor.h>

namespace quasi::app
{
  template <int dim>
  Equation<dim>::Equation(const Settings &settings, const ExactSolution<dim> &exact_solution)
    : has_diffusion(settings.has_diffusion())
    , has_reaction(*settings.problem.reaction != "0")
    , diffusion(named_formulas(settings.problem.diffusion).empty() ?
                  exact_solution.formula(settings.problem.diffusion) :
                  ExpressionFunction<dim>("1"))
    , reaction(exact_solution.formula(settings.problem.reaction))
    , keys(settings.problem)
    , exact_solution(exact_solution)
  {
    for (const NamedFormula &region : named_formulas(keys.diffusion))
      {
        if (!settings.domain_info().reads_file)
          keys.diffusion.fail("Only a mesh file has regions. Give one formula, which may jump, as "
                              "in 'x < 0 ? 1 : 100'.");
        const std::optional<double> value = constant_value(region.formula, settings);
        if (!value)
          keys.diffusion.fail(text("The region '", region.name, "' takes a number, and '",
                                   region.formula,
                                   "' is none. Or give one formula for all regions."));
        region_values.push_back(*value);
        if (!(region_values.back() > 0.))
          keys.diffusion.fail(text("This is ", region_values.back(), " in '", region.name,
                                   "'. It must be positive everywhere."));
      }
  }

  template <int dim>
  Coefficient
  Equation<dim>::coefficient(const ExpressionFunction<dim> &formula, const KeyBase &key) const
  {
    return {exact_solution.as_integrated(formula), exact_solution.singularities,
            [&key](const std::string &problem) { key.fail(problem); },
            /*inner_traces=*/&key == &keys.diffusion};
  }

  template <int dim>
  EllipticOperator
  Equation<dim>::on(const Triangulation<dim> &triangulation) const
  {
    EllipticOperator result;
    if (has_diffusion)
      result.diffusion = coefficient(diffusion, keys.diffusion);
    if (has_reaction)
      result.reaction = coefficient(reaction, keys.reaction);
    if (!region_values.empty())
      for (const auto &cell : triangulation.active_cell_iterators())
        result.diffusion.cell_factors.push_back(
          cell->is_artificial() ? 1. : region_values.at(cell_label::region(cell->material_id())));
    return result;
  }

  template <int dim>
  double
  Equation<dim>::diffusion_at(const Point<dim> &point, const types::material_id id) const
  {
    const double value =
      region_values.empty() ? diffusion.value(point) : region_values.at(cell_label::region(id));
    if (!(value > 0.) || std::isinf(value))
      keys.diffusion.fail(text("This is ", value, " at ", describe(pad(point), dim),
                               ". It must be positive everywhere."));
    return value;
  }

  template <int dim>
  void
  Equation<dim>::check_vertices(const Discretization<dim> &discretization) const
  {
    if (!has_diffusion || !region_values.empty())
      return;
    const hp::MappingCollection<dim> &mappings = discretization.mappings;
    for (const auto &cell : discretization.dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const Point<dim> &vertex :
             mappings[mappings.size() > 1 ? cell->active_fe_index() : 0].get_vertices(cell))
          if (diffusion.value(vertex) < -1e-12)
            diffusion_at(vertex, cell->material_id());
  }

  template <int dim>
  bool
  Equation<dim>::jumps_between_regions() const
  {
    return std::adjacent_find(region_values.begin(), region_values.end(), std::not_equal_to<>()) !=
           region_values.end();
  }

  template class Equation<1>;
  template class Equation<2>;
  template class Equation<3>;
} // namespace quasi::app
