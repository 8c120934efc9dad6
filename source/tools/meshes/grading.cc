#include <quasi/mesh/grading.h>

#include <quasi/data/expression_function.h>

#include "tools/expressions/parser.h"
#include "tools/meshes/elements.h"

#include <algorithm>

namespace quasi::meshes
{
  namespace
  {
    void
    check_mu(const double mu)
    {
      AssertThrow(
        mu > 0. && mu <= 1.,
        ExcInvalidInput(text("The grading parameter must lie in (0, 1], but it is ", mu, ".")));
    }

    /// The axis to which a face is normal, or `invalid`.
    unsigned int
    normal_axis(const MeshData &mesh, const Element &face)
    {
      const Direction normal = normal_of(mesh, face);
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        if (std::abs(normal[(d + 1) % 3]) + std::abs(normal[(d + 2) % 3]) <=
            1e-10 * std::abs(normal[d]))
          return d;
      return invalid;
    }

    /// The planes across one axis that stay in place, and whether each attracts.
    class Stations
    {
    public:
      Stations(const double low, const double high)
        : tolerance(1e-10 * (high - low))
        , planes{{low, false}, {high, false}}
      {
      }

      void
      add(const double position, const bool attracts)
      {
        const auto near = planes.lower_bound(position - tolerance);
        bool &entry = near != planes.end() && near->first <= position + tolerance ?
                        near->second :
                        planes[position];
        entry = entry || attracts;
      }

      double
      move(const double x, const Profile &profile) const
      {
        const auto high = planes.lower_bound(x - tolerance);
        if (high->first <= x + tolerance)
          return x;
        const auto low = std::prev(high);
        if (!low->second && !high->second)
          return x;
        const double length = (high->first - low->first) / (low->second && high->second ? 2. : 1.);
        const bool downwards = low->second && (!high->second || x - low->first <= length);
        const double fine_end = (downwards ? low : high)->first;
        return fine_end + std::copysign(length * profile(std::abs(x - fine_end) / length, length),
                                        x - fine_end);
      }

    private:
      double tolerance;
      std::map<double, bool> planes;
    };

    /// A lower bound for the distance from @p attractor to a face, which is sharp if that is small.
    double
    distance_bound(const MeshData &mesh, const Element &face, const Attractor &attractor)
    {
      const Direction normal = normal_of(mesh, face);
      Direction low = attractor.offset(mesh.vertices[face.vertices[0]]);
      Direction high = low;
      const double from_plane = std::abs(low * normal) / normal.norm();
      for (const unsigned int v : face.vertices)
        for (unsigned int d = 0; d < 3; ++d)
          {
            low[d] = std::min(low[d], attractor.offset(mesh.vertices[v])[d]);
            high[d] = std::max(high[d], attractor.offset(mesh.vertices[v])[d]);
          }
      if (from_plane <= 1e-10 * (low.norm() + high.norm()))
        return HUGE_VAL;
      Direction from_box;
      for (unsigned int d = 0; d < 3; ++d)
        from_box[d] = std::clamp(0., low[d], high[d]);
      return std::max(from_plane, from_box.norm());
    }
  } // namespace

  Attractor
  Attractor::segment(const Point<3> &start, const Point<3> &end)
  {
    AssertThrow(start != end, ExcInvalidInput("The ends of a segment must differ."));
    Attractor result{start, {}, end};
    for (unsigned int d = 0; d < 3; ++d)
      result.fixed[d] = std::abs(end[d] - start[d]) <= 1e-12 * start.distance(end);
    return result;
  }

  Tensor<1, 3>
  Attractor::offset(const Point<3> &other) const
  {
    if (end)
      {
        const Direction axis = *end - point;
        return other - point -
               std::clamp((other - point) * axis / axis.norm_square(), 0., 1.) * axis;
      }
    Direction result;
    for (unsigned int d = 0; d < 3; ++d)
      result[d] = fixed[d] ? other[d] - point[d] : 0.;
    return result;
  }

  std::vector<Attractor>
  boundary_planes(const MeshData &mesh, const std::set<types::boundary_id> &ids)
  {
    std::set<std::pair<unsigned int, double>> known;
    std::vector<Attractor> planes;
    for (const Element &face : mesh.boundary)
      if (ids.count(face.id) != 0)
        {
          const unsigned int d = normal_axis(mesh, face);
          const Coordinates &point = mesh.vertices[face.vertices[0]];
          AssertThrow(d != invalid, ExcInvalidInput(text(
                                      "The boundary at ", describe(point, mesh.dimension),
                                      " is not normal to an axis. Grade towards it with a map.")));
          if (known.emplace(d, point[d]).second)
            planes.push_back({point, {{d == 0, d == 1, d == 2}}});
        }
    return planes;
  }

  double
  free_radius(const MeshData &mesh, const Attractor &attractor)
  {
    const auto [low, high] = bounding_box(mesh);
    double radius = low.distance(high);
    for (const Element &face : mesh.boundary)
      radius = std::min(radius, distance_bound(mesh, face, attractor));
    return radius;
  }

  void
  grade_radially(MeshData &mesh,
                 const Attractor &attractor,
                 const double mu,
                 const std::optional<double> radius)
  {
    check_mu(mu);
    AssertThrow(radius.value_or(1.) > 0.,
                ExcInvalidInput("The radius of a grading must be positive."));
    const auto [low, high] = bounding_box(mesh);
    MeshData graded = mesh;
    for (Coordinates &vertex : graded.vertices)
      {
        const Direction offset = attractor.offset(vertex);
        double distance = radius ? offset.norm() / *radius : 0.;
        for (unsigned int d = 0; d < 3 && !radius; ++d)
          if (offset[d] != 0.)
            distance = std::max(
              distance, offset[d] / ((offset[d] > 0. ? high : low)[d] - attractor.point[d]));
        for (unsigned int d = 0; d < 3 && distance < 1. && mu < 1.; ++d)
          if (offset[d] != 0.)
            vertex[d] = (attractor.fixed[d] ? attractor.point[d] : vertex[d] - offset[d]) +
                        offset[d] * std::pow(distance, 1. / mu - 1.);
      }

    for (const Element &face : mesh.boundary)
      for (const unsigned int v : face.vertices)
        {
          const Direction normal = normal_of(mesh, face);
          AssertThrow(std::abs((graded.vertices[v] - mesh.vertices[v]) * normal) <=
                        1e-9 * normal.norm() * low.distance(high),
                      ExcInvalidInput(text("The grading would move the boundary at ",
                                           describe(mesh.vertices[v], mesh.dimension),
                                           ". Choose another centre or a smaller radius.")));
        }
    check_cells(graded, weaker_grading);
    mesh.vertices.swap(graded.vertices);
  }

  Profile
  power_profile(const double mu)
  {
    check_mu(mu);
    return [mu](const double t, double) { return std::pow(t, 1. / mu); };
  }

  Profile
  shishkin_profile(const double width, const double sigma, const unsigned int n_cells)
  {
    AssertThrow(
      width > 0. && sigma > 0. && n_cells > 1,
      ExcInvalidInput("A Shishkin mesh needs a positive width and sigma, and at least two cells."));
    return [=](const double t, const double length) {
      const double transition = std::min(0.5, sigma * width * std::log(n_cells) / length);
      // The two parts differ so much that rounding must not carry the middle vertex across.
      return t <= 0.5 + 1e-12 ? 2. * t * transition :
                                transition + (2. * t - 1.) * (1. - transition);
    };
  }

  Profile
  bakhvalov_profile(const double width, const double sigma)
  {
    AssertThrow(width > 0. && sigma > 0.,
                ExcInvalidInput("A Bakhvalov mesh needs a positive width and sigma."));
    return [=](const double t, const double length) {
      const double scale = sigma * width / length;
      if (scale >= 0.5)
        return t;
      // Bakhvalov's iteration for the point 1/2 - gap at which the tangent meets (1, 1).
      const auto curve = [scale](const double gap) { return -scale * std::log(2. * gap); };
      double gap = 0.5;
      for (double previous = 1.; gap < previous;)
        {
          previous = gap;
          gap = scale * (0.5 + gap) / (1. - curve(gap));
        }
      return 0.5 - t >= gap ? curve(0.5 - t) : curve(gap) + (t - 0.5 + gap) * scale / gap;
    };
  }

  void
  grade_along_axes(MeshData &mesh, const std::vector<Attractor> &attractors, const Profile &profile)
  {
    for (const Attractor &attractor : attractors)
      AssertThrow(!attractor.end ||
                    std::count(attractor.fixed.begin(), attractor.fixed.end(), true) == 2,
                  ExcInvalidInput(text("The edge from ", describe(attractor.point, mesh.dimension),
                                       " runs along no axis. Grade by moving or refining.")));
    const auto [low, high] = bounding_box(mesh);
    MeshData graded = mesh;
    for (unsigned int d = 0; d < mesh.dimension; ++d)
      {
        Stations stations(low[d], high[d]);
        for (const Attractor &attractor : attractors)
          if (attractor.fixed[d])
            stations.add(attractor.point[d], true);
        for (const Element &face : mesh.boundary)
          if (normal_axis(mesh, face) == d)
            stations.add(mesh.vertices[face.vertices[0]][d], false);
        for (Coordinates &vertex : graded.vertices)
          vertex[d] = stations.move(vertex[d], profile);
      }

    for (const Element &face : mesh.boundary)
      for (const unsigned int v : face.vertices)
        AssertThrow(
          normal_axis(mesh, face) != invalid ||
            graded.vertices[v].distance(mesh.vertices[v]) <= 1e-12 * low.distance(high),
          ExcInvalidInput(text("Grading along the axes would bend the oblique boundary at ",
                               describe(mesh.vertices[v], mesh.dimension),
                               ". Grade radially or with a map.")));
    check_cells(graded, weaker_grading);
    mesh.vertices.swap(graded.vertices);
  }

  void
  grade_part(MeshData &part, const MeshData &outline, const std::function<void(MeshData &)> &grade)
  {
    MeshData mesh = part;
    mesh.vertices.insert(mesh.vertices.end(), outline.vertices.begin(), outline.vertices.end());
    for (const Element &face : outline.boundary)
      for (unsigned int &v : mesh.boundary.emplace_back(face).vertices)
        v += part.vertices.size();
    grade(mesh);
    AssertThrow(mesh.cells.size() == part.cells.size() &&
                  mesh.vertices.size() == part.vertices.size() + outline.vertices.size(),
                ExcInvalidInput("The grading of a part may move vertices, but not change cells."));
    std::copy_n(mesh.vertices.begin(), part.vertices.size(), part.vertices.begin());
  }

  void
  move_vertices(MeshData &mesh,
                const std::string &formulas,
                const std::map<std::string, double> &constants)
  {
    const std::vector<std::string> components =
      expression::split_outside_parentheses(formulas, ';');
    AssertThrow(components.size() == mesh.dimension,
                ExcInvalidInput(text("The map needs ", mesh.dimension,
                                     " formulas, separated by semicolons, but '", formulas,
                                     "' has ", components.size(), ".")));
    MeshData moved = mesh;
    std::vector<double> values(mesh.vertices.size());
    for (unsigned int d = 0; d < mesh.dimension; ++d)
      {
        expression::Graph graph;
        expression::parse(components[d], mesh.dimension, constants, graph); // rejects z in 2D
        ExpressionFunction<3>(components[d], {"", constants, {}}).value_list(mesh.vertices, values);
        for (std::size_t v = 0; v < values.size(); ++v)
          moved.vertices[v][d] = values[v];
      }
    check_cells(moved, "The map must be finite and keep the orientation of every cell.");
    mesh.vertices.swap(moved.vertices);
  }
} // namespace quasi::meshes
