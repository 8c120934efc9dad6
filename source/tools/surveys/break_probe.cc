#include "tools/surveys/break_probe.h"

namespace quasi::internal
{
  BreakProbe::BreakProbe(const expression::Features &features, const unsigned int dimension)
    : features(features)
    , dimension(dimension)
  {
    expression::Graph graph = features.graph;
    std::vector<expression::Term> terms(dimension, features.roots[0]);
    for (unsigned int i = 0; i < max_order * dimension; ++i)
      terms.push_back(graph.derivative(terms[i], i % dimension));
    program = {graph, terms};
  }

  BreakProbe::Derivatives
  BreakProbe::at(const Coordinates &point) const
  {
    Derivatives result;
    program.run(&point, 1, [&](const expression::Program::Results &results) {
      for (std::size_t term = 0; term < program.n_terms(); ++term)
        result[term / dimension][term % dimension] = *results[term];
    });
    return result;
  }

  double
  BreakProbe::least_step(const Crossing &crossing)
  {
    const Direction &way = crossing.direction;
    return 512. * (rounding_along(way, crossing.point) + rounding_along(way, way)) /
           way.norm_square();
  }

  BreakProbe::Result
  BreakProbe::operator()(const Crossing &crossing, const bool is_at_boundary) const
  {
    // The first three distances show a limit. The next two confirm growth where rounding cannot
    // cause it, and the last gives the size of the derivatives nearby.
    constexpr double factor = 64.;
    const double step = least_step(crossing);
    const double middle = std::max(1e-7, step);
    const std::array<double, 6> distances = {
      {step, factor * step, factor * factor * step, middle, factor * middle, 1e-3}};
    std::array<std::array<Derivatives, 6>, 2> sides;
    for (unsigned int i = 0; i < distances.size(); ++i)
      {
        sides[0][i] = at(crossing.point - distances[i] * crossing.direction);
        sides[1][i] =
          is_at_boundary ? sides[0][i] : at(crossing.point + distances[i] * crossing.direction);
      }

    // A quotient is analytic at a zero of its denominator unless it is unbounded or jumps there,
    // although its symbolic derivatives lose all digits.
    const bool is_quotient = features.list[crossing.feature].is_denominator;
    double size = 0.;
    for (unsigned int order = 0; order <= (is_quotient ? 1 : max_order); ++order)
      {
        size = order > 0 ? size / crossing.direction.norm() : 0.;
        size = order == 1 ? 1e-8 * size : size; // a large constant does not hide a kink
        for (const auto &side : sides)
          size = std::max(size, side[5][order].norm());
        const double noticeable = 1e-6 * size;

        const auto jump = [&](const unsigned int i) {
          return (sides[1][i][order] - sides[0][i][order]).norm();
        };
        if (jump(0) > noticeable && std::abs(jump(1) / jump(0) - 1.) < 0.05 &&
            std::abs(jump(2) / jump(0) - 1.) < 0.2)
          return {1. * order, false};

        double growth = 0.;
        for (const auto &side : sides)
          if (side[3][order].norm() > std::max(noticeable, 1.02 * side[4][order].norm()))
            growth = std::max(growth, side[0][order].norm() / side[1][order].norm());
        if (growth > 1.02 && (order == 0 || !is_quotient))
          return {order - std::log(growth) / std::log(factor), order <= 2};
      }
    return {is_quotient ? HUGE_VAL : max_order, false};
  }
} // namespace quasi::internal
