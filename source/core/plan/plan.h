#pragma once

#include "core/linear_algebra/constraints.h"
#include "core/plan/local_functionals.h"
#include "core/plan/method.h"
#include "core/plan/transforms.h"

#include <memory>

namespace quasi::internal
{
  class FieldEvaluator;

  /**
   * A linear, local operator in the factored form
   *
   *   Q = W P S.
   *
   * S samples the data at quadrature points (Sampler, Evaluator). P turns the samples of a cell
   * into local values (LocalFunctionals), from which Transforms may derive further ones. The sparse
   * matrix W sums the local values into the owned coefficients. The product, the transpose and the
   * matrix of Q all come from these three factors.
   *
   * All local values lie in one array, and a position in that array is a local index. Each local
   * value is computed once, however many coefficients read it. A PlanBuilder makes the plan. No
   * member function communicates.
   */
  class Plan
  {
  public:
    /// Some functionals, and the cells on which they are evaluated.
    struct Group
    {
      /// Without cells, and with all outputs.
      explicit Group(LocalFunctionals own);

      /// Gives the #outputs of all #cells the local indices from @p n_local_values on.
      void
      number_outputs(std::size_t &n_local_values);

      LocalFunctionals functionals;

      /// Those outputs of the functionals that become local values.
      std::vector<unsigned int> outputs;
      std::vector<unsigned int> cells;

      /// For each of the #cells, the local index of the first of the #outputs.
      UnsetVector<unsigned int> first_indices;
    };

    /// Whether the row of W for this owned DoF has any entry.
    bool
    has_row(const unsigned int dof) const
    {
      return row_starts[dof + 1] > row_starts[dof];
    }

    /// Writes Q u to the entries of @p result for which has_row() is true.
    void
    apply(const Evaluator &evaluator, std::vector<double> &result) const;

    /// A plan, and the component of the data that it is applied to.
    using Job = std::pair<const Plan *, const Evaluator *>;

    /// Whether two jobs read their data at the same points.
    static bool
    sample_alike(const Job &a, const Job &b);

    /// apply() for some @p jobs that sample_alike(), in one pass over the cells.
    static void
    apply(const std::vector<Job> &jobs, std::vector<double> &result);

    /// The number of DoFs for which has_row() is true.
    std::size_t
    count_rows() const;

    using WeightVisitor =
      std::function<void(const LocalFunctionals &, Batch &, const Block &weights)>;

    /**
     * Visits (W P)^T @p values batch by batch: the weight of each sample in the functional sum_i
     * values_i (Q u)_i. The quadrature points are those for data of degree @p data_degree. Cells
     * whose weights all vanish are left out. @p chooser may be null.
     */
    void
    for_weights(const std::vector<double> &values,
                unsigned int data_degree,
                const QuadratureChooser *chooser,
                const WeightVisitor &visit) const;

    /// `inputs += Q^T * values`, where Q acts on the coefficients of a field. @p inputs is indexed
    /// by the evaluator's partitioner.
    void
    apply_transpose(const FieldEvaluator &evaluator,
                    const std::vector<double> &values,
                    std::vector<double> &inputs) const;

    /// Fills the @p rows of the matrix of Q for which has_row() is true. The columns are the global
    /// DoF indices of the evaluator's field.
    void
    assemble(const FieldEvaluator &evaluator, std::vector<SparseRow> &rows) const;

    std::size_t
    memory_consumption() const;

  private:
    friend class PlanBuilder;

    /// Adds the outputs of one batch to the @p local_values.
    static void
    store(const Group &group, const Batch &batch, const Block &outputs, double *local_values);

    /// Computes the local values of the group @p g of each job.
    static void
    sample_group(const std::vector<Job> &jobs,
                 std::size_t g,
                 std::vector<UnsetVector<double>> &local_values);

    std::size_t
    n_rows() const
    {
      return row_starts.size() - 1;
    }

    /// Calls `visit(local_index, weight)` for each entry in one row of W.
    template <typename Visitor>
    void
    for_terms(std::size_t dof, const Visitor &visit) const;

    std::shared_ptr<const Geometry> geometry;
    std::vector<Group> groups;
    Transforms transforms;
    std::size_t n_local_values = 0;

    /// W in compressed rows. A row is a run of terms, and each term stands for #block_size
    /// consecutive local values, starting at its entry of #term_indices.
    UnsetVector<unsigned int> row_starts;
    UnsetVector<unsigned int> term_indices;
    unsigned int block_size = 1;

    /// Where the weights of each row begin in #weights. Rows may share their weights. If it is
    /// empty, each row is the mean of its terms.
    UnsetVector<unsigned int> weight_starts;
    UnsetVector<double> weights;

    /// Whether a row has one weight for all its terms.
    bool has_uniform_rows = false;
  };
} // namespace quasi::internal
