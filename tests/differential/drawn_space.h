#pragma once

#include "differential/draw.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_eulerian.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

namespace quasi::tests::differential
{
  using Index = types::global_dof_index;

  /// The same number in (-1,1) for the same point, with no pattern.
  inline double
  noise(const Coordinates &point)
  {
    return std::sin(1e2 * sweep_order(point) + 0.3);
  }

  /// No rule integrates it exactly, and it is not periodic.
  inline double
  smooth(const Coordinates &point, const unsigned int component)
  {
    return std::exp(0.5 * point[0]) * std::cos(0.9 * point[1] - 0.7 * point[2] + component) +
           point[0];
  }

  /// Calls `visit(cell, index, component, position)` for each node of the cells that are not
  /// artificial.
  template <int dim, typename Visitor>
  void
  for_nodes(const hp::MappingCollection<dim> &mappings,
            const DoFHandler<dim> &dof_handler,
            const Visitor &visit)
  {
    std::map<unsigned int, std::unique_ptr<FEValues<dim>>> at_nodes;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial())
        {
          const FiniteElement<dim> &fe = cell->get_fe();
          auto &values = at_nodes[cell->active_fe_index()];
          if (!values)
            values = std::make_unique<FEValues<dim>>(mappings[cell->active_fe_index()], fe,
                                                     Quadrature<dim>(fe.get_unit_support_points()),
                                                     update_quadrature_points);
          values->reinit(cell);
          std::vector<Index> dofs(fe.n_dofs_per_cell());
          cell->get_dof_indices(dofs);
          for (unsigned int i = 0; i < dofs.size(); ++i)
            visit(cell, dofs[i], fe.system_to_component_index(i).first,
                  pad(values->quadrature_point(i)));
        }
  }

  /// Within each rank.
  template <int dim>
  void
  reverse_numbering(DoFHandler<dim> &dof_handler)
  {
    std::vector<Index> reversed;
    for (const Index i : dof_handler.locally_owned_dofs())
      reversed.push_back(i);
    std::reverse(reversed.begin(), reversed.end());
    dof_handler.renumber_dofs(reversed);
  }

  /// The mesh of a Draw. The plain version is whole on each rank, and its cells are not turned.
  template <int dim>
  class DrawnMesh
  {
  public:
    DrawnMesh(const Draw &draw,
              const bool is_turned,
              [[maybe_unused]] const bool is_parallel,
              const bool is_finer = false)
    {
      const auto smoothing = draw.refinement == "local" ?
                               Triangulation<dim>::limit_level_difference_at_vertices :
                               Triangulation<dim>::none;
      triangulation = std::make_unique<Triangulation<dim>>(smoothing);
#ifdef QUASI_WITH_P4EST
      using Shared = parallel::shared::Triangulation<dim>;
      if (is_parallel && draw.partition == "shared")
        triangulation = std::make_unique<Shared>(MPI_COMM_WORLD, smoothing,
                                                 draw.allows_artificial_cells &&
                                                   draw.n_periodic == 0 && draw.seed % 2 == 0,
                                                 Shared::partition_zorder);
      else if constexpr (dim > 1)
        if (is_parallel)
          triangulation =
            std::make_unique<parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD, smoothing);
#endif

      create(draw, is_turned);
      for (unsigned int d = 0; d < draw.n_periodic; ++d)
        GridTools::collect_periodic_faces(*triangulation, 2 * d, 2 * d + 1, d, seams);
      if (!seams.empty())
        triangulation->add_periodicity(seams);
      // Across a seam, only p4est balances the levels at vertices.
      for (unsigned int step = 0;
           draw.refinement != "none" && step < (dim == 3 || !seams.empty() ? 1 : 2); ++step)
        refine(draw);
      if (is_finer)
        triangulation->refine_global();
      for (const auto &cell : triangulation->active_cell_iterators())
        cell->set_material_id(cell->center()[0] < 0.6 ? 1 : 2);
    }

    std::unique_ptr<Triangulation<dim>> triangulation;

  private:
    void
    create(const Draw &draw, const bool is_turned)
    {
      if constexpr (dim > 1)
        {
          if (draw.domain == "shell")
            return GridGenerator::hyper_shell(*triangulation, Point<dim>(), 0.5, 1.,
                                              dim == 2 ? 8 : 12);
          if (draw.domain == "ball")
            return GridGenerator::hyper_ball(*triangulation);
        }
      std::mt19937 random(draw.seed);
      const unsigned int n =
        dim == 3 && draw.cells != "hypercube" ? 2 : 3 + (dim < 3 ? draw.seed % 2 : 0);
      MeshData mesh = unit_box(dim, draw.cells, n * draw.fineness);
      if (draw.domain == "distorted")
        for (Coordinates &vertex : mesh.vertices)
          {
            // It keeps the sides, and moves the two sides of a seam alike.
            const Coordinates old = vertex;
            for (unsigned int d = 0; d < dim; ++d)
              vertex[d] +=
                0.2 * old[d] * (1. - old[d]) * std::cos(2. * numbers::PI * old[(d + 1) % dim] + d);
          }
      (is_turned ? shuffled(mesh, random) : mesh).create_triangulation(*triangulation);
    }

    void
    refine(const Draw &draw)
    {
      const auto chance_of = [&](const auto &cell) {
        return noise(pad(cell->center()) + Coordinates(draw.seed, 0., 0.));
      };
      // Where the cuts of two hexahedra cross on a face, deal.II adds cuts that depend on the order
      // of the cells. So both cells get both cuts here.
      const auto is_crossed = [&](const auto &cell) {
        for (const unsigned int f : cell->face_indices())
          if (dim == 3 && !cell->at_boundary(f))
            if (const Coordinates way(pad(cell->neighbor(f)->center() - cell->center()));
                std::abs(way[1]) > 0.8 * way.norm() &&
                std::copysign(1., chance_of(cell)) * chance_of(cell->neighbor(f)) < -0.85)
              return true;
        return false;
      };
      for (const auto &cell : triangulation->active_cell_iterators())
        {
          const double chance = chance_of(cell);
          const auto cut = [&](const unsigned int direction) {
            for (unsigned int d = 0; d < dim; ++d)
              if (const Tensor<1, dim> edge = cell->vertex(1U << d) - cell->vertex(0);
                  std::abs(edge[direction]) > 0.8 * edge.norm())
                cell->set_refine_flag(cell->refine_flag_set() | RefinementCase<dim>::cut_axis(d));
          };
          if (draw.partition == "distributed" && !cell->is_locally_owned())
            continue;
          if (draw.refinement == "local" && chance > 0.8)
            cell->set_refine_flag();
          else if (draw.refinement == "layer" && cell->bounding_box().lower_bound(dim - 1) == 0.)
            cut(dim - 1);
          else if (draw.refinement == "cuts" && std::abs(chance) > 0.85)
            {
              cut(chance > 0. ? 0 : dim - 1);
              if (is_crossed(cell))
                cut(chance > 0. ? dim - 1 : 0);
            }
        }
      triangulation->execute_coarsening_and_refinement();
    }

    std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> seams;
  };

  /// A finite element space on a DrawnMesh, with its mappings and constraints.
  template <int dim>
  struct DrawnSpace
  {
    DrawnSpace(const Draw &draw,
               const Triangulation<dim> &triangulation,
               const unsigned int degree,
               const Continuity continuity,
               const bool is_renumbered)
      : euler_dofs(triangulation)
      , discretization(triangulation, degree, continuity)
      , dof_handler(discretization.dof_handler)
    {
      set_mappings(draw);
      if (draw.n_components > 1)
        dof_handler.distribute_dofs(FESystem<dim>(dof_handler.get_fe(), draw.n_components));
      if (is_renumbered)
        reverse_numbering(dof_handler);
      relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
      reinit_constraints(constraints, dof_handler.locally_owned_dofs(), relevant);
      if (continuity == Continuity::discontinuous)
        return;
      if (draw.n_components > 1 || is_renumbered)
        DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      else
        constraints.merge(discretization.constraints,
                          AffineConstraints<double>::no_conflicts_allowed, true);
      for (unsigned int d = 0; d < draw.n_periodic; ++d)
        DoFTools::make_periodicity_constraints(dof_handler, 2 * d, 2 * d + 1, d, constraints);
      if (draw.has_dirichlet_data && draw.n_periodic < dim)
        for_nodes(mappings, dof_handler,
                  [&](const auto &cell, const Index i, unsigned int c, const Coordinates &x) {
                    if (cell->at_boundary() && is_on_wall(draw, x) &&
                        !constraints.is_constrained(i))
                      {
                        constraints.add_line(i);
                        constraints.set_inhomogeneity(i, 2. + c);
                      }
                  });
      constraints.close();
    }

    /// The Eulerian mapping leaves the last side of the box in place.
    static bool
    is_on_wall(const Draw &draw, const Coordinates &point)
    {
      return draw.domain != "shell" && draw.domain != "ball" &&
             std::abs(point[dim - 1] - 1.) < 1e-12;
    }

    void
    set_mappings(const Draw &draw)
    {
      if (draw.cells != "hypercube")
        for (unsigned int m = 0; m < discretization.mappings.size(); ++m)
          mappings.push_back(discretization.mappings[m]);
      else if (!draw.is_eulerian)
        mappings.push_back(MappingQ<dim>(draw.mapping_degree));
      else
        {
          euler_dofs.distribute_dofs(FESystem<dim>(FE_Q<dim>(draw.mapping_degree), dim));
          shift.reinit(euler_dofs.n_dofs());
          for_nodes(hp::MappingCollection<dim>(MappingQ<dim>(draw.mapping_degree)), euler_dofs,
                    [&](const auto &, const Index i, const unsigned int d, const Coordinates &x) {
                      shift[i] = 0.01 * std::sin(2. * numbers::PI * x[d]) +
                                 (d + 1 < dim ? 0.02 * std::cos(2. * numbers::PI * x[d + 1]) : 0.);
                    });
          mappings.push_back(MappingQEulerian<dim>(draw.mapping_degree, euler_dofs, shift));
        }
    }

    /// Rough coefficients that depend on no numbering. Those of other ranks' cells are zero.
    Vector<double>
    rough_values() const
    {
      Vector<double> values(dof_handler.n_dofs());
      for_nodes(mappings, dof_handler,
                [&](const auto &cell, const Index i, const unsigned int c, const Coordinates &x) {
                  const bool is_continuous = cell->get_fe().n_dofs_per_vertex() > 0;
                  values[i] = noise(x + Coordinates(c, 0., 0.) +
                                    (is_continuous ? 0. : 1.) * pad(cell->center()));
                });
      return values;
    }

    DoFHandler<dim> euler_dofs;
    Vector<double> shift;
    Discretization<dim> discretization;
    DoFHandler<dim> &dof_handler;
    hp::MappingCollection<dim> mappings;
    IndexSet relevant;
    AffineConstraints<double> constraints;
  };
} // namespace quasi::tests::differential
