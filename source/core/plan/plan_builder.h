#pragma once

#include "core/plan/row_writer.h"

namespace quasi::internal
{
  /**
   * The interface through which an operator describes its Plan, Q = W P S. projection() and
   * the like each add LocalFunctionals on a cell to P and return the local index of the first
   * output. A repeated request returns the same index. add() then makes an entry of W:
   *
   *   PlanBuilder plan(setup);
   *   plan.add(dof, plan.projection(cell) + node, weight); // for each entry of W
   *   return plan.finish();
   *
   * The other functions named finish make all of W at once, on several threads.
   */
  class PlanBuilder
  {
  public:
    explicit PlanBuilder(const Setup &setup);

    /// The nodal values of the L2 projection on a face or, by default, on the whole cell.
    unsigned int
    projection(const unsigned int cell, const unsigned int face = invalid)
    {
      return index_in(table.on_face(LocalFunctionals::Kind::projection, cell, face), cell);
    }

    unsigned int
    projection(unsigned int cell,
               const Region &region,
               const LocalFunctionals::RuleOptions &rule = {});

    /// The local indices of all outputs of some functionals. The @p element need not be the cell's
    /// own.
    LocalIndices
    local_values(LocalFunctionals::Kind kind,
                 unsigned int cell,
                 const Region &region,
                 const ReferenceElement &element);

    LocalIndices
    local_values(const LocalFunctionals::Kind kind,
                 const unsigned int cell,
                 const ReferenceElement &element)
    {
      return local_values(kind, cell, Region::whole(element.shape), element);
    }

    /// Adds @p size local values that hold the sum of the @p products, or zeros if there are none.
    LocalIndices
    sum(std::size_t size, std::vector<Product> products);

    /// Adds local values that hold @p matrix times the local values at @p inputs.
    LocalIndices
    multiply(const SharedMatrix &matrix, LocalIndices inputs)
    {
      return sum(matrix->rows(), {{matrix, std::move(inputs)}});
    }

    /// The local index of the value of the data at one of the cell's nodes.
    unsigned int
    node_value(unsigned int cell, unsigned int node);

    /// The integrals of the data against the basis functions of the cell.
    unsigned int
    load(const unsigned int cell)
    {
      return index_in(table.on_face(LocalFunctionals::Kind::load, cell, invalid), cell);
    }

    /// Adds some functionals on each of the ComponentDoFs::cells, and returns by cell the local
    /// index of the first output. No later request finds these outputs.
    UnsetVector<unsigned int>
    on_all_cells(LocalFunctionals::Kind kind);

    /// The same for the integrals of the data against Legendre polynomials up to a total @p degree.
    UnsetVector<unsigned int>
    moments(unsigned int degree, std::shared_ptr<const CellClasses> classes);

    /// Adds the functionals that a @p rule asks for at the first @p n_rows DoFs, and returns the
    /// rows without entering them into W.
    WeightRows
    write_rows(const std::size_t n_rows, const RowWriter::Rule &rule)
    {
      return RowWriter::write(setup, n_rows, rule, plan->groups, plan->n_local_values);
    }

    /// `W(dof, local_index) += weight`. It does nothing unless this rank owns the DoF.
    void
    add(const unsigned int dof, const unsigned int local_index, const double weight = 1.)
    {
      if (terms.empty())
        terms.reserve(setup.space.n_owned);
      if (setup.space.owns(dof))
        terms.push_back({dof, local_index, weight});
    }

    /// Returns the plan whose W has the entries given to add().
    Method
    finish();

    /// Returns the plan whose rows a @p rule writes.
    Method
    finish_rows(const RowWriter::Rule &rule)
    {
      return finish(write_rows(setup.space.n_owned, rule));
    }

    /// Returns the plan in which each coefficient is the mean, over the cells that have the DoF, of
    /// the output for the DoF's node.
    Method
    finish_mean(LocalFunctionals::Kind kind);

    /// The same with the sum in place of the mean, times the entry of the @p factors for the DoF
    /// unless there are none.
    Method
    finish_sum(LocalFunctionals::Kind kind, const std::vector<double> &factors = {});

    /**
     * Returns the plan in which each coefficient reads, for each of its cells in turn,
     * @p block_size local values from `first_indices[cell]` on. The weights of a DoF follow one
     * another in @p weights, from `weight_starts[dof]` on.
     */
    Method
    finish_blocks(const UnsetVector<unsigned int> &first_indices,
                  unsigned int block_size,
                  UnsetVector<unsigned int> weight_starts,
                  UnsetVector<double> weights);

  private:
    struct Term
    {
      unsigned int dof;
      unsigned int local_index;
      double weight;
    };

    /// The Plan::Group for one entry of the #table.
    struct Requests
    {
      std::size_t group;

      /// For each cell, the local index of the first output, or `invalid`.
      std::vector<unsigned int> local_indices;
    };

    /// The local index of the first output of the functionals with some @p number in the #table.
    /// The first call for a @p cell reserves the outputs.
    unsigned int
    index_in(unsigned int number, unsigned int cell);

    /// Fills the pattern of W with a term for each node of each cell: `first_indices[cell]`, plus
    /// the node's number times @p stride.
    void
    fill_cell_rows(const UnsetVector<unsigned int> &first_indices, unsigned int stride);

    Method
    finish(WeightRows rows);

    Method
    release();

    const Setup &setup;
    std::shared_ptr<Plan> plan;
    FunctionalsTable table;
    std::vector<Requests> requests;
    std::shared_ptr<const CellClasses> cell_classes;
    std::vector<Term> terms;
  };
} // namespace quasi::internal
