#include "tools/solvers/multigrid.h"

#include "core/kernels/pointwise.h"
#include "tools/solvers/coarsening.h"

namespace quasi::internal
{
  Multigrid::Multigrid(const SymmetricMatrix &matrix,
                       const SystemOperator::CoarseSolverFactory &make_coarse_solver)
  {
    constexpr std::size_t max_coarse_size = 1000;
    const SymmetricMatrix *last = &matrix;
    while (last->partitioner->owned.size() > max_coarse_size)
      {
        Prolongation prolongation = geometric_coarsening(*last);
        if (prolongation.n_coarse() == 0 ||
            prolongation.n_coarse() > last->partitioner->owned.size() / 4 * 3)
          break;
        coarse_matrices.push_back(prolongation.coarse_matrix(*last));
        levels.push_back({*last, std::move(prolongation), IncompleteCholesky(*last),
                          std::vector<double>(last->size())});
        last = &coarse_matrices.back();
      }
    coarse_solver = make_coarse_solver(last->whole_rows());
  }

  void
  Multigrid::cycle(const double *b, double *x, const std::size_t level) const
  {
    if (level == levels.size())
      return coarse_solver(b, x);
    const Level &own = levels[level];
    const std::size_t n = own.matrix.size();
    const auto compute_residual = [&] {
      own.matrix.vmult(x, own.work.data());
      kernels::subtract_from(n, b, own.work.data());
    };

    std::copy_n(b, n, x);
    own.smoother.apply(x);
    compute_residual();
    const std::vector<double> residual = own.prolongation.restricted(own.work);
    std::vector<double> correction(residual.size());
    cycle(residual.data(), correction.data(), level + 1);
    own.prolongation.vmult_add(correction, x);
    compute_residual();
    own.smoother.apply(own.work.data());
    kernels::add_multiple(n, 1., own.work.data(), x);
  }
} // namespace quasi::internal
