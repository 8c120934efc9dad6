// What operators and data copy, and which entries they leave alone.

#include "support/squares.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(copies_suite)

  BOOST_AUTO_TEST_CASE(data_keep_the_numbers_that_they_were_given)
  {
    const Cube<2> cube(2);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    const Vector<double> threes = space.at_nodes([](const Point<2> &) { return 3.; });
    Vector<double> coefficients = threes;
    std::vector<double> by_cell(4, 3.);
    const std::vector<Data<2>> all = {
      space.field(coefficients), Data<2>::cell_values(cube, by_cell),
      Data<2>::quadrature_values(cube, QGauss<2>(2),
                                 [&](const auto &, const unsigned int q) { return by_cell[q]; })};
    coefficients = 0.;
    by_cell.assign(4, 0.);
    for (const Data<2> &data : all)
      BOOST_TEST(max_difference(space.apply("ern-guermond", data), threes) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(an_operator_keeps_its_constraints_and_a_transfer_their_homogeneous_part)
  {
    const Cube<1> line(2);
    const PlainSpace<1> space(line, FE_Q<1>(1));
    AffineConstraints<double> constraints;
    constraints.add_line(0);
    constraints.add_entry(0, 1, 0.5);
    constraints.set_inhomogeneity(0, 3.);
    constraints.close();
    Oswald<1> op(space.mapping, space.dof_handler, constraints);
    constraints.set_inhomogeneity(0, 7.);
    const Vector<double> twos({2., 2., 2.});
    Vector<double> result(3);
    op.interpolate(space.field(twos), result);
    BOOST_TEST(max_difference(result, Vector<double>{4., 2., 2.}) < 1e-13);
    op.reinit(constraints);
    op.interpolate(space.field(twos), result);
    BOOST_TEST(max_difference(result, Vector<double>{8., 2., 2.}) < 1e-13);
    Transfer<1>(op, space.mapping, space.dof_handler).vmult(result, twos);
    BOOST_TEST(max_difference(result, Vector<double>{1., 2., 2.}) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(its_options_outlast_its_mesh)
  {
    const Cube<1> first(5);
    auto doomed = std::make_unique<PlainSpace<1>>(first, FE_Q<1>(2));
    OperatorData<1> options;
    options.polynomial_degree = 0;
    Clement<1> op(doomed->mapping, doomed->dof_handler, doomed->constraints, options);
    doomed.reset();
    BOOST_CHECK_THROW(op.get_dof_handler(), ExcInvalidInput);
    CHECK_REFUSES(op.reinit(), "no longer exists");

    const Cube<1> second(2);
    const PlainSpace<1> space(second, FE_Q<1>(1));
    op.reinit(space.mapping, space.dof_handler);
    const Clement<1> moved = std::move(op);
    Vector<double> result(3);
    moved.interpolate([](const Point<1> &p) { return p[0]; }, result);
    BOOST_TEST(max_difference(result, Vector<double>{0.25, 0.5, 0.75}) < 1e-14);
  }

  BOOST_AUTO_TEST_CASE(outside_the_materials_old_values_count_and_rows_are_zero)
  {
    Cube<2> cube(2);
    cube.cut([](const Point<2> &p) { return p.norm() < 0.5 ? 3 : 0; });
    for (const auto &cell : cube.active_cell_iterators())
      cell->set_material_id(cell->center().distance({0.375, 0.125}) < 0.01 ? 1 : 0);
    PlainSpace<2> space(cube, FE_Q<2>(1));
    space.constrain();
    OperatorData<2> options;
    options.materials = {1};
    const Vector<double> ones = space.at_nodes([](const Point<2> &) { return 1.; });
    for (const std::string name : {"ern-guermond", "scott-zhang", "clement", "weighted-mean"})
      BOOST_TEST_CONTEXT(name)
      {
        const auto op =
          make_operator<2>(name, space.mapping, space.dof_handler, space.constraints, options);
        Vector<double> result(ones.size());
        result = 7.;
        op->interpolate(space.field(ones), result);
        CHECK_RELATIVE(space.at(result, {0.5, 0.}), 1., 1e-13);
        CHECK_RELATIVE(space.at(result, {0.5, 0.25}), 4., 1e-13);
        BOOST_TEST(space.at(result, {0.5, 0.5}) == 7.);
        Transfer<2>(*op, space.mapping, space.dof_handler).vmult(result, ones);
        CHECK_RELATIVE(result.l1_norm(), 3.5, 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(boundary_values_keep_to_the_materials_and_to_free_nodes)
  {
    const Cube<2> cube(4);
    for (const auto &cell : cube.active_cell_iterators())
      cell->set_material_id(cell->center()[0] < 0.5 ? 1 : 0);
    PlainSpace<2> space(cube, FE_Q<2>(1));
    interpolate_boundary_values(space.mapping, space.dof_handler, 0,
                                Functions::ConstantFunction<2>(5.), space.constraints);
    OperatorData<2> options;
    options.materials = {1};
    interpolate_boundary_values(
      space.mapping, space.dof_handler, 2, [](const Point<2> &p) { return p[0] < 0.5 ? 1. : 9.; },
      space.constraints, options);
    space.constraints.close();
    Vector<double> result(space.dof_handler.n_dofs());
    space.constraints.distribute(result);
    BOOST_TEST(max_difference(result, space.at_nodes([](const Point<2> &p) {
                 return p[0] == 0. ? 5. : p[1] == 0. && p[0] < 0.6 ? 1. : 0.;
               })) < 1e-13);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
