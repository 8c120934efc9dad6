#include "core/data/field_evaluator.h"

#include "core/data/field_projection.h"
#include "core/data/nested_rule.h"
#include "core/kernels/pointwise.h"
#include "core/linear_algebra/tensor_matrix.h"

namespace quasi::internal
{
  FieldEvaluator::FieldEvaluator(Field field,
                                 const OutsideRule &outside,
                                 const unsigned int derivative)
    : FieldEvaluator(std::make_shared<Shared>(std::move(field)), outside, derivative)
  {
  }

  FieldEvaluator::FieldEvaluator(const FieldEvaluator &other, const unsigned int derivative)
    : FieldEvaluator(other.shared, other.outside, derivative)
  {
  }

  FieldEvaluator::FieldEvaluator(std::shared_ptr<Shared> common,
                                 const OutsideRule &outside,
                                 const unsigned int derivative)
    : shared(std::move(common))
    , field(shared->field)
    , outside(outside)
    , derivative(derivative)
  {
    has_nan_fill = std::isnan(outside.value.value_or(0.));
    if (field.is_foreign)
      chooser = std::make_unique<NestedRules>(
        shared->search ? *shared->search : shared->search.emplace(field, outside.reach));
  }

  void
  FieldEvaluator::set_values(const std::vector<double> &owned)
  {
    std::vector<double> relevant = owned;
    relevant.resize(partitioner().size());
    partitioner().update(relevant.data());
    shared->values = std::make_shared<const std::vector<double>>(std::move(relevant));
  }

  bool
  FieldEvaluator::project(const CellProjections &projections) const
  {
    const std::optional<FieldSearch> &search = shared->search;
    const std::vector<double> &values = *shared->values;
    const auto is_scalar = [](const LocalBasis &basis) { return basis.map == ValueMap::identity; };
    return derivative == invalid && (!search || search->reads_in_tree()) &&
           std::all_of(field.bases.begin(), field.bases.end(), is_scalar) &&
           kernels::all_finite(values.size(), values.data()) &&
           project_field(field, search ? search->overlaps() : nullptr, values, projections);
  }

  bool
  FieldEvaluator::lies_in(const ReferenceElement &element) const
  {
    return !field.is_foreign &&
           std::all_of(field.bases.begin(), field.bases.end(), [&](const LocalBasis &basis) {
             return basis.map == ValueMap::identity && basis.space->degree <= element.degree;
           });
  }

  template <typename Visitor>
  void
  FieldEvaluator::visit_stencils(const Batch &batch, const Visitor &visit) const
  {
    std::vector<Locator::Place> places;
    if (shared->search)
      shared->search->locate(batch, places);
    else
      for (const Coordinates &reference : batch.reference_points())
        for (const unsigned int cell : batch.cells)
          places.push_back({field.basis(cell) != nullptr ? cell : invalid, reference});

    std::vector<double> weights;
    NodalJacobians known;
    const LocalBasis *last_basis = nullptr;
    bool is_nodal = false;
    for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
      for (std::size_t i = lane; i < places.size(); i += batch.n_lanes())
        if (const unsigned int cell = places[i].cell; cell != invalid)
          {
            if (std::exchange(last_basis, field.basis(cell)) != field.basis(cell))
              is_nodal = last_basis->is_nodal(field.inputs[cell].size());
            is_nodal ? weigh_nodes(places[i], known, weights) :
                       compute_stencil(places[i], known, weights);
            visit(i, field.inputs[cell], weights);
          }
        else
          {
            AssertThrow(outside.value || !field.has_exact_boundary,
                        ExcInvalidInput(text("The field has FE_Nothing on ",
                                             batch.geometry.name(batch.cells[lane]),
                                             ". Restrict the operator to the materials that have "
                                             "data, or give an OutsideRule with a value.")));
            AssertThrow(outside.value,
                        ExcInvalidInput(
                          text("The point ", describe(batch.point(i), batch.geometry.dimension),
                               " lies outside the mesh of the field, by more than ", outside.reach,
                               " of a cell. Give an OutsideRule with a value or a longer reach.")));
            visit(i, ArrayView<const unsigned int>(), weights);
          }
  }

  void
  FieldEvaluator::for_stencils(const Batch &batch, const StencilVisitor &visit) const
  {
    visit_stencils(batch, visit);
  }

  void
  FieldEvaluator::sample(Batch &batch, Block &samples) const
  {
    const auto has_first_basis = [&](const unsigned int cell) {
      return field.basis_of_cell[cell] == field.basis_of_cell[batch.cells[0]];
    };
    if (const LocalBasis *basis = field.is_foreign ? nullptr : field.basis(batch.cells[0]);
        basis != nullptr && basis->map == ValueMap::identity &&
        (derivative == invalid || batch.rule().region.is_whole_cell) &&
        std::all_of(batch.cells.begin(), batch.cells.end(), has_first_basis))
      return sample_cells(batch, *basis, samples);

    samples.resize(batch.size());
    const std::vector<double> &values = *shared->values;
    visit_stencils(batch, [&](const std::size_t i, const ArrayView<const unsigned int> inputs,
                              const std::vector<double> &weights) {
      double sum = inputs.size() == 0 ? *outside.value : 0.;
      for (std::size_t j = 0; j < inputs.size(); ++j)
        sum += weights[j] * values[inputs[j]];
      samples[i] = sum;
    });
  }

  void
  FieldEvaluator::sample_cells(Batch &batch, const LocalBasis &basis, Block &samples) const
  {
    if (derivative != invalid && batch.shared.source == shared.get())
      return samples.assign(batch.shared.components[derivative].begin(),
                            batch.shared.components[derivative].end());
    if (!batch.rule().region.is_whole_cell)
      {
        const std::vector<Coordinates> points = batch.reference_points();
        TensorMatrix table{std::vector<Dense>(1, Dense(points.size(), basis.space->size()))};
        for (unsigned int q = 0; q < points.size(); ++q)
          {
            basis.space->evaluate(points[q], samples, nullptr);
            std::copy(samples.begin(), samples.end(), &table.factors[0](q, 0));
          }
        field.nodal_values(batch.cells, *shared->values, samples);
        return table.apply(samples, /*transpose=*/false, batch.n_lanes());
      }

    thread_local Block coefficients;
    field.nodal_values(batch.cells, *shared->values, coefficients);
    std::optional<Tabulation> own_table;
    const Tabulation &table = basis.space == &batch.rule().region.element ?
                                batch.rule().element :
                                own_table.emplace(*basis.space, batch.rule().rule);
    if (derivative == invalid)
      return table.evaluate(coefficients, samples);
    thread_local Components gradients;
    batch.compute_metric();
    batch.gradients(table, coefficients, gradients);
    samples = gradients[derivative];
    batch.shared.source = shared.get();
    batch.shared.components.resize(gradients.size());
    std::swap_ranges(gradients.begin(), gradients.end(), batch.shared.components.begin());
  }

  void
  FieldEvaluator::widen_ranges(Batch &batch, std::vector<ValueRange> &ranges) const
  {
    if (field.bases.empty() || !field.bases[0].is_fit)
      return Evaluator::widen_ranges(batch, ranges);
    const std::vector<double> &values = *shared->values;
    const auto add = [&](const std::size_t i, const ArrayView<const unsigned int> inputs) {
      for (const unsigned int input : inputs)
        widen(ranges[batch.positions[i % batch.n_lanes()]], {values[input], values[input]});
    };
    if (field.is_foreign)
      for_stencils(batch, [&](const std::size_t i, const ArrayView<const unsigned int> inputs,
                              const std::vector<double> & /*weights*/) { add(i, inputs); });
    else
      for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
        add(lane, field.inputs[batch.cells[lane]]);
  }

  Tensor<2, 3>
  FieldEvaluator::change_of_jacobian(const Locator::Place &place,
                                     const Direction &direction,
                                     NodalJacobians &known) const
  {
    const ReferenceElement &map = *field.geometry->cell_maps[place.cell];
    if (std::exchange(known.cell, place.cell) != place.cell)
      {
        known.values.clear();
        for (const Coordinates &node : map.nodes)
          known.values.push_back(field.geometry->map(place.cell, node).second);
      }
    thread_local std::vector<double> unused;
    thread_local std::vector<Direction> gradients;
    map.evaluate(place.reference, unused, &gradients);
    Tensor<2, 3> change;
    for (std::size_t node = 1; node < map.size(); ++node)
      change += (gradients[node] * direction) * (known.values[node] - known.values[0]);
    return change;
  }

  void
  FieldEvaluator::weigh_nodes(const Locator::Place &place,
                              NodalJacobians &known,
                              std::vector<double> &weights) const
  {
    thread_local std::vector<double> at_nodes;
    thread_local std::vector<Direction> gradients;
    const LocalBasis &basis = *field.basis(place.cell);
    const bool is_scalar = basis.map == ValueMap::identity;
    if (is_scalar && derivative == invalid)
      return basis.space->evaluate(place.reference, weights, nullptr);
    basis.space->evaluate(place.reference, at_nodes, derivative != invalid ? &gradients : nullptr);

    // The sample is sum_r F_r w_r, or its derivative by the product rule.
    const Tensor<2, 3> jacobian = field.geometry->map(place.cell, place.reference).second;
    const Direction row =
      is_scalar ? Coordinates(1., 0., 0.) : push_forward(basis.map, jacobian)[basis.value_index];
    const Direction direction = derivative != invalid ? invert(jacobian)[derivative] : Direction();
    Direction change;
    if (!is_scalar && derivative != invalid)
      change = push_forward_derivative(
        basis.map, jacobian, change_of_jacobian(place, direction, known))[basis.value_index];
    weights.clear();
    for (unsigned int r = 0; weights.size() < basis.nodal_values.size(); ++r)
      for (std::size_t node = 0; node < at_nodes.size(); ++node)
        weights.push_back(derivative == invalid ?
                            row[r] * at_nodes[node] :
                            row[r] * (direction * gradients[node]) + change[r] * at_nodes[node]);
  }

  void
  FieldEvaluator::compute_stencil(const Locator::Place &place,
                                  NodalJacobians &known,
                                  std::vector<double> &weights) const
  {
    thread_local std::vector<double> by_row;
    weigh_nodes(place, known, by_row);
    weights.assign(field.inputs[place.cell].size(), 0.);
    for (std::size_t row = 0; row < by_row.size(); ++row)
      for (const auto &[input, weight] : field.basis(place.cell)->nodal_values[row])
        weights[input] += weight * by_row[row];
  }
} // namespace quasi::internal
