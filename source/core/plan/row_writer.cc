#include "core/plan/row_writer.h"

namespace quasi::internal
{
  class RowWriter::Usage
  {
  public:
    Usage(const std::size_t n_cells, const std::size_t n_outputs)
      : cell_bits(n_cells / word_size + 1)
      , places(n_outputs)
    {
    }

    /// Several threads may call it at once.
    void
    mark(const Term &term)
    {
      std::atomic<std::uint32_t> &word = cell_bits[term.functionals.cell / word_size];
      if (const std::uint32_t bit = 1U << (term.functionals.cell % word_size);
          (word.load(relaxed) & bit) == 0)
        word.fetch_or(bit, relaxed);
      if (places[term.output].load(relaxed) == 0)
        places[term.output].store(1, relaxed);
    }

    /// Gives a @p group the marked cells and outputs, and local indices from @p n_local_values on.
    void
    fill(Plan::Group &group, std::size_t &n_local_values)
    {
      group.outputs.clear();
      for (unsigned int output = 0; output < places.size(); ++output)
        if (places[output].exchange(group.outputs.size()) != 0)
          group.outputs.push_back(output);
      n_outputs = group.outputs.size();

      n_before.resize(cell_bits.size() + 1);
      for (std::size_t w = 0; w < cell_bits.size(); ++w)
        n_before[w + 1] = n_before[w] + count_bits(cell_bits[w].load(relaxed));
      group.cells.resize(n_before.back());
      const auto list_cells = [&](const std::size_t w) {
        unsigned int *next = group.cells.data() + n_before[w];
        for (std::uint32_t rest = cell_bits[w].load(relaxed); rest != 0; rest &= rest - 1)
          *next++ = w * word_size + __builtin_ctz(rest);
      };
      for_indices(cell_bits.size(), list_cells, 1024);
      first = n_local_values;
      group.number_outputs(n_local_values);
    }

    /// After fill().
    unsigned int
    local_index(const Term &term) const
    {
      const unsigned int cell = term.functionals.cell;
      const std::uint32_t earlier =
        cell_bits[cell / word_size].load(relaxed) & ((1U << (cell % word_size)) - 1);
      return first + (n_before[cell / word_size] + count_bits(earlier)) * n_outputs +
             places[term.output].load(relaxed);
    }

  private:
    static constexpr unsigned int word_size = 32;
    static constexpr std::memory_order relaxed = std::memory_order_relaxed;

    /// The built-in function is a call of a library, unless the flags name a processor.
    static unsigned int
    count_bits(std::uint32_t word)
    {
      word -= (word >> 1U) & 0x55555555U;
      word = (word & 0x33333333U) + ((word >> 2U) & 0x33333333U);
      return (((word + (word >> 4U)) & 0x0f0f0f0fU) * 0x01010101U) >> 24U;
    }

    /// A bit for each cell, and for each word of those the number of marked cells before it.
    std::vector<std::atomic<std::uint32_t>> cell_bits;
    std::vector<unsigned int> n_before;

    /// For each output: 1 if it is marked, and after fill() its place among the marked ones.
    std::vector<std::atomic<unsigned int>> places;
    unsigned int n_outputs = 0;
    unsigned int first = 0;
  };

  void
  check_plan_size(const std::size_t size)
  {
    AssertThrow(size < invalid,
                ExcInvalidInput(
                  "The space is too large for one rank: an operator can hold 2^32 local values."));
  }

  void
  RowWriter::add_weight(const double weight)
  {
    if (weights.empty())
      {
        weights.reserve(terms.capacity());
        weights.assign(terms.size(), 1.);
      }
    weights.push_back(weight);
  }

  WeightRows
  RowWriter::write(const Setup &setup,
                   const std::size_t n_rows,
                   const Rule &rule,
                   std::vector<Plan::Group> &groups,
                   std::size_t &n_local_values)
  {
    WeightRows rows;
    rows.starts.resize(n_rows + 1);
    rows.starts[0] = 0;
    const std::size_t chunk = chunk_per_thread(n_rows);
    std::vector<std::optional<RowWriter>> writers((n_rows + chunk - 1) / chunk);
    parallel_for(n_rows, chunk, [&](const std::size_t begin, const std::size_t end) {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it may have a state
      const Rule own_rule = rule;
      RowWriter writer(setup.space);
      writer.terms.reserve(end - begin);
      for (std::size_t dof = begin; dof < end; ++dof)
        {
          const std::size_t n_earlier = writer.terms.size();
          own_rule(dof, writer);
          writer.has_long_rows = writer.has_long_rows || writer.terms.size() > n_earlier + 1;
          rows.starts[dof + 1] = writer.terms.size();
        }
      writers[begin / chunk].emplace(std::move(writer));
    });

    // For each writer: the common number of each of its functionals, and where its terms begin.
    FunctionalsTable all(setup.space);
    std::vector<std::vector<unsigned int>> numbers(writers.size());
    std::vector<std::size_t> offsets = {0};
    bool has_weights = false;
    for (std::size_t w = 0; w < writers.size(); ++w)
      {
        for (const LocalFunctionals::Description &description : writers[w]->table.descriptions)
          numbers[w].push_back(all.number_of(description));
        offsets.push_back(offsets.back() + writers[w]->terms.size());
        has_weights = has_weights || writers[w]->has_long_rows || !writers[w]->weights.empty();
      }
    check_plan_size(offsets.back());

    const std::size_t first_group = groups.size();
    std::vector<Usage> usages;
    for (const LocalFunctionals::Description &description : all.descriptions)
      usages.emplace_back(
        setup.space.n_cells(),
        groups.emplace_back(LocalFunctionals(description, setup.n_quadrature_points))
          .outputs.size());
    const auto mark_terms = [&](const std::size_t w) {
      for (const Term &term : writers[w]->terms)
        usages[numbers[w][term.functionals.number]].mark(term);
    };
    for_indices(writers.size(), mark_terms, 1);
    for (std::size_t g = 0; g < usages.size(); ++g)
      usages[g].fill(groups[first_group + g], n_local_values);
    check_plan_size(n_local_values);

    rows.local_indices.resize(offsets.back());
    rows.weights.resize(has_weights ? offsets.back() : 0);
    parallel_for(n_rows, chunk, [&](const std::size_t begin, const std::size_t end) {
      const std::size_t w = begin / chunk;
      const RowWriter &writer = *writers[w];
      for (std::size_t dof = begin; dof < end; ++dof)
        rows.starts[dof + 1] += offsets[w];
      unsigned int *next = rows.local_indices.data() + offsets[w];
      for (const Term &term : writer.terms)
        *next++ = usages[numbers[w][term.functionals.number]].local_index(term);
      for (std::size_t t = 0; has_weights && t < writer.terms.size(); ++t)
        rows.weights[offsets[w] + t] = writer.weights.empty() ? 1. : writer.weights[t];
    });
    return rows;
  }
} // namespace quasi::internal
