#include "support/spaces.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/mapping_q.h>

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(interface_suite)

  BOOST_AUTO_TEST_CASE(the_function_the_class_and_the_name_agree)
  {
    const TestSpace<2> space(meshes::l_shape(3), 2);
    const MappingQ<2> mapping(1);
    const ExpressionFunction<2> u("exp(x*y)");
    Vector<double> result(space.dof_handler.n_dofs());
    quasi::interpolate(mapping, space.dof_handler, u, result);
    BOOST_TEST(max_difference(result, space.apply("ern-guermond", u)) == 0.);
    ScottZhang<2>(mapping, space.dof_handler, space.constraints).interpolate(u, result);
    BOOST_TEST(max_difference(result, space.apply("Scott\u2013Zhang", u)) == 0.);
    BOOST_TEST(h_operators().size() == 13);
    CHECK_REFUSES(find_operator("klement"), "Did you mean 'clement'?");
  }

  BOOST_AUTO_TEST_CASE(unsupported_spaces_are_refused)
  {
    Grid<2> grid(meshes::box(2, 2));
    const MappingQ<2> mapping(1);
    DoFHandler<2> dof_handler(grid.triangulation);
    CHECK_REFUSES(Clement<2>(mapping, dof_handler), "distribute_dofs");
    dof_handler.distribute_dofs(FE_Q_iso_Q1<2>(2));
    CHECK_REFUSES(Clement<2>(mapping, dof_handler), "FE_Q_iso_Q1<2>(2) is not supported");
    dof_handler.distribute_dofs(FE_DGQ<2>(1));
    CHECK_REFUSES(ScottZhang<2>(mapping, dof_handler), "FE_DGQ<2>(1) is not supported");
    dof_handler.distribute_dofs(FE_Q<2>(2));
    CHECK_REFUSES(WeightedMean<2>(mapping, dof_handler), "degree 1 only");
    const TestSpace<2> triangles(unit_box(2, "simplex", 2), 1);
    CHECK_REFUSES(Oswald<2>(mapping, triangles.dof_handler), "mapping does not fit");
  }

  BOOST_AUTO_TEST_CASE(clement_limits_its_degree_and_a_lower_one_helps)
  {
    const ExpressionFunction<2> u("x^3*y");
    const TestSpace<2> squares(meshes::box(2, 2), 11);
    CHECK_REFUSES(squares.apply("clement", u), "up to degree 10");
    const TestSpace<2> triangles(unit_box(2, "simplex", 2), 5);
    CHECK_REFUSES(triangles.apply("clement", u), "up to degree 4");
    OperatorData<2> options;
    options.polynomial_degree = 4;
    BOOST_TEST(max_difference(triangles.apply("clement", u, options), triangles.at_nodes(u)) <
               1e-12);
  }

  BOOST_AUTO_TEST_CASE(mixed_meshes_have_each_node_once)
  {
    for (const std::string kind : {"mixed", "stacked"})
      BOOST_TEST(TestSpace<3>(unit_box(3, kind, 2), 2).dof_handler.n_dofs() == 125);
    const MeshData pyramids_and_tetrahedra = meshes::refine(unit_box(3, "pyramid", 1));
    BOOST_TEST(TestSpace<3>(pyramids_and_tetrahedra, 1).dof_handler.n_dofs() == 35);
  }

  BOOST_AUTO_TEST_CASE(a_space_that_deal_ii_misnumbers_is_refused)
  {
    std::mt19937 random(2);
    const ExpressionFunction<3> u("x*y + z^2");
    for (unsigned int attempt = 0; attempt < 20; ++attempt)
      {
        const TestSpace<3> space(
          shuffled(unit_box(3, "mixed", 2), random, /*even_if_misnumbered=*/true), 2);
        try
          {
            BOOST_TEST(space.error(space.apply("nodal", u), u, Norm<3>::lebesgue()) < 1e-14);
          }
        catch (const ExcInvalidInput &error)
          {
            BOOST_TEST(contains(message_of(error), "misnumbered"));
          }
      }
  }

  BOOST_AUTO_TEST_CASE(wrong_options_are_refused)
  {
    const TestSpace<2> space(meshes::box(2, 2), 2);
    const ExpressionFunction<2> u("x");
    OperatorData<2> data;
    data.axis = {};
    CHECK_REFUSES(space.apply("long-edges", u, data), "axis");
    data.n_quadrature_points = 2;
    CHECK_REFUSES(space.apply("oswald", u, data), "at least 3 Gauss points");
    data.dirichlet_boundaries = {7};
    CHECK_REFUSES(space.apply("scott-zhang", u, data), "boundary id 7");
  }

  BOOST_AUTO_TEST_CASE(a_failed_application_leaves_the_vector_alone)
  {
    TestSpace<2> space(meshes::box(2, 2), 1);
    const Nodal<2> nodal(space.mappings, space.dof_handler);
    const ExpressionFunction<2> u("x");
    Vector<double> result = space.at_nodes(u);
    const Vector<double> before = result;
    Vector<double> too_short(8);
    CHECK_REFUSES(nodal.interpolate(u, too_short), "8 entries");
    CHECK_REFUSES(nodal.interpolate(Functions::ZeroFunction<2>(2), result), "2 components");
    CHECK_THROWS(ExcNonFiniteValue, nodal.interpolate(ExpressionFunction<2>("1/r"), result),
                 "infinite at (0, 0)");
    DoFRenumbering::random(space.dof_handler);
    CHECK_REFUSES(nodal.interpolate(u, result), "changed");
    const Nodal<2> renewed(space.mappings, space.dof_handler);
    space.triangulation.refine_global();
    CHECK_REFUSES(renewed.interpolate(u, result), "changed");
    BOOST_TEST(max_difference(result, before) == 0.);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
