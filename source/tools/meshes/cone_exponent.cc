#include "tools/meshes/cone_exponent.h"

#include "core/geometry/geometry.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

namespace quasi::internal
{
  namespace
  {
    /// The operator 1/4 - Laplace-Beltrami, whose eigenvalues are (lambda + 1/2)^2.
    class SphericalProblem
    {
    public:
      explicit SphericalProblem(const MeshData &mesh)
        : masses(mesh.vertices.size())
        , start(mesh.vertices.size())
      {
        std::vector<bool> is_fixed(mesh.vertices.size());
        for (const Element &line : mesh.boundary)
          if (line.id == 1)
            is_neumann = !(is_fixed[line.vertices[0]] = is_fixed[line.vertices[1]] = true);
        DynamicSparsityPattern couplings(mesh.vertices.size());
        for (const Element &cell : mesh.cells)
          for (const unsigned int v : cell.vertices)
            for (const unsigned int w : cell.vertices)
              couplings.add(v, w);
        pattern.copy_from(couplings);
        matrix.reinit(pattern);

        const auto on_sphere = [&](const unsigned int v) {
          return mesh.vertices[v] / mesh.vertices[v].norm();
        };
        for (const Element &cell : mesh.cells)
          {
            std::array<Direction, 3> sides;
            for (unsigned int i = 0; i < 3; ++i)
              sides[i] =
                on_sphere(cell.vertices[(i + 2) % 3]) - on_sphere(cell.vertices[(i + 1) % 3]);
            const double area = cross_product_3d(sides[0], sides[1]).norm() / 2.;
            for (unsigned int i = 0; i < 3; ++i)
              {
                const unsigned int v = cell.vertices[i];
                masses[v] += is_fixed[v] ? 0. : area / 3.;
                start[v] = is_neumann ? sweep_order(on_sphere(v)) : is_fixed[v] ? 0. : 1.;
                for (unsigned int j = 0; j < 3; ++j)
                  if (i == j || (!is_fixed[v] && !is_fixed[cell.vertices[j]]))
                    matrix.add(v, cell.vertices[j],
                               sides[i] * sides[j] / (4. * area) + (i == j ? area / 12. : 0.));
              }
          }
      }

      /// By inverse iteration. A pure Neumann problem leaves out the constants.
      double
      least_exponent() const
      {
        PreconditionSSOR<SparseMatrix<double>> preconditioner;
        preconditioner.initialize(matrix, 1.6);
        Vector<double> x = start;
        double eigenvalue = 0.;
        for (unsigned int iteration = 0; iteration < 100; ++iteration)
          {
            if (is_neumann)
              x.add(-(x * masses) / masses.l1_norm());
            Vector<double> load = x;
            load.scale(masses);
            const double before =
              std::exchange(eigenvalue, matrix.matrix_norm_square(x) / (x * load));
            if (std::abs(eigenvalue - before) < 1e-9 * eigenvalue)
              break;
            load *= eigenvalue;
            ReductionControl control(10 * x.size() + 100, 1e-14, 1e-2, false, false);
            SolverCG<Vector<double>>(control).solve(matrix, x, load, preconditioner);
          }
        return std::sqrt(eigenvalue) - 0.5;
      }

    private:
      SparsityPattern pattern;
      SparseMatrix<double> matrix;
      Vector<double> masses;
      Vector<double> start;
      bool is_neumann = true;
    };
  } // namespace

  ConeExponent
  cone_exponent(const MeshData &section,
                const std::vector<meshes::Attractor> &corners,
                const double n_triangles)
  {
    const auto n = static_cast<unsigned int>(
      std::max(3., std::sqrt(n_triangles / static_cast<double>(section.cells.size())) / 4.));
    std::array<double, 3> values = {};
    for (unsigned int level = 0; level < 3; ++level)
      values[level] =
        SphericalProblem(Subdivision(section, n << level, corners).mesh).least_exponent();
    // The errors have terms in h^2 and h^4.
    const double coarse = (4. * values[1] - values[0]) / 3.;
    const double fine = (4. * values[2] - values[1]) / 3.;
    return {fine + (fine - coarse) / 15., std::abs(fine - coarse) / 15.};
  }
} // namespace quasi::internal
