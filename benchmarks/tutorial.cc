// The Galerkin errors of edge-singularity.prm, computed as deal.II's tutorial would, without quasi.

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <deal.II/numerics/vector_tools_boundary.h>

#include <iostream>

namespace
{
  using namespace dealii;
  constexpr double pi = numbers::PI;
  constexpr double lambda = 2. / 3.;

  double
  angle(const Point<3> &p)
  {
    const double theta = std::atan2(p[1], p[0]);
    return theta < -1e-9 ? theta + 2. * pi : theta;
  }

  double
  singular_part(const Point<3> &p)
  {
    return std::pow(p[0] * p[0] + p[1] * p[1], lambda / 2.) * std::sin(lambda * angle(p));
  }

  class Solution : public Function<3>
  {
  public:
    double
    value(const Point<3> &p, unsigned int /*component*/) const override
    {
      return singular_part(p) * (1. + 0.1 * std::cos(pi * p[2]));
    }

    Tensor<1, 3>
    gradient(const Point<3> &p, unsigned int /*component*/) const override
    {
      const double size = lambda * std::pow(p[0] * p[0] + p[1] * p[1], (lambda - 1.) / 2.) *
                          (1. + 0.1 * std::cos(pi * p[2]));
      const double turn = (lambda - 1.) * angle(p);
      return Point<3>(size * std::sin(turn), size * std::cos(turn),
                      -0.1 * pi * singular_part(p) * std::sin(pi * p[2]));
    }
  };

  /// Duffy's rule, with the radius cubed, towards the vertical edge through a vertex.
  Quadrature<3>
  edge_rule(const unsigned int vertex)
  {
    const QAnisotropic<3> cube(QGauss<1>(10), QGauss<1>(6), QGauss<1>(4));
    std::vector<Point<3>> points;
    std::vector<double> weights;
    for (unsigned int half = 0; half < 2; ++half)
      for (unsigned int q = 0; q < cube.size(); ++q)
        {
          Point<3> point = cube.point(q);
          const double radius = std::pow(point[0], 3);
          weights.push_back(3. * std::pow(point[0], 5) * cube.weight(q));
          point[1 - half] = radius * point[1];
          point[half] = radius;
          points.emplace_back(std::abs((vertex & 1U) - point[0]),
                              std::abs((vertex >> 1U) - point[1]), point[2]);
        }
    return {points, weights};
  }

  Vector<double>
  solve(const DoFHandler<3> &dof_handler)
  {
    AffineConstraints<double> constraints;
    VectorTools::interpolate_boundary_values(dof_handler, 0, Solution(), constraints);
    constraints.close();
    DynamicSparsityPattern pattern(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(pattern);
    Vector<double> load(dof_handler.n_dofs());

    FEValues<3> fe_values(dof_handler.get_fe(), QGauss<3>(3),
                          update_values | update_gradients | update_quadrature_points |
                            update_JxW_values);
    FullMatrix<double> cell_matrix(8, 8);
    Vector<double> cell_load(8);
    std::vector<types::global_dof_index> dofs(8);
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        cell_matrix = 0.;
        cell_load = 0.;
        for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            const Point<3> &p = fe_values.quadrature_point(q);
            const double f = 0.1 * pi * pi * singular_part(p) * std::cos(pi * p[2]);
            for (const unsigned int i : fe_values.dof_indices())
              {
                for (const unsigned int j : fe_values.dof_indices())
                  cell_matrix(i, j) +=
                    fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q) * fe_values.JxW(q);
                cell_load[i] += f * fe_values.shape_value(i, q) * fe_values.JxW(q);
              }
          }
        cell->get_dof_indices(dofs);
        constraints.distribute_local_to_global(cell_matrix, cell_load, dofs, matrix, load);
      }
    matrix.compress(VectorOperation::add);

    TrilinosWrappers::PreconditionAMG multigrid;
    multigrid.initialize(matrix);
    SolverControl control(1000, 1e-12 * load.l2_norm());
    Vector<double> solution(dof_handler.n_dofs());
    SolverCG<Vector<double>>(control).solve(matrix, solution, load, multigrid);
    constraints.distribute(solution);
    return solution;
  }

  void
  print_errors(const DoFHandler<3> &dof_handler, const Vector<double> &solution)
  {
    std::vector<std::unique_ptr<FEValues<3>>> by_vertex;
    for (unsigned int v = 0; v <= 4; ++v)
      by_vertex.push_back(std::make_unique<FEValues<3>>(
        dof_handler.get_fe(), v < 4 ? edge_rule(v) : Quadrature<3>(QGauss<3>(4)),
        update_values | update_gradients | update_quadrature_points | update_JxW_values));
    const Solution exact;
    std::vector<double> values;
    std::vector<Tensor<1, 3>> gradients;
    double l2 = 0.;
    double h1 = 0.;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        unsigned int v = 0;
        while (v < 4 && std::abs(cell->vertex(v)[0]) + std::abs(cell->vertex(v)[1]) > 1e-12)
          ++v;
        FEValues<3> &fe_values = *by_vertex[v];
        fe_values.reinit(cell);
        values.resize(fe_values.n_quadrature_points);
        gradients.resize(values.size());
        fe_values.get_function_values(solution, values);
        fe_values.get_function_gradients(solution, gradients);
        for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            const Point<3> &p = fe_values.quadrature_point(q);
            l2 += Utilities::fixed_power<2>(exact.value(p, 0) - values[q]) * fe_values.JxW(q);
            h1 += (exact.gradient(p, 0) - gradients[q]).norm_square() * fe_values.JxW(q);
          }
      }
    std::cout << dof_handler.n_dofs() << " DoFs: L2 " << std::sqrt(l2) << ", H1 " << std::sqrt(h1)
              << std::endl;
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  for (const double mu : {1., 0.5})
    for (const unsigned int n : {4, 8, 16, 32})
      {
        Triangulation<3> triangulation;
        GridGenerator::subdivided_hyper_L(
          triangulation, {2 * n, 2 * n, n}, Point<3>(-1., -1., 0.), Point<3>(1., 1., 1.),
          {-static_cast<int>(n), static_cast<int>(n), static_cast<int>(n)});
        GridTools::transform(
          [mu](const Point<3> &p) {
            const double factor = std::pow(std::max(std::abs(p[0]), std::abs(p[1])), 1. / mu - 1.);
            return Point<3>(factor * p[0], factor * p[1], p[2]);
          },
          triangulation);
        for (const auto &face : triangulation.active_face_iterators())
          if (face->at_boundary() && std::abs(face->center()[2] - 0.5) > 0.5 - 1e-9)
            face->set_boundary_id(1);
        DoFHandler<3> dof_handler(triangulation);
        dof_handler.distribute_dofs(FE_Q<3>(1));
        print_errors(dof_handler, solve(dof_handler));
      }
}
