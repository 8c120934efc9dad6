// How the cells of a field are found and projected.

#include "core/geometry/box_tree.h"
#include "support/spaces.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

namespace quasi::tests
{
  namespace
  {
    /// The unit square after three random refinements, some of which cut one direction only.
    void
    refine_at_random(Triangulation<2> &triangulation, std::mt19937 &random)
    {
      GridGenerator::subdivided_hyper_cube(triangulation, 2);
      for (unsigned int round = 0; round < 3; ++round)
        {
          for (const auto &cell : triangulation.active_cell_iterators())
            if (const auto cut = static_cast<std::uint8_t>(random() % 4); cut > 0)
              cell->set_refine_flag(RefinementCase<2>(cut));
          triangulation.execute_coarsening_and_refinement();
        }
    }

    template <int dim>
    void
    check_unrelated_cells(const std::string &kind)
    {
      std::mt19937 random(5);
      const TestSpace<dim> coarse(
        shuffled(distorted(unit_box(dim, kind, 2), 2, false, random), random), 1,
        Continuity::discontinuous);
      const TestSpace<dim> fine(distorted(unit_box(dim, "hypercube", 7), 7, false, random), 1);
      const Vector<double> values = coarse.random_function(random);
      OperatorData<dim> options;
      options.n_quadrature_points = 4;
      BOOST_TEST(
        max_difference(fine.apply("ern-guermond", coarse.field(values), options),
                       fine.apply("ern-guermond", SearchedField<dim>(coarse.dof_handler, values),
                                  options)) < 1e-11,
        kind);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(cell_search_suite)

  BOOST_AUTO_TEST_CASE(the_tree_finds_the_boxes_that_a_loop_finds)
  {
    std::mt19937 random(1);
    const auto random_box = [&] {
      const Coordinates low(std::pow(draw(random), 5), draw(random), std::round(3. * draw(random)));
      return Box{low, low + Coordinates(std::pow(draw(random), 4), 0.2, 1.)};
    };
    for (const unsigned int size : {0, 1, 8, 9, 17, 1000})
      {
        std::vector<BoxTree::Item> items;
        while (items.size() < size)
          items.push_back({random_box(), 2 * static_cast<unsigned int>(items.size())});
        const BoxTree tree(items);
        for (unsigned int query = 0; query < 50; ++query)
          {
            const Box box = random_box();
            std::vector<unsigned int> expected;
            for (const auto &[other, number] : items)
              {
                bool meets = true;
                for (unsigned int d = 0; d < 3; ++d)
                  meets = meets && box.low[d] <= other.high[d] && other.low[d] <= box.high[d];
                if (meets)
                  expected.push_back(number);
              }
            std::vector<unsigned int> found;
            tree.find(box, found);
            BOOST_TEST(found == expected);
          }
      }
  }

  BOOST_AUTO_TEST_CASE(a_rough_field_on_unrelated_cells_is_read_in_the_right_ones)
  {
    for (const std::string kind : {"hypercube", "simplex"})
      {
        check_unrelated_cells<2>(kind);
        check_unrelated_cells<3>(kind);
      }
  }

  // A Gauss rule on each of the 16 x 16 finest squares integrates the field exactly.
  BOOST_AUTO_TEST_CASE(cells_that_cross_are_projected_over_their_common_parts)
  {
    std::mt19937 random(2);
    std::array<Triangulation<2>, 2> meshes;
    for (Triangulation<2> &mesh : meshes)
      refine_at_random(mesh, random);
    DoFHandler<2> source(meshes[0]);
    DoFHandler<2> target(meshes[1]);
    source.distribute_dofs(FE_DGQ<2>(3));
    target.distribute_dofs(FE_DGQ<2>(2));
    const Vector<double> values = random_vector(source.n_dofs(), random);
    Vector<double> result(target.n_dofs());
    interpolate(target, Data<2>::field(MappingQ<2>(1), source, values), result);

    const SearchedField<2> field(source, values);
    const QIterated<2> rule(QGauss<1>(3), 8);
    Vector<double> local(9);
    for (const auto &cell : target.active_cell_iterators())
      {
        cell->get_dof_values(result, local);
        Vector<double> moments(9);
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            double error = field.value(cell->bounding_box().unit_to_real(rule.point(q)));
            for (unsigned int i = 0; i < 9; ++i)
              error -= local[i] * target.get_fe().shape_value(i, rule.point(q));
            for (unsigned int i = 0; i < 9; ++i)
              moments[i] += rule.weight(q) * error * target.get_fe().shape_value(i, rule.point(q));
          }
        BOOST_TEST(moments.linfty_norm() < 1e-12);
      }
  }

  BOOST_AUTO_TEST_CASE(a_prescribed_rule_samples_a_field_even_if_it_is_too_short)
  {
    std::mt19937 random(3);
    const TestSpace<2> source(unit_box(2, "hypercube", 3), 4);
    DoFHandler<2> target(source.triangulation);
    target.distribute_dofs(FE_Q<2>(1));
    const Vector<double> values = source.random_function(random);
    const auto with_points = [&](const Data<2> &data, const unsigned int n_points) {
      OperatorData<2> options;
      options.n_quadrature_points = n_points;
      Vector<double> result(target.n_dofs());
      interpolate(target, data, result, options);
      return result;
    };
    const SearchedField<2> function(source.dof_handler, values);
    for (const unsigned int n_points : {2, 3})
      BOOST_TEST(max_difference(with_points(source.field(values), n_points),
                                with_points(function, n_points)) < 1e-12);
    BOOST_TEST(max_difference(with_points(function, 2), with_points(function, 3)) > 0.01);
  }

  // The mesh is large enough for the set-up to use the threads too.
  BOOST_AUTO_TEST_CASE(large_meshes_give_the_same_bits_on_any_number_of_threads)
  {
    std::mt19937 random(4);
    const TestSpace<2> space(
      shuffled(distorted(unit_box(2, "hypercube", 100), 100, true, random), random), 1);
    const TestSpace<2> other(unit_box(2, "simplex", 9), 1);
    const std::vector<Data<2>> all_data = {space.field(space.random_function(random)),
                                           other.field(other.random_function(random))};
    const unsigned int before = MultithreadInfo::n_threads();
    OperatorData<2> options;
    options.axis = Point<2>(0., 1.);
    for (const std::string name : {"ern-guermond", "clement", "clement-fe", "large-faces"})
      for (const Data<2> &data : all_data)
        {
          MultithreadInfo::set_thread_limit(1);
          const Vector<double> alone = space.apply(name, data, options);
          MultithreadInfo::set_thread_limit(3);
          BOOST_TEST(max_difference(space.apply(name, data, options), alone) == 0., name);
        }
    MultithreadInfo::set_thread_limit(before);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
