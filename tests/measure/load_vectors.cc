#include "support/spaces.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/numerics/vector_tools_rhs.h>

namespace quasi::tests
{
  namespace
  {
    /// The integrals of 1 / r and of x / r over the unit square.
    const double integral_of_pole = 2. * std::asinh(1.);
    const double moment_of_pole = (std::sqrt(2.) + std::asinh(1.) - 1.) / 2.;

    template <int dim>
    Vector<double>
    cell_load(const Discretization<dim> &space,
              const NotDeduced<Data<dim>> &data,
              const OperatorData<dim> &options = {})
    {
      Vector<double> load(space.dof_handler.n_dofs());
      create_right_hand_side(space.mappings, space.dof_handler, data, load, space.constraints,
                             options);
      return load;
    }

    template <int dim>
    Vector<double>
    boundary_load(const Discretization<dim> &space,
                  const std::string &formula,
                  const std::set<types::boundary_id> &ids)
    {
      Vector<double> load(space.dof_handler.n_dofs());
      create_boundary_right_hand_side(space.mappings, space.dof_handler,
                                      ExpressionFunction<dim>(formula), load, ids,
                                      space.constraints);
      return load;
    }

    /// The integral of the data times a @p polynomial of the space.
    template <int dim>
    double
    load_moment(const Discretization<dim> &space,
                const Vector<double> &load,
                const std::string &polynomial = "1")
    {
      Vector<double> values(load.size());
      make_operator<dim>("oswald", space.mappings, space.dof_handler)
        ->interpolate(ExpressionFunction<dim>(polynomial), values);
      return values * load;
    }

    double
    load_sum(const Vector<double> &load)
    {
      return load.mean_value() * load.size();
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(load_vectors_suite)

  BOOST_AUTO_TEST_CASE(each_entry_of_a_power_has_its_closed_form)
  {
    // The integral of F'' against a hat function is a second difference of F.
    const TestSpace<1> s(meshes::box(1, 4), 1);
    const auto primitive = [](const double x) { return 0.9 * std::pow(std::max(x, 0.), 5. / 3.); };
    const Vector<double> load = cell_load(s, ExpressionFunction<1>("x^(-1/3)"));
    const std::vector<Point<1>> nodes = s.nodes();
    for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        const double x = nodes[i][0];
        const double right = x < 0.9 ? 4. * (primitive(x + 0.25) - primitive(x)) : 1.5;
        CHECK_RELATIVE(load[i], right - 4. * (primitive(x) - primitive(x - 0.25)), 1e-7);
      }
  }

  BOOST_AUTO_TEST_CASE(a_pole_is_integrated_on_all_kinds_of_cell)
  {
    for (const std::string &kind : cell_kinds(2))
      for (const unsigned int degree : {1, 2})
        BOOST_TEST_CONTEXT(kind << " of degree " << degree)
        {
          const TestSpace<2> s(unit_box(2, kind, 3), degree);
          const Vector<double> load = cell_load(s, ExpressionFunction<2>("1/r"));
          CHECK_RELATIVE(load_sum(load), integral_of_pole, 1e-6);
          CHECK_RELATIVE(load_moment(s, load, "x"), moment_of_pole, 1e-6);
        }
    for (const std::string &kind : cell_kinds(3))
      BOOST_TEST_CONTEXT(kind)
      {
        const TestSpace<3> s(unit_box(3, kind, 2), 1);
        CHECK_RELATIVE(load_sum(cell_load(s, ExpressionFunction<3>("1/r"))), integral_of_pole,
                       1e-5);
      }
  }

  BOOST_AUTO_TEST_CASE(hanging_nodes_are_condensed)
  {
    Grid<2> grid(meshes::box(2, 2));
    for (unsigned int step = 0; step < 3; ++step)
      {
        for (const auto &cell : grid.triangulation.active_cell_iterators())
          if (cell->vertex(0).norm() == 0.)
            cell->set_refine_flag();
        grid.triangulation.execute_coarsening_and_refinement();
      }
    const Discretization<2> space(grid.triangulation, 2);
    BOOST_TEST_REQUIRE(space.constraints.n_constraints() > 0);
    const Vector<double> load = cell_load(space, ExpressionFunction<2>("1/r"));
    CHECK_RELATIVE(load_sum(load), integral_of_pole, 1e-6);
    CHECK_RELATIVE(load_moment(space, load, "x"), moment_of_pole, 1e-6);

    Vector<double> by_deal_ii(load.size());
    create_right_hand_side(space.mappings, space.dof_handler, ExpressionFunction<2>("1/r"),
                           by_deal_ii);
    BOOST_TEST(max_difference(load, by_deal_ii) > 1e-3);
    space.constraints.condense(by_deal_ii);
    BOOST_TEST(max_difference(load, by_deal_ii) < 1e-15);
  }

  BOOST_AUTO_TEST_CASE(other_data_are_integrated_too)
  {
    const TestSpace<2> s(meshes::box(2, 3), 1);
    OperatorData<2> options;
    options.singularities = {Singularity<2>::at_point({})};
    const auto pole = [](const Point<2> &point) { return 1. / point.norm(); };
    CHECK_RELATIVE(load_sum(cell_load(s, pole, options)), integral_of_pole, 1e-6);
    CHECK_RELATIVE(load_sum(cell_load(s, ExpressionFunction<2>("x + 2*y < 0.9"))), 0.2025, 1e-12);

    const TestSpace<2> rich(meshes::box(2, 6), 9);
    const Vector<double> field = rich.at_nodes(ExpressionFunction<2>("x^9"));
    CHECK_RELATIVE(load_moment(s, cell_load(s, rich.field(field)), "x"), 1. / 11., 1e-12);

    const TestSpace<2> constants(meshes::box(2, 3), 0, Continuity::discontinuous);
    CHECK_RELATIVE(load_sum(cell_load(constants, pole, options)), integral_of_pole, 1e-6);
  }

  BOOST_AUTO_TEST_CASE(a_strong_pole_is_integrated_or_refused)
  {
    // In polar coordinates the integral of r^(p-2) is that of 6 sec(theta)^p / p over (0, pi / 4).
    const auto integral = [](const double p) {
      const QGauss<1> rule(20);
      double sum = 0.;
      for (unsigned int q = 0; q < rule.size(); ++q)
        sum += 6. / p * numbers::PI_4 * rule.weight(q) *
               std::pow(std::cos(numbers::PI_4 * rule.point(q)[0]), -p);
      return sum;
    };
    const TestSpace<2> s(meshes::l_shape(2), 1);
    CHECK_RELATIVE(load_sum(cell_load(s, ExpressionFunction<2>("r^(-1.5)"))), integral(0.5), 1e-6);
    CHECK_RELATIVE(load_sum(cell_load(s, ExpressionFunction<2>("r^(-1.9)"))), integral(0.1), 1e-3);
    CHECK_RELATIVE(load_sum(cell_load(s, ExpressionFunction<2>("r^(-1.99)"))), integral(0.01),
                   1e-3);

    Vector<double> load(s.dof_handler.n_dofs());
    load = 7.;
    for (const std::string formula : {"r^(-2)", "r^(-2.5)"})
      CHECK_THROWS(
        ExcNonFiniteValue,
        create_right_hand_side(s.mappings, s.dof_handler, ExpressionFunction<2>(formula), load),
        "is infinite");
    BOOST_TEST(load.mean_value() == 7.);
  }

  BOOST_AUTO_TEST_CASE(polynomials_agree_with_deal_ii_in_each_component)
  {
    Triangulation<2> triangulation;
    GridGenerator::hyper_ball(triangulation);
    DoFHandler<2> dof_handler(triangulation);
    dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 1, FE_Q<2>(1), 1));
    const MappingQ<2> mapping(2);
    const Functions::ConstantFunction<2> both(std::vector<double>{2., -3.});
    const Functions::ConstantFunction<2> second(std::vector<double>{0., -3.});
    Vector<double> load(dof_handler.n_dofs());
    Vector<double> expected(dof_handler.n_dofs());
    create_right_hand_side(mapping, dof_handler, both, load);
    VectorTools::create_right_hand_side(mapping, dof_handler, QGauss<2>(8), both, expected);
    BOOST_TEST(max_difference(load, expected) < 1e-13);

    OperatorData<2> options;
    options.component_mask = ComponentMask(std::vector<bool>{false, true});
    options.n_quadrature_points = 8;
    create_boundary_right_hand_side(mapping, dof_handler, both, load, {},
                                    AffineConstraints<double>(), options);
    VectorTools::create_boundary_right_hand_side(mapping, dof_handler, QGauss<1>(8), second,
                                                 expected);
    BOOST_TEST(max_difference(load, expected) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(boundary_loads_have_their_closed_forms)
  {
    for (const Continuity continuity : {Continuity::continuous, Continuity::discontinuous})
      {
        const TestSpace<2> s(meshes::box(2, 3), 2, continuity);
        const Vector<double> load = boundary_load(s, "x^(-1/3)", {2});
        CHECK_RELATIVE(load_sum(load), 1.5, 1e-7);
        CHECK_RELATIVE(load * s.at_nodes(ExpressionFunction<2>("x^2")), 0.375, 1e-7);
        CHECK_RELATIVE(load_sum(boundary_load(s, "1", {})), 4., 1e-14);
      }
    CHECK_RELATIVE(load_sum(boundary_load(TestSpace<1>(meshes::box(1, 2), 1), "1 + x", {1})), 2.,
                   1e-14);
    CHECK_RELATIVE(load_sum(boundary_load(TestSpace<3>(meshes::box(3, 2), 1), "1/r", {4})),
                   integral_of_pole, 1e-5);
  }

  BOOST_AUTO_TEST_CASE(bad_arguments_are_refused)
  {
    const TestSpace<2> s(meshes::box(2, 2), 1);
    Vector<double> too_short(3);
    CHECK_REFUSES(
      create_right_hand_side(s.mappings, s.dof_handler, ExpressionFunction<2>("1"), too_short),
      "3");
    CHECK_REFUSES(cell_load(s, Functions::ConstantFunction<2>(1., 2)), "2 components");
    CHECK_REFUSES(boundary_load(s, "1", {9}), "boundary id 9");
    CHECK_REFUSES(
      boundary_load(TestSpace<2>(meshes::box(2, 2), 0, Continuity::discontinuous), "1", {}),
      "no nodes on its faces");
    CHECK_THROWS(ExcNonFiniteValue, cell_load(s, ExpressionFunction<2>("sqrt(x - 2)")),
                 "not a number");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
