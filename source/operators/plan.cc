#include "operators/plan.h"

#include <quasi/threads.h>

#include "base/parallel.h"
#include "data/divergence.h"
#include "data/fields/field_source.h"
#include "kernels/rows.h"

namespace quasi::internal
{
  template <typename Visitor>
  void
  Plan::for_terms(const std::size_t dof, const Visitor &visit) const
  {
    const double *weight = weights.data() + weight_starts[dof];
    for (unsigned int t = row_starts[dof]; t < row_starts[dof + 1]; ++t)
      for (unsigned int j = 0; j < block_size; ++j)
        visit(term_slots[t] + j, has_uniform_rows ? *weight : *weight++);
  }

  void
  Plan::apply(const Source &source, std::vector<double> &result) const
  {
    const SingleThreaded single_threaded(!source.is_thread_safe);
    // Left uninitialised, so that each thread touches its own pages first.
    // NOLINTNEXTLINE(modernize-avoid-c-arrays)
    const std::unique_ptr<double[]> storage(new double[n_slots]);
    double *slots = storage.get();
    for (const Stage &stage : stages)
      {
        DivergenceCheck divergence(
          source.refiner && !source.refiner->is_idle() ? stage.cells.size() : 0);
        stage.probe.sampler(source.degree())
          .run(*geometry, stage.cells, source.refiner.get(), [&](Batch &batch) {
            auto &[values, outputs] = batch.scratch;
            source.sample(batch, values);
            require_finite(batch, values);
            if (batch.is_composite)
              divergence.add(batch, values);
            stage.probe.reduce(batch, values, outputs);
            const std::size_t n_outputs = stage.probe.n_outputs();
            const std::size_t n_lanes = batch.n_lanes();
            for (std::size_t lane = 0; lane < n_lanes; ++lane)
              {
                double *target = slots + stage.slots[batch.sites[lane]];
                if (batch.is_first_part)
                  for (std::size_t j = 0; j < n_outputs; ++j)
                    target[j] = outputs[j * n_lanes + lane];
                else
                  for (std::size_t j = 0; j < n_outputs; ++j)
                    target[j] += outputs[j * n_lanes + lane];
              }
          });
        divergence.finish(*geometry, stage.cells);
      }

    transforms.apply(slots);
    parallel_for(weight_starts.size(), 8192, [&](const std::size_t begin, const std::size_t end) {
      kernels::combine_rows({row_starts.data(), term_slots.data(), block_size, weight_starts.data(),
                             weights.data(), has_uniform_rows},
                            begin, end, slots, result.data());
    });
  }

  void
  Plan::for_weights(const std::vector<double> &values,
                    const unsigned int data_degree,
                    const Refiner *refiner,
                    const WeightVisitor &visit) const
  {
    std::vector<double> slots(n_slots);
    for (std::size_t dof = 0; dof < weight_starts.size(); ++dof)
      if (values[dof] != 0.)
        for_terms(dof, [&](const unsigned int slot, const double weight) {
          slots[slot] += weight * values[dof];
        });
    transforms.apply_transpose(slots);

    for (const Stage &stage : stages)
      {
        const std::size_t n_outputs = stage.probe.n_outputs();
        std::vector<unsigned int> cells;
        std::vector<const double *> outputs_of_cell;
        for (std::size_t site = 0; site < stage.cells.size(); ++site)
          if (const double *first = &slots[stage.slots[site]]; !all_zero(first, n_outputs))
            {
              cells.push_back(stage.cells[site]);
              outputs_of_cell.push_back(first);
            }
        if (cells.empty())
          continue;
        stage.probe.sampler(data_degree)
          .run(
            *geometry, cells, refiner,
            [&](Batch &batch) {
              auto &[samples, outputs] = batch.scratch;
              outputs.resize(n_outputs * batch.n_lanes());
              for (std::size_t i = 0; i < outputs.size(); ++i)
                outputs[i] = outputs_of_cell[batch.sites[i % batch.n_lanes()]][i / batch.n_lanes()];
              stage.probe.spread(batch, outputs, samples);
              visit(stage.probe, batch, samples);
            },
            Sampler::Threads::one);
      }
  }

  void
  Plan::apply_transpose(const FieldSource &source,
                        const std::vector<double> &values,
                        std::vector<double> &inputs) const
  {
    for_weights(values, source.degree(), source.refiner.get(),
                [&](const Probe & /*probe*/, Batch &batch, const Block &samples) {
                  source.for_stencils(batch, [&](const std::size_t i,
                                                 const ArrayView<const unsigned int> indices,
                                                 const std::vector<double> &stencil) {
                    for (std::size_t j = 0; j < indices.size(); ++j)
                      inputs[indices[j]] += samples[i] * stencil[j];
                  });
                });
  }

  void
  Plan::assemble(const FieldSource &source, std::vector<SparseRow> &rows) const
  {
    std::vector<SparseRow> slot_rows(n_slots);
    for (const Stage &stage : stages)
      stage.probe.sampler(source.degree())
        .run(*geometry, stage.cells, source.refiner.get(), [&](Batch &batch) {
          const std::size_t n_outputs = stage.probe.n_outputs();
          std::vector<Block> point_weights(n_outputs);
          for (std::size_t o = 0; o < n_outputs; ++o)
            {
              Block unit(n_outputs * batch.n_lanes());
              std::fill_n(&unit[o * batch.n_lanes()], batch.n_lanes(), 1.);
              stage.probe.spread(batch, unit, point_weights[o]);
            }
          // Consecutive points in one cell of the field add to the same entries.
          std::pair<const unsigned int *, std::size_t> previous;
          source.for_stencils(batch, [&](const std::size_t i,
                                         const ArrayView<const unsigned int> inputs,
                                         const std::vector<double> &stencil) {
            const std::pair current(inputs.data(), i % batch.n_lanes());
            for (std::size_t o = 0; o < n_outputs; ++o)
              {
                SparseRow &row = slot_rows[stage.slots[batch.sites[current.second]] + o];
                for (std::size_t j = 0; j < inputs.size() && current != previous; ++j)
                  row.emplace_back(source.layout().global(inputs[j]), 0.);
                for (std::size_t j = 0; j < inputs.size(); ++j)
                  row[row.size() - inputs.size() + j].second += point_weights[o][i] * stencil[j];
              }
            previous = current;
          });
        });

    transforms.assemble(slot_rows);
    parallel_for(weight_starts.size(), 256, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t dof = begin; dof < end; ++dof)
        {
          for_terms(dof, [&](const unsigned int slot, const double weight) {
            append(rows[dof], weight, slot_rows[slot]);
          });
          compress(rows[dof]);
        }
    });
  }

  std::size_t
  Plan::memory_consumption() const
  {
    std::size_t n_indices =
      row_starts.capacity() + term_slots.capacity() + weight_starts.capacity();
    for (const Stage &stage : stages)
      n_indices += stage.cells.capacity() + stage.slots.capacity();
    return n_indices * sizeof(unsigned int) + weights.capacity() * sizeof(double) +
           transforms.memory_consumption();
  }
} // namespace quasi::internal
