#pragma once

#include "app/problems/poisson.h"
#include "app/problems/triangulate.h"

namespace quasi::app
{
  /// One mesh of a study, with its space. Making it is collective and throws BadInput.
  template <int dim>
  struct Stage
  {
    Stage(const MeshFamily &meshes,
          const Series &series,
          const Level &level,
          const Communicator &communicator)
      : series(series)
      , level(level)
      , triangulation(triangulate<dim>(meshes, series, level, communicator))
      , boundaries(meshes.settings, meshes.outline(series))
      , discretization(meshes.settings.space.degree.guard(
          [&] { return Discretization<dim>(*triangulation, series.degree); }))
      , space(meshes.settings.space.degree.guard([&] {
        return Space::scalar(Mappings<dim>(discretization.mappings), discretization.dof_handler);
      }))
    {
    }

    Series series;
    Level level;
    std::unique_ptr<Triangulation<dim>> triangulation;
    Boundaries boundaries;
    Discretization<dim> discretization;
    Space space;
  };
} // namespace quasi::app
