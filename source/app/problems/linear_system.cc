#include "app/problems/linear_system.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>

namespace quasi::app
{
  LinearSystem::LinearSystem(const internal::Space &space,
                             const AffineConstraints<double> &constraints)
    : space(space)
    , lifting(space.n_dofs)
    , lifting_image(space.n_dofs)
  {
    constraints.distribute(lifting);
    homogeneous.copy_from(constraints);
    for (const auto &line : constraints.get_lines())
      homogeneous.set_inhomogeneity(line.index, 0.);

    DynamicSparsityPattern pattern(space.n_dofs);
    std::vector<types::global_dof_index> dofs;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      {
        dofs.assign(space.cell_dofs[cell].begin(), space.cell_dofs[cell].end());
        homogeneous.add_entries_local_to_global(dofs, pattern, /*keep_constrained_entries=*/false);
      }
    matrix.reinit(complete_index_set(space.n_dofs), pattern, MPI_COMM_SELF);
  }

  void
  LinearSystem::add(const FullMatrix<double> &local,
                    const std::vector<types::global_dof_index> &dofs)
  {
    homogeneous.distribute_local_to_global(local, dofs, matrix);
    for (std::size_t j = 0; j < dofs.size(); ++j)
      for (std::size_t i = 0; i < dofs.size() && lifting[dofs[j]] != 0.; ++i)
        lifting_image[dofs[i]] += local(i, j) * lifting[dofs[j]];
  }

  LinearSystem::Solution
  LinearSystem::solve(Vector<double> load,
                      const double tolerance,
                      const unsigned int max_iterations)
  {
    matrix.compress(VectorOperation::add);
    load -= lifting_image;
    homogeneous.condense(load);

    TrilinosWrappers::PreconditionAMG::AdditionalData options;
    options.higher_order_elements = space.elements[0]->degree > 1;
    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix, options);

    Vector<double> values(space.n_dofs);
    SolverControl control(max_iterations, tolerance * load.l2_norm(), false, false);
    try
      {
        SolverCG<Vector<double>>(control).solve(matrix, values, load, amg);
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw_error(ExcNoConvergence(
          internal::text("CG reduced the residual only to ", control.last_value() / load.l2_norm(),
                         " of its start in ", control.last_step(),
                         " iterations. Raise Solver/Maximum iterations or Solver/Tolerance.")));
      }

    Vector<double> image(space.n_dofs);
    matrix.vmult(image, values);
    double energy = values * image + lifting * lifting_image;
    homogeneous.distribute(values);
    energy += 2. * (values * lifting_image);
    values += lifting;
    return {values, energy, control.last_step()};
  }
} // namespace quasi::app
