#include "core/base/dimensions.h"
#include "core/data/common_tree.h"
#include "core/data/make_field.h"

namespace quasi::internal
{
  namespace
  {
    /// Whether two mappings have placed the cells of one triangulation alike, up to rounding.
    bool
    are_placed_alike(const Geometry &a, const Geometry &b)
    {
      for (unsigned int cell = 0; cell < a.n_cells(); ++cell)
        {
          if (a.cell_maps[cell] != b.cell_maps[cell])
            return false;
          for (std::size_t i = 0; a.cell_maps[cell] != nullptr && i < a.cell_points[cell].size();
               ++i)
            for (unsigned int d = 0; d < a.dimension; ++d)
              if (const double x = a.points[a.cell_points[cell][i]][d];
                  std::abs(x - b.points[b.cell_points[cell][i]][d]) > 4e-15 * std::abs(x))
                return false;
        }
      return true;
    }

    /// Collective. The field of a DoFHandler whose cells, @p own, are not those of the @p target.
    template <int dim>
    Field
    field_on_other_cells(const DoFHandler<dim> &dof_handler,
                         const std::shared_ptr<const Geometry> &own,
                         StoredField stored,
                         const Target &target,
                         const OutsideRule &outside)
    {
      stored.cells.geometries = {own};
      const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
      const auto *other = static_cast<const Triangulation<dim> *>(target.triangulation);

      // Beside cells with FE_Nothing, the OutsideRule needs distances in space.
      if (target.communicator.any(stored.has_gaps || target.geometry->codimension > 0 ||
                                  !are_mapped_alike(*own, *target.geometry) ||
                                  !have_same_roots(triangulation, *other)))
        return foreign_field(target, nullptr, std::move(stored), outside);
      const auto tree = std::make_shared<const Geometry>(tree_geometry(triangulation));
      const auto target_tree = std::make_shared<const Geometry>(tree_geometry(*other));
      stored.has_exact_tree =
        !target.communicator.any(!is_straight_refinement(triangulation, *own, *tree) ||
                                 !is_straight_refinement(*other, *target.geometry, *target_tree));
      if (!stored.has_exact_tree &&
          target.communicator.any(!follows_manifolds(triangulation) || !follows_manifolds(*other)))
        return foreign_field(target, nullptr, std::move(stored), outside);
      stored.cells.geometries.push_back(tree);
      return foreign_field(target, target_tree, std::move(stored), outside);
    }
  } // namespace

  template <int dim, int spacedim>
  Field
  finite_element_field(const Mappings<dim, spacedim> &mappings,
                       const DoFHandler<dim, spacedim> &dof_handler,
                       const std::shared_ptr<const Partitioner> &relevant,
                       const unsigned int component,
                       const Target &target,
                       const OutsideRule &outside)
  {
    AssertThrow(
      outside.reach >= 0. && outside.reach <= 100. && !std::isinf(outside.value.value_or(0.)),
      ExcInvalidInput(
        "An OutsideRule needs a reach from 0 to 100, and a value that is finite or NaN."));
    const Communicator &ranks = target.communicator;
    AssertThrow(!relevant->communicator.is_parallel() || relevant->communicator.size == ranks.size,
                ExcInvalidInput("A distributed field needs an operator on the same ranks."));

    std::shared_ptr<const Geometry> own;
    bool is_foreign = !has_cells_of(target, mappings, &dof_handler.get_triangulation());
    if (is_foreign)
      {
        ranks.together(
          [&] { own = std::make_shared<const Geometry>(mapped_geometry(mappings, dof_handler)); });
        is_foreign = target.triangulation != &dof_handler.get_triangulation() ||
                     ranks.any(!are_placed_alike(*own, *target.geometry));
      }
    StoredField stored =
      store_field(dof_handler, relevant, component, /*with_ghost_cells=*/!is_foreign);
    if (!is_foreign)
      return field_on_cells_of(target, std::move(stored));
    if constexpr (dim == spacedim)
      return field_on_other_cells(dof_handler, own, std::move(stored), target, outside);
    else
      throw_error(ExcInvalidInput("A field on a curve or surface must have the triangulation and "
                                  "the mapping of the operator."));
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template Field finite_element_field(const Mappings<dim, spacedim> &,                             \
                                      const DoFHandler<dim, spacedim> &,                           \
                                      const std::shared_ptr<const Partitioner> &, unsigned int,    \
                                      const Target &, const OutsideRule &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
