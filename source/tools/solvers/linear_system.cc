#include "tools/solvers/linear_system.h"

#include "core/kernels/pointwise.h"
#include "tools/solvers/multigrid.h"

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// P^T A P for A = @p free + @p rest, with a unit diagonal in the rows that are not free.
    SymmetricMatrix
    condensed(const SymmetricMatrix &free,
              const SymmetricMatrix &rest,
              const Constraints &constraints,
              const std::vector<std::uint8_t> &is_bound)
    {
      const Partitioner &partitioner = *free.partitioner;
      std::vector<SparseRow> prolongation(partitioner.n_owned);
      for (unsigned int row = 0; row < partitioner.n_owned; ++row)
        if (is_bound[row] == 0)
          prolongation[row] = {{partitioner.global(row), 1.}};
      constraints.distribute(prolongation);
      partitioner.update(prolongation);

      // The entries between free unknowns stay as they are, so only the others are multiplied out.
      std::vector<SparseRow> changes(partitioner.n_owned);
      for (std::size_t position = 0; position < rest.size(); ++position)
        {
          const unsigned int i = rest.order[position];
          const SymmetricMatrix::Range row = rest.row(position);
          if (is_bound[i] != 0)
            append(changes[i], free.diagonal[i], prolongation[i]);
          for (std::size_t k = row.begin; k < row.end; ++k)
            {
              append(changes[i], rest.values[k], prolongation[rest.columns[k]]);
              if (k < row.middle)
                append(changes[rest.columns[k]], rest.values[k], prolongation[i]);
            }
        }
      std::for_each(changes.begin(), changes.end(), compress);
      constraints.condense(changes);

      std::vector<GlobalIndex> wanted = ghost_columns(changes, partitioner.owned);
      for (std::size_t ghost = partitioner.n_owned; ghost < partitioner.size(); ++ghost)
        wanted.push_back(partitioner.global(ghost));
      const auto wider = std::make_shared<const Partitioner>(partitioner.communicator,
                                                             partitioner.owned, std::move(wanted));
      return {
        wider, free.points, [&](const unsigned int i, std::vector<MatrixEntry> &entries) {
          entries.push_back({i, is_bound[i] != 0 ? 1. : free.diagonal[i]});
          if (is_bound[i] != 0)
            return;
          const SymmetricMatrix::Range row = free.row(free.position_of[i]);
          for (std::size_t k = row.begin; k < row.end; ++k)
            entries.push_back({wider->local(partitioner.global(free.columns[k])), free.values[k]});
          for (const auto &[column, value] : changes[i])
            entries.push_back({wider->local(column), value});
        }};
    }

    std::vector<std::uint8_t>
    bound_entries(const Partitioner &partitioner,
                  const AffineConstraints<double> &hanging_nodes,
                  const std::vector<double> &fixed)
    {
      std::vector<std::uint8_t> is_bound(fixed.size());
      for (std::size_t i = 0; i < is_bound.size(); ++i)
        is_bound[i] =
          !std::isnan(fixed[i]) || hanging_nodes.is_constrained(partitioner.global(i)) ? 1 : 0;
      return is_bound;
    }
  } // namespace

  LinearSystem::LinearSystem(SymmetricMatrix matrix,
                             const AffineConstraints<double> &hanging_nodes,
                             const std::vector<double> &fixed,
                             const LinearSolver::Factory &make_solver)
    : constraints(owned_lines(hanging_nodes, *matrix.partitioner), *matrix.partitioner)
    , is_bound(bound_entries(*matrix.partitioner, hanging_nodes, fixed))
    , free_part(std::move(matrix))
    , bound_part(free_part.split_off(is_bound))
  {
    const Communicator &ranks = free_part.partitioner->communicator;
    if (ranks.any(hanging_nodes.n_constraints() > 0))
      condensed_matrix = condensed(free_part, bound_part, constraints, is_bound);
    const SymmetricMatrix &system = condensed_matrix ? *condensed_matrix : free_part;

    solver = make_solver(
      {ranks, free_part.partitioner->owned,
       [&system](const double *vector, double *result) { system.vmult(vector, result); },
       [&system] { return system.whole_rows(); },
       [&](const SystemOperator::CoarseSolverFactory &make_coarse_solver) -> VectorMap {
         const auto multigrid = std::make_shared<const Multigrid>(system, make_coarse_solver);
         return [multigrid](const double *b, double *x) { multigrid->cycle(b, x); };
       }});
  }

  std::vector<double>
  LinearSystem::times(const std::vector<double> &vector, const bool absolute) const
  {
    std::vector<double> result(vector.size());
    std::vector<double> rest(vector.size());
    free_part.vmult(vector.data(), result.data(), absolute);
    bound_part.vmult(vector.data(), rest.data(), absolute);
    kernels::add_multiple(rest.size(), 1., rest.data(), result.data());
    return result;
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
    std::transform(load.begin(), load.end(), times(lifting).begin(), load.begin(), std::minus<>());
    const std::vector<double> right_hand_side = to_free_entries(std::move(load));

    LinearSolution solution;
    std::vector<double> free_entries;
    solution.iterations = solver->solve(right_hand_side, tolerance, free_entries);
    solution.values = free_entries;
    constraints.distribute(solution.values.data());
    std::transform(lifting.begin(), lifting.end(), solution.values.begin(), solution.values.begin(),
                   std::plus<>());
    solution.energy = free_part.partitioner->communicator.sum(std::inner_product(
      solution.values.begin(), solution.values.end(), times(solution.values).begin(), 0.));

    std::vector<double> rounding = to_free_entries(times(solution.values, /*absolute=*/true));
    for (double &value : rounding)
      value *= std::numeric_limits<double>::epsilon() / 4.;
    solution.uncertainty = solver->estimate_error(right_hand_side, rounding, free_entries);
    return solution;
  }
} // namespace quasi::internal
