#include "support/spaces.h"

#include <deal.II/lac/lapack_full_matrix.h>

namespace quasi::tests
{
  namespace
  {
    /// The norm in the H1 seminorm of an operator on one line, over the polynomials of a degree.
    double
    h1_norm_of(const std::string &name,
               const unsigned int element_degree,
               const unsigned int data_degree)
    {
      const TestSpace<1> space(meshes::box(1, 1), element_degree, Continuity::discontinuous);
      OperatorData<1> options;
      options.n_quadrature_points = 256;
      const auto op =
        make_operator<1>(name, space.mappings, space.dof_handler, space.constraints, options);
      const QGauss<1> gauss(element_degree);
      const FiniteElement<1> &fe = space.dof_handler.get_fe();
      LAPACKFullMatrix<double> images(gauss.size(), data_degree);
      for (unsigned int n = 1; n <= data_degree; ++n)
        {
          // These have orthonormal derivatives on (0,1).
          const auto integrated = [n](const Point<1> &p) {
            const double t = 2. * p[0] - 1.;
            return (std::legendre(n, t) - (n > 1 ? std::legendre(n - 2, t) : 0.)) /
                   (2. * std::sqrt(2. * n - 1.));
          };
          Vector<double> image(fe.n_dofs_per_cell());
          op->interpolate(integrated, image);
          for (unsigned int q = 0; q < gauss.size(); ++q)
            for (unsigned int i = 0; i < image.size(); ++i)
              images(q, n - 1) +=
                std::sqrt(gauss.weight(q)) * image[i] * fe.shape_grad(i, gauss.point(q))[0];
        }
      images.compute_svd();
      return images.singular_value(0);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(stability_suite)

  // The expected values come from a code that shares nothing with this one.
  BOOST_AUTO_TEST_CASE(the_filters_have_the_known_norms)
  {
    for (const auto &[k, truncated, folded] :
         {std::tuple(4U, 1.3817, 1.3076), {16U, 2.2104, 1.4094}, {64U, 4.1083, 1.4309}})
      {
        CHECK_RELATIVE(h1_norm_of("legendre-series", k, 6 * k), truncated, 5e-5);
        CHECK_RELATIVE(h1_norm_of("folded", k, 6 * k), folded, 5e-5);
      }
    CHECK_RELATIVE(h1_norm_of("filtered", 8, 24), 1.1824, 5e-5);
    CHECK_RELATIVE(h1_norm_of("filtered", 32, 96), 1.1709, 5e-5);
    CHECK_RELATIVE(h1_norm_of("babuska-szabo", 16, 96), 1., 1e-10);
    BOOST_TEST(h1_norm_of("jackson", 64, 384) < 1.05 * h1_norm_of("jackson", 16, 96));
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
