#include "support/fields.h"

#include <deal.II/numerics/vector_tools_boundary.h>

namespace quasi::tests
{
  namespace
  {
    /// The constrained values, and -9 for the others.
    Vector<double>
    values_of(const AffineConstraints<double> &constraints, const std::size_t size)
    {
      Vector<double> values(size);
      for (unsigned int i = 0; i < size; ++i)
        values[i] = constraints.is_constrained(i) ? constraints.get_inhomogeneity(i) : -9.;
      return values;
    }

    template <int dim>
    Vector<double>
    boundary_values(const TestSpace<dim> &space,
                    const std::map<types::boundary_id, Data<dim>> &data,
                    const OperatorData<dim> &options = {})
    {
      AffineConstraints<double> constraints;
      interpolate_boundary_values<dim>(space.mappings, space.dof_handler, data, constraints,
                                       options);
      return values_of(constraints, space.dof_handler.n_dofs());
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(boundary_suite)

  BOOST_AUTO_TEST_CASE(polynomials_give_what_deal_ii_gives)
  {
    std::mt19937 random(1);
    for (const std::string kind : {"hypercube", "simplex"})
      {
        const TestSpace<3> space(distorted(unit_box(3, kind, 2), 2, false, random), 2);
        const ExpressionFunction<3> u(random_polynomial(3, 2, random));
        AffineConstraints<double> expected;
        for (const types::boundary_id id : {1, 4})
          VectorTools::interpolate_boundary_values(space.mappings[0], space.dof_handler, id, u,
                                                   expected);
        BOOST_TEST(max_difference(boundary_values<3>(space, {{1, u}, {4, u}}),
                                  values_of(expected, space.dof_handler.n_dofs())) < 1e-13);
      }
  }

  BOOST_AUTO_TEST_CASE(unbounded_data_are_read_on_the_boundary_alone)
  {
    // On (0,1) the linear projection of x^(-1/3) has the end values 12/5 and 3/5.
    const TestSpace<2> space(meshes::box(2, 1), 1);
    const ExpressionFunction<2> u("r^(-1/3) + sqrt(-y)");
    BOOST_TEST(max_difference(
                 boundary_values<2>(space, {{2, u}}),
                 space.at_nodes(ExpressionFunction<2>("(1 - y) * (2.4 - 1.8*x) - 9*y"))) < 1e-7);
  }

  BOOST_AUTO_TEST_CASE(corners_do_not_depend_on_the_ids)
  {
    const Functions::ConstantFunction<2> one(1.);
    const Functions::ConstantFunction<2> two(2.);
    MeshData swapped = meshes::box(2, 2);
    for (meshes::Element &face : swapped.boundary)
      face.id = 3 - face.id;
    const Vector<double> result =
      boundary_values<2>(TestSpace<2>(meshes::box(2, 2), 2), {{0, one}, {3, two}});
    BOOST_TEST(max_difference(
                 result, boundary_values<2>(TestSpace<2>(swapped, 2), {{3, one}, {0, two}})) == 0.);
    BOOST_TEST(std::count(result.begin(), result.end(), -9.) == 16);
  }

  BOOST_AUTO_TEST_CASE(a_jump_may_be_bounded)
  {
    const TestSpace<2> space(meshes::box(2, 2), 2);
    const ExpressionFunction<2> step = model_functions::step<2>(0.3);
    const auto greatest = [&](const bool bounded) {
      OperatorData<2> options;
      options.bounded = bounded;
      const Vector<double> values = boundary_values<2>(space, {{2, step}}, options);
      return *std::max_element(values.begin(), values.end());
    };
    BOOST_TEST(greatest(false) > 1.1);
    BOOST_TEST(greatest(true) == 1.);
    CHECK_REFUSES(boundary_values<2>(space, {{7, step}}), "boundary id 7");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
