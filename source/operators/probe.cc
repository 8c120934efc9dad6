#include "operators/probe.h"

#include <tuple>

namespace quasi::internal
{
  namespace
  {
    unsigned int
    choose_points(const Probe::Description &probe, const unsigned int requested)
    {
      const unsigned int degree = std::max(probe.cell_element->degree, probe.moment_degree);
      if (requested == 0)
        return degree + 1 + probe.cell_map->degree;
      AssertThrow(
        requested > degree || probe.region.shape == ReferenceCells::Vertex,
        ExcInvalidInput(text("A projection of degree ", degree, " needs at least ", degree + 1,
                             " Gauss points per direction, not ", requested, ".")));
      return requested;
    }
  } // namespace

  bool
  Probe::Description::operator<(const Description &other) const
  {
    return std::tie(kind, cell_map, cell_element, moment_degree, region) <
           std::tie(other.kind, other.cell_map, other.cell_element, other.moment_degree,
                    other.region);
  }

  Probe::Probe(const Description &description, const unsigned int n_points)
    : kind(description.kind)
    , region_sampler(*description.cell_map,
                     *description.cell_element,
                     description.region,
                     choose_points(description, n_points))
  {
    if (kind == Kind::moments)
      polynomials.emplace(description.region.shape.get_dimension(), description.moment_degree);
  }

  std::size_t
  Probe::n_outputs() const
  {
    return polynomials ? polynomials->size() : region_sampler.region().element.size();
  }

  void
  Probe::reduce(Batch &batch, Block &values, Block &outputs) const
  {
    if (kind == Kind::projection)
      return batch.rule().element.project(values, outputs);

    batch.compute_metric();
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] *= batch.measure()[i];
    if (kind == Kind::load)
      return batch.rule().element.test(values, outputs);

    const std::vector<Direction> points = batch.box_points();
    const std::size_t n_lanes = batch.n_lanes();
    std::vector<double> basis(n_outputs());
    outputs.assign(basis.size() * n_lanes, 0.);
    for (std::size_t q = 0, i = 0; q < batch.n_points(); ++q)
      for (std::size_t lane = 0; lane < n_lanes; ++lane, ++i)
        {
          polynomials->evaluate(points[i], basis.data());
          for (std::size_t j = 0; j < basis.size(); ++j)
            outputs[j * n_lanes + lane] += values[i] * basis[j];
        }
  }
} // namespace quasi::internal
