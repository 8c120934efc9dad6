#include <quasi/mesh/curved_domain.h>

#include "core/data/locator.h"
#include "tools/meshes/mesh_geometry.h"
#include "tools/meshes/simplex_product.h"

namespace quasi::meshes
{
  /// A CurvedPart, as the displacements of its nodes from where the parts of lower dimension put
  /// them.
  struct Bulge
  {
    struct Node
    {
      /// The degree times its barycentric coordinates in each factor.
      std::array<std::array<unsigned int, 3>, 2> indices;
      Direction displacement;
    };

    Element part;
    unsigned int degree;
    std::vector<Node> nodes;
  };

  namespace
  {
    constexpr unsigned int highest_curve_degree = 16;

    /// The nodes inside a part, in the order of CurvedPart::nodes.
    std::vector<Bulge::Node>
    inner_nodes(const CellKind shape, const unsigned int p)
    {
      std::vector<Bulge::Node> nodes;
      for (unsigned int j = 1; j < (shape == CellKind::Line ? 2 : p); ++j)
        for (unsigned int i = 1; i < (shape == CellKind::Triangle ? p - j : p); ++i)
          {
            const unsigned int third = shape == CellKind::Triangle ? j : 0;
            Bulge::Node &node = nodes.emplace_back();
            node.indices[0] = {{p - i - third, i, third}};
            node.indices[1] = {{p - j, j, 0}};
          }
      return nodes;
    }

    /**
     * The displacement that a @p bulge causes at a point of a @p cell. Each node has its Lagrange
     * polynomial on the part. Only the factors that vanish on the border of the part take the
     * barycentric coordinates of the cell. All others take those of the point's shadow on the part,
     * which keeps the derivatives as small as those of the curve.
     */
    Direction
    displacement_by(const Bulge &bulge, const Element &cell, const SimplexProduct::Weights &point)
    {
      const SimplexProduct whole(cell.shape);
      const SimplexProduct part(bulge.part.shape);
      const auto in_cell = [&](const unsigned int v, const unsigned int f) {
        return whole.index(
          std::find(cell.vertices.begin(), cell.vertices.end(), bulge.part.vertices[v]) -
            cell.vertices.begin(),
          f);
      };
      std::array<std::array<std::array<double, highest_curve_degree>, 3>, 2> polynomials = {};
      double blend = 1.;
      for (unsigned int f = 0; f < whole.sizes.size(); ++f)
        {
          unsigned int g = 0;
          while (g < part.sizes.size() && in_cell(part.stride(g), f) == in_cell(0, f))
            ++g;
          if (g == part.sizes.size())
            {
              blend *= point[f][in_cell(0, f)];
              continue;
            }
          double rest = 1.;
          for (unsigned int j = 0; j < part.sizes[g]; ++j)
            rest -= point[f][in_cell(j * part.stride(g), f)];
          for (unsigned int j = 0; j < part.sizes[g]; ++j)
            {
              const double own = point[f][in_cell(j * part.stride(g), f)];
              const double shadow = own + rest / part.sizes[g];
              polynomials[g][j][1] = bulge.degree * own;
              for (unsigned int m = 1; m + 1 < bulge.degree; ++m)
                polynomials[g][j][m + 1] =
                  polynomials[g][j][m] * (bulge.degree * shadow - m) / (m + 1);
            }
        }
      Direction sum;
      for (const Bulge::Node &node : bulge.nodes)
        {
          double value = blend;
          for (unsigned int g = 0; g < part.sizes.size(); ++g)
            for (unsigned int j = 0; j < part.sizes[g]; ++j)
              value *= polynomials[g][j][node.indices[g][j]];
          sum += value * node.displacement;
        }
      return sum;
    }
  } // namespace

  class CurvedDomain::Implementation
  {
  public:
    Implementation(const MeshData &mesh, const std::vector<CurvedPart> &parts)
      : mesh(mesh)
      , geometry(geometry_of(mesh))
      , locator(geometry, /*reach=*/0.5)
    {
      for (const bool edges_first : {true, false})
        for (const CurvedPart &part : parts)
          if ((part.vertices.size() == 2) == edges_first)
            add(part);
      for (const Element &cell : mesh.cells)
        {
          of_cell.push_back(bulges_of(cell));
          check_shape(of_cell.size() - 1);
        }
    }

    std::optional<Locator::Place>
    locate(Coordinates point) const
    {
      point[2] = mesh.dimension == 3 ? point[2] : 0.;
      return locator.find(point);
    }

    Direction
    displacement(const unsigned int cell, const Coordinates &reference) const
    {
      return displacement(mesh.cells[cell], of_cell[cell],
                          SimplexProduct(mesh.cells[cell].shape).weights_at(reference));
    }

    MeshData mesh;
    Geometry geometry;
    Locator locator;
    ByVertices<Bulge> bulges;
    std::vector<std::vector<const Bulge *>> of_cell;
    std::optional<Coordinates> flat_corner;

  private:
    static Direction
    displacement(const Element &cell,
                 const std::vector<const Bulge *> &list,
                 const SimplexProduct::Weights &point)
    {
      Direction sum;
      for (const Bulge *bulge : list)
        sum += displacement_by(*bulge, cell, point);
      return sum;
    }

    /// Those of the edges and faces of an @p element that are known so far.
    std::vector<const Bulge *>
    bulges_of(const Element &element) const
    {
      std::vector<const Bulge *> list;
      const auto look_up = [&](const Element::Vertices &vertices) {
        if (const auto found = bulges.find(sorted(vertices)); found != bulges.end())
          list.push_back(&found->second);
      };
      for (const auto &[a, b] : edges(element.shape))
        look_up({element.vertices[a], element.vertices[b]});
      for (unsigned int f = 0;
           element.shape.get_dimension() == 3 && f < faces(element.shape).size(); ++f)
        look_up(face_of(element, f).vertices);
      return list;
    }

    void
    add(const CurvedPart &part)
    {
      const std::size_t size = part.vertices.size();
      AssertThrow(size >= 2 && size <= 4 && part.degree <= highest_curve_degree &&
                    *std::max_element(part.vertices.begin(), part.vertices.end()) <
                      mesh.vertices.size(),
                  ExcInvalidInput("A curved part needs two to four vertices of the mesh, and a "
                                  "degree up to 16."));
      const Element element{shape_with(size == 2 ? 1 : 2, size), part.vertices};
      Bulge bulge{element, part.degree, inner_nodes(element.shape, part.degree)};
      AssertThrow(
        part.nodes.size() == bulge.nodes.size(),
        ExcInvalidInput(text("A curved part of degree ", part.degree, " has ", part.nodes.size(),
                             " nodes, not ", bulge.nodes.size(), ".")));
      const std::vector<const Bulge *> borders = bulges_of(element);
      double greatest = 0.;
      for (std::size_t i = 0; i < part.nodes.size(); ++i)
        {
          SimplexProduct::Weights point = {};
          for (unsigned int g = 0; g < 2; ++g)
            for (unsigned int j = 0; j < 3; ++j)
              point[g][j] = 1. * bulge.nodes[i].indices[g][j] / part.degree;
          bulge.nodes[i].displacement =
            part.nodes[i] - SimplexProduct(element.shape).position(mesh, element, point) -
            displacement(element, borders, point);
          greatest = std::max(greatest, bulge.nodes[i].displacement.norm());
        }
      // Gmsh places the nodes of a straight edge only to about ten digits.
      if (!(greatest <=
            1e-9 * mesh.vertices[part.vertices[0]].distance(mesh.vertices[part.vertices[1]])))
        bulges.emplace(sorted(part.vertices), std::move(bulge));
    }

    /// The determinant of the derivative of Phi.
    double
    stretch_at(const unsigned int cell, const Coordinates &point) const
    {
      constexpr double step = 1e-6;
      const Tensor<2, 3> straight = geometry.map(cell, point).second;
      const Direction here = displacement(cell, point);
      Tensor<2, 3> jacobian = straight;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        jacobian[d] +=
          (displacement(cell, point + step * Coordinates::unit_vector(d)) - here) / step;
      return determinant(jacobian) / determinant(straight);
    }

    void
    check_shape(const unsigned int cell)
    {
      if (of_cell[cell].empty())
        return;
      for (const Coordinates &point : gauss_rule(geometry.shape(cell), 4).points())
        AssertThrow(stretch_at(cell, point) > 0.,
                    ExcInvalidInput(text("The curved boundary folds ", geometry.name(cell),
                                         " over. Make the mesh finer there.")));
      for (const unsigned int v : geometry.shape(cell).vertex_indices())
        if (!flat_corner && stretch_at(cell, corners(geometry.shape(cell))[v]) < 0.02)
          flat_corner = geometry.vertex(cell, v);
    }
  };

  CurvedDomain::CurvedDomain(const MeshData &mesh, const std::vector<CurvedPart> &parts)
    : implementation(std::make_shared<Implementation>(mesh, parts))
  {
  }

  void
  CurvedDomain::bend(const Point<3> &inside, std::vector<Point<3>> &points) const
  {
    const Implementation &domain = *implementation;
    const std::optional<Locator::Place> place = domain.locate(inside);
    AssertThrow(place, ExcInvalidInput(text("The point ", describe(inside, domain.mesh.dimension),
                                            " lies outside the mesh of the curved domain.")));
    if (domain.of_cell[place->cell].empty())
      return;
    for (Point<3> &point : points)
      {
        const Coordinates own(point[0], point[1], domain.mesh.dimension == 3 ? point[2] : 0.);
        const std::optional<Coordinates> reference = domain.geometry.real_to_unit(place->cell, own);
        AssertThrow(reference && depth_in(domain.geometry.shape(place->cell), *reference) > -1e-6,
                    ExcInvalidInput(text("The cell at ", describe(inside, domain.mesh.dimension),
                                         " does not lie in one cell of the curved domain.")));
        point += domain.displacement(place->cell, *reference);
      }
  }

  Point<3>
  CurvedDomain::preimage(const Point<3> &point) const
  {
    Point<3> straight = point;
    for (unsigned int iteration = 0; iteration < 200; ++iteration)
      {
        const std::optional<Locator::Place> place = implementation->locate(straight);
        if (!place)
          break;
        const Point<3> next = point - implementation->displacement(place->cell, place->reference);
        if (next.distance(straight) <= 1e-14 * implementation->geometry.diameter(place->cell))
          return straight;
        straight = next;
      }
    return point;
  }

  std::optional<Point<3>>
  CurvedDomain::flat_corner() const
  {
    return implementation->flat_corner;
  }

  Tensor<1, 3>
  CurvedDomain::tangent(const Point<3> &from, const Point<3> &to) const
  {
    constexpr double step = 1e-5;
    std::vector<Point<3>> points = {from + step * (to - from), from + 2. * step * (to - from)};
    bend((from + to) / 2., points);
    std::vector<Point<3>> start = {from};
    bend((from + to) / 2., start);
    return (4. * (points[0] - start[0]) - (points[1] - start[0])) / (2. * step);
  }
} // namespace quasi::meshes
