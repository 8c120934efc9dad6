#include "core/plan/local_functionals.h"

#include "core/kernels/pointwise.h"
#include "core/reference/value_map.h"

#include <tuple>

namespace quasi::internal
{
  bool
  LocalFunctionals::Description::operator<(const Description &other) const
  {
    return std::tie(kind, cell_map, cell_element, moment_degree, value_index, rule.is_straight,
                    rule.along_edge, region) <
           std::tie(other.kind, other.cell_map, other.cell_element, other.moment_degree,
                    other.value_index, other.rule.is_straight, other.rule.along_edge, other.region);
  }

  LocalFunctionals::LocalFunctionals(const Description &description,
                                     const unsigned int n_points,
                                     std::shared_ptr<const CellClasses> classes)
    : description(description)
    , requested_points(n_points)
    , classes(std::move(classes))
  {
    const unsigned int degree =
      std::max(description.cell_element->degree, description.moment_degree);
    AssertThrow(
      n_points == 0 || n_points > degree || description.region.shape == CellKind::Vertex ||
        description.kind == Kind::values,
      ExcInvalidInput(text("A projection of degree ", degree, " needs at least ", degree + 1,
                           " Gauss points per direction, not ", n_points, ".")));
    if (description.kind == Kind::moments)
      polynomials.emplace(description.region.shape.get_dimension(), description.moment_degree);
    output_count = polynomials ? polynomials->size() :
                                 description.cell_element->on(description.region.shape).size();
    if (pulls_back())
      output_count *= description.region.shape.get_dimension();
  }

  Components
  LocalFunctionals::pull_back_factors(const Batch &batch) const
  {
    const ValueMap map =
      description.kind == Kind::covariant ? ValueMap::covariant : ValueMap::contravariant;
    Components factors;
    for (const Tensor<2, 3> &jacobian : batch.jacobians())
      {
        const Tensor<2, 3> matrix = pull_back(map, jacobian);
        for (unsigned int r = 0; r < batch.geometry.dimension; ++r)
          factors[r].push_back(matrix[r][description.value_index]);
      }
    return factors;
  }

  const ReferenceElement *
  LocalFunctionals::exact_projection(const unsigned int data_degree) const
  {
    const ReferenceElement &element = *description.cell_element;
    const Region whole = Region::whole(element.shape);
    const bool is_exact =
      description.kind == Kind::projection && element.shape != CellKind::Pyramid &&
      !(description.region < whole) && !(whole < description.region) &&
      (requested_points == 0 || 2 * requested_points > element.degree + data_degree);
    return is_exact ? &element : nullptr;
  }

  Sampler
  LocalFunctionals::sampler(const unsigned int data_degree) const
  {
    if (description.kind == Kind::values)
      return {*description.cell_map, *description.cell_element};
    const unsigned int degree =
      std::max(description.cell_element->degree, description.moment_degree);
    const unsigned int n_points =
      requested_points > 0 ? requested_points :
                             (degree + std::max(degree, data_degree)) / 2 + 1 +
                               (description.rule.is_straight ? 1 : description.cell_map->degree);
    if (description.rule.along_edge == invalid)
      return {*description.cell_map, *description.cell_element, description.region, n_points};
    return {*description.cell_map, *description.cell_element, description.region,
            gauss_rule_along(description.region.shape, description.rule.along_edge, n_points),
            n_points};
  }

  const LegendreBasis::Table &
  LocalFunctionals::tabulate_moments(Batch &batch) const
  {
    thread_local Components nodes;
    thread_local Components points;
    thread_local LegendreBasis::Table table;
    const unsigned int dim = batch.geometry.dimension;
    const std::size_t n_lanes = batch.n_lanes();
    for (unsigned int d = 0; d < dim; ++d)
      nodes[d].resize(description.cell_map->size() * n_lanes);
    for (std::size_t lane = 0; lane < n_lanes; ++lane)
      {
        const ArrayView<const Direction> box_nodes =
          classes->box_nodes[classes->class_of[batch.cells[lane]]];
        for (unsigned int d = 0; d < dim; ++d)
          for (std::size_t i = 0; i < box_nodes.size(); ++i)
            nodes[d][i * n_lanes + lane] = box_nodes[i][d];
      }
    const kernels::Outputs images = outputs_of(points, dim, batch.size());
    for (unsigned int d = 0; d < dim; ++d)
      batch.rule().place(nodes[d], nullptr, images[d]);
    batch.compute_metric(nodes);
    polynomials->tabulate(points, table);
    return table;
  }

  void
  LocalFunctionals::scale_moments(const Batch &batch, Block &moments) const
  {
    for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
      {
        const double volume = classes->unit_volumes[classes->class_of[batch.cells[lane]]];
        for (std::size_t i = lane; i < moments.size(); i += batch.n_lanes())
          moments[i] *= volume;
      }
  }

  void
  LocalFunctionals::reduce(Batch &batch, Block &values, Block &outputs) const
  {
    if (description.kind == Kind::values)
      return outputs.swap(values);
    if (description.kind == Kind::projection)
      return batch.rule().element.project(values, outputs);
    if (pulls_back())
      {
        outputs.clear();
        Components factors = pull_back_factors(batch);
        Block part;
        for (unsigned int r = 0; r < batch.geometry.dimension; ++r)
          {
            kernels::multiply(values.size(), values.data(), factors[r].data());
            batch.rule().element.project(factors[r], part);
            outputs.insert(outputs.end(), part.begin(), part.end());
          }
        return;
      }
    if (description.kind == Kind::load)
      {
        batch.compute_metric();
        kernels::multiply(values.size(), batch.JxW().data(), values.data());
        return batch.rule().element.test(values, outputs);
      }
    const LegendreBasis::Table &table = tabulate_moments(batch);
    kernels::multiply(values.size(), batch.JxW().data(), values.data());
    polynomials->test(table, values, batch.n_lanes(), outputs);
    scale_moments(batch, outputs);
  }

  void
  LocalFunctionals::spread(Batch &batch, const Block &outputs, Block &values) const
  {
    if (description.kind == Kind::values)
      return values.assign(outputs.begin(), outputs.end());
    if (description.kind == Kind::projection)
      return batch.rule().element.project_transposed(outputs, values);
    if (pulls_back())
      {
        values.assign(batch.size(), 0.);
        const Components factors = pull_back_factors(batch);
        const std::size_t n = outputs.size() / batch.geometry.dimension;
        Block part;
        for (unsigned int r = 0; r < batch.geometry.dimension; ++r)
          {
            batch.rule().element.project_transposed(Block(&outputs[r * n], &outputs[r * n] + n),
                                                    part);
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] += factors[r][i] * part[i];
          }
        return;
      }
    if (description.kind == Kind::load)
      {
        batch.compute_metric();
        batch.rule().element.evaluate(outputs, values);
      }
    else
      {
        Block scaled = outputs;
        scale_moments(batch, scaled);
        polynomials->expand(tabulate_moments(batch), scaled, values);
      }
    kernels::multiply(values.size(), batch.JxW().data(), values.data());
  }
} // namespace quasi::internal
