#include "app/poisson/multigrid.h"

#ifdef QUASI_WITH_TRILINOS

#include "app/poisson/conjugate_gradients.h"

#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace quasi::app
{
  using namespace internal;

  namespace
  {
    class MultigridSolver final : public LinearSolver
    {
    public:
      using TrilinosVector = TrilinosWrappers::MPI::Vector;

      MultigridSolver(const SystemMatrix &rows,
                      const ScalarSpace &space,
                      const unsigned int max_iterations)
        : matrix(rows.owned, rows.communicator.handle, rows.row_lengths)
        , zeros(rows.owned, rows.communicator.handle)
        , max_iterations(max_iterations)
      {
        SystemMatrix::Columns columns;
        Values values;
        unsigned int row = 0;
        for (const types::global_dof_index index : rows.owned)
          {
            columns.clear();
            values.clear();
            rows.append_row(row++, columns, values);
            if (!columns.empty())
              matrix.set(index, columns, values);
          }
        matrix.compress(VectorOperation::insert);
        set_up_multigrid(space);
      }

      unsigned int
      solve(const Values &b, const double tolerance, Values &x) const override
      {
        TrilinosVector solution(zeros);
        const unsigned int iterations =
          solve_by_cg(*this, solution, to_trilinos(b), multigrid, tolerance, max_iterations);
        x.assign(solution.begin(), solution.begin() + b.size());
        return iterations;
      }

      /// One cycle stands in for the inverse.
      double
      estimate_error(const Values &b, const Values &perturbation, const Values &x) const override
      {
        TrilinosVector work(zeros);
        vmult(work, to_trilinos(x));
        TrilinosVector defect = to_trilinos(b);
        defect -= work;
        defect += to_trilinos(perturbation);
        multigrid.vmult(work, defect);
        return work.linfty_norm();
      }

      /// GCC and Clang give SparseMatrix::vmult() different symbols, and either may have built
      /// deal.II.
      void
      vmult(TrilinosVector &result, const TrilinosVector &vector) const
      {
        const int status = matrix.trilinos_matrix().Multiply(false, vector.trilinos_vector(),
                                                             result.trilinos_vector());
        AssertThrow(status == 0, TrilinosWrappers::SparseMatrix::ExcTrilinosError(status));
      }

    private:
      void
      set_up_multigrid(const ScalarSpace &space)
      {
        const std::vector<Coordinates> points = space.support_points();
        coordinates.fill(Values(points.size() + 1));
        for (std::size_t i = 0; i < points.size(); ++i)
          for (unsigned int d = 0; d < 3; ++d)
            coordinates[d][i] = points[i][d];

        Teuchos::ParameterList options;
        ML_Epetra::SetDefaults("SA", options);
        options.set("ML output", 0);
        options.set("max levels", 20);
        options.set("aggregation: type", "Uncoupled");
        options.set("coarse: type", "Amesos-KLU");
        options.set("coarse: max size", 1000);
        options.set("smoother: sweeps", space.max_degree() > 1 ? 2 : 1);
        options.set("energy minimization: enable", true);
        options.set("aggregation: aux: enable", true);
        options.set("aggregation: aux: threshold", 0.02);
        options.set("x-coordinates", coordinates[0].data());
        options.set("y-coordinates", coordinates[1].data());
        options.set("z-coordinates", coordinates[2].data());
        multigrid.initialize(matrix, options);
      }

      TrilinosVector
      to_trilinos(const Values &values) const
      {
        TrilinosVector result(zeros);
        std::copy(values.begin(), values.end(), result.begin());
        return result;
      }

      TrilinosWrappers::SparseMatrix matrix;
      TrilinosVector zeros;
      unsigned int max_iterations;

      /// Of the owned nodes. The #multigrid keeps pointers to them.
      std::array<Values, 3> coordinates;
      TrilinosWrappers::PreconditionAMG multigrid;
    };
  } // namespace

  std::unique_ptr<const LinearSolver>
  multigrid_solver(const SystemMatrix &matrix,
                   const ScalarSpace &space,
                   const unsigned int max_iterations)
  {
    return std::make_unique<MultigridSolver>(matrix, space, max_iterations);
  }
} // namespace quasi::app

#endif
