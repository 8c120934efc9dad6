#include "support/fields.h"
#include "support/stretched.h"

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    Constant<dim>
    constant_of(const std::string &name,
                const TestSpace<dim> &space,
                const Estimate &estimate,
                const WorstCaseData<dim> &data = {})
    {
      return WorstCase<dim>(
               *make_operator<dim>(name, space.mappings, space.dof_handler, space.constraints),
               data)
        .constant(space.triangulation.begin_active(), estimate);
    }

    MeshData
    right_triangle()
    {
      return {
        2, corners(ReferenceCells::Triangle), {{ReferenceCells::Triangle, {0, 1, 2}}}, {}, {}};
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(worst_case_suite)

  BOOST_AUTO_TEST_CASE(linear_interpolation_on_the_right_triangle_has_the_published_constant)
  {
    const TestSpace<2> space(right_triangle(), 1);
    const Constant<2> found =
      constant_of("nodal", space, Estimate::unscaled(1, 2), enriched<2>(12, 16));
    BOOST_CHECK_SMALL(found.value - 0.48872, 5e-6);
    BOOST_TEST(found.settled);
    BOOST_TEST(found.coarse_value <= found.value);
    CHECK_RELATIVE(
      constant_of("nodal", space, Estimate::isotropic(1, 2), enriched<2>(12, 16)).value,
      found.value / std::sqrt(2.), 1e-7);
  }

  BOOST_AUTO_TEST_CASE(many_cells_get_their_own_constants_in_one_call)
  {
    MeshData mesh = meshes::box(1, 6);
    meshes::move_vertices(mesh, "x^2");
    const TestSpace<1> space(mesh, 1);
    const Nodal<1> op(space.mappings, space.dof_handler);
    std::vector<Triangulation<1>::active_cell_iterator> cells;
    for (const auto &cell : space.triangulation.active_cell_iterators())
      cells.push_back(cell);
    const std::vector<Constant<1>> all =
      WorstCase<1>(op).constants(cells, Estimate::unscaled(0, 1));
    for (std::size_t c = 0; c < cells.size(); ++c)
      CHECK_RELATIVE(all.at(c).value, cells[c]->measure() / numbers::PI, 1e-7);
  }

  BOOST_AUTO_TEST_CASE(on_an_interval_the_constants_are_those_of_sines)
  {
    const double h = 0.3;
    const double pi = numbers::PI;
    const TestSpace<1> space(meshes::box(1, 1, {}, {h, 1., 1.}), 1);
    for (const auto &[estimate, expected] : {std::pair(Estimate::isotropic(0, 1), 1. / pi),
                                             {Estimate::unscaled(0, 2), h * h / (pi * pi)},
                                             {Estimate::anisotropic(1, 2), 1. / pi},
                                             {Estimate::stability(1), 1.},
                                             {Estimate::directional_stability(0), 1.},
                                             {Estimate::hp_cell(), std::sqrt(1. + 1. / (pi * pi))}})
      CHECK_RELATIVE(constant_of("nodal", space, estimate).value, expected, 1e-7);

    const Constant<1> found = constant_of("nodal", space, Estimate::isotropic(0, 1));
    const auto worst = [&](const double x) {
      return found.worst_function(0, Point<1>(x)) - found.worst_function(0, Point<1>(0.));
    };
    CHECK_RELATIVE(worst(0.25) / worst(0.5), std::sqrt(0.5), 1e-4);

    const TestSpace<1> constants(meshes::box(1, 1, {}, {h, 1., 1.}), 0, Continuity::discontinuous);
    CHECK_RELATIVE(constant_of("legendre-series", constants, Estimate::hp_faces()).value,
                   std::sqrt(1. / 3.), 1e-7);
  }

  BOOST_AUTO_TEST_CASE(the_mean_has_poincares_constant_at_any_aspect_ratio)
  {
    for (const std::string map :
         {"x; y", "x; 1e-6 * y", "0.6 * x - 0.8e-6 * y; 0.8 * x + 0.6e-6 * y"})
      for (const bool piecewise : {true, false})
        BOOST_TEST_CONTEXT(map << (piecewise ? ", piecewise" : ""))
        {
          MeshData mesh = meshes::box(2, 1);
          meshes::move_vertices(mesh, map);
          const TestSpace<2> space(mesh, 0, Continuity::discontinuous);
          CHECK_RELATIVE(constant_of("legendre-series", space, Estimate::unscaled(0, 1),
                                     enriched<2>(8, 10, piecewise))
                           .value,
                         1. / numbers::PI, 1e-7);
        }
    const TestSpace<2> triangle(right_triangle(), 0, Continuity::discontinuous);
    CHECK_RELATIVE(
      constant_of("dubiner-series", triangle, Estimate::unscaled(0, 1), enriched<2>(8, 10)).value,
      1. / numbers::PI, 1e-7);
    const TestSpace<3> needle(meshes::box(3, 1, {}, {1e-6, 1e-6, 1.}), 0,
                              Continuity::discontinuous);
    CHECK_RELATIVE(
      constant_of("legendre-series", needle, Estimate::unscaled(0, 1), enriched<3>(5, 7)).value,
      1. / numbers::PI, 1e-7);
    CHECK_RELATIVE(
      constant_of("legendre-series", needle, Estimate::anisotropic(0, 1), enriched<3>(5, 7)).value,
      1. / numbers::PI, 1e-7);
  }

  BOOST_AUTO_TEST_CASE(the_worst_function_attains_the_constant_under_the_operator_itself)
  {
    std::mt19937 random(1);
    MeshData mesh = distorted(unit_box(2, "mixed", 2), 2, false, random);
    for (const bool is_stretched : {false, true})
      {
        if (is_stretched)
          meshes::move_vertices(mesh, "x; 1e-6 * y");
        const TestSpace<2> space(mesh, 2);
        const TestSpace<2> rich(mesh, 5, Continuity::discontinuous);
        for (const std::string name : {"scott-zhang", "hp-clement", "l2-projection"})
          BOOST_TEST_CONTEXT(name << (is_stretched ? ", stretched" : ""))
          {
            const Constant<2> found =
              constant_of(name, space, Estimate::stability(1), polynomials_only<2>(4, 5));
            Vector<double> u(rich.dof_handler.n_dofs());
            for (const auto &cell : rich.dof_handler.active_cell_iterators())
              if (std::count(found.patch.begin(), found.patch.end(), cell->active_cell_index()) > 0)
                {
                  std::vector<types::global_dof_index> dofs(cell->get_fe().n_dofs_per_cell());
                  cell->get_dof_indices(dofs);
                  for (unsigned int i = 0; i < dofs.size(); ++i)
                    u[dofs[i]] = found.worst_function(cell->active_cell_index(),
                                                      cell->get_fe().unit_support_point(i));
                }
            const Functions::ZeroFunction<2> zero;
            const double image =
              error_norm<2>(space.mappings, space.dof_handler, space.apply(name, rich.field(u)),
                            zero, Norm<2>::sobolev())
                .cellwise[0];
            CHECK_RELATIVE(image / rich.error(u, zero, Norm<2>::sobolev()), found.value, 1e-6);
          }
      }
  }

  BOOST_AUTO_TEST_CASE(a_kernel_that_is_not_annihilated_gives_infinity)
  {
    const TestSpace<2> space(unit_box(2, "simplex", 2), 1);
    BOOST_TEST(std::isinf(constant_of("weighted-mean", space, Estimate::isotropic(0, 2)).value));
    BOOST_TEST(std::isfinite(constant_of("weighted-mean", space, Estimate::isotropic(0, 1)).value));
    BOOST_TEST(std::isinf(constant_of("nodal", space, Estimate::isotropic(1, 3)).value));
    BOOST_TEST(std::isinf(
      constant_of("hp-scott-zhang-homogeneous", space, Estimate::isotropic(0, 1)).value));
    // A function of x alone keeps that property under large-faces only.
    BOOST_TEST(std::isinf(constant_of("clement", space, Estimate::directional_stability(1)).value));
    BOOST_TEST(
      std::isfinite(constant_of("large-faces", space, Estimate::directional_stability(1)).value));
  }

  BOOST_AUTO_TEST_CASE(an_unbounded_functional_does_not_settle)
  {
    const TestSpace<2> space(meshes::box(2, 2), 2);
    BOOST_TEST(!constant_of("scott-zhang", space, Estimate::stability(0)).settled);
    const Constant<2> global = constant_of("l2-projection", space, Estimate::stability(0));
    BOOST_TEST(global.settled);
    CHECK_RELATIVE(global.value, 1., 1e-7);
  }

  BOOST_AUTO_TEST_CASE(any_cell_and_any_operator_has_a_constant)
  {
    // Q u is the mean over the cell here, so the constant is the 1 of an orthogonal projection.
    const NodeRule mean = [](Node &node) { node.add_mean(0, 1.); };
    const TestSpace<3> pyramid(
      MeshData{
        3, corners(ReferenceCells::Pyramid), {{ReferenceCells::Pyramid, {0, 1, 2, 3, 4}}}, {}, {}},
      1);
    CHECK_RELATIVE(WorstCase<3>(CustomOperator<3>(mean, pyramid.mappings, pyramid.dof_handler),
                                enriched<3>(2, 3))
                     .constant(pyramid.triangulation.begin_active(), Estimate::stability(0))
                     .value,
                   1., 1e-7);

    const CornerGrid<2> grid;
    const Discretization<2> hanging(grid.triangulation, 1);
    const WorstCase<2> worst(
      ScottZhang<2>(hanging.mappings, hanging.dof_handler, hanging.constraints), enriched<2>(4, 5));
    for (const auto &cell : grid.triangulation.active_cell_iterators())
      {
        // Linear functions are reproduced, and so a cell's share of the patch is a lower bound.
        const Constant<2> found = worst.constant(cell, Estimate::stability(1));
        BOOST_TEST((found.value >= std::sqrt(cell->measure()) && found.value < 10.));
        BOOST_TEST(std::isfinite(worst.constant(cell, Estimate::isotropic(1, 2)).value));
      }
  }

  BOOST_AUTO_TEST_CASE(bad_input_is_refused)
  {
    const TestSpace<2> space(meshes::box(2, 1), 1);
    CHECK_REFUSES(constant_of("nodal", space, Estimate::isotropic(2, 3)), "m = 0 or 1");
    CHECK_REFUSES(constant_of("nodal", space, Estimate::directional_stability(2)), "no axis 2");
    CHECK_REFUSES(constant_of("nodal", space, Estimate::isotropic(1, 2), enriched<2>(1, 3)),
                  "degree 2 or more");
    CHECK_REFUSES(constant_of("nodal", space, Estimate::stability(1), enriched<2>(3, 3)),
                  "two rising degrees");
    OperatorData<2> bounded;
    bounded.bounded = true;
    CHECK_REFUSES(
      WorstCase<2>(Oswald<2>(space.mappings, space.dof_handler, space.constraints, bounded)),
      "not linear");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
