#include "reference/tabulation.h"

#include "kernels/contract.h"

namespace quasi::internal
{
  Tabulation::Tabulation(const LagrangeSpace &space, const ProductRule &rule)
  {
    for (unsigned int f = 0; f < space.bases.size(); ++f)
      {
        const FactorBasis &basis = space.bases[f];
        const Rule &factor = rule.factors[f];
        const std::size_t n = basis.size();
        const std::vector<double> zeros(factor.points.size() * n);
        Factor table{factor.points.size(), n, zeros, zeros, {basis.dimension(), zeros}};
        for (std::size_t q = 0; q < table.n_points; ++q)
          for (unsigned int i = 0; i < n; ++i)
            {
              const auto [value, gradient] = basis.evaluate(i, factor.points[q]);
              table.values[q * n + i] = value;
              for (unsigned int d = 0; d < basis.dimension(); ++d)
                table.derivatives[d][q * n + i] = gradient[d];
              for (unsigned int j = 0; j < n; ++j)
                table.weighted_duals[q * n + j] +=
                  factor.weights[q] * basis.inverse_mass()(i, j) * value;
            }
        tables.push_back(std::move(table));
      }
  }

  void
  Tabulation::evaluate(const Block &coefficients, Block &values) const
  {
    apply(choose(&Factor::values), false, coefficients, values);
  }

  void
  Tabulation::differentiate(unsigned int direction,
                            const Block &coefficients,
                            Block &derivatives) const
  {
    unsigned int f = 0;
    while (direction >= tables[f].derivatives.size())
      direction -= tables[f++].derivatives.size();
    Choice matrices = choose(&Factor::values);
    matrices[f] = &tables[f].derivatives[direction];
    apply(matrices, false, coefficients, derivatives);
  }

  void
  Tabulation::test(const Block &values, Block &sums) const
  {
    apply(choose(&Factor::values), true, values, sums);
  }

  void
  Tabulation::project(const Block &values, Block &coefficients) const
  {
    apply(choose(&Factor::weighted_duals), true, values, coefficients);
  }

  Tabulation::Choice
  Tabulation::choose(std::vector<double> Factor::*matrix) const
  {
    Choice matrices = {};
    for (unsigned int f = 0; f < tables.size(); ++f)
      matrices[f] = &(tables[f].*matrix);
    return matrices;
  }

  void
  Tabulation::apply(const Choice &matrices, const bool transpose, const Block &in, Block &out) const
  {
    thread_local std::array<Block, 2> stages;

    std::size_t outer = 1;
    for (const Factor &table : tables)
      outer *= transpose ? table.n_points : table.n_functions;
    std::size_t inner = in.size() / outer;

    const double *source = in.data();
    for (unsigned int f = 0; f < tables.size(); ++f)
      {
        const std::size_t n = tables[f].n_functions;
        const kernels::MatrixView matrix =
          transpose ? kernels::MatrixView{matrices[f]->data(), n, tables[f].n_points, 1, n} :
                      kernels::MatrixView{matrices[f]->data(), tables[f].n_points, n, n, 1};
        outer /= matrix.columns;
        const bool last = f + 1 == tables.size();
        Block &target = last ? out : stages[f];
        const std::size_t size = outer * matrix.rows * inner;
        if (last || target.size() < size)
          target.resize(size);
        kernels::contract(matrix, outer, inner, source, target.data());
        inner *= matrix.rows;
        source = target.data();
      }
  }
} // namespace quasi::internal
