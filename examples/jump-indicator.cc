// Marks the cells of a discontinuous field that a jump runs through. The fluctuation of the
// gradient stays bounded where the field is smooth, and grows like 1/h at the jump.

#include <quasi/quasi.h>
#include <quasi/reference/embedded_nodes.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <iostream>

int
main()
{
  using namespace dealii;

  Triangulation<2> triangulation;
  GridGenerator::subdivided_hyper_cube(triangulation, 32);
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(
    FE_DGQArbitraryNodes<2>(quasi::EmbeddedNodes::gauss_lobatto(1, 4).quadrature));
  const MappingQ<2> mapping(1);

  const auto is_inside = [](const Point<2> &p) { return p.norm() < 0.61; };
  Vector<double> field(dof_handler.n_dofs());
  quasi::DiscreteProjection<2>(mapping, dof_handler)
    .interpolate(
      [&](const Point<2> &p) { return std::sin(p[0] + p[1]) + (is_inside(p) ? 1. : 0.); }, field);

  const quasi::Fluctuation<2> fluctuation(mapping, dof_handler);
  const quasi::Lumping<2> lumping(mapping, dof_handler);
  const auto gradient = quasi::Data<2>::gradient(mapping, dof_handler, field);
  std::vector<Vector<double>> norms;
  for (unsigned int d = 0; d < 2; ++d)
    {
      Vector<double> fine_part(dof_handler.n_dofs());
      fluctuation.interpolate(gradient.component(d), fine_part);
      norms.push_back(lumping.norm(fine_part).cellwise);
    }

  unsigned int n_marked = 0;
  unsigned int n_wrong = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    {
      // The L2 norm on a cell is of the order h where the field is smooth, and 1 at the jump.
      const unsigned int c = cell->active_cell_index();
      const bool is_marked =
        std::hypot(norms[0][c], norms[1][c]) > 0.5 * std::sqrt(cell->diameter());
      n_marked += is_marked ? 1 : 0;
      n_wrong += is_marked != (is_inside(cell->vertex(0)) && !is_inside(cell->vertex(3))) ? 1 : 0;
    }
  std::cout << n_marked << " cells are marked, and " << n_wrong << " are judged wrongly.\n";
  return n_wrong == 0 ? 0 : 1;
}
