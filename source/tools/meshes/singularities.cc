#include <quasi/mesh/singularities.h>

#include "tools/meshes/cone_exponent.h"

namespace quasi::meshes
{
  namespace
  {
    /// Where two faces of the boundary meet: a vertex in 2D, or an edge in 3D.
    struct Ridge
    {
      double
      angle() const
      {
        return std::max(angles[0], angles[1]);
      }

      SingularPlace::Conditions
      conditions() const
      {
        return n_dirichlet == n_faces ? SingularPlace::Conditions::dirichlet :
               n_dirichlet == 0       ? SingularPlace::Conditions::neumann :
                                        SingularPlace::Conditions::mixed;
      }

      bool
      is_mixed() const
      {
        return conditions() == SingularPlace::Conditions::mixed;
      }

      double
      exponent() const
      {
        return numbers::PI / angle() / (is_mixed() ? 2. : 1.);
      }

      /// The sum over the cells, at each end of an edge.
      std::array<double, 2> angles = {};
      unsigned int n_faces = 0;
      unsigned int n_dirichlet = 0;

      /// Whether one of the two faces is curved.
      bool is_bent = false;
    };

    /// The vertices that share an edge of an element with the vertex @p v of the mesh.
    std::vector<unsigned int>
    neighbours_in(const Element &element, const unsigned int v)
    {
      std::vector<unsigned int> found;
      for (const auto &[a, b] : edges(element.shape))
        if (element.vertices[a] == v || element.vertices[b] == v)
          found.push_back(element.vertices[a] + element.vertices[b] - v);
      return found;
    }

    class SingularityFinder
    {
    public:
      SingularityFinder(const MeshData &mesh, const SingularitySearch &search)
        : mesh(mesh)
        , search(search)
      {
        for (const Element &face : mesh.boundary)
          for (const VertexSet &key : ridges_of(face))
            {
              Ridge &ridge = ridges[key];
              AssertThrow(++ridge.n_faces <= 2,
                          ExcInvalidInput(text("The domain touches itself at ",
                                               describe(centre_of(mesh, key), mesh.dimension),
                                               ", so it has no angle there.")));
              ridge.n_dirichlet += search.dirichlet_boundaries.count(face.id);
              ridge.is_bent = ridge.is_bent || is_bent(face);
            }
        for (const Element &cell : mesh.cells)
          for (const VertexSet &key : ridges_of(cell))
            if (const auto found = ridges.find(key); found != ridges.end())
              for (unsigned int end = 0; end < key.size(); ++end)
                found->second.angles[end] += angle_in(cell, key[end], key[key.size() - 1 - end]);

        // The cells of a file only come close to a smooth surface, or have few digits.
        for (auto next = ridges.begin(); next != ridges.end();)
          {
            Ridge &ridge = next->second;
            const bool is_flat =
              std::abs(ridge.angle() - numbers::PI) < (ridge.is_bent ? 0.1 : 1e-4);
            if (is_flat)
              ridge.angles.fill(numbers::PI);
            next = is_flat && !ridge.is_mixed() ? ridges.erase(next) : std::next(next);
          }
      }

      std::vector<SingularPlace>
      run() const
      {
        std::map<unsigned int, std::vector<unsigned int>> ends_at;
        std::vector<SingularPlace> places;
        for (const auto &[key, ridge] : ridges)
          if (key.size() == 1 && is_wanted(ridge))
            places.push_back({SingularPlace::Kind::corner, Attractor::corner(mesh.vertices[key[0]]),
                              ridge.conditions(), ridge.angle(), ridge.exponent()});
          else if (key.size() == 2)
            {
              ends_at[key[0]].push_back(key[1]);
              ends_at[key[1]].push_back(key[0]);
            }
        append_edges(ends_at, places);
        if (search.with_vertices)
          append_vertices(ends_at, places);
        return places;
      }

    private:
      using Ends = std::map<unsigned int, std::vector<unsigned int>>;

      std::vector<VertexSet>
      ridges_of(const Element &element) const
      {
        std::vector<VertexSet> keys;
        for (unsigned int v = 0; mesh.dimension == 2 && v < element.vertices.size(); ++v)
          keys.push_back({element.vertices[v]});
        if (mesh.dimension == 3)
          for (const auto &[a, b] : edges(element.shape))
            keys.push_back(sorted({element.vertices[a], element.vertices[b]}));
        return keys;
      }

      Direction
      chord(const unsigned int from, const unsigned int to) const
      {
        return (mesh.vertices[to] - mesh.vertices[from]) /
               mesh.vertices[to].distance(mesh.vertices[from]);
      }

      /// The unit tangent of an edge at its start.
      Direction
      tangent(const unsigned int from, const unsigned int to) const
      {
        if (search.curved_domain == nullptr)
          return chord(from, to);
        const Direction derivative =
          search.curved_domain->tangent(mesh.vertices[from], mesh.vertices[to]);
        return derivative / derivative.norm();
      }

      bool
      is_bent(const Element &face) const
      {
        const std::vector<Edge> &all = edges(face.shape);
        return std::any_of(all.begin(), all.end(), [&](const Edge &edge) {
          const unsigned int from = face.vertices[edge[0]];
          const unsigned int to = face.vertices[edge[1]];
          return (tangent(from, to) - chord(from, to)).norm() > 1e-4;
        });
      }

      /// At the vertex @p v of a cell, in 3D around its edge to @p other.
      double
      angle_in(const Element &cell, const unsigned int v, const unsigned int other) const
      {
        const Direction axis = v != other ? tangent(v, other) : Direction();
        std::vector<Direction> legs;
        for (const unsigned int w : neighbours_in(cell, v))
          if (w != other)
            legs.push_back(tangent(v, w) - (tangent(v, w) * axis) * axis);
        AssertThrow(legs.size() == 2,
                    ExcInvalidInput("The singularities of a mesh with the tip of a pyramid on its "
                                    "boundary are not found. Cut the cells into simplices."));
        return std::atan2(cross_product_3d(legs[0], legs[1]).norm(), legs[0] * legs[1]);
      }

      const Ridge &
      edge(const unsigned int v, const unsigned int w) const
      {
        return ridges.at(sorted({v, w}));
      }

      bool
      spoils_order(const Ridge &ridge) const
      {
        return restoring_mu(ridge.exponent(), search.degree) < 1. &&
               (search.with_logarithms || ridge.exponent() < search.degree - 1e-6);
      }

      bool
      is_wanted(const Ridge &ridge) const
      {
        return ridge.is_mixed() || spoils_order(ridge);
      }

      /// Whether the two edges from @p v to the @p ends are one edge of the domain.
      bool
      runs_through(const unsigned int v, const std::vector<unsigned int> &ends) const
      {
        return ends.size() == 2 && edge(v, ends[0]).conditions() == edge(v, ends[1]).conditions() &&
               (tangent(v, ends[0]) + tangent(v, ends[1])).norm() <
                 (edge(v, ends[0]).is_bent ? 0.1 : 1e-4);
      }

      /// Edges of the mesh that lie on one straight edge of the domain become one segment.
      void
      append_edges(const Ends &ends_at, std::vector<SingularPlace> &places) const
      {
        const auto is_joint = [&](const unsigned int v) {
          const std::vector<unsigned int> &ends = ends_at.at(v);
          return runs_through(v, ends) && (chord(v, ends[0]) + chord(v, ends[1])).norm() < 1e-11;
        };
        for (const auto &[start, ends] : ends_at)
          for (unsigned int end : is_joint(start) ? std::vector<unsigned int>() : ends)
            {
              Ridge worst = edge(start, end);
              for (unsigned int before = start; is_joint(end);)
                {
                  const std::vector<unsigned int> &next = ends_at.at(end);
                  before = std::exchange(end, next[0] + next[1] - before);
                  worst = edge(before, end).angle() > worst.angle() ? edge(before, end) : worst;
                }
              if (start < end && is_wanted(worst))
                places.push_back({SingularPlace::Kind::edge,
                                  Attractor::segment(mesh.vertices[start], mesh.vertices[end]),
                                  worst.conditions(), worst.angle(), worst.exponent()});
            }
      }

      /// A cone whose edges keep the order does so itself.
      void
      append_vertices(const Ends &ends_at, std::vector<SingularPlace> &places) const
      {
        std::map<unsigned int, std::vector<double>> edge_exponents;
        for (const auto &[v, ends] : ends_at)
          for (const unsigned int end : ends)
            if (!runs_through(v, ends) && spoils_order(edge(v, end)))
              edge_exponents[v].push_back(edge(v, end).exponent());
        if (edge_exponents.size() > 200)
          return;
        // A few reentrant vertices can afford five digits.
        const auto is_reentrant = [](const auto &entry) {
          return *std::min_element(entry.second.begin(), entry.second.end()) < 1.;
        };
        const bool are_few =
          std::count_if(edge_exponents.begin(), edge_exponents.end(), is_reentrant) <= 12;
        for (const auto &entry : edge_exponents)
          {
            const auto &[v, exponents] = entry;
            const SingularPlace vertex =
              examine(v, ends_at.at(v), are_few && is_reentrant(entry) ? 2e4 : 2e3);
            // Where an edge meets a Neumann face at a right angle, its singularity just goes on.
            if (exponents.size() > 1 || (restoring_mu(vertex.order(), search.degree) < 1. &&
                                         std::abs(vertex.exponent - exponents[0]) > 1e-3))
              places.push_back(vertex);
          }
      }

      SingularPlace
      examine(const unsigned int v,
              const std::vector<unsigned int> &ends,
              const double budget) const
      {
        MeshData section{2, {}, {}, {}, {}};
        std::map<unsigned int, unsigned int> numbers;
        const auto seen_from_vertex = [&](const Element &element, const CellKind shape) {
          Element part{shape, {}};
          for (const unsigned int w : neighbours_in(element, v))
            part.vertices.push_back(cached(numbers, w, [&] {
              section.vertices.emplace_back(tangent(v, w));
              return static_cast<unsigned int>(section.vertices.size() - 1);
            }));
          return part;
        };
        const auto touches = [v](const Element &element) {
          return std::count(element.vertices.begin(), element.vertices.end(), v) > 0;
        };
        for (const Element &cell : mesh.cells)
          if (touches(cell))
            section.cells.push_back(seen_from_vertex(cell, CellKind::Triangle));
        Ridge all_faces;
        for (const Element &face : mesh.boundary)
          if (touches(face))
            {
              section.boundary.push_back(seen_from_vertex(face, CellKind::Line));
              section.boundary.back().id = search.dirichlet_boundaries.count(face.id);
              all_faces.n_dirichlet += section.boundary.back().id;
              ++all_faces.n_faces;
            }
        // This grading pushes the error of the corners to the order 4.
        std::vector<Attractor> corners;
        for (const unsigned int w : ends)
          if (const double exponent = edge(v, w).exponent();
              exponent < 2. && std::abs(exponent - std::round(exponent)) > 1e-6)
            corners.emplace_back(Attractor::corner(Coordinates(tangent(v, w)))).mu = exponent / 2.;
        const ConeExponent found = cone_exponent(section, corners, budget);
        return {SingularPlace::Kind::vertex,
                Attractor::corner(mesh.vertices[v]),
                all_faces.conditions(),
                0.,
                found.value,
                found.uncertainty};
      }

      const MeshData &mesh;
      const SingularitySearch &search;

      /// Those at which the boundary has an angle or changes its condition.
      std::map<VertexSet, Ridge> ridges;
    };
  } // namespace

  std::vector<SingularPlace>
  find_singularities(const MeshData &mesh, const SingularitySearch &search)
  {
    return mesh.dimension > 1 ? SingularityFinder(mesh, search).run() :
                                std::vector<SingularPlace>();
  }
} // namespace quasi::meshes
