#include "app/poisson/exact_solution.h"

#include <quasi/data/model_functions.h>
#include <quasi/internal/formulas.h>

#include "app/domains/corner.h"
#include "app/domains/grading_places.h"

namespace quasi::app
{
  namespace
  {
    constexpr double step_position = 1. / 3.;

    template <int dim>
    Singularity<dim>
    read_singularity(const std::string &entry)
    {
      const readers::Call call(entry);
      const std::string kind =
        readers::one_of({"point", "line", "jump", "kink", "layer"})(call.name);
      const Names parts = expression::split_outside_parentheses(call.arguments, ';');
      const std::size_t n_parts = kind == "point" ? 1 : kind == "layer" ? 3 : 2;
      AssertThrow(parts.size() == n_parts,
                  ExcInvalidInput(
                    text("'", entry, "' needs ",
                         n_parts == 1 ? "a point" :
                         n_parts == 2 ? "a point and a direction" :
                                        "a point, a direction and a width",
                         " in its parentheses, as in 'point(0, 0)' or 'layer(0, 0; x; 0.01)'.")));
      const Point<dim> point =
        unpad<dim>(readers::to_point(readers::list_of(readers::number())(parts[0]), dim));
      if (kind == "point")
        return Singularity<dim>::at_point(point);
      const Point<dim> direction = unpad<dim>(readers::to_direction(parts[1], dim));
      if (kind == "layer")
        return Singularity<dim>::layer(point, direction, readers::positive()(parts[2]));
      return kind == "line" ? Singularity<dim>::along_line(point, direction) :
                              Singularity<dim>::jump(point, direction);
    }

    model_functions::Conditions
    conditions_of(const sections::Function &keys)
    {
      using model_functions::Conditions;
      return *keys.conditions == "dirichlet" ? Conditions::dirichlet :
             *keys.conditions == "neumann"   ? Conditions::neumann :
                                               Conditions::mixed;
    }

    double
    corner_exponent(const sections::Function &keys, const Corner &corner)
    {
      if (*keys.exponent)
        return **keys.exponent;
      const double angle = *keys.angle ? **keys.angle : corner.angle;
      if (angle == 0.)
        keys.angle.fail("The domain has no corner at the origin. Give the angle here.");
      return keys.angle.guard(
        [&] { return model_functions::corner_exponent(angle, conditions_of(keys)); });
    }

    /// A power that is a multiple of @p smooth_step is a polynomial.
    Regularity
    power_regularity(const double exponent,
                     const unsigned int codimension,
                     const double smooth_step)
    {
      const bool polynomial =
        exponent >= 0. && std::abs(std::remainder(exponent, smooth_step)) < 1e-12;
      return {polynomial ? Regularity::Kind::smooth : Regularity::Kind::power, exponent,
              codimension};
    }

    template <int dim>
    Regularity
    formula_regularity(const sections::Function &keys, const std::vector<Singularity<dim>> &places)
    {
      using Kind = typename Singularity<dim>::Kind;
      if (places.empty())
        return {Regularity::Kind::smooth, 0., 0};
      const auto is_jump = [](const std::string &entry) {
        return readers::Call(entry).name == "jump";
      };
      if (std::any_of(keys.singularities->begin(), keys.singularities->end(), is_jump))
        return {Regularity::Kind::power, 0., 1};
      std::vector<Coordinates> points;
      for (const Singularity<dim> &place : places)
        if (place.kind == places[0].kind && (place.kind == Kind::point || place.kind == Kind::line))
          points.push_back(pad(place.point));
      if (points.size() < places.size() || !*keys.exponent)
        return {};
      return {Regularity::Kind::power, **keys.exponent,
              places[0].kind == Kind::point ? dim : dim - 1U, points};
    }

    /// Compares a typed gradient with the derived one at a few points of the unit cube.
    template <int dim>
    void
    check_gradient(const Key<std::string> &key,
                   const Function<dim> &typed,
                   const Function<dim> &derived)
    {
      for (const Coordinates &sample :
           {Coordinates(0.31, 0.57, 0.23), Coordinates(0.83, 0.19, 0.71)})
        {
          const Tensor<1, dim> expected = derived.gradient(unpad<dim>(sample));
          const Tensor<1, dim> given = typed.gradient(unpad<dim>(sample));
          if ((given - expected).norm() > 1e-4 * (expected.norm() + given.norm()) +
                                            1e-12 * std::abs(derived.value(unpad<dim>(sample))))
            key.fail(text("At ", describe(sample, dim), " this is ", describe(pad(given), dim),
                          ", but the gradient of the expression is ", describe(pad(expected), dim),
                          ". Correct it, or leave it empty to have it derived."));
        }
    }
  } // namespace

  bool
  Regularity::is_in_sobolev_space(const unsigned int order, const double p) const
  {
    const double margin = exponent - order + codimension / p;
    return kind != Kind::power || margin > 0. || (margin == 0. && std::isinf(p));
  }

  template <int dim>
  ExactSolution<dim>::ExactSolution(const Settings &settings, const MeshFamily &meshes)
    : keys(settings.function)
    , has_plain_rule(*settings.quadrature.points > 0)
    , name(settings.function_name())
  {
    for (const std::string &entry : *keys.singularities)
      singularities.push_back(
        keys.singularities.guard([&] { return read_singularity<dim>(entry); }));

    if (name == "edge" || name == "corner")
      {
        if (dim == 1)
          keys.name.fail("This function needs two or three dimensions. In 1D use 'vertex'.");
        const Corner corner(meshes);
        const double lambda = corner_exponent(keys, corner);
        const double cut = corner.start == 0. ? 0. : corner.start + corner.angle / 2. + numbers::PI;
        if (std::abs(lambda - std::round(lambda)) > 1e-12 && cuts_through(meshes, cut))
          keys.name.fail(text("This function jumps on the ray at the polar angle ",
                              std::fmod(cut, 2. * numbers::PI),
                              ", which runs through the domain. It needs a corner or a slit at the "
                              "origin; 'vertex' does not."));

        function.emplace(keys.exponent.guard([&] {
          return (name == "edge" ? model_functions::edge<dim> :
                                   model_functions::corner<dim>)(lambda, conditions_of(keys),
                                                                 {corner.start, corner.angle});
        }));
        regularity = power_regularity(lambda, 2, 1.);
      }
    else if (name == "vertex" || name == "unbounded")
      {
        const double exponent = keys.exponent->value_or(name == "vertex" ? 0.5 : -1. / 3.);
        function.emplace(model_functions::vertex<dim>(exponent));
        regularity = power_regularity(exponent, dim, 2.);
        if (!regularity.is_in_sobolev_space(0, 1.))
          keys.exponent.fail(
            text("The function is integrable only for exponents above ", -dim, "."));
      }
    else if (name == "boundary-layer")
      {
        function.emplace(model_functions::boundary_layer<dim>(*keys.width, meshes.left_end()));
        regularity.kind = Regularity::Kind::layer;
      }
    else if (name == "step")
      {
        function.emplace(model_functions::step<dim>(step_position));
        regularity = {Regularity::Kind::power, 0., 1, {{step_position, 0., 0.}}};
      }
    else if (name == "sine")
      {
        function.emplace(model_functions::sine<dim>());
        regularity.kind = Regularity::Kind::smooth;
      }
    else if (name == "expression")
      {
        const ExpressionFunction<dim> derived = formula(keys.expression);
        function.emplace(keys.gradient.guard([&] {
          return ExpressionFunction<dim>(*keys.expression, {*keys.gradient, *keys.constants, {}});
        }));
        check_gradient<dim>(keys.gradient, *function, derived);
        regularity = formula_regularity(keys, singularities.empty() ? function->singularities() :
                                                                      singularities);
      }
  }

  template <int dim>
  ExpressionFunction<dim>
  ExactSolution<dim>::formula(const Key<std::string> &key) const
  {
    return formula(key, *key);
  }

  template <int dim>
  ExpressionFunction<dim>
  ExactSolution<dim>::formula(const KeyBase &key, const std::string &part) const
  {
    if (part.empty())
      key.fail("Give a formula here.");
    return key.guard([&] { return ExpressionFunction<dim>(part, {"", *keys.constants, {}}); });
  }

  template <int dim>
  std::vector<RoughPlace>
  ExactSolution<dim>::rough_places(const MeshFamily &meshes) const
  {
    using Kind = typename Singularity<dim>::Kind;
    std::vector<Singularity<dim>> all = singularities;
    if (function && regularity.kind != Regularity::Kind::smooth)
      for (const Singularity<dim> &own : function->singularities())
        all.push_back(own);
    const Automatic exponent =
      regularity.kind == Regularity::Kind::power ? regularity.exponent : *keys.exponent;
    std::vector<RoughPlace> places;
    for (const Singularity<dim> &place : all)
      if (place.kind == Kind::point || (place.kind == Kind::line && dim == 3))
        {
          const bool is_point = place.kind == Kind::point;
          const double order = exponent.value_or(0.) - 1. + (is_point ? dim / 2. : 1.);
          places.push_back({is_point ? meshes::Attractor::corner(pad(place.point)) :
                                       line_through(meshes, pad(place.point), pad(place.direction)),
                            exponent && order > 0. ? Automatic(order) : std::nullopt});
        }
    return places;
  }

  template <int dim>
  ExpressionFunction<dim>
  ExactSolution<dim>::as_integrated(const ExpressionFunction<dim> &formula) const
  {
    return has_plain_rule ? expression::fully_declared(formula) : formula;
  }

  template <int dim>
  const KeyBase &
  ExactSolution<dim>::key() const
  {
    return name == "expression" ? keys.expression : keys.name;
  }

  template struct ExactSolution<1>;
  template struct ExactSolution<2>;
  template struct ExactSolution<3>;
} // namespace quasi::app
