#include "core/plan/plan_builder.h"

#include <quasi/internal/parallel.h>

#include <deal.II/base/multithread_info.h>

namespace quasi::internal
{
  namespace
  {
    void
    check_plan_size(const std::size_t size)
    {
      AssertThrow(
        size < invalid,
        ExcInvalidInput(
          "The space is too large for one rank: an operator can hold 2^32 local values."));
    }
  } // namespace

  PlanBuilder::PlanBuilder(const Setup &setup)
    : setup(setup)
    , plan(std::make_shared<Plan>())
  {
    plan->geometry = setup.space.geometry;
  }

  unsigned int
  PlanBuilder::projection(const unsigned int cell,
                          const Region &region,
                          const LocalFunctionals::RuleOptions &rule)
  {
    return index_in(find_group(LocalFunctionals::Kind::projection, cell, region, nullptr, rule),
                    cell);
  }

  unsigned int
  PlanBuilder::projection(const unsigned int cell,
                          const Region &region,
                          const LocalFunctionals::RuleOptions &rule,
                          Hint &hint)
  {
    if (hint.cell_map != plan->geometry->cell_maps[cell] ||
        hint.element != setup.space.elements[cell])
      hint = {plan->geometry->cell_maps[cell], setup.space.elements[cell],
              find_group(LocalFunctionals::Kind::projection, cell, region, nullptr, rule)};
    return index_in(hint.group, cell);
  }

  LocalIndices
  PlanBuilder::local_values(const LocalFunctionals::Kind kind,
                            const unsigned int cell,
                            const Region &region,
                            const ReferenceElement &element)
  {
    const unsigned int group = find_group(kind, cell, region, &element);
    LocalIndices outputs(plan->groups[group].functionals.n_outputs());
    std::iota(outputs.begin(), outputs.end(), index_in(group, cell));
    return outputs;
  }

  LocalIndices
  PlanBuilder::sum(const std::size_t size, std::vector<Product> products)
  {
    check_plan_size(plan->n_local_values + size);
    LocalIndices outputs(size);
    std::iota(outputs.begin(), outputs.end(), plan->n_local_values);
    plan->transforms.add(plan->n_local_values, size, std::move(products));
    plan->n_local_values += size;
    return outputs;
  }

  unsigned int
  PlanBuilder::node_value(const unsigned int cell, const unsigned int node)
  {
    unsigned int &group =
      shortcut(LocalFunctionals::Kind::projection, cell, first_node_region + node);
    if (group == invalid)
      group = find_group(LocalFunctionals::Kind::projection, cell,
                         Region::spanned_by(0, {setup.space.elements[cell]->nodes[node]}));
    return index_in(group, cell);
  }

  unsigned int
  PlanBuilder::moments(const unsigned int cell,
                       const unsigned int degree,
                       const std::shared_ptr<const CellClasses> &classes)
  {
    moment_degree = degree;
    if (!cell_classes)
      cell_classes = classes;
    return place(LocalFunctionals::Kind::moments, cell, invalid);
  }

  unsigned int &
  PlanBuilder::shortcut(const LocalFunctionals::Kind kind,
                        const unsigned int cell,
                        const unsigned int region)
  {
    const ReferenceElement *cell_map = plan->geometry->cell_maps[cell];
    const ReferenceElement *element = setup.space.elements[cell];
    for (Shortcut &known : shortcuts)
      if (known.element == element && known.cell_map == cell_map && known.kind == kind)
        return known.groups[region];
    return shortcuts
      .emplace_back(
        Shortcut{kind, cell_map, element,
                 std::vector<unsigned int>(first_node_region + element->size(), invalid)})
      .groups[region];
  }

  unsigned int
  PlanBuilder::place_anew(const LocalFunctionals::Kind kind,
                          const unsigned int cell,
                          const unsigned int face)
  {
    unsigned int &group = shortcut(kind, cell, face == invalid ? 0 : face + 1);
    if (group == invalid)
      group = find_group(kind, cell,
                         face == invalid ? Region::whole(plan->geometry->shape(cell)) :
                                           Region::face(plan->geometry->shape(cell), face));
    return index_in(group, cell);
  }

  unsigned int
  PlanBuilder::find_group(const LocalFunctionals::Kind kind,
                          const unsigned int cell,
                          const Region &region,
                          const ReferenceElement *element,
                          const LocalFunctionals::RuleOptions &rule)
  {
    const LocalFunctionals::Description description{
      kind,
      plan->geometry->cell_maps[cell],
      element != nullptr ? element : setup.space.elements[cell],
      region,
      kind == LocalFunctionals::Kind::moments ? moment_degree : 0,
      setup.space.shapes ? setup.space.shapes->value_index : 0,
      rule};
    if (const auto found = group_numbers.find(description); found != group_numbers.end())
      return found->second;
    plan->groups.push_back(
      {LocalFunctionals(description, setup.n_quadrature_points, cell_classes), {}, {}});
    local_indices.emplace_back(setup.space.n_cells(), invalid);
    return group_numbers[description] = plan->groups.size() - 1;
  }

  unsigned int
  PlanBuilder::index_in(const unsigned int group, const unsigned int cell)
  {
    unsigned int &local_index = local_indices[group][cell];
    if (local_index == invalid)
      {
        local_index = plan->n_local_values;
        plan->n_local_values += plan->groups[group].functionals.n_outputs();
        plan->groups[group].cells.push_back(cell);
        plan->groups[group].first_indices.push_back(local_index);
      }
    return local_index;
  }

  template <typename Producer>
  void
  PlanBuilder::fill_rows(const Producer &produce)
  {
    check_plan_size(plan->n_local_values);
    // A counting sort. Counting at `dof + 2` leaves the row starts in place once the terms are
    // filled in.
    UnsetVector<unsigned int> &starts = plan->row_starts;
    starts.assign(setup.space.n_owned + 2, 0);
    std::size_t n_terms = 0;
    produce([&](const unsigned int dof, unsigned int /*local_index*/) {
      ++n_terms;
      ++starts[dof + 2];
    });
    check_plan_size(n_terms);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    plan->term_indices.resize(n_terms);
    produce([&](const unsigned int dof, const unsigned int local_index) {
      plan->term_indices[starts[dof + 1]++] = local_index;
    });
    starts.pop_back();
  }

  Method
  PlanBuilder::finish()
  {
    fill_rows([this](const auto &add_to_row) {
      for (const Term &term : terms)
        add_to_row(term.dof, term.local_index);
    });
    plan->has_uniform_rows =
      std::all_of(terms.begin(), terms.end(), [](const Term &term) { return term.weight == 1.; });
    if (plan->has_uniform_rows)
      {
        plan->weight_starts.assign(setup.space.n_owned, 0);
        plan->weights = {1.};
        return release();
      }
    plan->weight_starts.assign(plan->row_starts.begin() + 1, plan->row_starts.end());
    plan->weights.resize(terms.size());
    for (auto term = terms.rbegin(); term != terms.rend(); ++term)
      plan->weights[--plan->weight_starts[term->dof]] = term->weight;
    return release();
  }

  void
  PlanBuilder::fill_cell_rows(const std::vector<unsigned int> &first_indices,
                              const unsigned int stride)
  {
    check_plan_size(plan->n_local_values);
    const ComponentDoFs &space = setup.space;

    // Each thread sorts the terms of one range of rows, and skips the runs of cells that have none.
    constexpr std::size_t run_length = 512;
    const std::size_t n_threads =
      space.cells.size() > 8 * run_length ? MultithreadInfo::n_threads() : 1;
    std::vector<std::pair<unsigned int, unsigned int>> ranges(space.cells.size() / run_length + 1,
                                                              {0, invalid});
    if (n_threads > 1)
      parallel_for(space.cells.size(), run_length,
                   [&](const std::size_t begin, const std::size_t end) {
                     unsigned int low = invalid;
                     unsigned int high = 0;
                     for (std::size_t c = begin; c < end; ++c)
                       for (const unsigned int dof : space.cell_dofs[space.cells[c]])
                         {
                           low = std::min(low, dof);
                           high = std::max(high, dof);
                         }
                     ranges[begin / run_length] = {low, high};
                   });
    const auto for_terms = [&](const unsigned int begin, const unsigned int end,
                               const auto &visit) {
      for (std::size_t first = 0; first < space.cells.size(); first += run_length)
        if (ranges[first / run_length].first < end && ranges[first / run_length].second >= begin)
          for (std::size_t c = first; c < std::min(first + run_length, space.cells.size()); ++c)
            {
              unsigned int local_index = first_indices[space.cells[c]];
              for (const unsigned int dof : space.cell_dofs[space.cells[c]])
                {
                  if (dof - begin < end - begin)
                    visit(dof, local_index);
                  local_index += stride;
                }
            }
    };

    // Entry `dof + 1` holds the row's length, then its start, and at last its end.
    plan->row_starts.resize(space.n_owned + 1);
    unsigned int *marks = plan->row_starts.data() + 1;
    plan->row_starts[0] = 0;
    const std::size_t n_rows = space.n_owned / n_threads + 1;
    std::vector<std::size_t> offsets(n_threads + 1);
    parallel_for(space.n_owned, n_rows, [&](const std::size_t begin, const std::size_t end) {
      std::fill(marks + begin, marks + end, 0);
      for_terms(begin, end, [marks](const unsigned int dof, unsigned int) { ++marks[dof]; });
      offsets[begin / n_rows + 1] = std::accumulate(marks + begin, marks + end, std::size_t(0));
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    check_plan_size(offsets.back());
    plan->term_indices.resize(offsets.back());
    parallel_for(space.n_owned, n_rows, [&](const std::size_t begin, const std::size_t end) {
      unsigned int next = offsets[begin / n_rows];
      for (std::size_t dof = begin; dof < end; ++dof)
        next += std::exchange(marks[dof], next);
      for_terms(begin, end,
                [marks, indices = plan->term_indices.data()](const unsigned int dof,
                                                             const unsigned int local_index) {
                  indices[marks[dof]++] = local_index;
                });
    });
  }

  void
  PlanBuilder::fill_cell_rows(const LocalFunctionals::Kind kind)
  {
    const ComponentDoFs &space = setup.space;
    std::vector<unsigned int> first_indices(space.n_cells());
    Hint hint;
    for (const unsigned int cell : space.cells)
      {
        if (hint.cell_map != plan->geometry->cell_maps[cell] ||
            hint.element != space.elements[cell])
          {
            place_anew(kind, cell, invalid);
            hint = {plan->geometry->cell_maps[cell], space.elements[cell], shortcut(kind, cell, 0)};
            // The first group mostly has all cells.
            plan->groups[0].cells.reserve(space.cells.size());
            plan->groups[0].first_indices.reserve(space.cells.size());
          }
        first_indices[cell] = index_in(hint.group, cell);
      }
    fill_cell_rows(first_indices, 1);
    plan->has_uniform_rows = true;
  }

  Method
  PlanBuilder::finish_mean(const LocalFunctionals::Kind kind)
  {
    fill_cell_rows(kind);
    return release();
  }

  Method
  PlanBuilder::finish_sum(const LocalFunctionals::Kind kind, std::vector<double> factors)
  {
    fill_cell_rows(kind);
    plan->weight_starts.resize(setup.space.n_owned);
    if (factors.empty())
      factors = {1.};
    else
      std::iota(plan->weight_starts.begin(), plan->weight_starts.end(), 0U);
    plan->weights = std::move(factors);
    return release();
  }

  Method
  PlanBuilder::finish_blocks(const std::vector<unsigned int> &first_indices,
                             const unsigned int block_size,
                             std::vector<unsigned int> weight_starts,
                             std::vector<double> weights)
  {
    check_plan_size(weights.size());
    fill_cell_rows(first_indices, 0);
    plan->block_size = block_size;
    plan->weight_starts = std::move(weight_starts);
    plan->weights = std::move(weights);
    return release();
  }

  Method
  PlanBuilder::release()
  {
    plan->weights.shrink_to_fit();
    for (Plan::Group &group : plan->groups)
      {
        group.cells.shrink_to_fit();
        group.first_indices.shrink_to_fit();
      }
    return {std::move(plan)};
  }
} // namespace quasi::internal
