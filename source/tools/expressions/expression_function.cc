#include <quasi/data/expression_function.h>

#include <quasi/internal/common.h>

#include "core/kernels/pointwise.h"
#include "tools/expressions/formula.h"
#include "tools/expressions/parser.h"
#include "tools/expressions/program.h"
#include "tools/expressions/summands.h"

#include <limits>

namespace quasi
{
  namespace internal
  {
    struct ExpressionPrograms
    {
      /// @p gradient may be empty.
      ExpressionPrograms(expression::Graph formulas,
                         const expression::Term term,
                         const std::vector<expression::Term> &gradient,
                         const unsigned int dimension)
        : graph(std::move(formulas))
        , value_term(term)
        , laplacian_term(graph.constant(0.))
      {
        std::vector<expression::Term> terms = {term};
        for (unsigned int d = 0; d < dimension; ++d)
          {
            const expression::Term derivative = graph.derivative(term, d);
            terms.push_back(gradient.empty() ? derivative : gradient[d]);
            laplacian_term = graph.make(expression::Operation::add, laplacian_term,
                                        graph.derivative(derivative, d));
          }
        value = {graph, {term}};
        value_and_gradient = {graph, terms};
        laplacian = {graph, {laplacian_term}};
      }

      expression::Graph graph;
      expression::Term value_term;
      expression::Term laplacian_term;
      expression::Program value;
      expression::Program value_and_gradient;
      expression::Program laplacian;

      /// Null if there are none.
      std::shared_ptr<const expression::Features> features;
      bool is_fully_declared = false;
    };

    template <int dim>
    std::shared_ptr<const expression::Features>
    FormulaAccess::features_of(const Function<dim> &function)
    {
      const auto *formula = dynamic_cast<const ExpressionFunction<dim> *>(&function);
      return formula != nullptr ? formula->programs->features : nullptr;
    }

    template <int dim>
    std::vector<ExpressionFunction<dim>>
    FormulaAccess::summands_of(const Function<dim> &function)
    {
      const auto *formula = dynamic_cast<const ExpressionFunction<dim> *>(&function);
      if (formula == nullptr || formula->programs->is_fully_declared)
        return {};
      expression::Graph graph = formula->programs->graph;
      std::vector<ExpressionFunction<dim>> summands;
      for (const expression::Term term :
           expression::summands_of(graph, formula->programs->value_term))
        summands.emplace_back(*formula).programs =
          std::make_shared<ExpressionPrograms>(graph, term, std::vector<expression::Term>(), dim);
      return summands;
    }

    template <int dim>
    ExpressionFunction<dim>
    FormulaAccess::fully_declared(const ExpressionFunction<dim> &function)
    {
      const auto programs = std::make_shared<ExpressionPrograms>(*function.programs);
      programs->features = nullptr;
      programs->is_fully_declared = true;
      ExpressionFunction<dim> result(function);
      result.programs = programs;
      return result;
    }

    template <int dim>
    ExpressionFunction<dim>
    expression::fully_declared(const ExpressionFunction<dim> &function)
    {
      return FormulaAccess::fully_declared(function);
    }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template ExpressionFunction<dim> expression::fully_declared(const ExpressionFunction<dim> &);    \
  template std::shared_ptr<const expression::Features> FormulaAccess::features_of(                 \
    const Function<dim> &);                                                                        \
  template std::vector<ExpressionFunction<(dim)>> FormulaAccess::summands_of(                      \
    const Function<dim> &);                                                                        \
  template ExpressionFunction<dim> FormulaAccess::fully_declared(const ExpressionFunction<dim> &);
    QUASI_INSTANTIATE(1)
    QUASI_INSTANTIATE(2)
    QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
  } // namespace internal

  namespace
  {
    using Results = internal::expression::Program::Results;

    template <int dim>
    double
    run_at(const internal::expression::Program &program, const Point<dim> &point)
    {
      double result = 0.;
      program.run(&point, 1, [&](const Results &results) { result = *results[0]; });
      return result;
    }

    void
    check_list_size(const std::size_t size, const std::size_t n_points)
    {
      AssertThrow(size == n_points, ExcDimensionMismatch(size, n_points));
    }
  } // namespace

  template <int dim>
  ExpressionFunction<dim>::ExpressionFunction(const std::string &formula,
                                              const AdditionalData &data)
    : known_singularities(data.singularities)
  {
    using namespace internal::expression;
    Graph graph;
    const Formula parsed = parse(formula, dim, data.constants, graph);

    std::vector<Term> gradient;
    for (const std::string &component : split_outside_parentheses(data.gradient, ';'))
      gradient.push_back(parse(component, dim, data.constants, graph).term);
    AssertThrow(gradient.empty() || gradient.size() == dim,
                ExcInvalidInput(internal::text("The gradient needs ", dim,
                                               " components, separated by semicolons, but '",
                                               data.gradient, "' has ", gradient.size(), ".")));

    has_branch_cut = parsed.variables.count("theta") != 0;
    const bool names_axis = has_branch_cut || parsed.variables.count("r") != 0;
    const bool names_origin =
      parsed.variables.count("rho") != 0 ||
      (dim == 3 && Features(graph, {parsed.term}, {names_axis, false}).has_pole_at_origin());
    if (names_axis)
      known_singularities.push_back(Singularity<dim>::on_z_axis());
    if (names_origin)
      known_singularities.push_back(Singularity<dim>::at_point({}));
    const Features::Declared declared = {names_axis || (names_origin && dim == 2), names_origin};

    const auto compiled =
      std::make_shared<internal::ExpressionPrograms>(graph, parsed.term, gradient, dim);
    if (auto features = std::make_shared<Features>(graph, std::vector<Term>{parsed.term}, declared);
        !features->list.empty())
      compiled->features = std::move(features);
    programs = compiled;
  }

  template <int dim>
  double
  ExpressionFunction<dim>::value(const Point<dim> &point, const unsigned int /*component*/) const
  {
    return run_at(programs->value, point);
  }

  template <int dim>
  void
  ExpressionFunction<dim>::value_list(const std::vector<Point<dim>> &points,
                                      std::vector<double> &values,
                                      const unsigned int /*component*/) const
  {
    check_list_size(values.size(), points.size());
    programs->value.run(points.data(), points.size(), [&](const Results &results) {
      std::copy_n(results[0], results.n_points, &values[results.first_point]);
    });
  }

  template <int dim>
  Tensor<1, dim>
  ExpressionFunction<dim>::gradient(const Point<dim> &point, const unsigned int component) const
  {
    std::vector<Tensor<1, dim>> result(1);
    gradient_list({point}, result, component);
    return result[0];
  }

  template <int dim>
  void
  ExpressionFunction<dim>::gradient_list(const std::vector<Point<dim>> &points,
                                         std::vector<Tensor<1, dim>> &gradients,
                                         const unsigned int /*component*/) const
  {
    std::vector<double> values(points.size());
    value_and_gradient_list(points, values, gradients);
  }

  template <int dim>
  void
  ExpressionFunction<dim>::value_and_gradient_list(const std::vector<Point<dim>> &points,
                                                   std::vector<double> &values,
                                                   std::vector<Tensor<1, dim>> &gradients) const
  {
    check_list_size(values.size(), points.size());
    check_list_size(gradients.size(), points.size());
    programs->value_and_gradient.run(points.data(), points.size(), [&](const Results &results) {
      std::copy_n(results[0], results.n_points, &values[results.first_point]);
      internal::kernels::interleave(dim, results.n_points,
                                    {{results[1], results[std::min(dim, 2)], results[dim]}},
                                    &gradients[results.first_point][0]);
    });
  }

  template <int dim>
  ExpressionFunction<dim>
  ExpressionFunction<dim>::laplacian_function() const
  {
    const auto compiled = std::make_shared<internal::ExpressionPrograms>(
      programs->graph, programs->laplacian_term, std::vector<internal::expression::Term>(), dim);
    // Derivatives are rough where the function is.
    compiled->features = programs->features;
    compiled->is_fully_declared = programs->is_fully_declared;
    ExpressionFunction result(*this);
    result.programs = compiled;
    return result;
  }

  template <int dim>
  double
  ExpressionFunction<dim>::laplacian(const Point<dim> &point,
                                     const unsigned int /*component*/) const
  {
    return run_at(programs->laplacian, point);
  }

  template <int dim>
  std::vector<Singularity<dim>>
  ExpressionFunction<dim>::singularities() const
  {
    return known_singularities;
  }

  template <int dim>
  Point<dim>
  ExpressionFunction<dim>::trace_point(const Point<dim> &point,
                                       [[maybe_unused]] const Point<dim> &inside) const
  {
    Point<dim> result = point;
    if constexpr (dim > 1)
      if (has_branch_cut && point[0] > 0. && std::abs(point[1]) <= 1e-9 * std::abs(inside[1]))
        result[1] = inside[1] < 0. ? std::min(point[1], -std::numeric_limits<double>::min()) :
                                     std::max(point[1], 0.);
    return result;
  }

  template <int dim>
  std::shared_ptr<const internal::RoughPlaces>
  ExpressionFunction<dim>::rough_places() const
  {
    return programs->features;
  }

  template <int dim>
  bool
  ExpressionFunction<dim>::is_fully_declared() const
  {
    return programs->is_fully_declared;
  }

  template <int dim>
  std::vector<std::shared_ptr<const internal::AnalyzedFunction>>
  ExpressionFunction<dim>::summands() const
  {
    std::vector<std::shared_ptr<const internal::AnalyzedFunction>> result;
    for (const ExpressionFunction &summand : internal::FormulaAccess::summands_of(*this))
      result.push_back(std::make_shared<ExpressionFunction>(summand));
    return result;
  }

  template class ExpressionFunction<1>;
  template class ExpressionFunction<2>;
  template class ExpressionFunction<3>;
} // namespace quasi
