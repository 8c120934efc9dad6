#include "core/data/resolving_rule.h"
#include "core/dofs/cell_groups.h"
#include "support/squares.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q_eulerian.h>

#include <deal.II/grid/manifold_lib.h>

#include <deal.II/numerics/vector_tools_rhs.h>

namespace quasi::tests
{
  namespace
  {
    /// The least and the greatest share of a fine cell's mass that the weighted mean keeps.
    std::pair<double, double>
    mass_ratios(const Triangulation<2> &coarse,
                const Triangulation<2> &fine,
                const unsigned int mapping_degree = 1)
    {
      const PlainSpace<2> space(coarse, FE_Q<2>(1), mapping_degree);
      const PlainSpace<2> source(fine, FE_DGQ<2>(0), mapping_degree);
      const Transfer<2> transfer(WeightedMean<2>(space.mapping, space.dof_handler), source.mapping,
                                 source.dof_handler);
      const auto basis_integrals = [](const PlainSpace<2> &of) {
        Vector<double> result(of.dof_handler.n_dofs());
        VectorTools::create_right_hand_side(of.mapping, of.dof_handler, QGauss<2>(5),
                                            Functions::ConstantFunction<2>(1.), result);
        return result;
      };
      const Vector<double> volumes = basis_integrals(source);
      Vector<double> ratios(volumes.size());
      transfer.Tvmult(ratios, basis_integrals(space));
      std::transform(ratios.begin(), ratios.end(), volumes.begin(), ratios.begin(),
                     std::divides<>());
      return {*std::min_element(ratios.begin(), ratios.end()),
              *std::max_element(ratios.begin(), ratios.end())};
    }

    double
    worst_mass_error(const Triangulation<2> &coarse,
                     const Triangulation<2> &fine,
                     const unsigned int mapping_degree = 1)
    {
      const auto [low, high] = mass_ratios(coarse, fine, mapping_degree);
      return std::max(1. - low, high - 1.);
    }

    double
    first_coordinate(const Point<2> &point)
    {
      return point[0];
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(other_meshes_suite)

  BOOST_AUTO_TEST_CASE(a_field_has_its_own_mapping_on_the_same_triangulation)
  {
    const Cube<2> cube(4);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    const PlainSpace<2> euler(cube, FESystem<2>(FE_Q<2>(1), 2));
    Vector<double> shift(euler.dof_handler.n_dofs());
    VectorTools::interpolate(euler.mapping, euler.dof_handler,
                             VectorFunctionFromScalarFunctionObject<2>(first_coordinate, 0, 2),
                             shift);
    const MappingQEulerian<2> stretched(1, euler.dof_handler, shift);
    const Vector<double> x = space.at_nodes([](const Point<2> &p) { return 2. * p[0]; });

    const Vector<double> expected = space.at_nodes(first_coordinate);
    BOOST_TEST(
      max_difference(space.apply("ern-guermond", Data<2>::field(stretched, space.dof_handler, x)),
                     expected) < 1e-13);
    BOOST_TEST(
      max_difference(space.apply("ern-guermond",
                                 Data<2>::gradient(stretched, space.dof_handler, x).component(0)),
                     space.at_nodes([](const Point<2> &) { return 1.; })) < 1e-13);
    Vector<double> product(x.size());
    Transfer<2>(ErnGuermond<2>(space.mapping, space.dof_handler), stretched, space.dof_handler)
      .vmult(product, x);
    BOOST_TEST(max_difference(product, expected) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(and_so_has_one_of_another_mapping_degree)
  {
    Triangulation<2> shell;
    GridGenerator::hyper_shell(shell, Point<2>(), 0.5, 1., 12);
    const PlainSpace<2> straight(shell, FE_Q<2>(1));
    const PlainSpace<2> curved(shell, FE_Q<2>(3), 3);
    const Vector<double> result =
      straight.apply("ern-guermond", curved.field(curved.at_nodes(first_coordinate)));
    BOOST_TEST(max_difference(result, straight.at_nodes(first_coordinate)) < 1e-12);
  }

  BOOST_AUTO_TEST_CASE(a_refined_curved_mesh_is_nested)
  {
    for (const bool is_ball : {false, true})
      {
        Triangulation<2> coarse;
        is_ball ? GridGenerator::hyper_ball(coarse) :
                  GridGenerator::hyper_shell(coarse, Point<2>(), 0.55, 1., 12);
        coarse.refine_global();
        Triangulation<2> fine;
        fine.copy_triangulation(coarse);
        fine.refine_global(2);

        // Each fine cell's mass is that of its place in the coarse cell, which deal.II can measure.
        const PlainSpace<2> space(coarse, FE_Q<2>(1));
        const PlainSpace<2> source(fine, FE_DGQ<2>(0));
        FEValues<2> places(space.mapping, space.dof_handler.get_fe(), QIterated<2>(QGauss<1>(1), 4),
                           update_JxW_values);
        for (const auto &cell : coarse.active_cell_iterators())
          {
            const auto twin = fine.create_cell_iterator(cell->id());
            Vector<double> blob(fine.n_active_cells());
            blob[twin->child(3)->child(1)->active_cell_index()] = 1.;
            places.reinit(cell);
            CHECK_RELATIVE(space.integral(space.apply("weighted-mean", source.field(blob))),
                           places.JxW(2 * 4 + 3), 1e-12);
          }
        if (!is_ball)
          BOOST_TEST(worst_mass_error(coarse, fine, 4) < 1e-6);
      }
  }

  BOOST_AUTO_TEST_CASE(a_field_of_high_degree_keeps_its_order_there)
  {
    Triangulation<2> coarse;
    GridGenerator::hyper_ball(coarse);
    coarse.refine_global(2);
    Triangulation<2> fine;
    fine.copy_triangulation(coarse);
    fine.refine_global();
    const PlainSpace<2> space(coarse, FE_Q<2>(4), 4);
    const PlainSpace<2> source(fine, FE_Q<2>(4), 4);
    // Both spaces hold x, and the two boundaries are less than 1e-8 apart.
    BOOST_TEST(
      max_difference(space.apply("ern-guermond", source.field(source.at_nodes(first_coordinate))),
                     space.at_nodes(first_coordinate)) < 1e-8);
  }

#ifdef DEAL_II_WITH_MUPARSER
  BOOST_AUTO_TEST_CASE(manifolds_of_one_class_may_differ)
  {
    std::array<Triangulation<2>, 2> meshes;
    for (unsigned int m = 0; m < 2; ++m)
      {
        GridGenerator::hyper_cube(meshes[m]);
        meshes[m].set_all_manifold_ids(0);
        meshes[m].set_manifold(
          0, FunctionManifold<2>(m == 0 ? "x;y" : "x*x;y", m == 0 ? "x;y" : "sqrt(x);y"));
        meshes[m].refine_global(2);
      }
    const PlainSpace<2> space(meshes[0], FE_Q<2>(1));
    const PlainSpace<2> source(meshes[1], FE_Q<2>(1));
    BOOST_TEST(max_difference(space.apply("nodal", source.field(source.at_nodes(first_coordinate))),
                              space.at_nodes(first_coordinate)) < 1e-13);
  }
#endif

  BOOST_AUTO_TEST_CASE(meshes_far_from_the_origin_are_nested)
  {
    // The vertices themselves are rounded to 1e-9, on cells of size 0.01.
    const Cube<2> coarse(3, 6.4e6);
    Cube<2> refined(3, 6.4e6);
    refined.refine_global(3);
    BOOST_TEST(worst_mass_error(coarse, refined) < 1e-6);
    BOOST_TEST(worst_mass_error(coarse, Cube<2>(21, 6.4e6)) < 1e-6);
  }

  BOOST_AUTO_TEST_CASE(and_so_are_meshes_that_are_cut_in_different_directions)
  {
    Cube<2> columns(2);
    Cube<2> rows(2);
    for (unsigned int step = 0; step < 3; ++step)
      {
        columns.cut([](const Point<2> &) { return 1; });
        rows.cut([](const Point<2> &) { return 2; });
      }
    BOOST_TEST(worst_mass_error(columns, rows) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(vertices_that_were_moved_after_refining_count_where_they_are)
  {
    const Cube<2> coarse(2);
    Cube<2> fine(2);
    fine.refine_global(2);
    GridTools::transform(
      [](const Point<2> &p) {
        return Point<2>(p[0] + 0.02 * std::sin(4. * numbers::PI * p[0]), p[1]);
      },
      fine);
    const PlainSpace<2> space(coarse, FE_Q<2>(1));
    const PlainSpace<2> source(fine, FE_Q<2>(1));
    BOOST_TEST(
      max_difference(space.apply("ern-guermond", source.field(source.at_nodes(first_coordinate))),
                     space.at_nodes(first_coordinate)) < 1e-13);
    BOOST_TEST(worst_mass_error(coarse, fine) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(sampling_sees_each_cell_of_a_finer_mesh)
  {
    Cube<2> fine(41);
    GridTools::distort_random(0.2, fine);
    GridTools::transform([](const Point<2> &p) { return Point<2>(p[0] * p[0], p[1]); }, fine);
    BOOST_TEST(mass_ratios(Cube<2>(3), fine).first > 0.);
    BOOST_TEST(mass_ratios(Cube<2>(3), Cube<2>(41)).first > 0.);
  }

  BOOST_AUTO_TEST_CASE(and_each_basis_function_of_a_high_degree)
  {
    const Cube<1> coarse(7);
    const Cube<1> fine(16);
    const PlainSpace<1> space(coarse, FE_Q<1>(1));
    const PlainSpace<1> source(fine, FE_Q<1>(3));
    for (unsigned int i = 0; i < source.dof_handler.n_dofs(); ++i)
      {
        Vector<double> unit(source.dof_handler.n_dofs());
        unit[i] = 1.;
        BOOST_TEST(space.integral(space.apply("weighted-mean", source.field(unit))) > 0.);
      }
  }

  BOOST_AUTO_TEST_CASE(an_iterated_rule_keeps_its_integral)
  {
    const Cube<2> cube(1);
    const PlainSpace<2> space(cube, FE_Q<2>(1));
    for (const unsigned int n : {1, 2})
      {
        const QIterated<2> rule(QGauss<1>(n), 10 / n);
        const Data<2> step =
          Data<2>::quadrature_values(cube, rule, [&](const auto &, const unsigned int q) {
            return rule.point(q)[0] < 0.2 ? 1. : 0.;
          });
        CHECK_RELATIVE(space.integral(space.apply("weighted-mean", step)), 0.2, 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(an_anisotropic_rule_has_a_degree_for_each_direction)
  {
    const Cube<3> cube(2);
    const PlainSpace<3> space(cube, FE_Q<3>(2));
    const QAnisotropic<3> rule(QGauss<1>(3), QGauss<1>(2), QGauss<1>(1));
    const Formula<3> u = [](const Point<3> &p) { return p[0] * p[0] * (1. + p[1]); };
    const Data<3> data =
      Data<3>::quadrature_values(cube, rule, [&](const auto &cell, const unsigned int q) {
        return u(space.mapping.transform_unit_to_real_cell(cell, rule.point(q)));
      });
    BOOST_TEST(max_difference(space.apply("ern-guermond", data), space.at_nodes(u)) < 1e-13);
  }

  BOOST_AUTO_TEST_CASE(sampling_stops_at_64_parts_for_each_thin_oblique_cell)
  {
    const Cube<2> coarse(1);
    Cube<2> thin(2);
    GridTools::transform([](const Point<2> &p) { return Point<2>(p[0], p[0] + 1e-6 * p[1]); },
                         thin);
    const auto space_of = [](const PlainSpace<2> &plain) {
      return internal::ComponentDoFs::scalar(Mappings<2>(plain.mapping), plain.dof_handler);
    };
    const PlainSpace<2> plain(coarse, FE_Q<2>(1));
    const PlainSpace<2> plain_source(thin, FE_Q<2>(1));
    const internal::ComponentDoFs space = space_of(plain);
    const internal::ComponentDoFs source = space_of(plain_source);
    const internal::CellGroup sites = internal::cell_groups(space, {0})[0];
    const internal::RegionMap region(*sites.cell_map, *sites.element, sites.region());
    const std::vector<internal::RulePart> parts = internal::resolving_rule(
      {*space.geometry, 0, region, 2}, internal::Locator(*source.geometry, 0.), {0, 1, 2, 3}, 1);
    BOOST_TEST(parts.size() == 4U * 64U);
    double area = 0.;
    for (const internal::RulePart &part : parts)
      for (const double weight : part.rule.weights())
        area += weight;
    CHECK_RELATIVE(area, 1., 1e-13);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
