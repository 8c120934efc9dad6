#include "measure/integrand.h"

namespace quasi::internal
{
  void
  PowerSum::add(double term, const double weight, const double p)
  {
    term = std::abs(term);
    if (std::isinf(p))
      scale = std::max(scale, term);
    else if (term > scale)
      {
        sum = sum * std::pow(scale / term, p) + weight;
        scale = term;
      }
    else if (term > 0.)
      sum += weight * (term == scale ? 1. : std::pow(term / scale, p));
  }

  double
  PowerSum::root(const double p) const
  {
    return std::isinf(p) ? scale : scale * std::pow(sum, 1. / p);
  }

  void
  subtract_field(const Space &space,
                 const Vector<double> &field,
                 Batch &batch,
                 const ErrorSamples &exact,
                 ErrorSamples &error)
  {
    Block &coefficients = batch.scratch[1];
    coefficients.resize(batch.rule().region.element.size() * batch.n_lanes());
    for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
      {
        const ArrayView<const unsigned int> dofs = space.cell_dofs[batch.cells[lane]];
        for (std::size_t node = 0; node < dofs.size(); ++node)
          coefficients[node * batch.n_lanes() + lane] = field[dofs[node]];
      }

    batch.rule().element.evaluate(coefficients, error.values);
    for (std::size_t i = 0; i < batch.size(); ++i)
      error.values[i] = exact.values[i] - error.values[i];
    if (exact.gradients.empty())
      return;
    batch.gradients(coefficients, error.gradients);
    for (std::size_t i = 0; i < batch.size(); ++i)
      error.gradients[i] = exact.gradients[i] - error.gradients[i];
  }

  template <int dim>
  Integrand::Integrand(const Norm<dim> &norm)
    : p(norm.p)
    , has_value(norm.has_value)
    , weight_exponents(norm.weight_exponents)
  {
    AssertThrow(p >= 1.,
                ExcInvalidInput(text("The exponent of a norm must be at least 1, not ", p, ".")));
    for (const Tensor<1, dim> &direction : norm.directions)
      {
        AssertThrow(direction.norm() > 0.,
                    ExcInvalidInput("The direction of a derivative must not be zero."));
        directions.push_back(pad(direction) / direction.norm());
      }
    if (weight_exponents[0] != 0. || weight_exponents[1] != 0.)
      edge.emplace(norm.edge);
  }

  template Integrand::Integrand(const Norm<1> &);
  template Integrand::Integrand(const Norm<2> &);
  template Integrand::Integrand(const Norm<3> &);

  PowerSum
  Integrand::sum(const Batch &batch,
                 const ErrorSamples &error,
                 const std::size_t first,
                 const std::size_t stride) const
  {
    const auto for_each_term = [&](const auto &add) {
      for (std::size_t i = first; i < batch.size(); i += stride)
        {
          std::array<double, 2> weights = {{1., 1.}};
          if (edge)
            for (unsigned int order = 0; order < 2; ++order)
              weights[order] =
                std::pow(edge->offset(batch.point(i)).norm(), weight_exponents[order]);
          if (has_value)
            add(weights[0] * error.values[i], batch.measure()[i]);
          for (const Direction &direction : directions)
            add(weights[1] * (direction * error.gradients[i]), batch.measure()[i]);
        }
    };

    PowerSum result;
    if (p == 2.)
      {
        double squares = 0.;
        for_each_term(
          [&](const double term, const double measure) { squares += measure * term * term; });
        result.add(1., squares, p);
      }
    else
      for_each_term([&](const double term, const double measure) { result.add(term, measure, p); });
    return result;
  }
} // namespace quasi::internal
