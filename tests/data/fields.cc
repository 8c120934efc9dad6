#include "support/fields.h"

#include "support/trials.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    Data<dim>
    field_of(const TestSpace<dim> &space,
             const Vector<double> &values,
             const OutsideRule &outside = {})
    {
      return Data<dim>::field(space.mappings, space.dof_handler, values, outside);
    }

    template <int dim>
    void
    check_own_field(const Trial<dim> &trial)
    {
      const Vector<double> values = random_vector(trial.space.dof_handler.n_dofs(), trial.random);
      BOOST_TEST(max_difference(trial(field_of(trial.space, values)),
                                trial(SearchedField<dim>(trial.space.dof_handler, values))) <
                 1e-11);
    }

    template <int dim>
    void
    check_gradient_recovery(const Trial<dim> &trial)
    {
      const ExpressionFunction<dim> u = trial.polynomial(trial.degree);
      const Data<dim> gradient =
        Data<dim>::gradient(trial.space.mappings, trial.space.dof_handler, trial.space.at_nodes(u));
      const Vector<double> expected = trial.space.at_nodes(ScalarFunctionFromFunctionObject<dim>(
        [&](const Point<dim> &point) { return u.gradient(point)[dim - 1]; }));
      BOOST_TEST(max_difference(trial(gradient.component(dim - 1)), expected) < 1e-10);
    }

    template <int dim>
    void
    check_unrelated_mesh(const Trial<dim> &trial)
    {
      // The bounds of a limiter depend on where the data are sampled.
      if (!trial.info.is_linear)
        return;
      const TestSpace<dim> other(distorted(unit_box(dim, "simplex", 3), 3, false, trial.random), 2);
      const ExpressionFunction<dim> u = trial.polynomial(2);
      BOOST_TEST(max_difference(trial(field_of(other, other.at_nodes(u))), trial(u)) < 1e-11);
    }

    /// The integral of a function of a space of degree 1, shifted to be positive.
    template <int dim>
    double
    integral_of(const TestSpace<dim> &space, const Vector<double> &values)
    {
      return space.error(values, Functions::ConstantFunction<dim>(-2.), Norm<dim>::lebesgue(1.));
    }

    template <int dim>
    void
    check_nested_meshes()
    {
      std::mt19937 random(dim);
      for (const std::string &kind : cell_kinds(dim))
        if (kind != "pyramid") // its functions are no polynomials
          BOOST_TEST_CONTEXT(kind << " in " << dim << "D")
          {
            const MeshData mesh = shuffled(unit_box(dim, kind, 2), random);
            const TestSpace<dim> coarse(mesh, 1);
            const TestSpace<dim> fine(shuffled(meshes::refine(mesh), random), 1);
            const Vector<double> rough = random_vector(fine.dof_handler.n_dofs(), random);
            CHECK_RELATIVE(
              integral_of(coarse, coarse.apply("weighted-mean", field_of(fine, rough))),
              integral_of(fine, rough), 1e-13);

            const Vector<double> values = random_vector(coarse.dof_handler.n_dofs(), random);
            const Vector<double> prolonged = fine.apply("ern-guermond", field_of(coarse, values));
            BOOST_TEST(max_difference(prolonged, fine.at_nodes(SearchedField<dim>(
                                                   coarse.dof_handler, values))) < 1e-12);
            for (const std::string &name : projections())
              BOOST_TEST(max_difference(coarse.apply(name, field_of(fine, prolonged)), values) <
                           1e-12,
                         name);
          }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(fields_suite)

  BOOST_AUTO_TEST_CASE(a_lambda_is_a_function)
  {
    const TestSpace<2> space(meshes::l_shape(2), 2);
    BOOST_TEST(max_difference(
                 space.apply("clement", [](const Point<2> &p) { return std::exp(p[0] * p[1]); }),
                 space.apply("clement", ExpressionFunction<2>("exp(x*y)"))) < 1e-14);
  }

  BOOST_AUTO_TEST_CASE(a_field_equals_the_function_that_searches_it)
  {
    for_trials(2, 2, [](const auto &trial) { check_own_field(trial); });
  }

  BOOST_AUTO_TEST_CASE(gradients_of_polynomials_are_recovered)
  {
    for_trials(2, 2, [](const auto &trial) { check_gradient_recovery(trial); });
  }

  BOOST_AUTO_TEST_CASE(ern_guermond_averages_a_discontinuous_field_as_deal_ii_does)
  {
    std::mt19937 random(1);
    for (unsigned int degree = 1; degree <= 3; ++degree)
      {
        const TestSpace<3> space(distorted(meshes::box(3, 3), 3, false, random), degree);
        const RandomField<3> field(space.triangulation, FE_DGQ<3>(degree));
        Vector<double> expected(space.dof_handler.n_dofs());
        FETools::interpolate(field.dof_handler, field.values, space.dof_handler, expected);
        BOOST_TEST(max_difference(space.apply("ern-guermond", field.data()), expected) < 1e-12);
      }
  }

  BOOST_AUTO_TEST_CASE(a_field_of_higher_degree_is_integrated_exactly)
  {
    const TestSpace<2> space(meshes::box(2, 2), 1);
    OperatorData<2> many_points;
    many_points.n_quadrature_points = 12;
    const auto check = [&](const FiniteElement<2> &element) {
      const RandomField<2> field(space.triangulation, element);
      const SearchedField<2> searched(field.dof_handler, field.values);
      for (const std::string name : {"clement", "oswald", "l2-projection"})
        BOOST_TEST(max_difference(space.apply(name, field.data()),
                                  space.apply(name, searched, many_points)) < 1e-12,
                   name << " of " << element.get_name());
    };
    check(FE_Q<2>(7));
    check(FE_DGP<2>(6));
    check(FE_DGQ<2>(0));
  }

  BOOST_AUTO_TEST_CASE(cell_values_are_averaged)
  {
    const TestSpace<1> space(meshes::box(1, 2), 1);
    std::vector<double> values;
    for (const auto &cell : space.triangulation.active_cell_iterators())
      values.push_back(cell->center()[0] < 0.5 ? 2. : 6.);
    const Data<1> data = Data<1>::cell_values(space.triangulation, values);
    for (const std::string name : {"ern-guermond", "weighted-mean", "clement"})
      BOOST_TEST(max_difference(space.apply(name, data),
                                space.at_nodes(ExpressionFunction<1>("2 + 4*x"))) < 1e-14,
                 name);
    values.pop_back();
    CHECK_REFUSES(Data<1>::cell_values(space.triangulation, values), "1 values for 2 active cells");
    CHECK_REFUSES(TestSpace<1>(meshes::box(1, 2), 1).apply("oswald", data),
                  "operator's triangulation");
  }

  BOOST_AUTO_TEST_CASE(quadrature_values_of_a_polynomial_give_it_back)
  {
    std::mt19937 random(1);
    for (const std::string kind : {"hypercube", "simplex"})
      {
        const TestSpace<2> space(distorted(unit_box(2, kind, 3), 3, true, random), 2);
        const ExpressionFunction<2> u(random_polynomial(2, 2, random));
        const Quadrature<2> rule =
          gauss_type_quadrature<2>(space.triangulation.get_reference_cells()[0], 3);
        FEValues<2> fe_values(space.mappings[0], space.dof_handler.get_fe(), rule,
                              update_quadrature_points);
        const Data<2> data = Data<2>::quadrature_values(
          space.triangulation, rule, [&](const auto &cell, const unsigned int q) {
            fe_values.reinit(cell);
            return u.value(fe_values.quadrature_point(q));
          });
        for (const OperatorInfo &info : h_operators())
          if (!info.max_degree)
            BOOST_TEST(max_difference(space.apply(info.name, data), space.at_nodes(u)) < 1e-12,
                       info.name << " on " << kind);
      }
  }

  BOOST_AUTO_TEST_CASE(nested_meshes_are_integrated_exactly)
  {
    check_nested_meshes<1>();
    check_nested_meshes<2>();
    check_nested_meshes<3>();
  }

  BOOST_AUTO_TEST_CASE(so_are_nested_meshes_of_other_cells)
  {
    std::mt19937 random(4);
    const MeshData cubes = meshes::box(3, 2);
    const MeshData wedges = meshes::cut_into_wedges(cubes);
    for (const auto &[outer, inner] :
         {std::pair(cubes, meshes::cut_into_simplices(cubes)), std::pair(cubes, wedges),
          std::pair(wedges, meshes::cut_into_simplices(wedges))})
      BOOST_TEST_CONTEXT(inner.cells[0].vertices.size()
                         << " in " << outer.cells[0].vertices.size() << " vertices")
      {
        // Both load vectors give the integral of u v, and each by another kind of rule.
        const TestSpace<3> coarse(shuffled(outer, random), 2);
        const TestSpace<3> fine(shuffled(inner, random), 2);
        const Vector<double> u = random_vector(coarse.dof_handler.n_dofs(), random);
        const Vector<double> v = random_vector(fine.dof_handler.n_dofs(), random);
        const auto load = [](const TestSpace<3> &space, const Data<3> &data) {
          Vector<double> result(space.dof_handler.n_dofs());
          create_right_hand_side(space.mappings, space.dof_handler, data, result);
          return result;
        };
        const Vector<double> on_fine = load(fine, field_of(coarse, u));
        BOOST_CHECK_SMALL(on_fine * v - load(coarse, field_of(fine, v)) * u, 1e-14);

        OperatorData<3> many_points;
        many_points.n_quadrature_points = 6;
        BOOST_TEST(
          max_difference(fine.apply("ern-guermond", field_of(coarse, u)),
                         fine.apply("ern-guermond", SearchedField<3>(coarse.dof_handler, u),
                                    many_points)) < 1e-12);
      }
  }

  BOOST_AUTO_TEST_CASE(a_finer_mesh_may_be_refined_locally)
  {
    // The indicator of (0, 1/8)^2 has the integrals 1/64 (7/8)^2 and 1/16 with the hat at 0.
    const CornerGrid<2> fine;
    RandomField<2> field(fine.triangulation, FE_DGQ<2>(0));
    for (const auto &cell : field.dof_handler.active_cell_iterators())
      field.values[cell->dof_index(0)] = cell->center().norm() < 0.1 ? 1. : 0.;
    const TestSpace<2> coarse(meshes::box(2, 2), 1);
    CHECK_RELATIVE(coarse.apply("weighted-mean", field.data()).linfty_norm(), 49. / 256., 1e-13);
  }

  BOOST_AUTO_TEST_CASE(an_unrelated_mesh_is_sampled)
  {
    for_trials(2, 2, [](const auto &trial) { check_unrelated_mesh(trial); });
  }

  BOOST_AUTO_TEST_CASE(points_outside_follow_the_rule)
  {
    const TestSpace<2> source(meshes::box(2, 4), 1);
    const Vector<double> x = source.at_nodes(ExpressionFunction<2>("x"));
    const TestSpace<2> wider(meshes::box(2, 3, {}, {1.02, 1., 1.}), 1);
    BOOST_TEST(max_difference(wider.apply("nodal", field_of(source, x)),
                              wider.at_nodes(ExpressionFunction<2>("min(x, 1)"))) < 1e-14);
    const TestSpace<2> far(meshes::box(2, 3, {}, {2., 1., 1.}), 1);
    CHECK_REFUSES(far.apply("nodal", field_of(source, x)), "outside the mesh of the field");
    BOOST_TEST(max_difference(far.apply("nodal", field_of(source, x, {0.1, -7.})),
                              far.at_nodes(ExpressionFunction<2>("x - (x > 1) * (x + 7)"))) <
               1e-14);
  }

  BOOST_AUTO_TEST_CASE(bad_fields_are_refused)
  {
    const TestSpace<2> space(meshes::box(2, 2), 1);
    TestSpace<2> source(meshes::box(2, 3), 1);
    Vector<double> values(16);
    CHECK_REFUSES(field_of(space, values), "16 entries");
    const Data<2> data = field_of(source, values);
    CHECK_REFUSES(data.component(1), "index 1");
    CHECK_REFUSES(Data<2>::adaptive(data, 1e-3), "Only a function");
    values[5] = std::nan("");
    CHECK_THROWS(ExcNonFiniteValue, space.apply("oswald", field_of(source, values)),
                 "not a number");
    source.triangulation.refine_global();
    CHECK_REFUSES(space.apply("oswald", data), "has changed");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
