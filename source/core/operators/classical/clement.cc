#include <quasi/operators/clement.h>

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
      const std::vector<CellGroup> groups = cell_groups(setup.space, setup.space.cells);
      unsigned int highest = 0;
      unsigned int limit = max_degree_on_hypercubes;
      for (const CellGroup &group : groups)
        {
          highest = std::max(highest, group.element->degree);
          if (!group.element->shape.is_hyper_cube())
            limit = max_degree_on_others;
        }
      highest = static_cast<unsigned int>(setup.space.communicator().max(highest));
      limit = static_cast<unsigned int>(setup.space.communicator().min(limit));
      const unsigned int degree = setup.polynomial_degree.value_or(highest);
      AssertThrow(degree <= limit,
                  ExcInvalidInput(
                    text("On these cells clement takes polynomials up to degree ", limit, ", not ",
                         degree, ". Set a lower polynomial_degree, or Operators/Clement degree.")));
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
        for (unsigned int lower = 0; lower <= degree; ++lower)
          recurrences.push_back(LegendreBasis(geometry.dimension, lower).recurrence());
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
      UnsetVector<double> cell_grams;

      /// For each degree up to the highest.
      std::vector<kernels::PolynomialBasis> recurrences;
    };

    /// The coefficient of a node is the value there of the L2 projection onto the polynomials on
    /// its patch. This hands the patches to kernels::project_on_patches(), whose weights turn the
    /// moments of the cells into that value.
    class PolynomialPatchSolver
    {
    public:
      explicit PolynomialPatchSolver(const CellBases &bases)
        : bases(bases)
        , space(bases.space)
        , geometry(bases.geometry)
        , classes(*bases.classes)
        , lanes{{}, {}, bases.n}
      {
      }

      void
      operator()(const std::vector<Patch> &patches)
      {
        // Patches go together if they agree in the degree, and in the numbers of cells and nodes.
        std::map<std::array<std::size_t, 3>, std::vector<const Patch *>> by_size;
        for (const Patch &patch : patches)
          by_size[{{degree_of(patch), patch.cells.size(), patch.targets.size()}}].push_back(&patch);
        for (const auto &[size, alike] : by_size)
          {
            lanes.cells.resize(size[1]);
            lanes.points.resize(size[2]);
            for (std::size_t first = 0; first < alike.size(); first += n_lanes)
              solve(bases.recurrences[size[0]], &alike[first],
                    std::min(n_lanes, alike.size() - first));
          }
      }

    private:
      static constexpr std::size_t n_lanes = kernels::PatchLanes::n_lanes;

      unsigned int
      degree_of(const Patch &patch) const
      {
        unsigned int lowest = bases.degree;
        for (const CellNode &user : patch.cells)
          lowest = std::min(
            lowest, bases.setup.polynomial_degree.value_or(space.elements[user.cell]->degree));
        return lowest;
      }

      void
      solve(const kernels::PolynomialBasis &basis,
            const Patch *const *patches,
            const std::size_t n_patches)
      {
        // Spare lanes repeat the last patch.
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          enter(*patches[std::min(lane, n_patches - 1)], lane);
        const std::size_t failure = kernels::project_on_patches(basis, lanes);
        AssertThrow(
          failure == n_lanes,
          ExcInvalidInput(text("The patch around ", geometry.name(patches[failure]->cells[0].cell),
                               " is too distorted for polynomials of degree ", bases.degree,
                               ". Lower the degree or use clement-fe.")));
      }

      void
      enter(const Patch &patch, const std::size_t lane)
      {
        const unsigned int first = patch.cells[0].cell;
        const Coordinates origin = geometry.vertex(first, 0) + space.shift(patch.cells[0]);
        for (std::size_t c = 0; c < patch.cells.size(); ++c)
          {
            const unsigned int cell = patch.cells[c].cell;
            const unsigned int own = classes.class_of[cell];
            const Frame &frame = classes.frames[own];
            const Direction offset =
              geometry.vertex(cell, 0) + space.shift(patch.cells[c]) - origin;
            const ArrayView<const Direction> nodes = classes.box_nodes[own];
            lanes.cells[c][lane] = {{{offset[0], offset[1], offset[2]}},
                                    &frame.axes[0][0],
                                    &frame.centre[0],
                                    &frame.scale[0],
                                    &nodes[0][0],
                                    nodes.size(),
                                    &bases.cell_grams[own * bases.n * bases.n]};
          }
        const ArrayView<const Direction> nodes = classes.box_nodes[classes.class_of[first]];
        for (std::size_t t = 0; t < patch.targets.size(); ++t)
          {
            const std::vector<double> &values = map_values(first, patch.targets[t].node);
            const Direction point =
              std::inner_product(values.begin(), values.end(), nodes.begin(), Direction());
            lanes.points[t][lane] = {{{point[0], point[1], point[2]}}, patch.targets[t].weights};
          }
      }

      /// The shape functions of a cell's mapping at a node of its element.
      const std::vector<double> &
      map_values(const unsigned int cell, const unsigned int node)
      {
        if (const std::pair kind(geometry.cell_maps[cell], space.elements[cell]); kind != last_kind)
          {
            last_kind = kind;
            known_values.assign(kind.second->size(), {});
          }
        if (known_values[node].empty())
          known_values[node] = last_kind.first->values(last_kind.second->nodes[node]);
        return known_values[node];
      }

      const CellBases &bases;
      const ComponentDoFs &space;
      const Geometry &geometry;
      const CellClasses &classes;
      kernels::PatchLanes lanes;

      /// The map_values() for the last pair of a mapping and an element, by node.
      std::pair<const ReferenceElement *, const ReferenceElement *> last_kind;
      std::vector<std::vector<double>> known_values;
    };

    /// Translates of a patch share their weights.
    PatchWeights
    clement_weights(const CellBases &bases)
    {
      const ComponentDoFs &space = bases.space;
      const CellClasses &classes = *bases.classes;
      const auto describe_patch = [&](const ArrayView<const CellNode> cells, ExactKey &key) {
        const Coordinates origin = bases.geometry.first_point(cells[0].cell);
        for (const CellNode &user : cells)
          {
            const unsigned int own = classes.class_of[user.cell];
            if (classes.has_one_cell[own] != 0)
              return false;
            key.add(2 * std::uint64_t(own) + (space.touches_seam(user.cell) ? 1 : 0));
            if (&user != cells.begin())
              key.add(bases.geometry.first_point(user.cell) - origin);
            if (space.touches_seam(user.cell))
              key.add(space.shift(user));
          }
        return true;
      };
      return {space, bases.n, describe_patch, PolynomialPatchSolver(bases)};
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
                all.weights.resize(std::max(all.weights.size(), zeros + patches[dof].size() * n),
                                   0.);
              }
    }

    Method
    clement_plan(const Setup &setup, const bool homogeneous)
    {
      const unsigned int degree = polynomial_degree(setup);
      return prepared_together(setup, [&] {
        const CellBases bases(setup, degree);
        PlanBuilder plan(setup);
        const UnsetVector<unsigned int> first_indices = plan.moments(degree, bases.classes);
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
