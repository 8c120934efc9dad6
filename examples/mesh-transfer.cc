// A field goes from triangles to quadrilaterals. Both meshes cover a disc, but their boundaries
// differ, so some points of the new mesh lie just outside the old one.

#include <quasi/mesh/domains.h>
#include <quasi/quasi.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <iostream>

int
main()
{
  using namespace dealii;
  const quasi::ExpressionFunction<2> exact("sin(3*x) * cos(2*y)");

  Triangulation<2> triangles;
  quasi::meshes::sector(2 * numbers::PI, 16).create_triangulation(triangles);
  DoFHandler<2> old_space(triangles);
  old_space.distribute_dofs(FE_SimplexP<2>(2));
  const MappingFE<2> old_mapping(FE_SimplexP<2>(1));
  Vector<double> old_values(old_space.n_dofs());
  quasi::interpolate(old_mapping, old_space, exact, old_values);

  Triangulation<2> quadrilaterals;
  GridGenerator::hyper_ball_balanced(quadrilaterals);
  quadrilaterals.refine_global(3);
  DoFHandler<2> new_space(quadrilaterals);
  new_space.distribute_dofs(FE_Q<2>(2));
  const MappingQ<2> new_mapping(2);
  Vector<double> new_values(new_space.n_dofs());

  // A point within a tenth of a cell of the old mesh takes the nearest value; see OutsideRule.
  quasi::interpolate(new_mapping, new_space,
                     quasi::Data<2>::field(old_mapping, old_space, old_values), new_values);

  const auto l2 = quasi::Norm<2>::lebesgue();
  const double before = quasi::error_norm(old_mapping, old_space, old_values, exact, l2).value;
  const double after = quasi::error_norm(new_mapping, new_space, new_values, exact, l2).value;
  std::cout << "L2 error before " << before << ", after " << after << "\n";
  return after < 1e-3 ? 0 : 1;
}
