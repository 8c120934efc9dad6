#include "tools/meshes/elements.h"

#include <deal.II/grid/grid_tools.h>

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    /// A corner, and its neighbours in an order that is right-handed on the reference cell.
    using Tripod = std::array<unsigned int, 4>;

    std::vector<Tripod>
    find_tripods(const CellKind shape)
    {
      const unsigned int dimension = shape.get_dimension();
      std::vector<Tripod> tripods;
      for (const unsigned int v : shape.vertex_indices())
        {
          std::vector<unsigned int> neighbours;
          for (const auto &[a, b] : edges(shape))
            if (a == v || b == v)
              neighbours.push_back(a + b - v);
          if (neighbours.size() != dimension || (dimension == 1 && v == 1))
            continue;
          std::array<Direction, 3> legs;
          for (unsigned int d = 0; d < dimension; ++d)
            legs[d] = corners(shape)[neighbours[d]] - corners(shape)[v];
          if (leading_determinant(legs, dimension) < 0.)
            std::swap(neighbours[0], neighbours[1]);
          neighbours.resize(3);
          tripods.push_back({{v, neighbours[0], neighbours[1], neighbours[2]}});
          if (shape.is_simplex())
            break;
        }
      return tripods;
    }

    /// The least and the greatest Jacobian determinant at the corners of a cell.
    std::pair<double, double>
    jacobian_range(const MeshData &mesh, const Element &cell)
    {
      thread_local std::array<std::vector<Tripod>, CellKind::n_kinds> known;
      std::vector<Tripod> &tripods = known.at(CellKind(cell.shape).index());
      if (tripods.empty())
        tripods = find_tripods(cell.shape);

      std::pair<double, double> range(HUGE_VAL, -HUGE_VAL);
      for (const Tripod &tripod : tripods)
        {
          std::array<Direction, 3> legs;
          for (unsigned int d = 0; d < mesh.dimension; ++d)
            legs[d] =
              mesh.vertices[cell.vertices[tripod[d + 1]]] - mesh.vertices[cell.vertices[tripod[0]]];
          const double jacobian = leading_determinant(legs, mesh.dimension);
          range = {std::min(range.first, jacobian), std::max(range.second, jacobian)};
        }
      return range;
    }

    template <int dim>
    void
    order_hypercubes(std::vector<Element> &cells)
    {
      std::vector<CellData<dim>> data(cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        data[c].vertices.assign(cells[c].vertices.begin(), cells[c].vertices.end());
      GridTools::consistently_order_cells(data);
      for (std::size_t c = 0; c < cells.size(); ++c)
        cells[c].vertices.assign(data[c].vertices.begin(), data[c].vertices.end());
    }
  } // namespace

  VertexSet
  sorted(Element::Vertices vertices)
  {
    for (auto next = vertices.begin(); next != vertices.end(); ++next)
      std::iter_swap(next, std::min_element(next, vertices.end()));
    return vertices;
  }

  Element
  face_of(const Element &element, const unsigned int face)
  {
    Element result{element.shape.face_reference_cell(face), {}, element.id, element.owner};
    for (const unsigned int v : faces(element.shape)[face])
      result.vertices.push_back(element.vertices[v]);
    return result;
  }

  std::vector<Element>
  outer_faces(const MeshData &mesh)
  {
    ByVertices<unsigned int> n_cells;
    for (const Element &cell : mesh.cells)
      for (const unsigned int f : cell.shape.face_indices())
        {
          const VertexSet face = sorted(face_of(cell, f).vertices);
          AssertThrow(++n_cells[face] <= 2,
                      ExcInvalidInput(text("More than two cells share the face with centre ",
                                           describe(centre_of(mesh, face), mesh.dimension), ".")));
        }
    std::vector<Element> result;
    for (const Element &cell : mesh.cells)
      for (const unsigned int f : cell.shape.face_indices())
        if (const Element face = face_of(cell, f); n_cells[sorted(face.vertices)] == 1)
          result.push_back(face);
    return result;
  }

  Coordinates
  centre_of(const MeshData &mesh, const Element::Vertices &vertices)
  {
    // Averaging differences keeps a coordinate exact on which the vertices agree.
    const Coordinates &first = mesh.vertices[vertices[0]];
    Direction sum;
    for (const unsigned int v : vertices)
      sum += mesh.vertices[v] - first;
    return first + sum / static_cast<double>(vertices.size());
  }

  std::pair<Coordinates, Coordinates>
  bounding_box(const MeshData &mesh)
  {
    std::pair<Coordinates, Coordinates> box(mesh.vertices.at(0), mesh.vertices.at(0));
    for (const Coordinates &vertex : mesh.vertices)
      for (unsigned int d = 0; d < 3; ++d)
        {
          box.first[d] = std::min(box.first[d], vertex[d]);
          box.second[d] = std::max(box.second[d], vertex[d]);
        }
    return box;
  }

  double
  diameter_of(const MeshData &mesh)
  {
    const auto [low, high] = bounding_box(mesh);
    return low.distance(high);
  }

  Direction
  normal_of(const MeshData &mesh, const Element &face)
  {
    const auto tangent = [&](const unsigned int d) {
      return d + 1 < mesh.dimension ?
               mesh.vertices[face.vertices[d + 1]] - mesh.vertices[face.vertices[0]] :
               Direction(Coordinates::unit_vector(d + 1));
    };
    return cross_product_3d(tangent(0), tangent(1));
  }

  std::vector<unsigned int>
  relevant_cells(const MeshData &mesh, const unsigned int owner)
  {
    std::vector<bool> is_touched(mesh.vertices.size());
    for (const Element &cell : mesh.cells)
      for (const unsigned int v : cell.vertices)
        is_touched[v] = is_touched[v] || cell.owner == owner;
    std::vector<unsigned int> cells;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      if (std::any_of(mesh.cells[c].vertices.begin(), mesh.cells[c].vertices.end(),
                      [&](const unsigned int v) { return is_touched[v]; }))
        cells.push_back(c);
    return cells;
  }

  void
  orient_cells(MeshData &mesh)
  {
    for (Element &cell : mesh.cells)
      if (jacobian_range(mesh, cell).second < 0.)
        {
          const unsigned int step = cell.shape == CellKind::Wedge ? 3 :
                                    cell.shape.is_simplex()       ? 4 :
                                                                    2;
          for (unsigned int v = 0; v + 1 < cell.vertices.size(); v += step)
            std::swap(cell.vertices[v], cell.vertices[v + 1]);
        }
  }

  void
  order_consistently(MeshData &mesh)
  {
    if (mesh.dimension == 1 ||
        !std::all_of(mesh.cells.begin(), mesh.cells.end(),
                     [](const Element &cell) { return cell.shape.is_hyper_cube(); }))
      return;
    using namespace GridTools; // the home of ExcMeshNotOrientable from deal.II 9.6 on
    try
      {
        (mesh.dimension == 2 ? order_hypercubes<2> : order_hypercubes<3>)(mesh.cells);
      }
    catch (const ExcMeshNotOrientable &)
      {
        // Only hexahedra end here, and for those deal.II keeps track of reversed edges.
      }
  }

  bool
  is_degenerate(const MeshData &mesh, const Element &cell)
  {
    // Coordinate by coordinate, so that a cell may be as thin as it likes along an axis.
    double volume = 1.;
    for (unsigned int d = 0; d < mesh.dimension; ++d)
      {
        double width = 0.;
        for (const unsigned int v : cell.vertices)
          width =
            std::max(width, std::abs(mesh.vertices[v][d] - mesh.vertices[cell.vertices[0]][d]));
        volume *= width;
      }
    return jacobian_range(mesh, cell).first <= 1e-14 * volume;
  }

  void
  check_cells(const MeshData &mesh, const std::string &remedy)
  {
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      AssertThrow(std::isfinite(mesh.vertices[v].norm_square()),
                  ExcInvalidInput(text("Vertex ", v, " is not finite. ", remedy)));
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      AssertThrow(
        jacobian_range(mesh, mesh.cells[c]).first > 0.,
        ExcInvalidInput(text("Cell ", c, " with centre ",
                             describe(centre_of(mesh, mesh.cells[c].vertices), mesh.dimension),
                             " is flat or folded over. ", remedy)));
  }

  unsigned int
  Midpoints::operator()(const Element::Vertices &vertices)
  {
    if (vertices.size() == 1)
      return vertices[0];
    const auto [entry, is_new] = known.try_emplace(sorted(vertices), mesh.vertices.size());
    if (is_new)
      {
        // In this order, the rounding does not depend on the numbers of the vertices.
        Element::Vertices by_place = entry->first;
        std::sort(by_place.begin(), by_place.end(),
                  [this](const unsigned int a, const unsigned int b) {
                    const Coordinates &p = mesh.vertices[a];
                    const Coordinates &q = mesh.vertices[b];
                    return std::tuple(p[0], p[1], p[2]) < std::tuple(q[0], q[1], q[2]);
                  });
        mesh.vertices.push_back(centre_of(mesh, by_place));
      }
    return entry->second;
  }

  MeshData
  surroundings_of(const MeshData &mesh, const unsigned int owner)
  {
    MeshData part{mesh.dimension, {}, {}, {}, mesh.boundary_names};
    std::vector<unsigned int> numbers(mesh.vertices.size(), invalid);
    for (const unsigned int c : relevant_cells(mesh, owner))
      {
        part.cell_numbers.push_back(mesh.cell_numbers[c]);
        for (const unsigned int v : part.cells.emplace_back(mesh.cells[c]).vertices)
          numbers[v] = 0;
      }
    for (std::size_t v = 0; v < numbers.size(); ++v)
      if (numbers[v] != invalid)
        {
          numbers[v] = part.vertices.size();
          part.vertices.push_back(mesh.vertices[v]);
        }
    for (const Element &face : mesh.boundary)
      if (std::none_of(face.vertices.begin(), face.vertices.end(),
                       [&](const unsigned int v) { return numbers[v] == invalid; }))
        part.boundary.push_back(face);
    for (std::vector<Element> *list : {&part.cells, &part.boundary})
      for (Element &element : *list)
        for (unsigned int &v : element.vertices)
          v = numbers[v];
    return part;
  }
} // namespace quasi::internal
