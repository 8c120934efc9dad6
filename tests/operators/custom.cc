#include "support/fields.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(custom_suite)

  BOOST_AUTO_TEST_CASE(rules_can_rebuild_the_library_s_operators)
  {
    const std::map<std::string, NodeRule> rules = {
      {"nodal", [](Node &node) { node.add_value(0, 1.); }},
      {"oswald", [](Node &node) { node.add_projection(0, 1.); }},
      {"ern-guermond",
       [](Node &node) {
         for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
           node.add_projection(cell, 1. / node.n_cells());
       }},
      {"clement", [](Node &node) {
         double volume = 0.;
         for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
           volume += node.volume(cell);
         for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
           node.add_mean(cell, node.volume(cell) / volume);
       }}};
    std::mt19937 random(1);
    const TestSpace<2> space(shuffled(distorted(unit_box(2, "mixed", 3), 3, false, random), random),
                             2);
    const ExpressionFunction<2> u("exp(2*x*y)");
    OperatorData<2> constants;
    constants.polynomial_degree = 0;
    for (const auto &[name, rule] : rules)
      {
        Vector<double> result(space.dof_handler.n_dofs());
        CustomOperator<2>(rule, space.mappings, space.dof_handler).interpolate(u, result);
        BOOST_TEST(max_difference(result, space.apply(name, u, constants)) < 1e-13, name);
      }
  }

  BOOST_AUTO_TEST_CASE(a_rule_can_average_on_the_boundary)
  {
    const NodeRule on_the_top = [](Node &node) {
      for (unsigned int cell = 0; cell < node.n_cells(); ++cell)
        for (const unsigned int face : node.faces(cell))
          if (node.boundary_id(cell, face) == 3)
            return node.add_face_projection(cell, face, 1.);
      node.add_value(0, 0.);
    };
    const TestSpace<2> space(meshes::box(2, 2), 1);
    Vector<double> result(9);
    CustomOperator<2>(on_the_top, space.mappings, space.dof_handler)
      .interpolate(ExpressionFunction<2>("x * y^5"), result);
    BOOST_TEST(max_difference(result, space.at_nodes(ExpressionFunction<2>("x * (y == 1)"))) <
               1e-14);
  }

  BOOST_AUTO_TEST_CASE(wrong_rules_are_refused)
  {
    const TestSpace<2> space(meshes::box(2, 2), 1);
    const auto prepare = [&](const NodeRule &rule) {
      CustomOperator<2>(rule, space.mappings, space.dof_handler);
    };
    CHECK_REFUSES(prepare([](Node &) {}), "no term");
    CHECK_REFUSES(prepare([](Node &node) { node.add_mean(4, 1.); }), "cell");
    CHECK_REFUSES(prepare([](Node &node) { node.add_face_projection(0, 7, 1.); }),
                  "does not lie on face 7");
    CHECK_REFUSES(register_operator({"Clément", "", {}, false}, [](Node &) {}), "taken");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
