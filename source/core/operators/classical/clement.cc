#include <quasi/operators/clement.h>

#include "core/kernels/contract.h"
#include "core/linear_algebra/cholesky.h"
#include "core/operators/registration.h"
#include "core/plan/patch_weights.h"
#include "core/plan/plan_builder.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    /// Beyond these degrees, a Legendre basis on the bounding box is too ill-conditioned on the
    /// cell.
    constexpr unsigned int max_degree_on_hypercubes = 10;
    constexpr unsigned int max_degree_on_others = 4;

    /// The highest degree that a patch may need.
    unsigned int
    polynomial_degree(const Setup &setup)
    {
      unsigned int highest = 0;
      unsigned int limit = max_degree_on_hypercubes;
      for (const unsigned int cell : setup.space.cells)
        {
          const ReferenceElement *element = setup.space.elements[cell];
          highest = std::max(highest, element->degree);
          if (!element->shape.is_hyper_cube())
            limit = max_degree_on_others;
        }
      highest = static_cast<unsigned int>(setup.space.communicator().max(highest));
      limit = static_cast<unsigned int>(setup.space.communicator().min(limit));
      const unsigned int degree = setup.polynomial_degree.value_or(highest);
      AssertThrow(degree <= limit,
                  ExcInvalidInput(text("On these cells clement takes polynomials up to degree ",
                                       limit, ", not ", degree, ".")));
      return degree;
    }

    /// The Legendre basis of each cell, and its Gram matrix.
    struct CellBases
    {
      CellBases(const Setup &setup, const unsigned int degree)
        : setup(setup)
        , space(setup.space)
        , geometry(*space.geometry)
        , degree(degree)
        , basis(geometry.dimension, degree)
        , n(basis.size())
        , classes(std::make_shared<const CellClasses>(space))
        , cell_grams(classes->representatives.size() * n * n)
      {
        for (const CellGroup &group : cell_groups(space, classes->representatives))
          add_cell_grams(group);
      }

      void
      add_cell_grams(const CellGroup &group)
      {
        const LocalFunctionals functionals(
          {LocalFunctionals::Kind::moments, group.cell_map, group.element, group.region(), degree},
          setup.n_quadrature_points, classes);
        functionals.sampler().run(geometry, group.cells, nullptr, [&](Batch &batch) {
          const LegendreBasis::Table &table = functionals.tabulate_moments(batch);
          auto &[values, row] = batch.scratch;
          for (std::size_t i = 0; i < n; ++i)
            {
              values = batch.JxW();
              basis.multiply(table, i, values);
              basis.test(table, values, batch.n_lanes(), row);
              for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
                for (std::size_t j = 0, c = classes->class_of[batch.cells[lane]]; j < n; ++j)
                  cell_grams[(c * n + i) * n + j] =
                    classes->unit_volumes[c] * row[j * batch.n_lanes() + lane];
            }
        });
      }

      const Setup &setup;
      const ComponentDoFs &space;
      const Geometry &geometry;
      unsigned int degree;
      LegendreBasis basis;
      std::size_t n;
      std::shared_ptr<const CellClasses> classes;

      /// For each class.
      std::vector<double> cell_grams;
    };

    /**
     * The coefficient of node X_i is the integral of u psi_i over its patch, where psi_i is the
     * dual polynomial of the evaluation at X_i. psi_i is expanded in the Legendre basis of each
     * cell, whose moments are the local values. With T_K the patch's basis p in terms of that of
     * cell K, and G_K the cell's Gram matrix, the patch has the Gram matrix
     *
     *   G = sum of T_K G_K T_K^T,
     *
     * and the weights on K are T_K^T G^-1 p(X_i).
     */
    class PolynomialPatchSolver
    {
    public:
      explicit PolynomialPatchSolver(const CellBases &bases)
        : bases(bases)
        , space(bases.space)
        , geometry(bases.geometry)
        , classes(*bases.classes)
        , n(bases.n)
        , gram(n, n)
      {
      }

      void
      operator()(const Patch &patch, double *weights)
      {
        factorize(patch);
        for (const unsigned int node : patch.nodes)
          {
            solve_for(patch, node, weights);
            weights += patch.cells.size() * n;
          }
      }

    private:
      /// The frame of a cell of the patch, at its place in the patch.
      Frame
      frame_of(const Patch &patch, const std::size_t c) const
      {
        Frame frame = classes.frame_of(geometry, patch.cells[c]);
        if (!patch.shifts.empty())
          frame.origin += patch.shifts[c];
        return frame;
      }

      void
      factorize(const Patch &patch)
      {
        const std::size_t width = patch.cells.size() * n;
        patch_frame = Frame(geometry, patch.cells, patch.shifts);
        transfers.resize(n * width);
        moments.resize(width * n);
        transposed.resize(n * n);
        for (std::size_t c = 0; c < patch.cells.size(); ++c)
          {
            const auto [shift, matrix] = patch_frame.from_box_of(frame_of(patch, c));
            if (c == 0)
              from_first_cell = {shift, matrix};
            bases.basis.compose(shift, matrix, transfer);
            for (std::size_t i = 0; i < n; ++i)
              for (std::size_t j = 0; j < n; ++j)
                transfers[i * width + c * n + j] = transposed[j * n + i] = transfer(i, j);
            kernels::contract(
              {&bases.cell_grams[classes.class_of[patch.cells[c]] * n * n], n, n, n, 1}, 1, n,
              transposed.data(), &moments[c * n * n]);
          }
        kernels::contract({transfers.data(), n, width, width, 1}, 1, n, moments.data(),
                          &gram(0, 0));

        // The basis is sorted by degree, so a patch of a lower degree uses its first functions.
        unsigned int lowest = bases.degree;
        for (const unsigned int cell : patch.cells)
          lowest =
            std::min(lowest, bases.setup.polynomial_degree.value_or(space.elements[cell]->degree));
        n_used = bases.basis.size(lowest);
        for (std::size_t i = n_used; i < n; ++i)
          for (std::size_t j = 0; j <= i; ++j)
            gram(i, j) = i == j ? 1. : 0.;
        AssertThrow(cholesky.factorize(gram),
                    ExcInvalidInput(text("The patch around ", geometry.name(patch.cells[0]),
                                         " is too distorted for polynomials of degree ",
                                         bases.degree, ". Lower the degree or use clement-fe.")));
      }

      /// A node of the first cell in the box coordinates of the patch.
      Direction
      locate(const Patch &patch, const unsigned int node)
      {
        const unsigned int cell = patch.cells[0];
        geometry.cell_maps[cell]->evaluate(space.elements[cell]->nodes[node], shape_values,
                                           nullptr);
        return from_first_cell.first +
               from_first_cell.second *
                 std::inner_product(shape_values.begin(), shape_values.end(),
                                    classes.box_nodes[classes.class_of[cell]].begin(), Direction());
      }

      /// Adds to @p weights that are zero.
      void
      solve_for(const Patch &patch, const unsigned int node, double *weights)
      {
        const std::size_t width = patch.cells.size() * n;
        at_node.resize(n);
        bases.basis.evaluate(locate(patch, node), at_node.data());

        // Iterative refinement wins back the digits that the normal equations lose.
        residual.assign(n, 0.);
        correction.resize(width);
        for (unsigned int sweep = 0; sweep < (bases.degree <= 2 ? 2 : 4); ++sweep)
          {
            if (sweep > 0)
              kernels::contract({weights, 1, width, width, 1}, 1, n, moments.data(),
                                residual.data());
            for (std::size_t i = 0; i < n; ++i)
              residual[i] = i < n_used ? at_node[i] - residual[i] : 0.;
            cholesky.solve(residual);
            kernels::contract({residual.data(), 1, n, n, 1}, 1, width, transfers.data(),
                              correction.data());
            std::transform(correction.begin(), correction.end(), weights, weights, std::plus<>());
          }
      }

      const CellBases &bases;
      const ComponentDoFs &space;
      const Geometry &geometry;
      const CellClasses &classes;
      std::size_t n;

      // For the present patch: the T_K side by side, the G_K T_K^T one above the other, and G.
      std::vector<double> transfers;
      std::vector<double> moments;
      FullMatrix<double> gram;
      Frame patch_frame;
      std::pair<Direction, Tensor<2, 3>> from_first_cell;
      std::size_t n_used = 0;
      Cholesky cholesky;

      // Work arrays.
      FullMatrix<double> transfer;
      std::vector<double> transposed;
      std::vector<double> shape_values;
      std::vector<double> at_node;
      std::vector<double> residual;
      std::vector<double> correction;
    };

    /// Translates of a patch share their weights.
    PatchWeights
    clement_weights(const CellBases &bases)
    {
      const ComponentDoFs &space = bases.space;
      const std::vector<unsigned int> &class_of = bases.classes->class_of;
      std::vector<unsigned int> class_sizes(bases.classes->representatives.size());
      for (const unsigned int cell : space.cells)
        ++class_sizes[class_of[cell]];
      const auto describe_patch = [&](const Patch &patch, ExactKey &key) {
        key.add(patch.cells.size());
        for (const unsigned int cell : patch.cells)
          {
            if (class_sizes[class_of[cell]] == 1)
              return false;
            key.add(class_of[cell]);
            if (cell != patch.cells[0])
              key.add(bases.geometry.first_point(cell) -
                      bases.geometry.first_point(patch.cells[0]));
          }
        for (const Direction &shift : patch.shifts)
          key.add(shift);
        return true;
      };
      return {space, bases.n, describe_patch, [&] { return PolynomialPatchSolver(bases); }};
    }

    /// Points the nodes on the Dirichlet boundary to blocks of @p n weights that are all zero.
    void
    clear_dirichlet_nodes(const Setup &setup, const std::size_t n, PatchWeights &all)
    {
      const ComponentDoFs &space = setup.space;
      const CompressedRows<CellNode> patches = space.patches();
      const std::size_t zeros = all.weights.size();
      for (const BoundaryFace &face : space.boundary)
        if (setup.dirichlet_boundaries.empty() || setup.preference(face) == 2)
          for (const unsigned int node : space.elements[face.cell]->face_nodes[face.face])
            if (const unsigned int dof = space.cell_dofs[face.cell][node]; space.owns(dof))
              {
                all.starts[dof] = zeros;
                all.weights.resize(std::max(all.weights.size(), zeros + patches[dof].size() * n));
              }
    }

    Method
    clement_plan(const Setup &setup, const bool homogeneous)
    {
      const unsigned int degree = polynomial_degree(setup);
      return prepared_together(setup, [&] {
        const CellBases bases(setup, degree);
        PlanBuilder plan(setup);
        std::vector<unsigned int> first_indices(setup.space.n_cells());
        for (const unsigned int cell : setup.space.cells)
          first_indices[cell] = plan.moments(cell, degree, bases.classes);
        PatchWeights all = clement_weights(bases);
        if (homogeneous)
          clear_dirichlet_nodes(setup, bases.n, all);
        return plan.finish_blocks(first_indices, bases.n, std::move(all.starts),
                                  std::move(all.weights));
      });
    }
  } // namespace

  Method
  prepare_clement(const Setup &setup)
  {
    return clement_plan(setup, /*homogeneous=*/false);
  }

  Method
  prepare_homogeneous_clement(const Setup &setup)
  {
    return clement_plan(setup, /*homogeneous=*/true);
  }

  void
  register_clement(OperatorRegistry &registry)
  {
    OperatorInfo &info =
      registry.add<Clement>("clement", "projection onto polynomials on each patch");
    info.reproduced_degree = reproduces::as_asked;
    info.reads_patch_degree = true;
    OperatorInfo &homogeneous = registry.add<HomogeneousClement>(
      "clement-homogeneous", "clement that is zero on the Dirichlet boundary");
    homogeneous.reproduced_degree = reproduces::nothing;
    homogeneous.reads_patch_degree = true;
  }
} // namespace quasi::internal
