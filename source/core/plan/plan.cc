#include "core/plan/plan.h"

#include <quasi/internal/parallel.h>
#include <quasi/threads.h>

#include "core/data/field_evaluator.h"
#include "core/integration/divergence.h"
#include "core/kernels/rows.h"

namespace quasi::internal
{
  namespace
  {
    bool
    are_plainly_affine(const Geometry &geometry, const std::vector<unsigned int> &cells)
    {
      return count_indices(cells.size(), [&](const std::size_t c) {
               return !geometry.is_plainly_affine(cells[c]);
             }) == 0;
    }
  } // namespace

  Plan::Group::Group(LocalFunctionals own)
    : functionals(std::move(own))
    , outputs(functionals.n_outputs())
  {
    std::iota(outputs.begin(), outputs.end(), 0U);
  }

  void
  Plan::Group::number_outputs(std::size_t &n_local_values)
  {
    first_indices.resize(cells.size());
    for_indices(cells.size(), [firsts = first_indices.data(), n_local_values, n = outputs.size()](
                                const std::size_t c) { firsts[c] = n_local_values + c * n; });
    n_local_values += cells.size() * outputs.size();
  }

  template <typename Visitor>
  void
  Plan::for_terms(const std::size_t dof, const Visitor &visit) const
  {
    const double share = 1. / std::max(1U, row_starts[dof + 1] - row_starts[dof]);
    const double *weight = weight_starts.empty() ? &share : weights.data() + weight_starts[dof];
    for (unsigned int t = row_starts[dof]; t < row_starts[dof + 1]; ++t)
      for (unsigned int j = 0; j < block_size; ++j)
        visit(term_indices[t] + j, has_uniform_rows ? *weight : *weight++);
  }

  void
  Plan::store(const Group &group, const Batch &batch, const Block &outputs, double *local_values)
  {
    kernels::store_lanes({batch.n_lanes(), batch.positions.data(), group.first_indices.data(),
                          group.outputs.size(), group.outputs.data(), !batch.is_first_part},
                         outputs.data(), local_values);
  }

  void
  Plan::sample_group(const std::vector<Job> &jobs,
                     const std::size_t g,
                     std::vector<UnsetVector<double>> &local_values)
  {
    const Plan *plan = jobs[0].first;
    const Evaluator *first = jobs[0].second;
    const Group &group = plan->groups[g];
    const ReferenceElement *element = group.outputs.size() == group.functionals.n_outputs() ?
                                        group.functionals.exact_projection(first->degree()) :
                                        nullptr;
    std::vector<std::size_t> sampled;
    for (std::size_t j = 0; j < jobs.size(); ++j)
      if (element == nullptr ||
          !jobs[j].second->project(
            {*element, group.cells, group.first_indices.data(), local_values[j].data()}))
        sampled.push_back(j);
    if (sampled.empty())
      return;

    // Data that lie in the element are their own projection, so their nodal values suffice.
    const bool takes_nodal_values =
      element != nullptr &&
      std::all_of(sampled.begin(), sampled.end(),
                  [&](const std::size_t j) { return jobs[j].second->lies_in(*element); }) &&
      are_plainly_affine(*plan->geometry, group.cells);
    DivergenceCheck divergence(first->has_composite_rules() ? group.cells.size() : 0);
    (takes_nodal_values ? Sampler(*plan->geometry->cell_maps[group.cells[0]], *element) :
                          group.functionals.sampler(first->degree()))
      .run(*plan->geometry, group.cells, first->chooser.get(), [&](Batch &batch) {
        auto &[values, outputs] = batch.scratch;
        for (const std::size_t j : sampled)
          {
            const Evaluator &evaluator = *jobs[j].second;
            evaluator.sample(batch, values);
            if (!evaluator.has_nan_fill)
              require_finite(batch, values);
            if (batch.is_composite)
              divergence.add(batch, values);
            if (!takes_nodal_values)
              jobs[j].first->groups[g].functionals.reduce(batch, values, outputs);
            store(group, batch, takes_nodal_values ? values : outputs, local_values[j].data());
          }
      });
    divergence.finish(*plan->geometry, group.cells);
  }

  bool
  Plan::sample_alike(const Job &a, const Job &b)
  {
    const auto are_alike = [](const Group &one, const Group &other) {
      return one.functionals.samples_like(other.functionals) && one.outputs == other.outputs &&
             one.cells == other.cells && one.first_indices == other.first_indices;
    };
    return !a.second->has_composite_rules() && !b.second->has_composite_rules() &&
           a.second->degree() == b.second->degree() &&
           std::equal(a.first->groups.begin(), a.first->groups.end(), b.first->groups.begin(),
                      b.first->groups.end(), are_alike);
  }

  void
  Plan::apply(const std::vector<Job> &jobs, std::vector<double> &result)
  {
    const SingleThreaded single_threaded(std::any_of(
      jobs.begin(), jobs.end(), [](const Job &job) { return !job.second->is_thread_safe; }));
    std::vector<UnsetVector<double>> local_values;
    for (const auto &[plan, evaluator] : jobs)
      local_values.emplace_back(plan->n_local_values);
    for (std::size_t g = 0; g < jobs[0].first->groups.size(); ++g)
      sample_group(jobs, g, local_values);

    for (std::size_t j = 0; j < jobs.size(); ++j)
      {
        const Plan &plan = *jobs[j].first;
        plan.transforms.apply(local_values[j].data());
        const kernels::RowsView rows{
          plan.row_starts.data(), plan.term_indices.data(),
          plan.block_size,        plan.weight_starts.empty() ? nullptr : plan.weight_starts.data(),
          plan.weights.data(),    plan.has_uniform_rows};
        parallel_for(plan.n_rows(), 8192, [&](const std::size_t begin, const std::size_t end) {
          kernels::combine_rows(rows, begin, end, local_values[j].data(), result.data());
        });
      }
  }

  void
  Plan::apply(const Evaluator &evaluator, std::vector<double> &result) const
  {
    apply({{this, &evaluator}}, result);
  }

  std::size_t
  Plan::count_rows() const
  {
    return count_indices(n_rows(), [this](const std::size_t dof) { return has_row(dof); });
  }

  void
  Plan::for_weights(const std::vector<double> &values,
                    const unsigned int data_degree,
                    const QuadratureChooser *chooser,
                    const WeightVisitor &visit) const
  {
    std::vector<double> local_values(n_local_values);
    for (std::size_t dof = 0; dof < n_rows(); ++dof)
      if (values[dof] != 0.)
        for_terms(dof, [&](const unsigned int local_index, const double weight) {
          local_values[local_index] += weight * values[dof];
        });
    transforms.apply_transpose(local_values);

    for (const Group &group : groups)
      {
        const std::size_t n_outputs = group.outputs.size();
        std::vector<unsigned int> cells;
        std::vector<const double *> outputs_of_cell;
        for (std::size_t position = 0; position < group.cells.size(); ++position)
          if (const double *first = &local_values[group.first_indices[position]];
              !all_zero(first, n_outputs))
            {
              cells.push_back(group.cells[position]);
              outputs_of_cell.push_back(first);
            }
        if (cells.empty())
          continue;
        group.functionals.sampler(data_degree)
          .run(
            *geometry, cells, chooser,
            [&](Batch &batch) {
              auto &[samples, outputs] = batch.scratch;
              outputs.assign(group.functionals.n_outputs() * batch.n_lanes(), 0.);
              for (std::size_t o = 0; o < n_outputs; ++o)
                for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
                  outputs[group.outputs[o] * batch.n_lanes() + lane] =
                    outputs_of_cell[batch.positions[lane]][o];
              group.functionals.spread(batch, outputs, samples);
              visit(group.functionals, batch, samples);
            },
            Sampler::Threads::one);
      }
  }

  void
  Plan::apply_transpose(const FieldEvaluator &evaluator,
                        const std::vector<double> &values,
                        std::vector<double> &inputs) const
  {
    for_weights(values, evaluator.degree(), evaluator.chooser.get(),
                [&](const LocalFunctionals & /*functionals*/, Batch &batch, const Block &samples) {
                  evaluator.for_stencils(batch, [&](const std::size_t i,
                                                    const ArrayView<const unsigned int> indices,
                                                    const std::vector<double> &stencil) {
                    for (std::size_t j = 0; j < indices.size(); ++j)
                      inputs[indices[j]] += samples[i] * stencil[j];
                  });
                });
  }

  void
  Plan::assemble(const FieldEvaluator &evaluator, std::vector<SparseRow> &rows) const
  {
    std::vector<SparseRow> local_rows(n_local_values);
    for (const Group &group : groups)
      group.functionals.sampler(evaluator.degree())
        .run(*geometry, group.cells, evaluator.chooser.get(), [&](Batch &batch) {
          const std::size_t n_outputs = group.outputs.size();
          std::vector<Block> point_weights(n_outputs);
          for (std::size_t o = 0; o < n_outputs; ++o)
            {
              Block unit(group.functionals.n_outputs() * batch.n_lanes());
              std::fill_n(&unit[group.outputs[o] * batch.n_lanes()], batch.n_lanes(), 1.);
              group.functionals.spread(batch, unit, point_weights[o]);
            }
          // Consecutive points in one cell of the field add to the same entries.
          std::pair<const unsigned int *, std::size_t> previous;
          evaluator.for_stencils(batch, [&](const std::size_t i,
                                            const ArrayView<const unsigned int> inputs,
                                            const std::vector<double> &stencil) {
            const std::pair current(inputs.data(), i % batch.n_lanes());
            for (std::size_t o = 0; o < n_outputs; ++o)
              {
                SparseRow &row =
                  local_rows[group.first_indices[batch.positions[current.second]] + o];
                for (std::size_t j = 0; j < inputs.size() && current != previous; ++j)
                  row.emplace_back(evaluator.partitioner().global(inputs[j]), 0.);
                for (std::size_t j = 0; j < inputs.size(); ++j)
                  row[row.size() - inputs.size() + j].second += point_weights[o][i] * stencil[j];
              }
            previous = current;
          });
        });

    transforms.assemble(local_rows);
    parallel_for(n_rows(), 256, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t dof = begin; dof < end; ++dof)
        {
          for_terms(dof, [&](const unsigned int local_index, const double weight) {
            append(rows[dof], weight, local_rows[local_index]);
          });
          compress(rows[dof]);
        }
    });
  }

  std::size_t
  Plan::memory_consumption() const
  {
    std::size_t n_indices =
      row_starts.capacity() + term_indices.capacity() + weight_starts.capacity();
    for (const Group &group : groups)
      n_indices += group.cells.capacity() + group.first_indices.capacity();
    return n_indices * sizeof(unsigned int) + weights.capacity() * sizeof(double) +
           transforms.memory_consumption();
  }
} // namespace quasi::internal
