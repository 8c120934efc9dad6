#pragma once

#include "app/domains/cell_label.h"
#include "app/domains/triangulate.h"
#include "app/poisson/coefficients.h"
#include "app/poisson/poisson.h"

namespace quasi::app
{
  /// With Mesh/Curved, gives a @p discretization the curved mappings of some @p degree.
  template <int dim>
  const Discretization<dim> &
  bend(Discretization<dim> &discretization,
       [[maybe_unused]] const MeshFamily &meshes,
       [[maybe_unused]] const unsigned int degree)
  {
    if constexpr (dim > 1)
      if (meshes.curved_domain)
        discretization.mappings =
          meshes.curved_domain->mappings(discretization.dof_handler, degree);
    return discretization;
  }

  /// A space on the mesh of a MeshLevel, for deal.II and for the core.
  template <int dim>
  struct LevelSpace
  {
    LevelSpace(const Triangulation<dim> &triangulation,
               const MeshFamily &meshes,
               const Step &step,
               const Continuity continuity)
      : discretization(
          triangulation,
          [&](const auto &cell) {
            return meshes.degree(step.series, cell_label::layer(cell->material_id()));
          },
          continuity)
      , space(Mappings<dim>(bend(discretization, meshes, step.highest_degree).mappings),
              discretization.dof_handler)
    {
    }

    /// Collective.
    std::size_t
    n_unknowns() const
    {
      const auto lines = discretization.constraints.get_lines();
      const std::size_t n_fixed =
        std::count_if(lines.begin(), lines.end(), [this](const auto &line) {
          return space.locally_owned_dofs().is_element(line.index);
        });
      return static_cast<std::size_t>(
        space.communicator().sum(space.locally_owned_dofs().n_elements() - n_fixed));
    }

    Discretization<dim> discretization;
    ScalarSpace space;
  };

  /// One mesh of a study, with its spaces. Making it is collective and throws BadInput.
  template <int dim>
  struct MeshLevel : Step
  {
    MeshLevel(const MeshFamily &meshes,
              const Step &step,
              const std::set<Continuity> &kinds,
              const Communicator &communicator)
      : MeshLevel(
          meshes, step, kinds, triangulate<dim>(meshes, step.series, step.level, communicator))
    {
    }

    MeshLevel(const MeshFamily &meshes,
              const Step &step,
              const std::set<Continuity> &kinds,
              std::shared_ptr<const Triangulation<dim>> mesh)
      : Step(step)
      , triangulation(std::move(mesh))
      , boundaries(meshes.settings, meshes.outline(series))
    {
      for (const Continuity kind : kinds)
        meshes.settings.space.degree.guard(
          [&] { spaces.try_emplace(kind, *triangulation, meshes, step, kind); });
    }

    std::shared_ptr<const Triangulation<dim>> triangulation;
    Boundaries boundaries;
    std::map<Continuity, LevelSpace<dim>> spaces;
  };
} // namespace quasi::app
