#pragma once

#include "core/plan/functionals_table.h"
#include "core/plan/plan.h"

namespace quasi::internal
{
  /// Rows of W in compressed form.
  struct WeightRows
  {
    UnsetVector<unsigned int> starts;
    UnsetVector<unsigned int> local_indices;

    /// Empty if each row has one term at most, whose weight is 1.
    UnsetVector<double> weights;
  };

  /**
   * Takes the terms of one row of W in Q = W P S (see Plan). An operator that states its rows one
   * by one is prepared on several threads, and stores only those outputs of P that some row reads:
   *
   *   PlanBuilder(setup).finish_rows([&](unsigned int dof, RowWriter &row) {
   *     row.add(row.projection(cell), node, weight); // for each term
   *   });
   */
  class RowWriter
  {
  public:
    /// Writes the row of a DoF. Each thread works with its own copy, and its own RowWriter.
    using Rule = std::function<void(unsigned int dof, RowWriter &)>;

    /// Some LocalFunctionals on a cell.
    struct Functionals
    {
      unsigned int number;
      unsigned int cell;
    };

    /// The nodal values of the L2 projection on a face or, by default, on the whole cell.
    Functionals
    projection(const unsigned int cell, const unsigned int face = invalid)
    {
      return {table.on_face(LocalFunctionals::Kind::projection, cell, face), cell};
    }

    Functionals
    projection(const unsigned int cell,
               const Region &region,
               const LocalFunctionals::RuleOptions &rule = {})
    {
      return {table.on_region(LocalFunctionals::Kind::projection, cell, region, nullptr, rule),
              cell};
    }

    /// The value of the data at a node, as the only output.
    Functionals
    node_value(const unsigned int cell, const unsigned int node)
    {
      return {table.at_node(cell, node), cell};
    }

    /// Adds @p weight times one @p output of some @p functionals to the row.
    void
    add(const Functionals functionals, const unsigned int output, const double weight = 1.)
    {
      if (weight != 1. || !weights.empty())
        add_weight(weight);
      Term &term = terms.emplace_back();
      term.functionals = functionals;
      term.output = output;
    }

    /// Applies a @p rule to the first @p n_rows DoFs. The functionals that the rows read are
    /// appended to @p groups, and their local values counted in @p n_local_values.
    static WeightRows
    write(const Setup &setup,
          std::size_t n_rows,
          const Rule &rule,
          std::vector<Plan::Group> &groups,
          std::size_t &n_local_values);

  private:
    struct Term
    {
      Functionals functionals;
      unsigned int output;
    };

    /// Which cells and outputs of some functionals the rows read.
    class Usage;

    explicit RowWriter(const ComponentDoFs &space)
      : table(space)
    {
    }

    void
    add_weight(double weight);

    FunctionalsTable table;
    UnsetVector<Term> terms;

    /// Those of the #terms, or empty while all are 1.
    UnsetVector<double> weights;
    bool has_long_rows = false;
  };

  /// Throws ExcInvalidInput if a Plan cannot index so many local values, terms or weights.
  void
  check_plan_size(std::size_t size);
} // namespace quasi::internal
