#include "app/domains/adaptive_mesh.h"

#include <quasi/mesh/grading.h>
#include <quasi/mesh/transforms.h>

#include "app/domains/cell_label.h"
#include "app/domains/triangulate.h"

#include <deal.II/distributed/shared_tria.h>

namespace quasi::app
{
  template <int dim>
  AdaptiveMesh<dim>::AdaptiveMesh(const MeshFamily &family,
                                  const Step &step,
                                  const Communicator &communicator)
    : communicator(communicator)
  {
    Series uniform = step.series;
    uniform.grading_method = "refine";
    const meshes::MeshData outline = family.outline(uniform);
    const auto all_are = [&](bool (CellKind::*kind)() const) {
      return std::all_of(
        outline.cells.begin(), outline.cells.end(),
        [&](const meshes::Element &cell) { return (CellKind(cell.shape).*kind)(); });
    };
    if (all_are(&CellKind::is_simplex))
      {
        simplices = family.completed(family.base_mesh(uniform, step.level), uniform, step.level);
        for (meshes::Element &cell : simplices->cells)
          cell.id = cell_label::with_layer(cell.id, 0);
        triangulate_simplices();
      }
    else if (all_are(&CellKind::is_hyper_cube))
      {
        triangulation = triangulate<dim>(family, uniform, step.level, communicator,
                                         /*is_shared=*/step.series.is_hp_adaptive());
        for (const auto &cell : triangulation->cell_iterators())
          cell->set_material_id(cell_label::with_layer(cell->material_id(), 0));
      }
    else
      family.settings.mesh.cells.fail(
        "Wedges and mixed meshes cannot be refined adaptively. Choose 'simplex'.");
  }

  template <int dim>
  void
  AdaptiveMesh<dim>::triangulate_simplices()
  {
    triangulation = std::make_shared<Triangulation<dim>>();
#ifdef QUASI_WITH_MPI
    using Shared = parallel::shared::Triangulation<dim>;
    if (communicator.is_parallel())
      triangulation =
        std::make_shared<Shared>(communicator.handle, Shared::none, /*allow_artificial_cells=*/true,
                                 Shared::partition_zorder);
#endif
    simplices->create_triangulation(*triangulation);
  }

  template <int dim>
  void
  AdaptiveMesh<dim>::refine(std::vector<Change> changes)
  {
    if (dynamic_cast<const parallel::shared::Triangulation<dim> *>(triangulation.get()) != nullptr)
      for (const std::vector<Change> &of_rank : communicator.all_gather(changes))
        std::transform(changes.begin(), changes.end(), of_rank.begin(), changes.begin(),
                       [](const Change a, const Change b) { return std::max(a, b); });
    const auto changed = [&](const unsigned int id, const std::size_t cell) {
      return cell_label::with_layer(id, cell_label::layer(id) +
                                          (changes[cell] == Change::raise_degree ? 1 : 0));
    };
    if (simplices)
      {
        std::vector<bool> marked;
        for (std::size_t cell = 0; cell < changes.size(); ++cell)
          {
            simplices->cells[cell].id = changed(simplices->cells[cell].id, cell);
            marked.push_back(changes[cell] == Change::split);
          }
        meshes::bisect(*simplices, marked);
        return triangulate_simplices();
      }
    for (const auto &cell : triangulation->active_cell_iterators())
      {
        cell->set_material_id(changed(cell->material_id(), cell->active_cell_index()));
        if (changes[cell->active_cell_index()] == Change::split)
          cell->set_refine_flag();
      }
    triangulation->execute_coarsening_and_refinement();
  }

  template <int dim>
  void
  AdaptiveMesh<dim>::refine_uniformly()
  {
    if (!simplices)
      return triangulation->refine_global(1);
    simplices = meshes::refine(*simplices);
    triangulate_simplices();
  }

  template <int dim>
  unsigned int
  AdaptiveMesh<dim>::n_raises() const
  {
    unsigned int most = 0;
    for (const auto &cell : triangulation->active_cell_iterators())
      most = std::max(most, cell_label::layer(cell->material_id()));
    return static_cast<unsigned int>(communicator.max(most));
  }

  template <int dim>
  std::optional<std::string>
  AdaptiveMesh<dim>::limit() const
  {
    bool is_tiny = false;
    for (const auto &cell : triangulation->active_cell_iterators())
      is_tiny = is_tiny || (cell->is_locally_owned() && cell->vertex(0).distance(cell->vertex(1)) <
                                                          1e-11 * cell->vertex(0).norm() + 1e-40);
    if (communicator.any(is_tiny))
      return "The series ends, since its smallest cells are at the limit of double precision.";
    // That is the limit of p4est before its version 2.3. A CellId holds 30 levels.
    const unsigned int most_levels = dim == 3 ? 19 : 29;
    if (dynamic_cast<const parallel::TriangulationBase<dim> *>(triangulation.get()) != nullptr &&
        triangulation->n_global_levels() >= most_levels)
      return text(
        "The series ends at the ", most_levels,
        " levels that a parallel mesh of hypercubes can have. Take simplices, or one rank.");
    return std::nullopt;
  }

  template class AdaptiveMesh<1>;
  template class AdaptiveMesh<2>;
  template class AdaptiveMesh<3>;
} // namespace quasi::app
