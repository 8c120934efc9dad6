#include "support/traces.h"

namespace quasi::tests
{
  namespace
  {
    template <int dim>
    void
    check_both_kinds(const std::string &kind, const unsigned int degree)
    {
      std::mt19937 random(degree);
      const TestSpace<dim> space(
        shuffled(distorted(unit_box(dim, kind, 3), 3, true, random), random), degree);
      OperatorData<dim> data;
      data.dirichlet_boundaries = {1, 2 * dim - 1};
      data.ends_and_sides = true;
      const ExpressionFunction<dim> polynomial(random_polynomial(dim, degree, random));
      for (const std::string name : {"small-faces", "long-edges"})
        BOOST_TEST_CONTEXT(name << " on " << kind << " cells of degree " << degree << " in " << dim
                                << "D")
        {
          BOOST_TEST(max_difference(space.apply(name, polynomial, data),
                                    space.at_nodes(polynomial)) < 1e-11);
          // Segments along the sides of quadratic tetrahedra cut two faces, so they keep
          // polynomials only.
          const Vector<double> trace = name == "long-edges" && kind == "simplex" && degree > 1 ?
                                         space.at_nodes(polynomial) :
                                         space.random_function(random);
          const SearchedField<dim> field(space.dof_handler, trace);
          const auto u = [&](const Point<dim> &p) {
            return field.value(p) + (1. - p[0]) * (1. - p[dim - 1]) * std::exp(3. * p.square());
          };
          BOOST_TEST(boundary_defect(space, data.dirichlet_boundaries, space.apply(name, u, data),
                                     trace) < 1e-11);
          OperatorData<dim> plain = data;
          plain.ends_and_sides = false;
          BOOST_TEST(boundary_defect(space, data.dirichlet_boundaries, space.apply(name, u, plain),
                                     trace) > 1e-6);
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(ends_and_sides_suite)

  BOOST_AUTO_TEST_CASE(data_are_kept_on_both)
  {
    for (const unsigned int degree : {1, 2})
      for (const std::string kind : {"hypercube", "simplex", "mixed"})
        {
          check_both_kinds<2>(kind, degree);
          check_both_kinds<3>(kind, degree);
        }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
