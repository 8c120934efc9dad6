#include <quasi/measure/estimators.h>
#include <quasi/mesh/discretization.h>
#include <quasi/mesh/domains.h>
#include <quasi/mesh/transforms.h>
#include <quasi/operators/nodal.h>
#include <quasi/operators/scott_zhang.h>

#include "support/checks.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(coefficient_suite)

  BOOST_AUTO_TEST_CASE(scott_zhang_takes_nothing_from_the_side_with_the_smaller_diffusion)
  {
    // The data are 1 on the hard side and rough on the soft side. Any gradient of the result on the
    // hard side would let the ratio of the energies grow with the contrast.
    Triangulation<2> triangulation;
    meshes::cut_into_simplices(meshes::box(2, 4)).create_triangulation(triangulation);
    const Discretization<2> space(triangulation, 2);
    for (const double side : {-1., 1.})
      {
        const auto is_hard = [side](const Point<2> &p) {
          return side * (p[0] + p[1] / 1e9 - 0.5) > 0.;
        };
        const auto deviation = [&](const OperatorData<2> &options) {
          Vector<double> result(space.dof_handler.n_dofs());
          ScottZhang<2>(space.mappings, space.dof_handler, {}, options)
            .interpolate(
              [side](const Point<2> &p) {
                return 1. + std::sqrt(std::max(0., side * (0.5 - p[0]) - 1e-14));
              },
              result);
          double greatest = 0.;
          for (const auto &cell : space.dof_handler.active_cell_iterators())
            if (is_hard(cell->center()))
              {
                Vector<double> local(cell->get_fe().n_dofs_per_cell());
                cell->get_dof_values(result, local);
                local.add(-1.);
                greatest = std::max(greatest, local.linfty_norm());
              }
          return greatest;
        };
        OperatorData<2> options;
        BOOST_TEST((side < 0. || deviation(options) > 0.01));
        options.diffusion = [&](const Point<2> &p, types::material_id) {
          return is_hard(p) ? 1e6 : 1.;
        };
        BOOST_TEST(deviation(options) < 1e-13);
        options.diffusion = [](const Point<2> &, types::material_id) { return 0.; };
        BOOST_CHECK_THROW(deviation(options), ExcInvalidInput);
      }
  }

  BOOST_AUTO_TEST_CASE(the_decay_is_that_of_the_legendre_coefficients)
  {
    // On (-1, 1), x^3 = (3 P_1 + 2 P_3) / 5, and P_j has the squared norm 2 / (2 j + 1).
    Triangulation<2> triangulation;
    meshes::box(2, 1, {-1., -1., 0.}, {2., 2., 0.}).create_triangulation(triangulation);
    const Discretization<2> space(triangulation, 3);
    Vector<double> function(space.dof_handler.n_dofs());
    Nodal<2>(space.mappings, space.dof_handler)
      .interpolate([](const Point<2> &p) { return 7. + std::pow(p[1], 3); }, function);
    CHECK_RELATIVE(coefficient_decay(space.dof_handler, function)[0],
                   std::sqrt(2. / 3. * std::sqrt(3. / 7.)), 1e-12);
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
