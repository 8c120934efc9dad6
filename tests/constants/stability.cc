#include <quasi/measure/polynomial_constants.h>

#include "support/spaces.h"

namespace quasi::tests
{
  BOOST_AUTO_TEST_SUITE(stability_suite)

  // The expected values come from a code that shares nothing with this one.
  BOOST_AUTO_TEST_CASE(the_filters_have_the_known_norms)
  {
    const auto norm = [](const std::string &name, const unsigned int k) {
      return constants::operator_norm(name, k, 1, 6 * k);
    };
    for (const auto &[k, truncated, filtered, folded] : {std::tuple(4U, 1.3817, 1.1824, 1.3076),
                                                         {16U, 2.2104, 1.1709, 1.4094},
                                                         {64U, 4.1083, 1.1671, 1.4309}})
      {
        BOOST_CHECK_SMALL(norm("legendre-series", k) - truncated, 5e-5);
        BOOST_CHECK_SMALL(norm("filtered", k) - filtered, 5e-5);
        BOOST_CHECK_SMALL(norm("folded", k) - folded, 5e-5);
      }
    CHECK_RELATIVE(norm("babuska-szabo", 16), 1., 1e-9);
    // Its rounding errors must not pass for a derivative of the constants.
    CHECK_RELATIVE(norm("equidistant", 32), 1.474549e7, 1e-5);
    BOOST_TEST(norm("jackson", 64) < 1.05 * norm("jackson", 16));
  }

  BOOST_AUTO_TEST_CASE(hp_clement_converges_like_one_over_p_for_a_function_in_h1)
  {
    // It lies in no H^s with s > 1.1, and no vertex is at its singularity.
    const ExpressionFunction<2> u("rho^0.1");
    const MeshData square = meshes::box(2, 3, {-0.45, -0.4, 0.}, {1., 1., 0.});
    for (const auto &[mesh, highest] :
         {std::pair(square, 12U), {meshes::cut_into_simplices(square), 8U}})
      {
        std::array<double, 2> first = {};
        for (unsigned int p = 2; p <= highest; ++p)
          {
            const TestSpace<2> space(mesh, p);
            const Vector<double> result = space.apply("hp-clement", u);
            const std::array<double, 2> scaled = {{p * space.error(result, u, Norm<2>::lebesgue()),
                                                   space.error(result, u, Norm<2>::sobolev())}};
            if (p == 2)
              first = scaled;
            BOOST_TEST_CONTEXT("p = " << p)
            {
              BOOST_TEST(scaled[0] <= first[0]);
              BOOST_TEST(scaled[1] <= first[1]);
            }
          }
      }
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
