#include "support/squares.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/numerics/vector_tools_boundary.h>

namespace quasi::tests
{
  namespace
  {
    /// The greatest difference between two sets of boundary values, or infinity if they set other
    /// nodes.
    double
    difference_of(const AffineConstraints<double> &a, const AffineConstraints<double> &b)
    {
      double greatest = a.n_constraints() == b.n_constraints() ? 0. : HUGE_VAL;
      for (const auto &line : a.get_lines())
        greatest =
          std::max(greatest, b.is_constrained(line.index) ?
                               std::abs(line.inhomogeneity - b.get_inhomogeneity(line.index)) :
                               HUGE_VAL);
      return greatest;
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(boundaries_suite)

  BOOST_AUTO_TEST_CASE(priorities_decide_the_corners_of_the_lid_driven_cavity)
  {
    const Cube<2> cube(4);
    const PlainSpace<2> space(cube, FESystem<2>(FE_Q<2>(2), 2));
    const Functions::ConstantFunction<2> lid(std::vector<double>{1., 0.});
    const Functions::ZeroFunction<2> wall(2);
    OperatorData<2> options;
    const auto constrain = [&](AffineConstraints<double> &constraints) {
      interpolate_boundary_values(space.mapping, space.dof_handler,
                                  {{0, wall}, {1, wall}, {2, wall}, {3, lid}}, constraints,
                                  options);
    };
    for (const int priority : {-1, 1})
      {
        options.boundary_priorities = {{3, priority}};
        AffineConstraints<double> constraints;
        constrain(constraints);

        // In deal.II the first call wins. Either way the two corners agree, so the net flux is
        // zero.
        AffineConstraints<double> expected;
        for (const types::boundary_id id :
             priority < 0 ? std::vector{0U, 1U, 2U, 3U} : std::vector{3U, 2U, 1U, 0U})
          VectorTools::interpolate_boundary_values(space.mapping, space.dof_handler, id,
                                                   id == 3 ? lid : wall, expected);
        BOOST_TEST(difference_of(constraints, expected) < 1e-14);
      }
    options.boundary_priorities = {{4, 1}};
    AffineConstraints<double> unused;
    CHECK_REFUSES(constrain(unused), "Boundary 4 has a priority, but no data");
  }

  BOOST_AUTO_TEST_CASE(a_boundary_may_have_only_some_of_the_components)
  {
    const Cube<2> cube(4);
    DoFHandler<2> dof_handler(cube);
    for (const auto &cell : dof_handler.active_cell_iterators())
      cell->set_active_fe_index(cell->center()[0] < 0.5 ? 0 : 1);
    dof_handler.distribute_dofs(
      hp::FECollection<2>(FESystem<2>(FE_Q<2>(1), 1, FE_Nothing<2>(), 1),
                          FESystem<2>(FE_Nothing<2>(), 1, FE_Q<2>(1), 1)));
    const Functions::ConstantFunction<2> values(std::vector<double>{1., 2.});
    for (const types::boundary_id id : {0, 1, 2})
      for (const ComponentMask &mask :
           {ComponentMask(), ComponentMask(std::vector<bool>{true, false})})
        {
          OperatorData<2> options;
          options.component_mask = mask;
          AffineConstraints<double> constraints;
          AffineConstraints<double> expected;
          interpolate_boundary_values(MappingQ<2>(1), dof_handler, id, values, constraints,
                                      options);
          VectorTools::interpolate_boundary_values(dof_handler, id, values, expected, mask);
          BOOST_TEST(difference_of(constraints, expected) < 1e-14);
        }
    AffineConstraints<double> unused;
    CHECK_REFUSES(interpolate_boundary_values(MappingQ<2>(1), dof_handler, 9, values, unused),
                  "boundary id 9");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
