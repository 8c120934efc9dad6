// A coarse cell is the cone from its most singular vertex P over the faces that do not touch P. A
// point at the relative height t of that cone is first graded within the far face, in the same way.
// Then its component along each edge from P is scaled by t^(1/mu), with the mu of that edge. On a
// face this construction is that of the face, so neighbouring cells agree.

#include "tools/meshes/subdivision.h"

#include <quasi/mesh/transforms.h>

#include "tools/meshes/simplex_product.h"

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    using meshes::Attractor;

    /// Which vertices and edges of a coarse mesh lie on the attractors.
    class Incidence
    {
    public:
      Incidence(const MeshData &mesh, const std::vector<Attractor> &attractors)
        : mesh(mesh)
        , attractors(attractors)
        , tolerance(1e-10 * diameter_of(mesh))
      {
        update();
      }

      /// Takes note of new vertices.
      void
      update()
      {
        for (std::size_t v = at_vertex.size(); v < mesh.vertices.size(); ++v)
          {
            std::vector<const Attractor *> &list = at_vertex.emplace_back();
            for (const Attractor &attractor : attractors)
              if (attractor.offset(mesh.vertices[v]).norm() <= tolerance)
                list.push_back(&attractor);
          }
      }

      /// 2 at a singular point, 1 on a singular line, and else 0.
      unsigned int
      rank(const unsigned int v) const
      {
        unsigned int greatest = 0;
        for (const Attractor *attractor : at_vertex[v])
          greatest = std::max(greatest, attractor->is_point(mesh.dimension) ? 2U : 1U);
        return greatest;
      }

      bool
      comes_before(const unsigned int v, const unsigned int w) const
      {
        return std::pair(rank(w), v) < std::pair(rank(v), w);
      }

      bool
      is_singular_edge(const unsigned int v, const unsigned int w) const
      {
        return std::find_first_of(at_vertex[v].begin(), at_vertex[v].end(), at_vertex[w].begin(),
                                  at_vertex[w].end()) != at_vertex[v].end();
      }

      /// Whether one cone can grade towards both ends of an edge.
      bool
      can_share_cell(const unsigned int v, const unsigned int w) const
      {
        return rank(v) == 0 || rank(w) == 0 || (is_singular_edge(v, w) && rank(v) + rank(w) < 4);
      }

      /// The grading of an edge towards its end @p v.
      double
      mu(const unsigned int v, const unsigned int w) const
      {
        const bool is_point = rank(v) == 2;
        double least = 1.;
        for (const Attractor *attractor : at_vertex[v])
          if (is_point ? attractor->is_point(mesh.dimension) : !is_singular_edge(v, w))
            least = std::min(least, attractor->mu.value_or(1.));
        return least;
      }

    private:
      const MeshData &mesh;
      const std::vector<Attractor> &attractors;
      double tolerance;
      std::vector<std::vector<const Attractor *>> at_vertex;
    };

    /// Halves the edges of a simplex mesh whose ends cannot share a cell, singular edges first.
    void
    separate_simplices(MeshData &mesh, Incidence &incidence)
    {
      for (const bool singular : {true, false})
        {
          std::set<VertexSet> crowded;
          for (const Element &cell : mesh.cells)
            for (const auto &[a, b] : edges(cell.shape))
              if (const unsigned int v = cell.vertices[a], w = cell.vertices[b];
                  !incidence.can_share_cell(v, w) && incidence.is_singular_edge(v, w) == singular)
                crowded.insert(sorted({v, w}));
          Midpoints midpoints(mesh);
          for (const VertexSet &edge : crowded)
            for (std::vector<Element> *list : {&mesh.cells, &mesh.boundary})
              for (std::size_t e = 0, size = list->size(); e < size; ++e)
                if (Element half = (*list)[e];
                    std::count(half.vertices.begin(), half.vertices.end(), edge[0]) > 0 &&
                    std::count(half.vertices.begin(), half.vertices.end(), edge[1]) > 0)
                  {
                    Element::Vertices &own = (*list)[e].vertices;
                    std::replace(own.begin(), own.end(), edge[0], midpoints(edge));
                    std::replace(half.vertices.begin(), half.vertices.end(), edge[1],
                                 midpoints(edge));
                    list->push_back(half);
                  }
          incidence.update();
        }
    }

    bool
    has_only_simplices(const MeshData &mesh)
    {
      return std::all_of(mesh.cells.begin(), mesh.cells.end(),
                         [](const Element &cell) { return cell.shape.is_simplex(); });
    }

    /// A cell in which one cone cannot grade towards all attractors, or null.
    const Element *
    find_crowded_cell(const MeshData &mesh, const Incidence &incidence)
    {
      for (const Element &cell : mesh.cells)
        {
          const unsigned int tip =
            *std::min_element(cell.vertices.begin(), cell.vertices.end(),
                              [&](const unsigned int v, const unsigned int w) {
                                return incidence.comes_before(v, w);
                              });
          for (const unsigned int v : cell.vertices)
            if (v != tip && !incidence.can_share_cell(tip, v))
              return &cell;
        }
      return nullptr;
    }

    /// A point of the lattice in a simplex: n times its barycentric coordinates.
    using LatticePoint = std::array<unsigned int, 4>;

    /**
     * Freudenthal's subdivision of a simplex with @p size vertices. Each part has an edge along the
     * first edge of the simplex, so that it can become a needle along that edge with no flat angle.
     */
    std::vector<std::vector<LatticePoint>>
    freudenthal_parts(const unsigned int size, const unsigned int n)
    {
      const unsigned int dimension = size - 1;
      std::vector<std::vector<LatticePoint>> parts;
      std::vector<unsigned int> steps(dimension);
      std::iota(steps.begin(), steps.end(), 0U);
      // The simplex is n >= t_0 >= t_1 >= t_2 >= 0, and a part is a path through a unit cube.
      const auto add_cube = [&](const std::array<unsigned int, 4> &corner) {
        do
          {
            std::array<unsigned int, 4> t = corner;
            std::vector<LatticePoint> part;
            for (unsigned int s = 0; s < size && std::is_sorted(t.rbegin(), t.rend()); ++s)
              {
                part.push_back({{n - t[0], t[0] - t[1], t[1] - t[2], t[2]}});
                if (s < dimension)
                  ++t[steps[s]];
              }
            if (part.size() == size)
              parts.push_back(std::move(part));
          }
        while (std::next_permutation(steps.begin(), steps.end()));
      };
      for (unsigned int i = 0; i < (dimension > 0 ? n : 1); ++i)
        for (unsigned int j = 0; j <= (dimension > 1 ? i : 0); ++j)
          for (unsigned int k = 0; k <= (dimension > 2 ? j : 0); ++k)
            add_cube({{i, j, k, 0}});
      return parts;
    }

    class Subdivider
    {
    public:
      Subdivider(const MeshData &coarse,
                 const Incidence &incidence,
                 const unsigned int n,
                 Subdivision &result)
        : coarse(coarse)
        , incidence(incidence)
        , n(n)
        , result(result)
      {
      }

      void
      append_parts(Element element, std::vector<Element> &parts)
      {
        if (element.shape == CellKind::Tetrahedron)
          element.vertices = with_shortest_diagonal(element.vertices);
        const SimplexProduct product(element.shape);
        std::vector<const std::vector<std::vector<LatticePoint>> *> of_factor;
        std::size_t n_parts = 1;
        for (const unsigned int size : product.sizes)
          {
            of_factor.push_back(
              &cached(lattices, size, [&] { return freudenthal_parts(size, n); }));
            n_parts *= of_factor.back()->size();
          }
        std::map<std::array<LatticePoint, 3>, unsigned int> numbers;
        for (std::size_t p = 0; p < n_parts; ++p)
          {
            Element &part = parts.emplace_back(element);
            for (unsigned int v = 0; v < part.vertices.size(); ++v)
              {
                std::array<LatticePoint, 3> point = {};
                for (std::size_t f = 0, rest = p; f < of_factor.size();
                     rest /= of_factor[f++]->size())
                  point[f] = (*of_factor[f])[rest % of_factor[f]->size()][product.index(v, f)];
                part.vertices[v] =
                  cached(numbers, point, [&] { return vertex_at(element, product, point); });
              }
          }
      }

    private:
      using Weights = SimplexProduct::Weights;

      /// For each factor, a bit for each of its vertices that belongs to a face.
      using Face = std::array<unsigned int, 3>;

      /// The parts have edges along the line between the midpoints of the edges 0-2 and 1-3. A
      /// singular edge has to be the edge 0-1.
      Element::Vertices
      with_shortest_diagonal(Element::Vertices vertices) const
      {
        const auto cost = [&](const Element::Vertices &v) {
          const auto at = [&](const unsigned int i) { return coarse.vertices[v[i]]; };
          return std::pair(!incidence.is_singular_edge(v[0], v[1]),
                           ((at(0) - at(1)) + (at(2) - at(3))).norm());
        };
        vertices = sorted(vertices);
        Element::Vertices best = vertices;
        while (std::next_permutation(vertices.begin(), vertices.end()))
          best = cost(vertices) < cost(best) ? vertices : best;
        return best;
      }

      unsigned int
      vertex_at(const Element &element,
                const SimplexProduct &product,
                const std::array<LatticePoint, 3> &point)
      {
        // The weights of the coarse vertices, times n^3, name a point in all cells alike.
        std::vector<std::pair<unsigned int, std::uint64_t>> name;
        Weights weights = {};
        for (unsigned int v = 0; v < element.vertices.size(); ++v)
          {
            std::uint64_t weight = 1;
            for (unsigned int f = 0; f < 3; ++f)
              if (f < product.sizes.size())
                {
                  const unsigned int i = product.index(v, f);
                  weights[f][i] = 1. * point[f][i] / n;
                  weight *= point[f][i];
                }
              else
                weight *= n;
            if (weight > 0)
              name.emplace_back(element.vertices[v], weight);
          }
        std::sort(name.begin(), name.end());
        return cached(vertices, name, [&] {
          result.uniform_vertices.push_back(product.position(coarse, element, weights));
          result.mesh.vertices.push_back(
            product.position(coarse, element, graded(element, product, {{15, 15, 15}}, weights)));
          return static_cast<unsigned int>(result.mesh.vertices.size() - 1);
        });
      }

      Weights
      graded(const Element &element, const SimplexProduct &product, Face face, Weights point) const
      {
        const unsigned int n_factors = product.sizes.size();
        unsigned int tip = invalid;
        for (unsigned int v = 0; v < element.vertices.size(); ++v)
          {
            bool is_in_face = true;
            for (unsigned int f = 0; f < n_factors; ++f)
              is_in_face = is_in_face && ((face[f] >> product.index(v, f)) & 1U) != 0;
            if (is_in_face && (tip == invalid ||
                               incidence.comes_before(element.vertices[v], element.vertices[tip])))
              tip = v;
          }
        if (incidence.rank(element.vertices[tip]) == 0)
          return point;

        std::array<double, 3> heights = {};
        for (unsigned int f = 0; f < n_factors; ++f)
          for (unsigned int i = 0; i < product.sizes[f]; ++i)
            heights[f] += i != product.index(tip, f) ? point[f][i] : 0.;
        const unsigned int far = std::max_element(heights.begin(), heights.end()) - heights.begin();
        const double height = heights[far];
        if (height == 0.)
          return point;

        // Scales the component along the edge from the tip to each of its neighbours.
        const auto scale = [&](const auto &factor_for) {
          for (unsigned int f = 0; f < n_factors; ++f)
            {
              const unsigned int own = product.index(tip, f);
              point[f][own] = 1.;
              for (unsigned int i = 0; i < product.sizes[f]; ++i)
                if (i != own)
                  point[f][own] -= point[f][i] *=
                    factor_for(element.vertices[tip + (i - own) * product.stride(f)]);
            }
        };
        scale([&](unsigned int /*neighbour*/) { return 1. / height; });
        point[far][product.index(tip, far)] = 0.;
        face[far] &= ~(1U << product.index(tip, far));
        point = graded(element, product, face, point);
        scale([&](const unsigned int neighbour) {
          return std::pow(height, 1. / incidence.mu(element.vertices[tip], neighbour));
        });
        return point;
      }

      const MeshData &coarse;
      const Incidence &incidence;
      unsigned int n;
      Subdivision &result;
      std::map<unsigned int, std::vector<std::vector<LatticePoint>>> lattices;
      std::map<std::vector<std::pair<unsigned int, std::uint64_t>>, unsigned int> vertices;
    };
  } // namespace

  Subdivision::Subdivision(MeshData coarse,
                           const unsigned int n,
                           const std::vector<Attractor> &attractors,
                           const meshes::Part &part)
    : mesh{coarse.dimension, {}, {}, {}, coarse.boundary_names}
  {
    Incidence incidence(coarse, attractors);
    if (has_only_simplices(coarse))
      separate_simplices(coarse, incidence);
    else if (const Element *cell = find_crowded_cell(coarse, incidence))
      throw_error(
        ExcInvalidInput(text("The gradings overlap in the cell with centre ",
                             describe(centre_of(coarse, cell->vertices), coarse.dimension),
                             ", which touches several singularities. Start from a finer mesh.")));
    Subdivider subdivider(coarse, incidence, n, *this);
    if (part.count == 1)
      {
        for (const Element &cell : coarse.cells)
          subdivider.append_parts(cell, mesh.cells);
        for (const Element &face : coarse.boundary)
          subdivider.append_parts(face, mesh.boundary);
        return;
      }

    meshes::partition(coarse, part.count);
    const std::uint64_t n_parts = std::llround(std::pow(n, coarse.dimension));
    std::vector<bool> is_used(coarse.vertices.size());
    for (const unsigned int c : relevant_cells(coarse, part.index))
      {
        subdivider.append_parts(coarse.cells[c], mesh.cells);
        for (std::uint64_t p = 0; p < n_parts; ++p)
          mesh.cell_numbers.push_back(c * n_parts + p);
        for (const unsigned int v : coarse.cells[c].vertices)
          is_used[v] = true;
      }
    for (const Element &face : coarse.boundary)
      if (std::all_of(face.vertices.begin(), face.vertices.end(),
                      [&](const unsigned int v) { return is_used[v]; }))
        subdivider.append_parts(face, mesh.boundary);
  }
} // namespace quasi::internal

namespace quasi::meshes
{
  bool
  follows(const MeshData &mesh, const Attractor &attractor)
  {
    const std::vector<Attractor> list = {attractor};
    const Incidence incidence(mesh, list);
    std::map<unsigned int, std::set<unsigned int>> along;
    for (const Element &cell : mesh.cells)
      for (const auto &[a, b] : edges(cell.shape))
        for (const auto &[v, w] : {std::pair(cell.vertices[a], cell.vertices[b]),
                                   std::pair(cell.vertices[b], cell.vertices[a])})
          if (incidence.rank(v) > 0)
            {
              std::set<unsigned int> &neighbours = along[v];
              if (incidence.rank(w) > 0)
                neighbours.insert(w);
            }
    // The edges on a line form one chain.
    std::size_t n_ends = 0;
    for (const auto &[v, neighbours] : along)
      n_ends += neighbours.empty() ? 3 : neighbours.size() % 2;
    return attractor.is_point(mesh.dimension) ? !along.empty() : n_ends == 2;
  }

  bool
  separates(const MeshData &mesh, const std::vector<Attractor> &attractors)
  {
    return has_only_simplices(mesh) ||
           find_crowded_cell(mesh, Incidence(mesh, attractors)) == nullptr;
  }

  MeshData
  subdivide(const MeshData &coarse, const unsigned int n, const std::vector<Attractor> &attractors)
  {
    return subdivide_part(coarse, n, attractors, {});
  }

  MeshData
  subdivide_part(const MeshData &coarse,
                 const unsigned int n,
                 const std::vector<Attractor> &attractors,
                 const Part &part)
  {
    AssertThrow(part.index < part.count,
                ExcInvalidInput(text("There is no part ", part.index, " among ", part.count, ".")));
    AssertThrow(n >= 1 && n <= 2'000'000 &&
                  std::pow(n, coarse.dimension) * static_cast<double>(coarse.cells.size()) < 1e9,
                ExcInvalidInput(text("A subdivision by ", n, " gives no cells, or too many.")));
    for (const Attractor &attractor : attractors)
      {
        AssertThrow(attractor.mu.value_or(0.) > 0. && *attractor.mu <= 1.,
                    ExcInvalidInput("Each attractor of a subdivision needs its mu in (0, 1]."));
        AssertThrow(
          follows(coarse, attractor),
          ExcInvalidInput(text("The attractor at ", describe(attractor.point, coarse.dimension),
                               " is no vertex and no chain of edges of the mesh.")));
      }
    Subdivision fine(coarse, n, attractors, part);
    // A cell that the grading folds over must not be turned back.
    fine.mesh.vertices.swap(fine.uniform_vertices);
    orient_cells(fine.mesh);
    fine.mesh.vertices.swap(fine.uniform_vertices);
    check_cells(fine.mesh, weaker_grading);
    return part.count > 1 ? surroundings_of(fine.mesh, part.index) : std::move(fine.mesh);
  }
} // namespace quasi::meshes
