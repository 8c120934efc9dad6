#include "support/fields.h"
#include "support/traces.h"

namespace quasi::tests
{
  namespace
  {
    const std::vector<std::string> hp_names = {"hp-clement", "hp-scott-zhang",
                                               "hp-scott-zhang-homogeneous", "projection-based"};

    template <int dim>
    void
    check_hp_polynomials(const TestSpace<dim> &space, std::mt19937 &random)
    {
      const ExpressionFunction<dim> u(random_polynomial(dim, 2, random));
      for (const std::string name : {"hp-clement", "hp-scott-zhang"})
        BOOST_TEST(max_difference(space.apply(name, u), space.at_nodes(u)) < 1e-11, name);
      const Vector<double> v = space.random_function(random);
      BOOST_TEST(max_difference(space.apply("projection-based", space.field(v)), v) < 1e-11);
    }

    template <int dim>
    void
    check_conformity(const TestSpace<dim> &space, std::mt19937 & /*random*/)
    {
      const ExpressionFunction<dim> u("sin(9 * rho^2) + (x > 0.41)");
      for (const std::string &name : hp_names)
        {
          // Without the constraints, which would hide a jump.
          Vector<double> result(space.dof_handler.n_dofs());
          make_operator<dim>(name, space.mappings, space.dof_handler)->interpolate(u, result);
          BOOST_TEST(greatest_jump(space, result) < 1e-11, name);
        }
    }

    template <int dim>
    void
    check_boundary_data(const TestSpace<dim> &space, std::mt19937 &random)
    {
      OperatorData<dim> data;
      data.dirichlet_boundaries = {1, 2 * dim - 2};
      const Vector<double> trace = space.random_function(random);
      const SearchedField<dim> field(space.dof_handler, trace);
      const auto rest = [](const Point<dim> &p) {
        return (1. - p[0]) * p[dim - 1] * std::exp(3. * p.square());
      };
      const Vector<double> kept = space.apply(
        "hp-scott-zhang", [&](const Point<dim> &p) { return field.value(p) + rest(p); }, data);
      BOOST_TEST(boundary_defect(space, data.dirichlet_boundaries, kept, trace) < 1e-11);

      const Vector<double> zero(trace.size());
      BOOST_TEST(boundary_defect(space, data.dirichlet_boundaries,
                                 space.apply("hp-scott-zhang-homogeneous", rest, data),
                                 zero) < 1e-11);
      BOOST_TEST(boundary_defect(space, data.dirichlet_boundaries,
                                 space.apply("hp-clement", rest, data), zero) > 1e-9);
    }

    template <int dim>
    void
    check_hp_matrices(const TestSpace<dim> &space, std::mt19937 &random)
    {
      const Vector<double> u = space.random_function(random);
      for (const std::string &name : hp_names)
        {
          const Transfer<dim> transfer(
            *make_operator<dim>(name, space.mappings, space.dof_handler, space.constraints),
            space.mappings, space.dof_handler);
          BOOST_TEST(max_difference(checked_product(transfer, u, true),
                                    space.apply(name, space.field(u))) < 1e-12,
                     name);
        }
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(hp_operators_suite)

  BOOST_AUTO_TEST_CASE(they_reproduce_what_they_should)
  {
    for_hp_spaces(
      3, [](const auto &space, std::mt19937 &random) { check_hp_polynomials(space, random); });
  }

  BOOST_AUTO_TEST_CASE(at_the_highest_degrees_too)
  {
    std::mt19937 random(1);
    const auto check = [&](const auto &space, const auto &u) {
      for (const std::string name : {"hp-clement", "hp-scott-zhang", "projection-based"})
        BOOST_TEST(max_difference(space.apply(name, u), space.at_nodes(u)) < 1e-11, name);
    };
    check(TestSpace<1>(meshes::box(1, 2), 64), ExpressionFunction<1>("x^63"));
    check(TestSpace<2>(meshes::box(2, 2), 16), ExpressionFunction<2>("(x * y)^15"));
    check(TestSpace<2>(unit_box(2, "mixed", 2), 8),
          ExpressionFunction<2>(random_polynomial(2, 7, random)));
    check(TestSpace<3>(unit_box(3, "wedge", 2), 2), ExpressionFunction<3>("x - 2*y + z"));
  }

  BOOST_AUTO_TEST_CASE(their_results_are_continuous)
  {
    for_hp_spaces(1,
                  [](const auto &space, std::mt19937 &random) { check_conformity(space, random); });
  }

  BOOST_AUTO_TEST_CASE(both_variants_keep_boundary_data)
  {
    for_hp_spaces(
      1, [](const auto &space, std::mt19937 &random) { check_boundary_data(space, random); });
  }

  BOOST_AUTO_TEST_CASE(they_have_matrices_and_transposes)
  {
    std::mt19937 random(1);
    check_hp_matrices(TestSpace<2>(unit_box(2, "mixed", 2), scattered_degrees(1, 4)), random);
    check_hp_matrices(TestSpace<3>(meshes::box(3, 2), scattered_degrees(1, 3)), random);
  }

  BOOST_AUTO_TEST_CASE(no_numbering_or_orientation_matters)
  {
    std::mt19937 random(1);
    const ExpressionFunction<2> u(random_polynomial(2, 4, random));
    for (const std::string kind : {"hypercube", "simplex", "mixed"})
      {
        const MeshData mesh = distorted(unit_box(2, kind, 3), 3, false, random);
        const TestSpace<2> space(mesh, scattered_degrees(2, 4));
        const TestSpace<2> other(shuffled(mesh, random), scattered_degrees(2, 4));
        for (const std::string &name : hp_names)
          BOOST_TEST_CONTEXT(name << " on " << kind)
        CHECK_RELATIVE(space.error(space.apply(name, u), u, Norm<2>::sobolev()),
                       other.error(other.apply(name, u), u, Norm<2>::sobolev()), 1e-10);
      }
  }

  BOOST_AUTO_TEST_CASE(at_degree_one_hp_clement_takes_the_means_of_the_patches)
  {
    const TestSpace<1> space(meshes::box(1, 2), 1);
    const Vector<double> result = space.apply("hp-clement", ExpressionFunction<1>("x^2"));
    const std::map<double, double> means = {{0., 1. / 12.}, {0.5, 1. / 3.}, {1., 7. / 12.}};
    for (unsigned int i = 0; i < 3; ++i)
      CHECK_RELATIVE(result[i], means.at(space.nodes()[i][0]), 1e-14);
  }

  BOOST_AUTO_TEST_CASE(the_projection_based_error_is_orthogonal_to_bubbles)
  {
    // On an equilateral triangle the reference metric is the physical one.
    MeshData mesh{2,
                  {{0., 0., 0.}, {1., 0., 0.}, {0.5, std::sqrt(0.75), 0.}},
                  {{ReferenceCells::Triangle, {0, 1, 2}}},
                  {},
                  {}};
    for (const MeshData &cell : {mesh, meshes::box(2, 1)})
      {
        const TestSpace<2> space(cell, 4);
        const ExpressionFunction<2> u("x^6 - 3 * x^2 * y^5 + y^7");
        const Vector<double> result = space.apply("projection-based", u);
        const FiniteElement<2> &fe = space.dof_handler.begin_active()->get_fe();
        for (unsigned int i = fe.get_first_quad_index(); i < fe.n_dofs_per_cell(); ++i)
          {
            std::array<Vector<double>, 2> moved = {{result, result}};
            moved[0][i] += 1.;
            moved[1][i] -= 1.;
            CHECK_RELATIVE(space.error(moved[0], u, Norm<2>::sobolev()),
                           space.error(moved[1], u, Norm<2>::sobolev()), 1e-12);
          }
        for (unsigned int v = 0; v < cell.vertices.size(); ++v)
          BOOST_CHECK_SMALL(result[v] - u.value(space.nodes()[v]), 1e-14);
      }
  }

  BOOST_AUTO_TEST_CASE(threads_change_no_bit)
  {
    const TestSpace<2> space(meshes::l_shape(6), scattered_degrees(2, 5));
    const ExpressionFunction<2> u("r^(2/3)");
    for (const std::string &name : hp_names)
      {
        MultithreadInfo::set_thread_limit(1);
        const Vector<double> serial = space.apply(name, u);
        MultithreadInfo::set_thread_limit(4);
        BOOST_TEST(max_difference(space.apply(name, u), serial) == 0., name);
      }
  }

  BOOST_AUTO_TEST_CASE(other_cells_are_refused)
  {
    const ExpressionFunction<3> u("x");
    CHECK_REFUSES(TestSpace<3>(unit_box(3, "pyramid", 1), 1).apply("hp-clement", u), "no pyramids");
    CHECK_REFUSES(
      TestSpace<3>(meshes::box(3, 1), 1, Continuity::discontinuous).apply("hp-clement", u),
      "FE_DGQ<3>(1) is not supported");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
