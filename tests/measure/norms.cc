#include "support/spaces.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(norms_suite)

  BOOST_AUTO_TEST_CASE(each_norm_of_a_polynomial)
  {
    for (const std::string &kind : cell_kinds(3))
      BOOST_TEST_CONTEXT(kind)
      {
        const TestSpace<3> space(unit_box(3, kind, 2), 1);
        const ExpressionFunction<3> u("x^2 + 0*y - 3*z*0");
        const ExpressionFunction<3> v("x*(1 - x)*(0.6 + y*(0.9 - y))");
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::lebesgue()), std::sqrt(1. / 5.), 1e-13);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::lebesgue(1.)), 1. / 3., 1e-13);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::lebesgue(3.)), std::cbrt(1. / 7.), 1e-13);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::sobolev(4.)), std::pow(16. / 5., 0.25), 1e-13);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::derivative(Point<3>(3., 4., 0.))),
                       0.6 * std::sqrt(4. / 3.), 1e-13);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::sobolev(Norm<3>::infinity)), 2., 1e-9);
        CHECK_RELATIVE(space.norm_of(v, Norm<3>::lebesgue(Norm<3>::infinity)),
                       0.25 * (0.6 + 0.45 * 0.45), 1e-9);
      }
  }

  BOOST_AUTO_TEST_CASE(singular_integrals_on_every_kind_of_cell)
  {
    // On the unit square, 1/r has the integral 2 ln(1 + sqrt 2).
    const double integral = 2. * std::asinh(1.);
    for (const std::string &kind : cell_kinds(3))
      BOOST_TEST_CONTEXT(kind)
      {
        const TestSpace<3> space(unit_box(3, kind, 2), 1);
        const ExpressionFunction<3> u("sqrt(r)");
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::sobolev()), std::sqrt(integral / 4.), 1e-7);
        CHECK_RELATIVE(space.norm_of(u, Norm<3>::weighted(1, 2., 0.)), std::sqrt(1.25 * integral),
                       1e-7);
        CHECK_RELATIVE(space.norm_of(ExpressionFunction<3>("1"), Norm<3>::weighted(0, 2., -0.5)),
                       std::sqrt(integral), 1e-7);
      }
  }

  BOOST_AUTO_TEST_CASE(a_declared_point_need_not_be_a_vertex)
  {
    const ExpressionFunction<2> u("((x - 0.5)^2 + (y - 0.5)^2)^(-1/4)",
                                  {"", {}, {Singularity<2>::at_point({0.5, 0.5})}});
    for (const std::string &kind : cell_kinds(2))
      CHECK_RELATIVE(TestSpace<2>(unit_box(2, kind, 3), 1).norm_of(u, Norm<2>::lebesgue()),
                     std::sqrt(4. * std::asinh(1.)), 1e-7);
  }

  BOOST_AUTO_TEST_CASE(jumps_and_layers_inside_cells)
  {
    const ExpressionFunction<3> corner(
      "x + y + z < 0.7", {"", {}, {Singularity<3>::jump({0.7, 0., 0.}, Point<3>(1., 1., 1.))}});
    for (const std::string &kind : cell_kinds(3))
      BOOST_TEST_CONTEXT(kind)
      {
        const TestSpace<3> space(unit_box(3, kind, 2), 1);
        CHECK_RELATIVE(space.norm_of(corner, Norm<3>::lebesgue()), std::sqrt(0.343 / 6.), 1e-7);
        CHECK_RELATIVE(space.norm_of(model_functions::boundary_layer<3>(1e-6), Norm<3>::sobolev()),
                       std::sqrt(0.5e6), 1e-7);
      }
  }

  BOOST_AUTO_TEST_CASE(an_infinite_norm_shows_as_unresolved)
  {
    const TestSpace<2> space(meshes::box(2, 2), 1);
    const auto unresolved = [&](const std::string &formula) {
      return error_norm<2>(space.mappings, space.dof_handler, Vector<double>(9),
                           ExpressionFunction<2>(formula), Norm<2>::sobolev())
        .unresolved;
    };
    BOOST_TEST(unresolved("log(r)") > 1e-2);
    BOOST_TEST(unresolved("r^(1/3)") < 1e-7);
  }

  BOOST_AUTO_TEST_CASE(the_triangles_of_the_survey_examples_2_15_and_2_16)
  {
    const double h = 0.1;
    for (const double eps : {1., 1e-3, 1e-8})
      for (const bool obtuse : {true, false})
        {
          const MeshData triangle{2,
                                  {{obtuse ? -h : 0., 0., 0.}, {h, 0., 0.}, {0., eps * h, 0.}},
                                  {{ReferenceCells::Triangle, {0, 1, 2}, 0}},
                                  {},
                                  {}};
          const TestSpace<2> space(triangle, 1);
          const ExpressionFunction<2> u("x^2");
          const double second_derivatives =
            space.norm_of(ExpressionFunction<2>("2"), Norm<2>::lebesgue());
          CHECK_RELATIVE(
            space.error(space.apply("nodal", u), u, Norm<2>::sobolev()) / second_derivatives,
            obtuse ? h * std::sqrt(1. / 6. + 1. / (4. * eps * eps)) : h / std::sqrt(12.), 1e-12);
        }
  }

  BOOST_AUTO_TEST_CASE(wrong_arguments_are_refused)
  {
    const TestSpace<2> space(meshes::box(2, 2), 1);
    const ExpressionFunction<2> u("x");
    CHECK_REFUSES(space.norm_of(u, Norm<2>::lebesgue(0.5)), "at least 1");
    CHECK_REFUSES(space.error(Vector<double>(3), u, Norm<2>::lebesgue()), "3 entries");
    CHECK_THROWS(ExcNonFiniteValue,
                 space.norm_of(ExpressionFunction<2>("sqrt(x - 0.5)"), Norm<2>::lebesgue()),
                 "not a number");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
