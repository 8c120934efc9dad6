#pragma once

#include "core/plan/plan.h"

#include <map>
#include <numeric>

namespace quasi::internal
{
  /**
   * The interface through which an operator describes its Plan, Q = W P S. projection(), load() and
   * moments() each add LocalFunctionals on a cell to P and return the local index of the first
   * output. A repeated request returns the same index. add() then makes an entry of W:
   *
   *   PlanBuilder plan(setup);
   *   plan.add(dof, plan.projection(cell) + node, weight); // for each entry of W
   *   return plan.finish();
   *
   * finish_mean(), finish_sum() and finish_blocks() make all of W at once, for common patterns.
   */
  class PlanBuilder
  {
  public:
    explicit PlanBuilder(const Setup &setup);

    /// The nodal values of the L2 projection on a face or, by default, on the whole cell.
    unsigned int
    projection(const unsigned int cell, const unsigned int face = invalid)
    {
      return place(LocalFunctionals::Kind::projection, cell, face);
    }

    unsigned int
    projection(unsigned int cell,
               const Region &region,
               const LocalFunctionals::RuleOptions &rule = {});

    /// Lets projection() skip its search, if the caller keeps one for each region and rule.
    struct Hint
    {
      const ReferenceElement *cell_map = nullptr;
      const ReferenceElement *element = nullptr;
      unsigned int group = invalid;
    };

    unsigned int
    projection(unsigned int cell,
               const Region &region,
               const LocalFunctionals::RuleOptions &rule,
               Hint &hint);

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
      return place(LocalFunctionals::Kind::load, cell, invalid);
    }

    /// The integrals of the data against Legendre polynomials up to a total @p degree. All calls
    /// for one plan must pass the same @p degree and @p classes.
    unsigned int
    moments(unsigned int cell,
            unsigned int degree,
            const std::shared_ptr<const CellClasses> &classes);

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

    /// Returns the plan in which each coefficient is the mean, over the cells that have the DoF, of
    /// the output for the DoF's node.
    Method
    finish_mean(LocalFunctionals::Kind kind);

    /// The same with the sum in place of the mean, times the entry of the @p factors for the DoF
    /// unless there are none.
    Method
    finish_sum(LocalFunctionals::Kind kind, std::vector<double> factors = {});

    /**
     * Returns the plan in which each coefficient reads, for each of its cells in turn,
     * @p block_size local values from `first_indices[cell]` on. The weights of a DoF follow one
     * another in @p weights, from `weight_starts[dof]` on.
     */
    Method
    finish_blocks(const std::vector<unsigned int> &first_indices,
                  unsigned int block_size,
                  std::vector<unsigned int> weight_starts,
                  std::vector<double> weights);

  private:
    struct Term
    {
      unsigned int dof;
      unsigned int local_index;
      double weight;
    };

    /// A cache for find_group(): the numbers of the Plan::Group objects for one kind of functionals
    /// on one kind of cell.
    struct Shortcut
    {
      LocalFunctionals::Kind kind;
      const ReferenceElement *cell_map;
      const ReferenceElement *element;

      /// Indexed by the region: the whole cell, then its faces, then its nodes.
      std::vector<unsigned int> groups;
    };

    /// A remembered result of place().
    struct Placement
    {
      LocalFunctionals::Kind kind;
      unsigned int cell = invalid;
      unsigned int local_index;
    };

    static constexpr unsigned int first_node_region = 8;

    unsigned int &
    shortcut(LocalFunctionals::Kind kind, unsigned int cell, unsigned int region);

    /// The local index of the first output of some functionals on a face, or on the whole cell.
    unsigned int
    place(const LocalFunctionals::Kind kind, const unsigned int cell, const unsigned int face)
    {
      Placement &known = recent[face == invalid ? 0 : face + 1];
      if (known.cell != cell || known.kind != kind)
        known = {kind, cell, place_anew(kind, cell, face)};
      return known.local_index;
    }

    unsigned int
    place_anew(LocalFunctionals::Kind kind, unsigned int cell, unsigned int face);

    /// The number of the matching Plan::Group, which is added if it is new. A null @p element
    /// stands for the cell's own.
    unsigned int
    find_group(LocalFunctionals::Kind kind,
               unsigned int cell,
               const Region &region,
               const ReferenceElement *element = nullptr,
               const LocalFunctionals::RuleOptions &rule = {});

    /// The local index of the first output of a @p group on a @p cell. The first call reserves the
    /// outputs.
    unsigned int
    index_in(unsigned int group, unsigned int cell);

    /// Fills the sparsity pattern of W. `produce(add)` is called twice, and must call
    /// `add(dof, local_index)` for the same terms each time.
    template <typename Producer>
    void
    fill_rows(const Producer &produce);

    /// Fills the pattern of W with a term for each node of each cell: `first_indices[cell]`, plus
    /// the node's number times @p stride.
    void
    fill_cell_rows(const std::vector<unsigned int> &first_indices, unsigned int stride);

    /// fill_cell_rows() for the outputs of some functionals on the whole cells.
    void
    fill_cell_rows(LocalFunctionals::Kind kind);

    Method
    release();

    const Setup &setup;
    std::shared_ptr<Plan> plan;
    std::map<LocalFunctionals::Description, unsigned int> group_numbers;
    std::vector<Shortcut> shortcuts;
    /// The last result of place() for the whole cell and for each face.
    std::array<Placement, first_node_region> recent = {};
    unsigned int moment_degree = 0;
    std::shared_ptr<const CellClasses> cell_classes;

    /// For each group and cell, the local index of the first output, or `invalid`.
    std::vector<std::vector<unsigned int>> local_indices;

    std::vector<Term> terms;
  };
} // namespace quasi::internal
