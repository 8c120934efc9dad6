#include "app/poisson/ilu_solver.h"

#include "app/poisson/conjugate_gradients.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_ilu.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/vector.h>

#include <numeric>

namespace quasi::app
{
  using namespace internal;

  namespace
  {
    /// Calls `visit(row, columns, values)` for the owned rows, which it numbers from 0.
    template <typename Visitor>
    void
    for_each_row(const SystemMatrix &matrix, const Visitor &visit)
    {
      SystemMatrix::Columns columns;
      std::vector<double> values;
      for (unsigned int row = 0; row < matrix.row_lengths.size(); ++row)
        {
          columns.clear();
          values.clear();
          matrix.append_row(row, columns, values);
          visit(row, columns, values);
        }
    }

    /// The position of each owned row in the reverse Cuthill-McKee order of the diagonal block.
    std::vector<unsigned int>
    reverse_cuthill_mckee(const SystemMatrix &matrix)
    {
      // deal.II searches all rows anew for each connected component. So the rows of constraints,
      // each of which is a component, stay out of the graph and come last.
      const std::size_t n_rows = matrix.row_lengths.size();
      std::vector<unsigned int> positions(n_rows);
      unsigned int n_coupled = 0;
      unsigned int last = n_rows;
      for (std::size_t row = 0; row < n_rows; ++row)
        positions[row] = matrix.row_lengths[row] > 1 ? n_coupled++ : --last;
      if (n_coupled == 0)
        return positions;

      DynamicSparsityPattern graph(n_coupled);
      for_each_row(matrix, [&](const unsigned int row, const auto &columns, const auto &) {
        for (const types::global_dof_index column : columns)
          if (positions[row] < n_coupled && matrix.owned.is_element(column))
            if (const unsigned int other = positions[matrix.owned.index_within_set(column)];
                other < n_coupled)
              graph.add(positions[row], other);
      });
      std::vector<types::global_dof_index> order(n_coupled);
      SparsityTools::reorder_Cuthill_McKee(graph, order);
      for (unsigned int &position : positions)
        if (position < n_coupled)
          position = n_coupled - 1 - order[position];
      return positions;
    }

    /// The range of columns in each row that the complete factors of a symmetric matrix can fill.
    struct Envelope
    {
      Envelope() = default;

      explicit Envelope(const SparsityPattern &pattern)
        : first(pattern.n_rows())
        , lengths(pattern.n_rows())
      {
        types::global_dof_index least = first.size();
        for (std::size_t row = first.size(); row-- > 0;)
          {
            for (auto entry = pattern.begin(row); entry != pattern.end(row); ++entry)
              least = std::min(least, entry->column());
            first[row] = least;
          }
        for (std::size_t row = 0, end = 0; row < first.size(); ++row)
          {
            while (end < first.size() && first[end] <= row)
              ++end;
            lengths[row] = end - first[row];
          }
      }

      double
      n_entries() const
      {
        return std::accumulate(lengths.begin(), lengths.end(), 0.);
      }

      void
      fill(SparsityPattern &pattern) const
      {
        pattern.reinit(lengths.size(), lengths.size(), lengths);
        std::vector<types::global_dof_index> columns;
        for (std::size_t row = 0; row < first.size(); ++row)
          {
            columns.resize(lengths[row]);
            std::iota(columns.begin(), columns.end(), first[row]);
            pattern.add_entries(row, columns.begin(), columns.end(), /*indices_are_sorted=*/true);
          }
        pattern.compress();
      }

      std::vector<types::global_dof_index> first;
      std::vector<unsigned int> lengths;
    };

    /**
     * An ILU that is positive definite, as CG needs. Elements of high degree and stretched cells
     * can give negative pivots. Then it factorizes A + s diag(A), with the least s that helps.
     */
    class PositiveIlu : public SparseILU<double>
    {
    public:
      /// Keeps the entries of the factors that are in the @p pattern.
      void
      factorize(const SparseMatrix<double> &block, const SparsityPattern &pattern)
      {
        const AdditionalData data(0., 0, false, &pattern);
        initialize(block, data);
        SparseMatrix<double> shifted;
        // The loop ends once the matrix is diagonally dominant, unless its entries are not finite.
        for (double shift = 1e-6; !has_positive_pivots() && shift < 1e6; shift *= 4.)
          {
            shifted.reinit(block.get_sparsity_pattern());
            shifted.copy_from(block);
            for (types::global_dof_index row = 0; row < block.m(); ++row)
              shifted.diag_element(row) *= 1. + shift;
            initialize(shifted, data);
          }
      }

    private:
      /// The diagonal holds the reciprocals of the pivots.
      bool
      has_positive_pivots() const
      {
        for (types::global_dof_index row = 0; row < m(); ++row)
          if (!(diag_element(row) > 0. && std::isfinite(diag_element(row))))
            return false;
        return true;
      }
    };

    class IluSolver final : public LinearSolver
    {
    public:
      IluSolver(const SystemMatrix &matrix,
                const VectorMap &multiply,
                const unsigned int max_iterations)
        : cg{matrix.communicator, multiply,
             [this](const double *in, double *out) { precondition(in, out); }}
        , positions(reverse_cuthill_mckee(matrix))
        , max_iterations(max_iterations)
        , input(positions.size())
        , output(positions.size())
      {
        const IndexSet &owned = matrix.owned;
        const auto position_of = [&](const types::global_dof_index column) {
          return positions[owned.index_within_set(column)];
        };
        std::vector<unsigned int> lengths(positions.size());
        for (std::size_t row = 0; row < positions.size(); ++row)
          lengths[positions[row]] = matrix.row_lengths[row];
        pattern.reinit(lengths.size(), lengths.size(), lengths);
        for_each_row(matrix, [&](const unsigned int row, const auto &columns, const auto &) {
          for (const types::global_dof_index column : columns)
            if (owned.is_element(column))
              pattern.add(positions[row], position_of(column));
        });
        pattern.compress();
        block.reinit(pattern);

        for_each_row(matrix, [&](const unsigned int row, const auto &columns, const auto &values) {
          for (std::size_t k = 0; k < columns.size(); ++k)
            if (owned.is_element(columns[k]))
              block.add(positions[row], position_of(columns[k]), values[k]);
        });
        if (!positions.empty())
          {
            ilu.factorize(block, pattern);
            envelope = Envelope(pattern);
          }
        may_complete = matrix.communicator.max(envelope.n_entries()) <= max_envelope &&
                       max_iterations > patience;
      }

      unsigned int
      solve(const Values &b, const double tolerance, Values &x) const override
      {
        if (!may_complete)
          return cg.solve(b, tolerance, max_iterations, x);
        try
          {
            return cg.solve(b, tolerance, patience, x);
          }
        catch (const ExcNoConvergence &)
          {
            may_complete = false;
            if (!positions.empty())
              {
                envelope.fill(complete_pattern);
                ilu.factorize(block, complete_pattern);
              }
            return patience + cg.solve(b, tolerance, max_iterations - patience, x);
          }
      }

      /// The ILU alone would miss the smooth part of the error, so this takes a rough solve.
      double
      estimate_error(const Values &b, const Values &perturbation, const Values &x) const override
      {
        Values error;
        cg.iterate(cg.defect(b, perturbation, x), 1e-2, max_iterations, error);
        return maximum_norm(error, cg.communicator);
      }

    private:
      /// After so many iterations with the ILU(0) the factorization is completed, if the factors
      /// have at most so many entries on each rank.
      static constexpr unsigned int patience = 500;
      static constexpr double max_envelope = 5e7;

      void
      precondition(const double *vector, double *result) const
      {
        if (positions.empty())
          return;
        for (std::size_t i = 0; i < positions.size(); ++i)
          input[positions[i]] = vector[i];
        ilu.vmult(output, input);
        for (std::size_t i = 0; i < positions.size(); ++i)
          result[i] = output[positions[i]];
      }

      ConjugateGradients cg;

      /// Of each owned unknown in the order of the factorization, which is that of the #block.
      std::vector<unsigned int> positions;
      unsigned int max_iterations;
      SparsityPattern pattern;
      SparseMatrix<double> block;
      Envelope envelope;
      mutable bool may_complete = false;
      mutable SparsityPattern complete_pattern;
      mutable PositiveIlu ilu;
      mutable Vector<double> input;
      mutable Vector<double> output;
    };
  } // namespace

  std::unique_ptr<const LinearSolver>
  ilu_solver(const SystemOperator &system, const unsigned int max_iterations)
  {
    return std::make_unique<IluSolver>(system.rows(), system.multiply, max_iterations);
  }
} // namespace quasi::app
