#include "support/squares.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q1_eulerian.h>
#include <deal.II/fe/mapping_q_eulerian.h>

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(changes_suite)

  BOOST_AUTO_TEST_CASE(each_moved_vertex_is_noticed)
  {
    Cube<2> cube(1);
    cube.refine_global(5);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    const ErnGuermond<2> op(space.mapping, space.dof_handler);
    const Functions::ConstantFunction<2> one(1.);
    Vector<double> result(space.dof_handler.n_dofs());
    for (const auto &cell : cube.active_cell_iterators())
      {
        double &x = cell->vertex(3)[cell->active_cell_index() % 2];
        const double old = std::exchange(x, std::nextafter(x, 2.));
        BOOST_CHECK_THROW(op.interpolate(one, result), ExcInvalidInput);
        x = old;
      }
    op.interpolate(one, result);
    CHECK_RELATIVE(result.mean_value(), 1., 1e-14);
  }

  BOOST_AUTO_TEST_CASE(also_by_fields_transfers_lumping_and_polynomials)
  {
    const Cube<2> other(3);
    const Cube<2> cube(20);
    const PlainSpace<2> target(other, FE_Q<2>(1));
    const PlainSpace<2> space(cube, FE_DGQ<2>(1));
    Vector<double> values(space.dof_handler.n_dofs());
    Vector<double> result(target.dof_handler.n_dofs());
    const Data<2> field = space.field(values);
    const Transfer<2> transfer(ErnGuermond<2>(target.mapping, target.dof_handler), space.mapping,
                               space.dof_handler);
    const Lumping<2> lumping(space.mapping, space.dof_handler);
    const DenyLions<2> polynomials(space.mapping, space.dof_handler, field);
    const auto cell = std::next(cube.begin_active(), 102);
    cell->vertex(3)[0] += 0.01;
    CHECK_REFUSES(target.apply("clement", field), "has changed");
    CHECK_REFUSES(transfer.vmult(result, values), "have changed");
    CHECK_REFUSES(lumping.weights(values), "have changed");
    CHECK_REFUSES(polynomials.averaged_taylor(cell, 1), "have changed");
  }

  BOOST_AUTO_TEST_CASE(so_is_each_entry_of_an_eulerian_mapping)
  {
    const Cube<2> cube(4);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    const PlainSpace<2> euler(cube, FESystem<2>(FE_Q<2>(1), 2));
    Vector<double> positions(euler.dof_handler.n_dofs());
    VectorTools::interpolate(euler.mapping, euler.dof_handler, Functions::IdentityFunction<2>(),
                             positions);
    const auto x = [](const Point<2> &p) { return p[0]; };
    const auto check = [&](const Mapping<2> &mapping, const double right_end) {
      Nodal<2> op(mapping, space.dof_handler);
      Vector<double> result(space.dof_handler.n_dofs());
      const Vector<double> old = positions;
      for (double &entry : positions)
        {
          entry += 0.01;
          CHECK_REFUSES(op.interpolate(x, result), "reinit");
          positions = old;
        }
      positions.add(1.);
      op.reinit();
      op.interpolate(x, result);
      CHECK_RELATIVE(result.linfty_norm(), right_end, 1e-14);
      positions = old;
    };
    check(MappingQEulerian<2>(1, euler.dof_handler, positions), 3.);
    check(MappingQ1Eulerian<2>(euler.dof_handler, positions), 3.);
    check(MappingFEField<2>(euler.dof_handler, positions), 2.);
  }

  BOOST_AUTO_TEST_CASE(and_each_id_that_the_options_name)
  {
    const Cube<2> cube(4);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    OperatorData<2> options;
    options.materials = {0};
    options.dirichlet_boundaries = {0};
    for (const auto &cell : cube.active_cell_iterators())
      cell->set_material_id(cell == cube.begin_active() ? 1 : 0);
    const ScottZhang<2> op(space.mapping, space.dof_handler, space.constraints, options);
    const Functions::ConstantFunction<2> one(1.);
    Vector<double> result(space.dof_handler.n_dofs());
    for (const auto &cell : cube.active_cell_iterators())
      {
        cell->set_material_id(1 - cell->material_id());
        CHECK_REFUSES(op.interpolate(one, result), "reinit");
        cell->set_material_id(1 - cell->material_id());
      }
    cube.last_active()->face(1)->set_boundary_id(0);
    CHECK_REFUSES(op.interpolate(one, result), "reinit");

    // Other ids do not concern the operator.
    cube.last_active()->face(1)->set_boundary_id(7);
    cube.begin_active()->set_material_id(2);
    op.interpolate(one, result);
    CHECK_RELATIVE(result.l1_norm(), 24., 1e-13);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
