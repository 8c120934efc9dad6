#include "app/domains/triangulate.h"

#include <quasi/internal/features.h>

#include <quasi/internal/mesh_queries.h>
#include <quasi/mesh/transforms.h>

#include "app/domains/grader.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_accessor.h>

namespace quasi::app
{
  template <int dim>
  class Triangulator
  {
  public:
    Triangulator(const MeshFamily &family,
                 const Series &series,
                 const Level &level,
                 const Communicator &communicator,
                 const bool is_shared)
      : family(family)
      , keys(family.settings.mesh)
      , series(series)
      , level(level)
      , communicator(communicator)
      , grader(family, series, level)
      , outline(family.level_key().guard([&] { return family.outline(series); }))
      , has_hypercubes(std::all_of(outline.cells.begin(),
                                   outline.cells.end(),
                                   [](const Element &cell) { return cell.shape.is_hyper_cube(); }))
      , has_hanging_nodes(has_hypercubes && series.grading_method == "refine")
      , is_shared(is_shared)
    {
    }

    std::unique_ptr<Triangulation<dim>>
    create() const
    {
      const std::string kind = choose_kind();
      std::unique_ptr<Triangulation<dim>> triangulation = empty_triangulation(kind);
      if (is_lattice() && kind != "fully-distributed")
        refine_lattice(*triangulation);
      else
        {
          const MeshData mesh = kind == "fully-distributed" ? part_of_mesh() : graded_mesh({});
          family.level_key().guard([&] { mesh.create_triangulation(*triangulation); });
        }
      if (has_hanging_nodes && series.grading < 1.)
        keys.grading.guard(
          [&] { meshes::refine_until(grader.size_condition(outline), *triangulation); });
      return triangulation;
    }

  private:
    bool
    is_lattice() const
    {
      return family.is_lattice() && !series.is_geometric() && !grader.makes_mesh();
    }

    std::string
    choose_kind() const
    {
      const std::string &kind = *keys.partition;
#ifndef QUASI_WITH_MPI
      if (kind != "auto")
        keys.partition.fail(missing_feature("A parallel triangulation", "MPI"));
#endif
#ifdef QUASI_WITH_P4EST
      const bool suits_p4est = has_hypercubes && dim > 1;
#else
      const bool suits_p4est = false;
      if (kind == "distributed")
        keys.partition.fail(missing_feature("This triangulation", "p4est"));
#endif
      if (kind == "distributed" && !suits_p4est)
        keys.partition.fail(
          "p4est takes quadrilaterals and hexahedra only. Choose 'fully-distributed'.");
      if (kind == "fully-distributed" && has_hanging_nodes)
        keys.partition.fail(
          "Such a mesh cannot be refined locally. Choose 'distributed' or 'shared'.");
      if (is_shared && kind == "distributed")
        keys.partition.fail("p4est would lose the degrees of the cells. Choose 'shared'.");
      if (kind != "auto" || !communicator.is_parallel())
        return kind;
      if (has_hanging_nodes)
        return suits_p4est && !is_shared ? "distributed" : "shared";

      // With p4est every rank holds the coarse mesh.
      return suits_p4est && is_lattice() && level.n % 4 == 0 ? "distributed" : "fully-distributed";
    }

    std::unique_ptr<Triangulation<dim>>
    empty_triangulation([[maybe_unused]] const std::string &kind) const
    {
      // p4est always limits the level difference at vertices. The other triangulations do the same,
      // so that the mesh does not depend on the number of ranks.
      const auto smoothing = has_hanging_nodes ?
                               Triangulation<dim>::limit_level_difference_at_vertices :
                               Triangulation<dim>::none;
#ifdef QUASI_WITH_P4EST
      if constexpr (dim > 1)
        if (kind == "distributed")
          return std::make_unique<parallel::distributed::Triangulation<dim>>(communicator.handle,
                                                                             smoothing);
#endif
#ifdef QUASI_WITH_MPI
      if (kind == "fully-distributed")
        return std::make_unique<parallel::fullydistributed::Triangulation<dim>>(
          communicator.handle);
      if (kind == "shared")
        return std::make_unique<parallel::shared::Triangulation<dim>>(
          communicator.handle, smoothing, /*allow_artificial_cells=*/true,
          parallel::shared::Triangulation<dim>::partition_zorder);
#endif
      return std::make_unique<Triangulation<dim>>(smoothing);
    }

    MeshData
    graded_mesh(const meshes::Part &part) const
    {
      MeshData mesh;
      bool has_reached = true;
      communicator.together([&] {
        if (grader.makes_mesh())
          return void(mesh = grader.own_mesh(part));
        const bool grade_first = grader.grades_base_mesh();
        const meshes::Part base_part = family.is_extruded() ? meshes::Part() : part;
        mesh = family.level_key().guard([&] { return family.base_mesh(series, level, base_part); });
        if (!has_hanging_nodes && grade_first)
          has_reached = base_part.count > 1 ? grader.grade_part(mesh, outline) : grader.grade(mesh);
        mesh = family.level_key().guard(
          [&] { return family.completed(std::move(mesh), series, level, part); });
        if (!has_hanging_nodes && !grade_first)
          has_reached = part.count > 1 ? grader.grade_part(mesh, outline) : grader.grade(mesh);
      });
      grader.require(communicator.any(has_reached));
      return mesh;
    }

    MeshData
    part_of_mesh() const
    {
      // These gradings add cells, so each rank needs the whole mesh. An extruded mesh gets them in
      // its cross-section, which every rank has anyway.
      const bool adds_cells =
        (series.is_geometric() || (series.grading_method == "refine" && series.grading < 1.)) &&
        !(family.is_extruded() && grader.grades_base_mesh());
      if (family.makes_parts() && !adds_cells && (family.is_file() || !grader.makes_mesh()))
        return graded_mesh({communicator.rank, communicator.size});
      MeshData mesh = graded_mesh({});
      meshes::partition(mesh, communicator.size);
      return mesh;
    }

    /// Refines the coarsest lattice that leads to this one, and then moves the vertices.
    void
    refine_lattice(Triangulation<dim> &triangulation) const
    {
      Level coarse = level;
      unsigned int n_refinements = 0;
      for (; coarse.n % 2 == 0; coarse.n /= 2)
        ++n_refinements;
      family.level_key().guard([&] {
        family.completed(family.base_mesh(series, coarse), series, coarse)
          .create_triangulation(triangulation);
      });
      triangulation.refine_global(n_refinements);
      if (has_hanging_nodes || (series.grading == 1. && series.grading_method != "map" &&
                                !is_layer_method(series.grading_method)))
        return;

      MeshData mesh = visible_part(triangulation);
      bool has_reached = true;
      communicator.together([&] { has_reached = grader.grade_part(mesh, outline); });
      grader.require(communicator.any(has_reached));
      for (const auto &cell : triangulation.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          cell->vertex(v) = unpad<dim>(mesh.vertices[cell->vertex_index(v)]);
    }

    /// The owned cells of a triangulation, with all its vertices.
    MeshData
    visible_part(const Triangulation<dim> &triangulation) const
    {
      MeshData mesh{dim, {}, {}, {}, outline.boundary_names};
      for (unsigned int v = 0; v < triangulation.n_vertices(); ++v)
        mesh.vertices.push_back(triangulation.vertex_used(v) ?
                                  pad(triangulation.get_vertices()[v]) :
                                  outline.vertices[0]);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            Element &element = mesh.cells.emplace_back(Element{cell->reference_cell(), {}});
            for (const unsigned int v : cell->vertex_indices())
              element.vertices.push_back(cell->vertex_index(v));
            for (const unsigned int f : cell->face_indices())
              if (cell->at_boundary(f))
                mesh.boundary.emplace_back(face_of(element, f)).id = cell->face(f)->boundary_id();
          }
      return mesh;
    }

    const MeshFamily &family;
    const sections::Mesh &keys;
    const Series &series;
    const Level &level;
    const Communicator &communicator;
    Grader grader;
    MeshData outline;
    bool has_hypercubes;
    bool has_hanging_nodes;
    bool is_shared;
  };

  template <int dim>
  std::unique_ptr<Triangulation<dim>>
  triangulate(const MeshFamily &family,
              const Series &series,
              const Level &level,
              const Communicator &communicator,
              const bool is_shared)
  {
    return Triangulator<dim>(family, series, level, communicator, is_shared).create();
  }

  template std::unique_ptr<Triangulation<1>>
  triangulate(const MeshFamily &, const Series &, const Level &, const Communicator &, bool);
  template std::unique_ptr<Triangulation<2>>
  triangulate(const MeshFamily &, const Series &, const Level &, const Communicator &, bool);
  template std::unique_ptr<Triangulation<3>>
  triangulate(const MeshFamily &, const Series &, const Level &, const Communicator &, bool);
} // namespace quasi::app
