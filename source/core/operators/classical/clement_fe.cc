#include <quasi/operators/clement_fe.h>

#include "core/linear_algebra/cholesky.h"
#include "core/operators/registration.h"
#include "core/plan/patch_weights.h"
#include "core/plan/patches.h"
#include "core/plan/plan_builder.h"

#include <map>

namespace quasi::internal
{
  namespace
  {
    /// The ratio of two volumes, rounded to 1e-14 so that cells that are alike up to rounding have
    /// the same.
    double
    volume_ratio(const double volume, const double other)
    {
      constexpr std::uint64_t unit = 64;
      const std::uint64_t word = (bits(volume / other) + unit / 2) / unit * unit;
      double ratio = 0.;
      std::memcpy(&ratio, &word, sizeof(ratio));
      return ratio;
    }

    /**
     * The projection on a patch is the continuous function nearest to the cellwise projections c_K.
     * Nodes that belong to one cell of the patch alone can be eliminated: what remains to minimise
     * is the sum of |K| (v - c_K)^T S_K (v - c_K) over the shared nodes, where S_K is a Schur
     * complement of the reference mass matrix.
     */
    class ContinuousPatchSolver
    {
    public:
      /// The weights of a node have a block of @p block_size for each cell, by the cell's nodes.
      ContinuousPatchSolver(const ComponentDoFs &space,
                            const std::vector<double> &volumes,
                            const std::size_t block_size)
        : space(space)
        , volumes(volumes)
        , block_size(block_size)
      {
      }

      void
      operator()(const std::vector<Patch> &patches)
      {
        n_users.resize(space.n_dofs);
        unknown_of.resize(space.n_dofs);
        for (const Patch &patch : patches)
          {
            if (patch.cells.size() > 1)
              factorize(patch);
            for (const auto &[node, weights] : patch.targets)
              {
                std::fill_n(weights, patch.cells.size() * block_size, 0.);
                if (patch.cells.size() > 1)
                  solve_for(space.cell_dofs[patch.cells[0].cell][node], weights);
                else
                  weights[node] = 1.;
              }
          }
      }

    private:
      /// The nodes that a cell shares within a patch.
      struct Interface
      {
        double volume;
        std::vector<unsigned int> nodes;
        std::vector<unsigned int> unknowns;
        const FullMatrix<double> *schur;
      };

      const FullMatrix<double> &
      schur_complement(const ReferenceElement *element, const std::vector<unsigned int> &nodes)
      {
        FullMatrix<double> &matrix = complements[{element, nodes}];
        if (matrix.empty())
          {
            matrix.reinit(nodes.size(), nodes.size());
            for (unsigned int i = 0; i < nodes.size(); ++i)
              for (unsigned int j = 0; j < nodes.size(); ++j)
                matrix(i, j) = element->inverse_mass(nodes[i], nodes[j]);
            matrix.gauss_jordan();
          }
        return matrix;
      }

      /// Numbers the shared nodes in #unknown_of and returns how many there are.
      unsigned int
      find_interfaces(const Patch &patch)
      {
        for (const CellNode &user : patch.cells)
          for (const unsigned int dof : space.cell_dofs[user.cell])
            {
              n_users[dof] = 0;
              unknown_of[dof] = invalid;
            }
        for (const CellNode &user : patch.cells)
          for (const unsigned int dof : space.cell_dofs[user.cell])
            ++n_users[dof];

        unsigned int n_unknowns = 0;
        interfaces.resize(patch.cells.size());
        for (std::size_t c = 0; c < patch.cells.size(); ++c)
          {
            const unsigned int cell = patch.cells[c].cell;
            Interface &interface = interfaces[c];
            interface.volume = volume_ratio(volumes[cell], volumes[patch.cells[0].cell]);
            interface.nodes.clear();
            interface.unknowns.clear();
            for (unsigned int node = 0; node < space.cell_dofs[cell].size(); ++node)
              if (const unsigned int dof = space.cell_dofs[cell][node]; n_users[dof] > 1)
                {
                  if (unknown_of[dof] == invalid)
                    unknown_of[dof] = n_unknowns++;
                  interface.nodes.push_back(node);
                  interface.unknowns.push_back(unknown_of[dof]);
                }
            interface.schur = &schur_complement(space.elements[cell], interface.nodes);
          }
        return n_unknowns;
      }

      void
      factorize(const Patch &patch)
      {
        const unsigned int n_unknowns = find_interfaces(patch);
        system.reinit(n_unknowns, n_unknowns);
        for (const Interface &face : interfaces)
          for (unsigned int i = 0; i < face.nodes.size(); ++i)
            for (unsigned int j = 0; j < face.nodes.size(); ++j)
              system(face.unknowns[i], face.unknowns[j]) += face.volume * (*face.schur)(i, j);
        AssertThrow(cholesky.factorize(system),
                    ExcInvalidInput(text("The mesh is degenerate around ",
                                         space.geometry->name(patch.cells[0].cell), ".")));
      }

      void
      solve_for(const unsigned int dof, double *weights)
      {
        dual.assign(system.m(), 0.);
        dual[unknown_of[dof]] = 1.;
        cholesky.solve(dual);
        for (const Interface &face : interfaces)
          {
            for (unsigned int j = 0; j < face.nodes.size(); ++j)
              for (unsigned int i = 0; i < face.nodes.size(); ++i)
                weights[face.nodes[i]] +=
                  face.volume * dual[face.unknowns[j]] * (*face.schur)(j, i);
            weights += block_size;
          }
      }

      const ComponentDoFs &space;

      /// Relative to the reference cell.
      const std::vector<double> &volumes;
      std::size_t block_size;
      std::map<std::pair<const ReferenceElement *, std::vector<unsigned int>>, FullMatrix<double>>
        complements;

      // These belong to the present patch.
      UnsetVector<unsigned int> n_users;
      UnsetVector<unsigned int> unknown_of;
      std::vector<Interface> interfaces;
      FullMatrix<double> system;
      Cholesky cholesky;
      std::vector<double> dual;
    };

    /**
     * Patches share their weights if their cells have the same elements and ratios of volumes, and
     * are joined alike. If the space @p is_conforming, the vertices tell how they are joined.
     */
    PatchWeights
    clement_fe_weights(const ComponentDoFs &space,
                       const std::vector<double> &volumes,
                       const std::size_t block_size,
                       const bool is_conforming)
    {
      // The DoFs are numbered as they appear, from `first` on in each patch.
      const auto describe_patch = [&, marks = std::vector<std::size_t>(), next = std::size_t(1)](
                                    const ArrayView<const CellNode> cells, ExactKey &key) mutable {
        marks.resize(space.n_dofs);
        const std::size_t first = next;
        for (const CellNode &user : cells)
          {
            const ReferenceElement &element = *space.elements[user.cell];
            const unsigned int *dofs = space.cell_dofs[user.cell].data();
            key.add(&element);
            key.add(bits(volume_ratio(volumes[user.cell], volumes[cells[0].cell])));
            const std::size_t n = is_conforming ? element.corner_nodes.size() : element.size();
            std::uint64_t word = 0;
            for (std::size_t i = 0; i < n; ++i)
              {
                std::size_t &mark = marks[dofs[is_conforming ? element.corner_nodes[i] : i]];
                mark = mark >= first ? mark : next++;
                word = (word << 16U) + (mark - first);
                if (i % 4 == 3 || i + 1 == n)
                  key.add(std::exchange(word, 0));
              }
          }
        return next - first <= 0xffff;
      };
      return {space, block_size, describe_patch, ContinuousPatchSolver(space, volumes, block_size)};
    }

    /**
     * Whether the projection on each patch has, at the node X, the mean of the cellwise
     * projections c_K(X) weighted by |K|.
     *
     * On each cell, let psi_K be the function with (psi_K, v) = |K| v(X) for all v of the element.
     * All hypercubes or simplices with one element are symmetric images of one another, so the
     * psi_K join to a continuous function psi. Testing the projection with psi gives the mean.
     */
    bool
    is_mean_by_volume(const ComponentDoFs &space)
    {
      const auto breaks_symmetry = [&](const std::size_t c) {
        const ReferenceElement *element = space.elements[space.cells[c]];
        return element != space.elements[space.cells[0]] ||
               !(element->shape.is_hyper_cube() || element->shape.is_simplex());
      };
      return !space.has_wrapping_patches && count_indices(space.cells.size(), breaks_symmetry) == 0;
    }

    Method
    mean_by_volume(const Setup &setup, const std::vector<double> &volumes)
    {
      const CompressedRows<CellNode> patches = setup.space.patches();
      return PlanBuilder(setup).finish_rows([&](const unsigned int dof, RowWriter &row) {
        double total = 0.;
        for (const CellNode &user : patches[dof])
          total += volumes[user.cell];
        for (const auto &[cell, node] : patches[dof])
          row.add(row.projection(cell), node, volumes[cell] / total);
      });
    }

    Method
    solve_on_patches(const Setup &setup, std::vector<double> volumes, const bool is_conforming)
    {
      const ComponentDoFs &space = setup.space;
      PlanBuilder plan(setup);
      const UnsetVector<unsigned int> first_indices =
        plan.on_all_cells(LocalFunctionals::Kind::projection);
      std::set<std::size_t> sizes;
      for (const unsigned int cell : space.cells)
        {
          volumes[cell] /= volume(space.geometry->shape(cell));
          sizes.insert(space.elements[cell]->size());
        }
      const std::size_t block_size = sizes.empty() ? 1 : *sizes.rbegin();
      PatchWeights all = clement_fe_weights(space, volumes, block_size, is_conforming);
      if (sizes.size() == 1)
        return plan.finish_blocks(first_indices, block_size, std::move(all.starts),
                                  std::move(all.weights));

      for (const unsigned int cell : space.cells)
        for (const unsigned int dof : space.cell_dofs[cell])
          if (space.owns(dof))
            {
              for (unsigned int node = 0; node < space.elements[cell]->size(); ++node)
                if (const double weight = all.weights[all.starts[dof] + node]; weight != 0.)
                  plan.add(dof, first_indices[cell] + node, weight);
              all.starts[dof] += block_size;
            }
      return plan.finish();
    }
  } // namespace

  Method
  prepare_clement_fe(const Setup &setup)
  {
    const ComponentDoFs &space = setup.space;
    const bool is_conforming =
      !space.has_varying_degree() &&
      !space.communicator().any(space.nonconforming_cell != invalid || space.seam_nodes.size() > 0);
    return prepared_together(setup, [&] {
      std::vector<double> volumes = cell_volumes(space, space.cells);
      for (const unsigned int cell : space.cells)
        AssertThrow(volumes[cell] > 0., ExcInvalidInput(text("The mesh is degenerate around ",
                                                             space.geometry->name(cell), ".")));
      return is_mean_by_volume(space) ? mean_by_volume(setup, volumes) :
                                        solve_on_patches(setup, std::move(volumes), is_conforming);
    });
  }

  void
  register_clement_fe(OperatorRegistry &registry)
  {
    registry.add<ClementFE>("clement-fe", "projection onto V_h on each patch");
  }
} // namespace quasi::internal
