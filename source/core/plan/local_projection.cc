#include "core/plan/local_projection.h"

#include "core/plan/cellwise.h"

namespace quasi::internal
{
  namespace
  {
    using Duals = std::map<const ShapeFunctions *, SharedMatrix>;

    /// The coefficients of the projection in reference coordinates on one cell. For a vector-valued
    /// element, the share that one component of the data has in them.
    LocalIndices
    project_on(PlanBuilder &plan, const ComponentDoFs &space, const unsigned int cell, Duals &duals)
    {
      const ReferenceElement &element = *space.elements[cell];
      if (!space.shapes)
        return plan.local_values(LocalFunctionals::Kind::projection, cell, element);
      const ShapeFunctions &shapes = *space.shapes->on(cell);
      const LocalFunctionals::Kind kind =
        shapes.map == ValueMap::covariant     ? LocalFunctionals::Kind::covariant :
        shapes.map == ValueMap::contravariant ? LocalFunctionals::Kind::contravariant :
                                                LocalFunctionals::Kind::projection;
      LocalIndices at_nodes;
      for (const Region &piece : pieces(element.shape, shapes.breaks))
        {
          const LocalIndices outputs = plan.local_values(kind, cell, piece, element);
          at_nodes.insert(at_nodes.end(), outputs.begin(), outputs.end());
        }
      return plan.multiply(cached(duals, &shapes, [&] { return share(shapes.dual_basis()); }),
                           std::move(at_nodes));
    }

    /// For each cell that is not affine, the matrix from the load vector to the coefficients. The
    /// mass matrix has the quadrature of the load.
    std::vector<SharedMatrix>
    inverse_mass_matrices(const Setup &setup)
    {
      const ComponentDoFs &space = setup.space;
      std::vector<unsigned int> cells;
      std::copy_if(space.cells.begin(), space.cells.end(), std::back_inserter(cells),
                   [&](const unsigned int cell) { return !space.geometry->is_affine(cell); });
      std::vector<SharedMatrix> matrices(space.n_cells());
      for (const CellGroup &group : cell_groups(space, cells))
        LocalFunctionals(
          {LocalFunctionals::Kind::load, group.cell_map, group.element, group.region(), 0},
          setup.n_quadrature_points)
          .sampler()
          .run(*space.geometry, group.cells, nullptr, [&](Batch &batch) {
            const Tabulation &table = batch.rule().element;
            Block &entries = batch.scratch[0];
            batch.compute_metric();
            table.pairs(invalid, invalid).test(batch.JxW(), entries);
            for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
              {
                const unsigned int cell = batch.cells[lane];
                const Dense mass =
                  dense(group.element->size(), group.element->size(),
                        [&](const unsigned int i, const unsigned int j) {
                          return entries[table.pair_index(i, j) * batch.n_lanes() + lane];
                        });
                const Dense *basis = space.shapes ? &space.shapes->on(cell)->nodal_values : nullptr;
                matrices[cell] = share(
                  basis != nullptr ? least_squares(*basis, product(mass, *basis)) : inverted(mass));
              }
          });
      return matrices;
    }
  } // namespace

  Method
  prepare_reference_projection(const Setup &setup)
  {
    if (!setup.space.shapes)
      return prepared_together(
        setup, [&] { return PlanBuilder(setup).finish_mean(LocalFunctionals::Kind::projection); });
    Duals duals;
    Method method = prepare_cellwise(setup, [&](PlanBuilder &plan, const unsigned int cell) {
      return project_on(plan, setup.space, cell, duals);
    });
    method.adds = setup.space.shapes->value_index > 0;
    return method;
  }

  Method
  prepare_physical_projection(const Setup &setup)
  {
    const ComponentDoFs &space = setup.space;
    std::vector<SharedMatrix> inverses;
    space.communicator().together([&] {
      AssertThrow(
        !space.shapes || std::all_of(space.shapes->variants.begin(), space.shapes->variants.end(),
                                     std::mem_fn(&ShapeFunctions::is_plain)),
        ExcInvalidInput("The element " + space.element_without_nodes +
                        " is not supported by this operator, which needs one scalar polynomial on "
                        "each cell. The operator ErnGuermond takes any element."));
      inverses = inverse_mass_matrices(setup);
    });
    Duals duals;
    return prepare_cellwise(setup, [&](PlanBuilder &plan, const unsigned int cell) {
      return inverses[cell] ?
               plan.multiply(inverses[cell], plan.local_values(LocalFunctionals::Kind::load, cell,
                                                               *space.elements[cell])) :
               project_on(plan, space, cell, duals);
    });
  }
} // namespace quasi::internal
