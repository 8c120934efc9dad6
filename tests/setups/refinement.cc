#include "support/squares.h"

#include <deal.II/fe/fe_dgq.h>

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    void
    check_boundary_layer()
    {
      Cube<dim> cut(2);
      for (const double height : {0.5, 0.25, 0.125})
        cut.cut([&](const Point<dim> &p) { return p[dim - 1] < height ? 1U << (dim - 1) : 0U; });
      std::vector<std::vector<double>> steps(dim, {0.5, 0.5});
      steps.back() = {0.0625, 0.0625, 0.125, 0.25, 0.5};
      Triangulation<dim> coarse;
      GridGenerator::subdivided_hyper_rectangle(coarse, steps, Point<dim>(),
                                                unpad<dim>(Coordinates(1., 1., 1.)), true);

      const PlainSpace<dim> space(cut, FE_Q<dim>(2));
      const PlainSpace<dim> twin(coarse, FE_Q<dim>(2));
      const Formula<dim> u = [](const Point<dim> &p) {
        return std::exp(-9. * p[dim - 1]) * std::sin(3. * p[0] + p[1]);
      };
      for (const std::string name : {"long-edges", "small-faces", "large-faces", "scott-zhang"})
        {
          const Vector<double> result = space.apply(name, u);
          const Vector<double> expected = twin.apply(name, u);
          for (const Point<dim> &node : space.nodes())
            BOOST_CHECK_SMALL(space.at(result, node) - twin.at(expected, node), 1e-13);
        }
      CHECK_RELATIVE(
        residual_estimator<dim>(space.mapping, space.dof_handler, space.at_nodes(u), {}).value,
        residual_estimator<dim>(twin.mapping, twin.dof_handler, twin.at_nodes(u), {}).value, 1e-12);
      const MeshReport<dim> report(cut);
      BOOST_TEST(!report.has_hanging_nodes);
      CHECK_RELATIVE(report.volume_jump, 2., 1e-13);
    }

    /// The greatest jump of a random function of a Discretization across the planes of a lattice.
    template <int dim>
    double
    greatest_jump(const Triangulation<dim> &triangulation, const unsigned int degree)
    {
      const Discretization<dim> space(triangulation, degree);
      std::mt19937 random(degree);
      Vector<double> values = random_vector(space.dof_handler.n_dofs(), random);
      space.constraints.distribute(values);
      const SearchedField<dim> field(space.dof_handler, values);
      double greatest = 0.;
      for (unsigned int trial = 0; trial < 200; ++trial)
        {
          Point<dim> point =
            unpad<dim>(Coordinates(1. + draw(random), 1. + draw(random), 1. + draw(random)) / 2.);
          point[trial % dim] = (1 + random() % 3) / 4.;
          const Tensor<1, dim> step = 1e-8 * Point<dim>::unit_vector(trial % dim);
          greatest =
            std::max(std::abs(field.value(point + step) - field.value(point - step)), greatest);
        }
      return greatest;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(refinement_suite)

  BOOST_AUTO_TEST_CASE(a_layer_of_cut_cells_is_like_the_same_coarse_cells)
  {
    check_boundary_layer<2>();
    check_boundary_layer<3>();
  }

  BOOST_AUTO_TEST_CASE(a_node_hangs_between_cells_of_one_level)
  {
    for (const bool mirrored : {false, true})
      {
        Cube<2> cube(2, -1., 2.);
        cube.cut([&](const Point<2> &p) { return (p[0] < 0.) == mirrored ? 1 : 2; });
        const PlainSpace<2> space(cube, FE_Q<2>(1));
        BOOST_TEST(Discretization<2>(cube, 1).constraints.n_constraints() == 2U);
        BOOST_TEST(MeshReport<2>(cube).has_hanging_nodes);
        CHECK_THROWS(ExcNotLayered, LargeFaces<2>(space.mapping, space.dof_handler),
                     "hanging node");
        // Four faces of length 1/2 have the jump 2.
        const Vector<double> kink =
          space.at_nodes([](const Point<2> &p) { return std::abs(p[0]); });
        CHECK_RELATIVE(residual_estimator<2>(space.mapping, space.dof_handler, kink, {}).value, 2.,
                       1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(a_discretization_is_continuous_after_any_cuts)
  {
    std::mt19937 random(5);
    for (unsigned int trial = 0; trial < 6; ++trial)
      {
        Cube<2> square(2);
        Cube<3> cube(2);
        for (unsigned int step = 0; step < 2; ++step)
          {
            square.cut([&](const Point<2> &) { return random() % 4; });
            cube.cut([&](const Point<3> &) { return random() % 3 == 0 ? random() % 8 : 0; });
          }
        BOOST_TEST(greatest_jump(square, 1 + trial % 3) < 1e-5);
        BOOST_TEST(greatest_jump(cube, 1 + trial % 3) < 1e-5);
      }
    Cube<3> cube(2);
    cube.cut([](const Point<3> &p) { return p.norm() < 0.5 ? 1 : 0; });
    CHECK_REFUSES(Discretization<3>(cube, scattered_degrees(1, 2)), "one degree");
  }

  BOOST_AUTO_TEST_CASE(the_weighted_mean_keeps_a_blob_at_hanging_nodes_and_seams)
  {
    Cube<2> cube(4);
    cube.make_periodic(0);
    cube.cut([](const Point<2> &p) { return p[0] < 0.25 && p[1] < 0.5 ? 3 : 0; });
    PlainSpace<2> space(cube, FE_Q<2>(1));
    space.constrain(1);
    for (const auto &cell : cube.active_cell_iterators())
      {
        std::vector<double> blob(cube.n_active_cells());
        blob[cell->active_cell_index()] = 1.;
        const Vector<double> result =
          space.apply("weighted-mean", Data<2>::cell_values(cube, blob));
        CHECK_RELATIVE(space.integral(result), cell->measure(), 1e-13);
        BOOST_TEST((result.is_non_negative() && result.linfty_norm() <= 1.));
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
