// A localized orthogonal decomposition for -div(a grad u) = 1 with a rough coefficient a. Each
// basis function is the fine function of least energy, on a patch, whose quasi-interpolant is one
// coarse hat function. With as many unknowns, it is far more accurate than the hats themselves.

#include <quasi/quasi.h>

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>

#include <deal.II/lac/sparse_direct.h>

#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_rhs.h>

#include <iostream>

namespace
{
  using namespace dealii;
  using Vectors = std::vector<Vector<double>>;

  /// Q1 on the unit square.
  struct Space
  {
    explicit Space(const unsigned int n)
    {
      GridGenerator::subdivided_hyper_cube(triangulation, n);
      dof_handler.reinit(triangulation);
      dof_handler.distribute_dofs(FE_Q<2>(1));
      nodes.resize(dof_handler.n_dofs());
      DoFTools::map_dofs_to_support_points(mapping, dof_handler, nodes);
    }

    /// Whether a node lies inside the domain and inside a square.
    bool
    is_inside(const unsigned int node,
              const Point<2> &centre = {0.5, 0.5},
              const double radius = 0.5) const
    {
      const Point<2> &p = nodes[node];
      return std::min({p[0], p[1], 1. - p[0], 1. - p[1], radius - std::abs(p[0] - centre[0]),
                       radius - std::abs(p[1] - centre[1])}) > 1e-9;
    }

    MappingQ<2> mapping{1};
    Triangulation<2> triangulation;
    DoFHandler<2> dof_handler;
    std::vector<Point<2>> nodes;
  };

  /// Solves for some loads, with zero values outside a square.
  Vectors
  solve_on_patch(const Space &space,
                 const SparseMatrix<double> &stiffness,
                 Vectors loads,
                 const Point<2> &centre,
                 const double radius)
  {
    SparseMatrix<double> matrix(stiffness.get_sparsity_pattern());
    for (const auto &entry : stiffness)
      if (entry.row() == entry.column() || (space.is_inside(entry.row(), centre, radius) &&
                                            space.is_inside(entry.column(), centre, radius)))
        matrix.set(entry.row(), entry.column(), entry.value());
    SparseDirectUMFPACK inverse;
    inverse.initialize(matrix);
    for (Vector<double> &load : loads)
      {
        for (unsigned int node = 0; node < load.size(); ++node)
          load[node] *= space.is_inside(node, centre, radius) ? 1. : 0.;
        inverse.solve(load);
      }
    return loads;
  }

  /// The combination of the @p functions on which the @p functionals have these @p values.
  Vector<double>
  combination(const Vectors &functions, const Vectors &functionals, const Vector<double> &values)
  {
    FullMatrix<double> matrix(values.size());
    for (unsigned int i = 0; i < values.size(); ++i)
      for (unsigned int j = 0; j < values.size(); ++j)
        matrix(i, j) = functionals[i] * functions[j];
    matrix.gauss_jordan();
    Vector<double> weights(values.size());
    matrix.vmult(weights, values);
    Vector<double> sum(functions[0].size());
    for (unsigned int j = 0; j < values.size(); ++j)
      sum.add(weights[j], functions[j]);
    return sum;
  }

  /// The relative energy error of the Galerkin approximation in the span of a basis.
  double
  galerkin_error(const Vectors &basis,
                 const SparseMatrix<double> &stiffness,
                 const Vector<double> &solution)
  {
    Vectors functionals = basis;
    Vector<double> values(basis.size());
    for (unsigned int i = 0; i < basis.size(); ++i)
      {
        stiffness.vmult(functionals[i], basis[i]);
        values[i] = functionals[i] * solution;
      }
    Vector<double> error = combination(basis, functionals, values);
    error -= solution;
    return std::sqrt(stiffness.matrix_norm_square(error) / stiffness.matrix_norm_square(solution));
  }

  Vector<double>
  unit_vector(const unsigned int size, const unsigned int index)
  {
    Vector<double> vector(size);
    vector[index] = 1.;
    return vector;
  }
} // namespace

int
main()
{
  const Space coarse(6);
  const Space fine(36);
  const double radius = 3. / 6.;

  SparsityPattern pattern(fine.nodes.size(), 9);
  DoFTools::make_sparsity_pattern(fine.dof_handler, pattern);
  pattern.compress();
  SparseMatrix<double> stiffness(pattern);
  const quasi::ExpressionFunction<2> coefficient(
    "10^(1.5 * sin(1000 * sin(floor(18*x) + 29 * floor(18*y))))");
  MatrixCreator::create_laplace_matrix(fine.dof_handler, QGauss<2>(2), stiffness,
                                       &static_cast<const Function<2> &>(coefficient));
  Vector<double> load(fine.nodes.size());
  VectorTools::create_right_hand_side(fine.dof_handler, QGauss<2>(2),
                                      Functions::ConstantFunction<2>(1.), load);
  const Vector<double> solution = solve_on_patch(fine, stiffness, {load}, {0.5, 0.5}, 0.5)[0];

  // The quasi-interpolation from fine to coarse as a sparse matrix, and the way back without one.
  SparsityPattern interpolation_pattern;
  SparseMatrix<double> interpolation;
  quasi::Transfer<2>(quasi::ErnGuermond<2>(coarse.mapping, coarse.dof_handler), fine.mapping,
                     fine.dof_handler)
    .assemble(interpolation_pattern, interpolation);
  const quasi::Transfer<2> prolongation(quasi::Nodal<2>(fine.mapping, fine.dof_handler),
                                        coarse.mapping, coarse.dof_handler);

  Vectors hats;
  Vectors corrected;
  for (unsigned int node = 0; node < coarse.nodes.size(); ++node)
    if (coarse.is_inside(node))
      {
        prolongation.vmult(hats.emplace_back(fine.nodes.size()),
                           unit_vector(coarse.nodes.size(), node));

        Vectors rows;
        unsigned int own_row = 0;
        for (unsigned int other = 0; other < coarse.nodes.size(); ++other)
          if (coarse.is_inside(other, coarse.nodes[node], radius + 1e-6))
            {
              own_row = other == node ? rows.size() : own_row;
              interpolation.Tvmult(rows.emplace_back(fine.nodes.size()),
                                   unit_vector(coarse.nodes.size(), other));
            }
        corrected.push_back(
          combination(solve_on_patch(fine, stiffness, rows, coarse.nodes[node], radius), rows,
                      unit_vector(rows.size(), own_row)));
      }

  const double plain = galerkin_error(hats, stiffness, solution);
  const double multiscale = galerkin_error(corrected, stiffness, solution);
  std::cout << "relative energy error with " << hats.size() << " unknowns: plain " << plain
            << ", multiscale " << multiscale << "\n";
  return multiscale < plain / 3. ? 0 : 1;
}
