#include "core/dofs/cell_shapes.h"

#include <quasi/internal/compatibility.h>

#include "core/base/dimensions.h"
#include "core/dofs/lagrange_match.h"
#include "core/geometry/mapped_geometry.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/tria_description.h>

#include <map>

namespace quasi::internal
{
  namespace
  {
    /// Points inside every reference cell, at which no shape function has a special value.
    std::vector<Coordinates>
    generic_points(const unsigned int dimension)
    {
      std::vector<Coordinates> points = {{0.2113, 0.1371, 0.3187}, {0.5923, 0.2719, 0.0731}};
      for (Coordinates &point : points)
        for (unsigned int d = dimension; d < 3; ++d)
          point[d] = 0.;
      return points;
    }

    /// The nodes of the ShapeFunctions::space on each piece.
    std::vector<Coordinates>
    nodes_on_pieces(const ShapeFunctions &shapes)
    {
      std::vector<Coordinates> points;
      for (const Region &piece : pieces(shapes.space->shape, shapes.breaks))
        for (const Coordinates &node : shapes.space->nodes)
          points.push_back(piece(node));
      return points;
    }

    /// The values that FEValues gives to the shape functions at some reference points.
    template <int dim, int spacedim>
    class ShapeTable
    {
    public:
      ShapeTable(const Mapping<dim, spacedim> &mapping,
                 const FiniteElement<dim, spacedim> &fe,
                 const std::vector<Coordinates> &points)
        : values(mapping, fe, quadrature_at<dim>(points), update_values)
      {
      }

      /// A column for each function. The row is `component * n_points + point`.
      Dense
      on(const typename Triangulation<dim, spacedim>::cell_iterator &cell)
      {
        values.reinit(cell);
        const unsigned int n_points = values.n_quadrature_points;
        return dense(values.get_fe().n_components() * n_points, values.dofs_per_cell,
                     [&](const unsigned int row, const unsigned int i) {
                       return values.shape_value_component(i, row % n_points, row / n_points);
                     });
      }

    private:
      FEValues<dim, spacedim> values;
    };

    /// Takes reference points, and returns ShapeTable::on() for one cell.
    using Tabulator = std::function<Dense(const std::vector<Coordinates> &)>;

    /// For the cell with these @p vertices.
    template <int dim, int spacedim>
    Tabulator
    tabulator_of(const FiniteElement<dim, spacedim> &fe, const std::vector<Coordinates> &vertices)
    {
      std::vector<Point<spacedim>> points(vertices.size());
      std::transform(vertices.begin(), vertices.end(), points.begin(), unpad<spacedim>);
      std::vector<CellData<dim>> cells(1, CellData<dim>(points.size()));
      std::iota(cells[0].vertices.begin(), cells[0].vertices.end(), 0U);
      const auto mesh = std::make_shared<Triangulation<dim, spacedim>>();
      mesh->create_triangulation(points, cells, SubCellData());
      return [mesh, &fe](const std::vector<Coordinates> &where) {
        return ShapeTable(default_linear_mapping<dim, spacedim>(fe.reference_cell()), fe, where)
          .on(mesh->begin());
      };
    }

    /// The vertices of a cell that is neither affine, if it can be, nor aligned with the axes.
    std::vector<Coordinates>
    skewed_corners(const CellKind shape)
    {
      std::vector<Coordinates> vertices = corners(shape);
      for (unsigned int v = 0; v < vertices.size(); ++v)
        for (unsigned int d = 0; d < shape.get_dimension(); ++d)
          vertices[v][d] = 1.7 * vertices[v][d] + 0.2 * std::sin(1. + 2.3 * v * v + 3.7 * d);
      return vertices;
    }

    /// Whether the @p shapes, mapped to the cell with these @p vertices, have the values
    /// @p expected at the generic_points(). A function that vanishes there does not count as found.
    bool
    have_values(const ShapeFunctions &shapes,
                const std::vector<Coordinates> &vertices,
                const Dense &expected)
    {
      const unsigned int dimension = shapes.space->shape.get_dimension();
      const std::vector<Coordinates> points = generic_points(dimension);
      std::vector<Tensor<2, 3>> maps;
      for (const Coordinates &point : points)
        {
          std::vector<double> hats;
          std::vector<Direction> gradients;
          ReferenceElement::get(shapes.space->shape, 1).evaluate(point, hats, &gradients);
          Tensor<2, 3> jacobian;
          for (std::size_t v = 0; v < vertices.size(); ++v)
            jacobian += outer_product(gradients[v], vertices[v]);
          for (unsigned int d = dimension; d < 3; ++d)
            jacobian[d][d] = 1.;
          maps.push_back(push_forward(shapes.map, jacobian));
        }
      std::vector<double> column(shapes.nodal_values.m());
      for (unsigned int j = 0; j < shapes.size(); ++j)
        {
          double size = 0.;
          for (unsigned int i = 0; i < column.size(); ++i)
            size = std::max(size, std::abs(column[i] = shapes.nodal_values(i, j)));
          for (std::size_t q = 0; q < points.size(); ++q)
            {
              Direction value = shapes.evaluate(column, points[q]);
              value = shapes.map == ValueMap::identity ? value : maps[q] * value;
              for (unsigned int r = 0; r < shapes.n_values(); ++r)
                if (!(std::abs(value[r] - expected(r * points.size() + q, j)) < 1e-10 * size))
                  return false;
            }
        }
      return true;
    }

    /// Tries the polynomials of rising degree, then those of degree 1 between the @p breaks, with
    /// each of the @p maps.
    std::optional<ShapeFunctions>
    fit_shape_functions(const CellKind shape,
                        const unsigned int degree,
                        const std::vector<double> &breaks,
                        const std::vector<ValueMap> &maps,
                        const Tabulator &on_reference_cell,
                        const Tabulator &on_skewed_cell)
    {
      std::vector<std::pair<unsigned int, std::vector<double>>> candidates = {{degree, {0., 1.}}};
      if (breaks.size() > 2 && maps[0] == ValueMap::identity)
        candidates.emplace_back(1, breaks);
      if (shape.is_hyper_cube() || shape.is_simplex())
        candidates.push_back({degree + 1, {0., 1.}});

      const Dense expected = on_skewed_cell(generic_points(shape.get_dimension()));
      for (const auto &[space_degree, own_breaks] : candidates)
        {
          ShapeFunctions shapes{&ReferenceElement::get(shape, space_degree), maps[0], own_breaks,
                                Dense()};
          shapes.nodal_values = on_reference_cell(nodes_on_pieces(shapes));
          for (const ValueMap map : maps)
            if (shapes.map = map; have_values(shapes, skewed_corners(shape), expected))
              return shapes;
        }
      return std::nullopt;
    }

    /// The shape functions on a cell whose faces and edges have the standard orientation.
    template <int dim, int spacedim>
    ShapeFunctions
    read_shape_functions(const FiniteElement<dim, spacedim> &fe)
    {
      const CellKind shape = fe.reference_cell();
      std::set<double> breaks = {0., 1.};
      if (shape.is_hyper_cube() && fe.has_support_points())
        for (const Point<dim> &point : fe.get_unit_support_points())
          breaks.insert(point[0]);

      const bool is_scalar = fe.n_components() == 1;
      std::optional<ShapeFunctions> shapes;
      if (is_scalar || (fe.n_components() == dim && dim == spacedim && shape.is_hyper_cube()))
        shapes = fit_shape_functions(
          shape, fe.degree, {breaks.begin(), breaks.end()},
          is_scalar ? std::vector{ValueMap::identity} :
                      std::vector{ValueMap::covariant, ValueMap::contravariant},
          tabulator_of(fe, corners(shape)), tabulator_of(fe, skewed_corners(shape)));
      AssertThrow(shapes, ExcInvalidInput(
                            text("The element ", fe.get_name(),
                                 " is not supported. Its shape functions are no polynomials of the "
                                 "reference cell, mapped as scalars or by one of Piola's maps.")));
      return *shapes;
    }

    /// Finds the variant of a vector-valued element on each cell.
    template <int dim>
    class VariantReader
    {
    public:
      /// The cells are mapped to a cube of side #scale, so that no rounding enters the values.
      VariantReader(const Triangulation<dim> &triangulation,
                    const FiniteElement<dim> &fe,
                    ShapeFunctions standard)
        : standard(std::move(standard))
        , mapping(1)
      {
        // In Debug mode, deal.II compares the Jacobian with the diameter of the true cell.
        for (const auto &cell : triangulation.cell_iterators_on_level(0))
          while (scale < cell->diameter())
            scale *= 2.;
        std::vector<Point<dim>> cube;
        for (const Coordinates &corner : corners(fe.reference_cell()))
          cube.push_back(unpad<dim>(scale * corner));
        mapping.initialize(
          triangulation,
          [&cube](const typename Triangulation<dim>::cell_iterator &) { return cube; });
        at_probe.emplace(mapping, fe, std::vector<Coordinates>{generic_points(dim)[0]});
        at_nodes.emplace(mapping, fe, this->standard.space->nodes);
      }

      /// The position in @p variants, to which a new variant is appended.
      unsigned int
      variant_on(const typename Triangulation<dim>::cell_iterator &cell,
                 std::vector<ShapeFunctions> &variants)
      {
        const Dense probe = at_probe->on(cell);
        return cached(known, {&probe(0, 0), &probe(0, 0) + probe.n_elements()}, [&] {
          ShapeFunctions &shapes = variants.emplace_back(standard);
          shapes.nodal_values = at_nodes->on(cell);
          shapes.nodal_values *= std::pow(scale, shapes.map == ValueMap::covariant ? 1 : dim - 1);
          return variants.size() - 1;
        });
      }

    private:
      ShapeFunctions standard;
      double scale = 1.;
      MappingQCache<dim> mapping;
      std::optional<ShapeTable<dim, dim>> at_probe;
      std::optional<ShapeTable<dim, dim>> at_nodes;
      std::map<std::vector<double>, unsigned int> known;
    };
  } // namespace

  template <int dim, int spacedim>
  CellShapes::CellShapes(const DoFHandler<dim, spacedim> &dof_handler,
                         const CellElements &cells,
                         const unsigned int component,
                         const std::vector<bool> &is_included,
                         const std::vector<bool> &is_used)
    : variant_of(is_included.size(), invalid)
    , dofs_of_element(is_used.size())
  {
    bool has_element = false;
    for (unsigned int index = 0; index < is_used.size(); ++index)
      {
        if (!is_used[index])
          continue;
        const FiniteElement<dim, spacedim> &system = dof_handler.get_fe(index);
        const BaseElement base(system, component);
        const std::optional<LagrangeMatch> match = match_lagrange(system, component);
        dofs_of_element[index] = match ? match->dof_of_node : dofs_of_component(system, component);
        if (dofs_of_element[index].empty())
          continue;
        AssertThrow(!std::exchange(has_element, true) ||
                      (value_index == base.value_index && n_values == base.fe->n_components()),
                    ExcInvalidInput(text("Component ", component,
                                         " is not the same part of a vector in all elements.")));
        value_index = base.value_index;
        n_values = base.fe->n_components();

        const auto is_taken = [&](const std::size_t cell) {
          return is_included[cell] && cells.fe_index(cell) == index;
        };
        ShapeFunctions standard =
          match ?
            ShapeFunctions{
              match->space, ValueMap::identity, {0., 1.}, IdentityMatrix(match->space->size())} :
            read_shape_functions(*base.fe);
        if (n_values == 1)
          {
            variants.push_back(std::move(standard));
            for (unsigned int cell = 0, last = variants.size() - 1; cell < cells.n_cells; ++cell)
              if (is_taken(cell))
                variant_of[cell] = last;
          }
        else if constexpr (dim == spacedim && dim > 1)
          {
            VariantReader<dim> reader(dof_handler.get_triangulation(), *base.fe,
                                      std::move(standard));
            for (const auto &cell : dof_handler.get_triangulation().active_cell_iterators())
              if (is_taken(cell->active_cell_index()))
                variant_of[cell->active_cell_index()] = reader.variant_on(cell, variants);
          }
      }
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template CellShapes::CellShapes(const DoFHandler<dim, spacedim> &, const CellElements &,         \
                                  unsigned int, const std::vector<bool> &,                         \
                                  const std::vector<bool> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
