#include <quasi/mesh/grading.h>

#include <quasi/internal/communicator.h>
#include <quasi/internal/compatibility.h>

#include "tools/meshes/elements.h"

#include <deal.II/distributed/shared_tria.h>

#include <deal.II/grid/tria_accessor.h>

#include <algorithm>

namespace quasi::meshes
{
  namespace
  {
    using Corners = boost::container::static_vector<Coordinates, 8>;

    double
    greatest_distance(const Corners &points)
    {
      double square = 0.;
      for (const Coordinates &a : points)
        for (const Coordinates &b : points)
          square = std::max(square, a.distance_square(b));
      return std::sqrt(square);
    }

    /// A SizeCondition for a mesh whose largest diameter is known.
    class SizeTest
    {
    public:
      SizeTest(const SizeCondition &condition, const double mesh_size)
        : condition(condition)
        , mesh_size(mesh_size)
      {
        AssertThrow(condition.mu > 0. && condition.mu <= 1. && condition.radius > 0.,
                    ExcInvalidInput("A size condition needs mu in (0, 1] and a positive radius."));
      }

      bool
      is_too_large(const Corners &points) const
      {
        double allowed = HUGE_VAL;
        for (const Coordinates &point : points)
          allowed = std::min(allowed, mesh_size * condition.relative_size(point, mesh_size));
        const double diameter = greatest_distance(points);
        const bool too_large = diameter > (1. + 1e-9) * allowed;
        AssertThrow(
          !too_large || diameter > std::max(1e-13 * points[0].norm(), 1e-60),
          ExcInvalidInput("The grading asks for cells that are too small for double precision."));
        return too_large;
      }

      void
      check_count(const std::size_t n_cells) const
      {
        AssertThrow(n_cells <= condition.max_cells,
                    ExcInvalidInput(text("Refining with mu = ", condition.mu, " needs more than ",
                                         condition.max_cells,
                                         " cells. Raise mu, or grade by moving the vertices.")));
      }

    private:
      const SizeCondition &condition;
      double mesh_size;
    };

    Corners
    corners_of(const MeshData &mesh, const Element &cell)
    {
      Corners points;
      for (const unsigned int v : cell.vertices)
        points.push_back(mesh.vertices[v]);
      return points;
    }

    template <typename Cell>
    Corners
    corners_of(const Cell &cell)
    {
      Corners points;
      for (const unsigned int v : cell->vertex_indices())
        points.push_back(pad(cell->vertex(v)));
      return points;
    }

    template <int dim>
    std::vector<typename Triangulation<dim>::active_cell_iterator>
    too_large_cells(const Triangulation<dim> &hypercubes,
                    const SizeCondition &condition,
                    const double mesh_size)
    {
      const SizeTest test(condition, mesh_size);
      // On a shared triangulation all ranks must set all flags.
      const bool is_shared =
        dynamic_cast<const parallel::shared::Triangulation<dim> *>(&hypercubes) != nullptr;
      std::vector<typename Triangulation<dim>::active_cell_iterator> cells;
      for (const auto &cell : hypercubes.active_cell_iterators())
        if ((is_shared || cell->is_locally_owned()) && test.is_too_large(corners_of(cell)))
          cells.push_back(cell);
      test.check_count(hypercubes.n_active_cells() + cells.size() * ((1U << dim) - 1));
      return cells;
    }

    /**
     * Bisects the simplices that are @p wanted or have a hanging node, and returns whether there
     * were any. Edges are in one order for the whole mesh, so neighbours cut a shared face alike.
     */
    template <typename Predicate>
    bool
    bisect_once(MeshData &mesh,
                std::vector<Element> &simplices,
                Midpoints &midpoints,
                const Predicate &wanted)
    {
      const std::size_t n_before = simplices.size();
      for (std::size_t s = 0; s < n_before; ++s)
        {
          const Element simplex = simplices[s];
          const auto ends = [&](const Edge &edge) {
            return sorted({simplex.vertices[edge[0]], simplex.vertices[edge[1]]});
          };
          const auto length = [&](const Edge &edge) {
            const VertexSet set = ends(edge);
            return std::make_tuple(mesh.vertices[set[0]].distance_square(mesh.vertices[set[1]]),
                                   set[0], set[1]);
          };
          const std::vector<Edge> &all = edges(simplex.shape);
          if (!wanted(s) && std::none_of(all.begin(), all.end(), [&](const Edge &edge) {
                return midpoints.contains(ends(edge));
              }))
            continue;
          const Edge longest =
            *std::max_element(all.begin(), all.end(),
                              [&](const Edge &a, const Edge &b) { return length(a) < length(b); });
          const unsigned int middle = midpoints(ends(longest));
          simplices[s].vertices[longest[0]] = middle;
          simplices.emplace_back(simplex).vertices[longest[1]] = middle;
        }
      return simplices.size() > n_before;
    }

    /// Bisects until no cell is `wanted(mesh, index, round)`, and the mesh conforms.
    template <typename Predicate>
    void
    bisect_while(MeshData &simplices, const Predicate &wanted)
    {
      MeshData mesh = simplices;
      for (const Element &cell : mesh.cells)
        AssertThrow(
          cell.shape.is_simplex(),
          ExcInvalidInput(text("Only simplices can be bisected, not cells of type ",
                               cell.shape.to_string(), ". Grade by moving the vertices.")));
      Midpoints midpoints(mesh);
      unsigned int round = 0;
      while (bisect_once(mesh, mesh.cells, midpoints,
                         [&](const std::size_t cell) { return wanted(mesh, cell, round); }))
        ++round;
      while (
        bisect_once(mesh, mesh.boundary, midpoints, [](std::size_t /*face*/) { return false; }))
        {
        }
      simplices = std::move(mesh);
    }
  } // namespace

  double
  SizeCondition::relative_size(const Point<3> &point, const double mesh_size) const
  {
    double size = 1.;
    for (const Attractor &attractor : attractors)
      {
        const double own_mu = attractor.mu.value_or(mu);
        const double core = std::pow(mesh_size / radius, 1. / own_mu);
        size = std::min(
          size, std::pow(std::max(attractor.offset(point).norm() / radius, core), 1. - own_mu));
      }
    return size;
  }

  void
  refine_until(const SizeCondition &condition, MeshData &simplices)
  {
    double mesh_size = 0.;
    for (const Element &cell : simplices.cells)
      mesh_size = std::max(mesh_size, greatest_distance(corners_of(simplices, cell)));
    const SizeTest test(condition, mesh_size);
    bisect_while(simplices,
                 [&](const MeshData &mesh, const std::size_t cell, unsigned int /*round*/) {
                   test.check_count(mesh.cells.size());
                   return test.is_too_large(corners_of(mesh, mesh.cells[cell]));
                 });
  }

  void
  bisect(MeshData &simplices, const std::vector<bool> &marked)
  {
    AssertThrow(marked.size() == simplices.cells.size(),
                ExcInvalidInput(text("There are ", marked.size(), " marks for ",
                                     simplices.cells.size(), " cells.")));
    bisect_while(simplices, [&](const MeshData & /*mesh*/, const std::size_t cell,
                                const unsigned int round) { return round == 0 && marked[cell]; });
  }

  template <int dim>
  void
  refine_until(const SizeCondition &condition, Triangulation<dim> &hypercubes)
  {
    AssertThrow(hypercubes.all_reference_cells_are_hyper_cube(),
                ExcInvalidInput("Only meshes of hypercubes can be refined with hanging nodes. "
                                "Grade by moving the vertices."));
    const Communicator communicator(internal::mpi_communicator_of(hypercubes));
    double mesh_size = 0.;
    for (const auto &cell : hypercubes.active_cell_iterators())
      if (cell->is_locally_owned())
        mesh_size = std::max(mesh_size, greatest_distance(corners_of(cell)));
    mesh_size = communicator.max(mesh_size);
    for (;;)
      {
        std::vector<typename Triangulation<dim>::active_cell_iterator> marked;
        communicator.together([&] { marked = too_large_cells(hypercubes, condition, mesh_size); });
        if (!communicator.any(!marked.empty()))
          return;
        for (const auto &cell : marked)
          cell->set_refine_flag();
        hypercubes.execute_coarsening_and_refinement();
      }
  }

  template void
  refine_until(const SizeCondition &, Triangulation<1> &);
  template void
  refine_until(const SizeCondition &, Triangulation<2> &);
  template void
  refine_until(const SizeCondition &, Triangulation<3> &);
} // namespace quasi::meshes
