// The gradient of a Q1 function jumps between cells and is accurate to order 1. Its
// quasi-interpolant is continuous, and on a regular mesh accurate to order 3/2.

#include <quasi/quasi.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <iostream>

namespace
{
  /// The L2 errors of the derivative by x, as it is and as it is recovered.
  std::pair<double, double>
  errors(const unsigned int n)
  {
    using namespace dealii;

    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, n);
    DoFHandler<2> dof_handler(triangulation);
    dof_handler.distribute_dofs(FE_Q<2>(1));
    const MappingQ<2> mapping(1);

    const quasi::ExpressionFunction<2> u("exp(x) * sin(y)"); // its own derivative by x
    Vector<double> values(dof_handler.n_dofs());
    quasi::Nodal<2>(mapping, dof_handler).interpolate(u, values);

    // With an FESystem of two components as the target, leave out component().
    Vector<double> recovered(dof_handler.n_dofs());
    quasi::interpolate(mapping, dof_handler,
                       quasi::Data<2>::gradient(mapping, dof_handler, values).component(0),
                       recovered);

    return {
      quasi::error_norm(mapping, dof_handler, values, u,
                        quasi::Norm<2>::derivative(Point<2>(1., 0.)))
        .value,
      quasi::error_norm(mapping, dof_handler, recovered, u, quasi::Norm<2>::lebesgue()).value};
  }
} // namespace

int
main()
{
  const auto coarse = errors(32);
  const auto fine = errors(64);
  const double order = std::log2(coarse.second / fine.second);
  std::cout << "plain: error " << fine.first << ", order " << std::log2(coarse.first / fine.first)
            << "\nrecovered: error " << fine.second << ", order " << order << "\n";
  return order > 1.45 ? 0 : 1;
}
