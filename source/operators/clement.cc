#include <quasi/operators/clement.h>

#include "operators/patches.h"
#include "operators/plan.h"
#include "reference/cholesky.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    /// Beyond these, a Legendre basis on the bounding box is too ill-conditioned on the cell.
    constexpr unsigned int max_degree_on_hypercubes = 10;
    constexpr unsigned int max_degree_on_others = 4;

    unsigned int
    polynomial_degree(const Setup &setup)
    {
      unsigned int lowest = invalid;
      unsigned int limit = max_degree_on_hypercubes;
      for (const LagrangeSpace *element : setup.space.elements)
        {
          lowest = std::min(lowest, element->degree);
          if (!element->shape.is_hyper_cube())
            limit = max_degree_on_others;
        }
      const unsigned int degree = setup.polynomial_degree.value_or(lowest);
      AssertThrow(degree <= limit,
                  ExcInvalidInput(text("On these cells clement takes polynomials up to degree ",
                                       limit, ", not ", degree, ".")));
      return degree;
    }

    /// result += a * b, for square matrices whose rows follow one another.
    void
    add_product(const std::size_t n, const double *a, const double *b, double *result)
    {
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t k = 0; k < n; ++k)
          if (const double entry = a[i * n + k]; entry != 0.)
            for (std::size_t j = 0; j < n; ++j)
              result[i * n + j] += entry * b[k * n + j];
    }

    /**
     * The dual polynomial psi_i of a patch is expanded in the Legendre basis of each cell, whose
     * moments the probes supply. With T_K the patch's basis in terms of that of cell K and G_K the
     * cell's Gram matrix, the patch has the Gram matrix G = sum of T_K G_K T_K^T, and the weights
     * on K are T_K^T G^-1 p(X_i).
     */
    class ClementBuilder
    {
    public:
      explicit ClementBuilder(const Setup &setup)
        : space(setup.space)
        , geometry(*space.geometry)
        , degree(polynomial_degree(setup))
        , basis(geometry.dimension, degree)
        , n(basis.size())
        , frames(space.n_cells())
        , cell_grams(space.n_cells() * n * n)
        , gram(n, n)
        , plan(setup)
      {
        for_each_cell_batch(
          setup, [this](unsigned int) { return degree; },
          [this](Batch &batch) { add_cell_grams(batch); });
      }

      std::unique_ptr<Plan>
      build()
      {
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          first_slots.push_back(plan.moments(cell, degree));
        for_each_patch(space, [this](const Patch &patch) {
          factorize(patch);
          for (const unsigned int node : patch.nodes)
            add_functional(patch, node);
        });
        return plan.finish();
      }

    private:
      void
      add_cell_grams(Batch &batch)
      {
        const std::vector<Direction> points = batch.box_points();
        std::vector<double> values(n);
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
          {
            const unsigned int cell = batch.cells[lane];
            frames[cell] = Frame(geometry, cell);
            for (std::size_t q = lane; q < points.size(); q += batch.n_lanes())
              {
                basis.evaluate(points[q], values.data());
                for (std::size_t i = 0; i < n; ++i)
                  for (std::size_t j = 0; j < n; ++j)
                    cell_grams[(cell * n + i) * n + j] +=
                      batch.measure()[q] * values[i] * values[j];
              }
          }
      }

      void
      factorize(const Patch &patch)
      {
        patch_frame = Frame(geometry, patch.cells);
        transfers.resize(std::max(transfers.size(), patch.cells.size()));
        moments.assign(patch.cells.size() * n * n, 0.);
        std::fill_n(&gram(0, 0), n * n, 0.);
        for (std::size_t c = 0; c < patch.cells.size(); ++c)
          {
            const auto [shift, matrix] = patch_frame.from_box_of(frames[patch.cells[c]]);
            basis.compose(shift, matrix, transfers[c]);
            double *product = &moments[c * n * n];
            add_product(n, &transfers[c](0, 0), &cell_grams[patch.cells[c] * n * n], product);
            for (std::size_t i = 0; i < n; ++i)
              for (std::size_t j = 0; j <= i; ++j)
                gram(i, j) += std::inner_product(product + i * n, product + (i + 1) * n,
                                                 &transfers[c](j, 0), 0.);
          }
        AssertThrow(cholesky.factorize(gram),
                    ExcInvalidInput(text("The patch around ", geometry.name(patch.cells[0]),
                                         " is too distorted for polynomials of degree ", degree,
                                         ". Lower the degree or use clement-fe.")));
      }

      /// A node of a cell in the box coordinates of the patch.
      Direction
      locate(const unsigned int cell, const unsigned int node) const
      {
        const Frame &frame = frames[cell];
        const std::vector<double> weights =
          geometry.cell_maps[cell]->values(space.elements[cell]->nodes[node]);
        Direction rotated;
        for (std::size_t i = 0; i < weights.size(); ++i)
          rotated += weights[i] * frame.rotate(geometry.points[geometry.cell_points[cell][i]]);
        const auto [shift, matrix] = patch_frame.from_box_of(frame);
        return shift + matrix * frame.to_box(rotated);
      }

      void
      add_functional(const Patch &patch, const unsigned int node)
      {
        std::vector<double> at_node(n);
        basis.evaluate(locate(patch.cells[0], node), at_node.data());

        // Iterative refinement wins back the digits that the normal equations lose.
        std::vector<double> weights(patch.cells.size() * n);
        std::vector<double> residual;
        for (unsigned int sweep = 0; sweep < (degree <= 2 ? 2 : 4); ++sweep)
          {
            residual = at_node;
            for (std::size_t c = 0; sweep > 0 && c < patch.cells.size(); ++c)
              for (std::size_t i = 0; i < n; ++i)
                residual[i] -= std::inner_product(&weights[c * n], &weights[c * n] + n,
                                                  &moments[(c * n + i) * n], 0.);
            cholesky.solve(residual);
            for (std::size_t c = 0; c < patch.cells.size(); ++c)
              for (std::size_t i = 0; i < n; ++i)
                for (std::size_t j = 0; j < n; ++j)
                  weights[c * n + j] += residual[i] * transfers[c](i, j);
          }

        const unsigned int dof = space.cell_dofs[patch.cells[0]][node];
        for (std::size_t c = 0; c < patch.cells.size(); ++c)
          for (unsigned int j = 0; j < n; ++j)
            plan.add(dof, first_slots[patch.cells[c]] + j, weights[c * n + j]);
      }

      const Space &space;
      const Geometry &geometry;
      unsigned int degree;
      LegendreBasis basis;
      std::size_t n;
      std::vector<Frame> frames;
      std::vector<double> cell_grams;
      std::vector<unsigned int> first_slots;

      // Of the present patch: T_K and T_K G_K for each cell, and G.
      Frame patch_frame;
      std::vector<FullMatrix<double>> transfers;
      std::vector<double> moments;
      FullMatrix<double> gram;
      Cholesky cholesky;

      PlanBuilder plan;
    };
  } // namespace

  std::unique_ptr<Method>
  prepare_clement(const Setup &setup)
  {
    return ClementBuilder(setup).build();
  }
} // namespace quasi::internal
