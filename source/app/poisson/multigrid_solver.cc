#include "app/poisson/multigrid_solver.h"

#ifdef QUASI_WITH_TRILINOS

#include "app/poisson/conjugate_gradients.h"

#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

namespace quasi::app
{
  using namespace internal;

  namespace
  {
    /// One cycle of Trilinos' smoothed aggregation. Up to 1000 unknowns that is a direct solver.
    class TrilinosCycle
    {
    public:
      explicit TrilinosCycle(const SystemMatrix &rows)
        : matrix(rows.owned, rows.communicator.handle, rows.row_lengths)
      {
        SystemMatrix::Columns columns;
        std::vector<double> values;
        unsigned int row = 0;
        for (const types::global_dof_index index : rows.owned)
          {
            columns.clear();
            values.clear();
            rows.append_row(row++, columns, values);
            matrix.set(index, columns, values);
          }
        matrix.compress(VectorOperation::insert);
        set_up(rows.points);
      }

      void
      apply(const double *b, double *x) const
      {
        const Epetra_Operator &cycle = multigrid.trilinos_operator();
        Epetra_Vector in(cycle.OperatorRangeMap());
        Epetra_Vector out(cycle.OperatorDomainMap());
        std::copy_n(b, in.MyLength(), in.Values());
        const int status = cycle.ApplyInverse(in, out);
        AssertThrow(status == 0, TrilinosWrappers::SparseMatrix::ExcTrilinosError(status));
        std::copy_n(out.Values(), out.MyLength(), x);
      }

    private:
      void
      set_up(const std::vector<Coordinates> &points)
      {
        coordinates.fill(std::vector<double>(points.size() + 1));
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
        options.set("smoother: sweeps", 2);
        options.set("energy minimization: enable", true);
        options.set("aggregation: aux: enable", true);
        options.set("aggregation: aux: threshold", 0.02);
        options.set("x-coordinates", coordinates[0].data());
        options.set("y-coordinates", coordinates[1].data());
        options.set("z-coordinates", coordinates[2].data());
        multigrid.initialize(matrix, options);
      }

      TrilinosWrappers::SparseMatrix matrix;

      /// Of the owned nodes. The #multigrid keeps pointers to them.
      std::array<std::vector<double>, 3> coordinates;
      TrilinosWrappers::PreconditionAMG multigrid;
    };

    VectorMap
    trilinos_cycle(const SystemMatrix &rows)
    {
      return [cycle = std::make_shared<const TrilinosCycle>(rows)](const double *b, double *x) {
        cycle->apply(b, x);
      };
    }

    class MultigridSolver final : public LinearSolver
    {
    public:
      MultigridSolver(const SystemOperator &system, const unsigned int max_iterations)
        : cg{system.communicator, system.multiply, system.make_multigrid(trilinos_cycle)}
        , max_iterations(max_iterations)
      {
      }

      unsigned int
      solve(const Values &b, const double tolerance, Values &x) const override
      {
        return cg.solve(b, tolerance, max_iterations, x);
      }

      /// One cycle stands in for the inverse.
      double
      estimate_error(const Values &b, const Values &perturbation, const Values &x) const override
      {
        Values error(b.size());
        cg.preconditioner(cg.defect(b, perturbation, x).data(), error.data());
        return maximum_norm(error, cg.communicator);
      }

    private:
      ConjugateGradients cg;
      unsigned int max_iterations;
    };
  } // namespace

  std::unique_ptr<const LinearSolver>
  multigrid_solver(const SystemOperator &system, const unsigned int max_iterations)
  {
    return std::make_unique<MultigridSolver>(system, max_iterations);
  }
} // namespace quasi::app

#endif
