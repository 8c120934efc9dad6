#include "tools/assembly/linear_system.h"

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// The matrix with only the diagonal in the rows and columns that are @p dropped.
    SystemMatrix
    without_bound_entries(const RowMatrix &matrix, std::vector<std::uint8_t> dropped)
    {
      const Partitioner &partitioner = matrix.partitioner;
      dropped.resize(partitioner.size());
      partitioner.update(dropped.data());
      std::vector<unsigned int> sizes(partitioner.n_owned);
      for (std::size_t row = 0; row < sizes.size(); ++row)
        sizes[row] = dropped[row] != 0 ? 1 : matrix.starts[row + 1] - matrix.starts[row];
      return {partitioner.communicator, partitioner.owned, std::move(sizes),
              [&matrix, dropped = std::move(dropped)](const unsigned int row,
                                                      SystemMatrix::Columns &columns,
                                                      std::vector<double> &values) {
                for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
                  if (const unsigned int column = matrix.columns[k];
                      column == row || dropped[row] + dropped[column] == 0)
                    {
                      columns.push_back(matrix.partitioner.global(column));
                      values.push_back(matrix.values[k]);
                    }
              }};
    }

    /// P^T A P, with a unit diagonal in the rows that are not free.
    SystemMatrix
    condensed(const RowMatrix &matrix,
              const Constraints &constraints,
              const std::vector<std::uint8_t> &is_bound)
    {
      const Partitioner &partitioner = matrix.partitioner;
      std::vector<SparseRow> prolongation(partitioner.n_owned);
      for (unsigned int row = 0; row < partitioner.n_owned; ++row)
        if (is_bound[row] == 0)
          prolongation[row] = {{partitioner.global(row), 1.}};
      constraints.distribute(prolongation);
      partitioner.update(prolongation);

      std::vector<SparseRow> rows(partitioner.n_owned);
      for (unsigned int row = 0; row < partitioner.n_owned; ++row)
        for (std::size_t k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k)
          append(rows[row], matrix.values[k], prolongation[matrix.columns[k]]);
      constraints.condense(rows);

      std::vector<unsigned int> sizes;
      for (unsigned int row = 0; row < partitioner.n_owned; ++row)
        {
          if (is_bound[row] != 0)
            rows[row] = {{partitioner.global(row), 1.}};
          sizes.push_back(rows[row].size());
        }
      return {partitioner.communicator, partitioner.owned, std::move(sizes),
              [rows = std::move(rows)](const unsigned int row, SystemMatrix::Columns &columns,
                                       std::vector<double> &values) {
                for (const auto &[column, value] : rows[row])
                  {
                    columns.push_back(column);
                    values.push_back(value);
                  }
              }};
    }
  } // namespace

  LinearSystem::LinearSystem(const RowMatrix &matrix,
                             const AffineConstraints<double> &hanging_nodes,
                             const std::vector<double> &fixed,
                             const LinearSolver::Factory &make_solver)
    : matrix(matrix)
    , constraints(owned_lines(hanging_nodes, matrix.partitioner), matrix.partitioner)
    , is_bound(fixed.size())
  {
    const Partitioner &partitioner = matrix.partitioner;
    for (std::size_t i = 0; i < is_bound.size(); ++i)
      is_bound[i] =
        !std::isnan(fixed[i]) || hanging_nodes.is_constrained(partitioner.global(i)) ? 1 : 0;
    solver = make_solver(partitioner.communicator.any(hanging_nodes.n_constraints() > 0) ?
                           condensed(matrix, constraints, is_bound) :
                           without_bound_entries(matrix, is_bound));
  }

  std::vector<double>
  LinearSystem::to_free_entries(std::vector<double> vector) const
  {
    constraints.condense(vector.data());
    std::transform(
      vector.begin(), vector.end(), is_bound.begin(), vector.begin(),
      [](const double value, const std::uint8_t bound) { return bound != 0 ? 0. : value; });
    return vector;
  }

  LinearSolution
  LinearSystem::solve(const std::vector<double> &fixed,
                      std::vector<double> load,
                      const double tolerance) const
  {
    std::vector<double> lifting = fixed;
    std::replace_if(
      lifting.begin(), lifting.end(), [](const double value) { return std::isnan(value); }, 0.);
    constraints.distribute(lifting.data());
    std::transform(load.begin(), load.end(), matrix.times(lifting).begin(), load.begin(),
                   std::minus<>());
    const std::vector<double> right_hand_side = to_free_entries(std::move(load));

    LinearSolution solution;
    std::vector<double> free_entries;
    solution.iterations = solver->solve(right_hand_side, tolerance, free_entries);
    solution.values = free_entries;
    constraints.distribute(solution.values.data());
    std::transform(lifting.begin(), lifting.end(), solution.values.begin(), solution.values.begin(),
                   std::plus<>());
    solution.energy = matrix.partitioner.communicator.sum(std::inner_product(
      solution.values.begin(), solution.values.end(), matrix.times(solution.values).begin(), 0.));

    std::vector<double> rounding =
      to_free_entries(matrix.times(solution.values, /*absolute=*/true));
    for (double &value : rounding)
      value *= std::numeric_limits<double>::epsilon() / 4.;
    solution.uncertainty = solver->estimate_error(right_hand_side, rounding, free_entries);
    return solution;
  }
} // namespace quasi::internal
