#include "core/geometry/mapped_geometry.h"

#include <quasi/internal/communicator.h>

#include "core/base/dimensions.h"
#include "core/geometry/cell_runs.h"
#include "core/reference/tabulation.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

#include <limits>
#include <optional>
#include <set>
#include <typeinfo>

namespace quasi::internal
{
  namespace
  {
    /// Where a mapping takes some fixed reference points.
    template <int dim, int spacedim>
    class PointMapper
    {
    public:
      /// On a hypercube, all factors of the @p rule must be the same.
      PointMapper(const Mapping<dim, spacedim> &mapping, const ProductRule &rule)
        : element(rule.shape.as<dim>())
        , values(mapping,
                 element,
                 // MappingQ applies a tensor product by sum factorisation.
                 rule.shape.is_hyper_cube() ?
                   Quadrature<dim>(quadrature_at<1>(rule.factors[0].points)) :
                   quadrature_at<dim>(rule.points()),
                 update_quadrature_points)
      {
      }

      /// The images, with their components side by side. They are valid until the next call.
      const Block &
      operator()(const typename Triangulation<dim, spacedim>::cell_iterator &cell)
      {
        values.reinit(cell);
        const double *first = &values.get_quadrature_points()[0][0];
        images.assign(first, first + spacedim * values.n_quadrature_points);
        return images;
      }

    private:
      FE_Nothing<dim, spacedim> element;
      FEValues<dim, spacedim> values;
      Block images;
    };

    /// Whether two lists of points agree to rounding and @p tolerance.
    bool
    same_points(const Block &a, const Block &b, const double tolerance)
    {
      double deviation = 0.;
      double magnitude = 0.;
      for (std::size_t i = 0; i < a.size(); ++i)
        {
          deviation = std::max(deviation, std::abs(a[i] - b[i]));
          magnitude = std::max(magnitude, std::abs(a[i]));
        }
      return deviation <= tolerance + 16 * std::numeric_limits<double>::epsilon() * magnitude;
    }

    template <int dim, int spacedim>
    std::optional<unsigned int>
    declared_degree(const Mapping<dim, spacedim> &mapping)
    {
      if (const auto *mapping_q = dynamic_cast<const MappingQ<dim, spacedim> *>(&mapping))
        return mapping_q->get_degree();
      if (const auto *mapping_fe = dynamic_cast<const MappingFE<dim, spacedim> *>(&mapping))
        return mapping_fe->get_degree();
      if (dynamic_cast<const MappingCartesian<dim, spacedim> *>(&mapping) != nullptr ||
          is_mapping_p1(mapping))
        return 1;
      return std::nullopt;
    }

    template <int dim, int spacedim>
    unsigned int
    fitted_degree(const Mapping<dim, spacedim> &mapping,
                  const DoFHandler<dim, spacedim> &dof_handler,
                  const unsigned int fe_index,
                  const CellKind shape)
    {
      const unsigned int highest = shape.is_hyper_cube() ? 16 : 6;
      for (unsigned int degree = 1; degree <= highest; ++degree)
        {
          const ReferenceElement &space = ReferenceElement::get(shape, degree);
          const ProductRule rule = gauss_rule(shape, degree + 1);
          const Tabulation table(space, rule);
          PointMapper<dim, spacedim> at_nodes(mapping, space.lattice());
          PointMapper<dim, spacedim> at_checks(mapping, rule);
          Block interpolated;
          bool fits = true;
          for (auto cell = dof_handler.begin_active(); fits && cell != dof_handler.end(); ++cell)
            if (!cell->is_artificial() && cell->active_fe_index() == fe_index)
              {
                table.evaluate(at_nodes(cell), interpolated);
                fits = same_points(interpolated, at_checks(cell),
                                   1e-12 * cell->vertex(0).distance(cell->center()));
              }
          if (fits)
            return degree;
        }
      AssertThrow(false,
                  ExcInvalidInput(text("No polynomial up to degree ", highest,
                                       " matches the mapping. Refine the mesh or use MappingQ.")));
      return 0;
    }

    template <int spacedim>
    std::vector<Coordinates>
    padded_points(const std::vector<Point<spacedim>> &points)
    {
      std::vector<Coordinates> padded(points.size());
      for_indices(points.size(), [&](const std::size_t i) { padded[i] = pad(points[i]); });
      return padded;
    }

    /// Gives all cells one straight @p map, whose support points are the vertices.
    template <int dim, int spacedim>
    void
    copy_straight_cells(const Triangulation<dim, spacedim> &triangulation,
                        const ReferenceElement &map,
                        const bool has_artificial_cells,
                        Geometry &geometry)
    {
      const std::size_t n_vertices = map.size();
      geometry.cell_maps.assign(triangulation.n_active_cells(), &map);
      geometry.cell_points = CompressedRows<unsigned int>::with_lengths(
        geometry.n_cells(), [n_vertices](std::size_t /*cell*/) { return n_vertices; });
      for_cell_runs(triangulation, [&](const CellRun &run) {
        unsigned int *next = geometry.cell_points.data(run.first);
        for (unsigned int i = 0; i < run.indices.size(); ++i)
          {
            const CellAccessor<dim, spacedim> cell(&triangulation, run.level, run.indices[i]);
            for (unsigned int v = 0; v < n_vertices; ++v)
              *next++ = cell.vertex_index(v);
            if (has_artificial_cells && cell.is_artificial())
              geometry.cell_maps[run.first + i] = nullptr;
          }
      });
    }

    /// Appends cells with one map to a Geometry, from the images of the nodes of that map.
    class MappedCells
    {
    public:
      explicit MappedCells(const ReferenceElement &curved)
        : curved(curved)
        , linear(ReferenceElement::get(curved.shape, 1))
        , straighten(linear, curved.lattice())
      {
      }

      /// A cell that is straight keeps only its vertices.
      void
      append(const Block &nodes, Geometry &geometry)
      {
        const unsigned int dim = geometry.dimension;
        vertices.clear();
        for (const std::size_t node : curved.corner_nodes)
          vertices.insert(vertices.end(), &nodes[node * dim], &nodes[node * dim] + dim);
        straighten.evaluate(vertices, straight);
        const bool is_straight = same_points(nodes, straight, 0.);
        const double *next = (is_straight ? vertices : nodes).data();
        indices.resize(geometry.cell_maps.emplace_back(is_straight ? &linear : &curved)->size());
        std::iota(indices.begin(), indices.end(), geometry.points.size());
        geometry.points.resize(geometry.points.size() + indices.size());
        for (const unsigned int index : indices)
          for (unsigned int d = 0; d < dim; ++d)
            geometry.points[index][d] = *next++;
        geometry.cell_points.push_back(indices);
      }

    private:
      const ReferenceElement &curved;
      const ReferenceElement &linear;
      Tabulation straighten;
      Block vertices;
      Block straight;
      std::vector<unsigned int> indices;
    };

    /// Appends the cells that have one element and one mapping to a Geometry.
    template <int dim, int spacedim>
    class CellCopier
    {
    public:
      CellCopier(const Mapping<dim, spacedim> &mapping,
                 const DoFHandler<dim, spacedim> &dof_handler,
                 const unsigned int fe_index,
                 const CellKind shape)
        : linear(ReferenceElement::get(shape, 1))
        , indices(linear.size())
      {
        AssertThrow(
          mapping.is_compatible_with(shape.as<dim>()),
          ExcInvalidInput(text("The mapping does not fit cells of type ", linear.shape.to_string(),
                               ". Use MappingQ on hypercubes, MappingFE on other cells, and an "
                               "hp::MappingCollection on a mixed mesh.")));
        const std::optional<unsigned int> declared = declared_degree(mapping);
        const ReferenceElement &curved = ReferenceElement::get(
          shape, declared ? *declared : fitted_degree(mapping, dof_handler, fe_index, shape));
        if (curved.degree > 1 || !mapping.preserves_vertex_locations())
          {
            at_nodes.emplace(mapping, curved.lattice());
            mapped.emplace(curved);
          }
      }

      void
      append(const typename Triangulation<dim, spacedim>::cell_iterator &cell, Geometry &geometry)
      {
        AssertThrow(cell->reference_cell() == linear.shape,
                    ExcInvalidInput("One finite element serves cells of several types. A mixed "
                                    "mesh needs an hp::FECollection."));
        if (at_nodes)
          return mapped->append((*at_nodes)(cell), geometry);
        for (unsigned int v = 0; v < indices.size(); ++v)
          indices[v] = cell->vertex_index(v);
        geometry.cell_maps.push_back(&linear);
        geometry.cell_points.push_back(indices);
      }

    private:
      const ReferenceElement &linear;
      std::optional<PointMapper<dim, spacedim>> at_nodes;
      std::optional<MappedCells> mapped;
      std::vector<unsigned int> indices;
    };
  } // namespace

  template <int dim, int spacedim>
  std::string
  mapping_name(const Mappings<dim, spacedim> &mappings)
  {
    std::set<std::string> names;
    for (unsigned int m = 0; m < mappings.collection().size(); ++m)
      {
        const Mapping<dim, spacedim> &mapping = mappings.collection()[m];
        const unsigned int degree = declared_degree(mapping).value_or(0);
        names.insert(!mapping.preserves_vertex_locations() ? "" :
                     degree == 1                           ? "linear" :
                                   text(typeid(mapping).name(), " ", degree));
      }
    return names.size() == 1 ? *names.begin() : "";
  }

  template <int dim, int spacedim>
  Geometry
  mapped_geometry(const Mappings<dim, spacedim> &mappings,
                  const DoFHandler<dim, spacedim> &dof_handler)
  {
    const hp::MappingCollection<dim, spacedim> &collection = mappings.collection();
    const unsigned int n_elements = dof_handler.get_fe_collection().size();
    AssertThrow(
      collection.size() == 1 || collection.size() == n_elements,
      ExcInvalidInput(text("There are ", collection.size(), " mappings for ", n_elements,
                           " finite elements. Give one mapping, or one for each element.")));

    Geometry geometry;
    geometry.dimension = spacedim;
    geometry.codimension = spacedim - dim;
    geometry.mapping = mapping_name(mappings);
    const Triangulation<dim, spacedim> &triangulation = dof_handler.get_triangulation();
    geometry.points = padded_points(triangulation.get_vertices());
    if (const auto &shapes = triangulation.get_reference_cells();
        geometry.mapping == "linear" && collection.size() == 1 && shapes.size() == 1 &&
        collection[0].is_compatible_with(shapes[0]))
      {
        copy_straight_cells(triangulation, ReferenceElement::get(shapes[0], 1),
                            Communicator(mpi_communicator_of(triangulation)).is_parallel(),
                            geometry);
        return geometry;
      }

    geometry.cell_maps.reserve(triangulation.n_active_cells());
    geometry.cell_points.reserve(triangulation.n_active_cells(),
                                 std::size_t(triangulation.n_active_cells()) *
                                   dof_handler.get_fe().reference_cell().n_vertices());

    std::vector<std::optional<CellCopier<dim, spacedim>>> copiers(n_elements);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_artificial())
        {
          geometry.cell_maps.push_back(nullptr);
          geometry.cell_points.push_back(std::vector<unsigned int>());
        }
      else
        {
          const unsigned int index = cell->active_fe_index();
          if (!copiers[index])
            copiers[index].emplace(collection[collection.size() == 1 ? 0 : index], dof_handler,
                                   index, cell->reference_cell());
          copiers[index]->append(cell, geometry);
        }
    return geometry;
  }

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template std::string mapping_name(const Mappings<dim, spacedim> &);                              \
  template Geometry mapped_geometry(const Mappings<dim, spacedim> &,                               \
                                    const DoFHandler<dim, spacedim> &);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
