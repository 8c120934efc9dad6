#include "core/plan/plan_builder.h"

#include "core/dofs/node_sweep.h"

namespace quasi::internal
{
  PlanBuilder::PlanBuilder(const Setup &setup)
    : setup(setup)
    , plan(std::make_shared<Plan>())
    , table(setup.space)
  {
    plan->geometry = setup.space.geometry;
  }

  unsigned int
  PlanBuilder::projection(const unsigned int cell,
                          const Region &region,
                          const LocalFunctionals::RuleOptions &rule)
  {
    return index_in(
      table.on_region(LocalFunctionals::Kind::projection, cell, region, nullptr, rule), cell);
  }

  LocalIndices
  PlanBuilder::local_values(const LocalFunctionals::Kind kind,
                            const unsigned int cell,
                            const Region &region,
                            const ReferenceElement &element)
  {
    const unsigned int number = table.on_region(kind, cell, region, &element);
    const unsigned int first = index_in(number, cell);
    LocalIndices outputs(plan->groups[requests[number].group].outputs.size());
    std::iota(outputs.begin(), outputs.end(), first);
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
    return index_in(table.at_node(cell, node), cell);
  }

  unsigned int
  PlanBuilder::index_in(const unsigned int number, const unsigned int cell)
  {
    if (number >= requests.size())
      requests.resize(number + 1);
    if (requests[number].local_indices.empty())
      {
        requests[number] = {plan->groups.size(),
                            std::vector<unsigned int>(setup.space.n_cells(), invalid)};
        plan->groups.emplace_back(
          LocalFunctionals(table.descriptions[number], setup.n_quadrature_points));
      }
    unsigned int &local_index = requests[number].local_indices[cell];
    if (local_index == invalid)
      {
        Plan::Group &group = plan->groups[requests[number].group];
        local_index = plan->n_local_values;
        plan->n_local_values += group.outputs.size();
        group.cells.push_back(cell);
        group.first_indices.push_back(local_index);
      }
    return local_index;
  }

  UnsetVector<unsigned int>
  PlanBuilder::on_all_cells(const LocalFunctionals::Kind kind)
  {
    UnsetVector<unsigned int> first_indices(setup.space.n_cells());
    for (CellGroup &alike : cell_groups(setup.space, setup.space.cells))
      {
        const unsigned int number = table.on_face(kind, alike.cells[0], invalid);
        Plan::Group &group = plan->groups.emplace_back(
          LocalFunctionals(table.descriptions[number], setup.n_quadrature_points, cell_classes));
        group.cells = std::move(alike.cells);
        group.number_outputs(plan->n_local_values);
        for_indices(group.cells.size(), [&](const std::size_t c) {
          first_indices[group.cells[c]] = group.first_indices[c];
        });
      }
    return first_indices;
  }

  UnsetVector<unsigned int>
  PlanBuilder::moments(const unsigned int degree, std::shared_ptr<const CellClasses> classes)
  {
    table.moment_degree = degree;
    cell_classes = std::move(classes);
    return on_all_cells(LocalFunctionals::Kind::moments);
  }

  Method
  PlanBuilder::finish()
  {
    check_plan_size(terms.size());
    // A counting sort. Counting at `dof + 2` leaves the starts in place once the terms are filled
    // in.
    WeightRows rows{UnsetVector<unsigned int>(setup.space.n_owned + 2, 0),
                    UnsetVector<unsigned int>(terms.size()), UnsetVector<double>(terms.size())};
    bool only_copies = true;
    for (const Term &term : terms)
      only_copies = ++rows.starts[term.dof + 2] == 1 && term.weight == 1. && only_copies;
    std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
    for (const Term &term : terms)
      {
        const unsigned int place = rows.starts[term.dof + 1]++;
        rows.local_indices[place] = term.local_index;
        rows.weights[place] = term.weight;
      }
    rows.starts.pop_back();
    if (only_copies)
      rows.weights = UnsetVector<double>();
    return finish(std::move(rows));
  }

  Method
  PlanBuilder::finish(WeightRows rows)
  {
    plan->has_uniform_rows = rows.weights.empty();
    if (!rows.weights.empty())
      plan->weight_starts = rows.starts;
    plan->row_starts = std::move(rows.starts);
    plan->term_indices = std::move(rows.local_indices);
    plan->weights = std::move(rows.weights);
    return release();
  }

  void
  PlanBuilder::fill_cell_rows(const UnsetVector<unsigned int> &first_indices,
                              const unsigned int stride)
  {
    check_plan_size(setup.space.cell_dofs.n_items());
    NodeSweep(setup.space)
      .sort(plan->row_starts, plan->term_indices,
            [firsts = first_indices.data(), stride](const CellNode place) {
              return firsts[place.cell] + place.node * stride;
            });
  }

  Method
  PlanBuilder::finish_mean(const LocalFunctionals::Kind kind)
  {
    fill_cell_rows(on_all_cells(kind), 1);
    plan->has_uniform_rows = true;
    return release();
  }

  Method
  PlanBuilder::finish_sum(const LocalFunctionals::Kind kind, const std::vector<double> &factors)
  {
    plan->weight_starts.assign(setup.space.n_owned, 0);
    plan->weights.assign(factors.begin(), factors.end());
    if (factors.empty())
      plan->weights.push_back(1.);
    else
      std::iota(plan->weight_starts.begin(), plan->weight_starts.end(), 0U);
    return finish_mean(kind);
  }

  Method
  PlanBuilder::finish_blocks(const UnsetVector<unsigned int> &first_indices,
                             const unsigned int block_size,
                             UnsetVector<unsigned int> weight_starts,
                             UnsetVector<double> weights)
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
    check_plan_size(plan->n_local_values);
    plan->weights.shrink_to_fit();
    for (Plan::Group &group : plan->groups)
      {
        group.cells.shrink_to_fit();
        group.first_indices.shrink_to_fit();
      }
    return {std::move(plan)};
  }
} // namespace quasi::internal
