#include <quasi/mesh/curved_domain.h>

#include <quasi/internal/limits.h>

#include "tools/elements/lagrange_element.h"

#include <deal.II/fe/fe_wedge_p.h>
#include <deal.II/fe/mapping_fe.h>

namespace quasi::internal
{
  namespace
  {
    /// The type of the support points differs between the versions of deal.II.
    template <int dim>
    struct OpenMappingFE : MappingFE<dim>
    {
      using MappingFE<dim>::compute_mapping_support_points;
    };

    /// Interpolates the map of a CurvedDomain at the nodes of an element.
    template <int dim>
    class CurvedMapping final : public MappingFE<dim>
    {
    public:
      using Cell = typename Triangulation<dim>::cell_iterator;
      using Points = decltype(std::declval<OpenMappingFE<dim>>().compute_mapping_support_points(
        std::declval<Cell>()));

      CurvedMapping(const FiniteElement<dim> &element, const meshes::CurvedDomain &domain)
        : MappingFE<dim>(element)
        , domain(domain)
      {
        const ReferenceElement &linear = ReferenceElement::get(element.reference_cell(), 1);
        for (const Point<dim> &node : element.get_unit_support_points())
          weights.push_back(linear.values(pad(node)));
      }

      std::unique_ptr<Mapping<dim>>
      clone() const override
      {
        return std::make_unique<CurvedMapping>(*this);
      }

      bool
      preserves_vertex_locations() const override
      {
        return false;
      }

      decltype(std::declval<Mapping<dim>>().get_vertices(std::declval<Cell>()))
      get_vertices(const Cell &cell) const override
      {
        auto vertices = Mapping<dim>::get_vertices(cell);
        std::vector<Coordinates> points(vertices.size());
        std::transform(vertices.begin(), vertices.end(), points.begin(), pad<dim>);
        domain.bend(centroid(points), points);
        std::transform(points.begin(), points.end(), vertices.begin(), unpad<dim>);
        return vertices;
      }

      /// Straight cells that are translates of each other need not have such images.
      CellSimilarity::Similarity
      fill_fe_values(
        const Cell &cell,
        CellSimilarity::Similarity /*similarity*/,
        const Quadrature<dim> &quadrature,
        const typename Mapping<dim>::InternalDataBase &data,
        dealii::internal::FEValuesImplementation::MappingRelatedData<dim> &output) const override
      {
        return MappingFE<dim>::fill_fe_values(cell, CellSimilarity::none, quadrature, data, output);
      }

    private:
      Points
      compute_mapping_support_points(const Cell &cell) const override
      {
        std::vector<Coordinates> points;
        for (const std::vector<double> &row : weights)
          {
            Tensor<1, dim> offset;
            for (const unsigned int v : cell->vertex_indices())
              offset += row[v] * (cell->vertex(v) - cell->vertex(0));
            points.push_back(pad(cell->vertex(0) + offset));
          }
        domain.bend(centroid(points), points);
        Points result(points.size());
        std::transform(points.begin(), points.end(), result.begin(), unpad<dim>);
        return result;
      }

      meshes::CurvedDomain domain;

      /// For each node, the weights of the vertices.
      std::vector<std::vector<double>> weights;
    };

    template <int dim>
    CurvedMapping<dim>
    curved_mapping(const CellKind shape,
                   const unsigned int degree,
                   const meshes::CurvedDomain &domain)
    {
      if constexpr (dim == 3)
        if (shape == CellKind::Wedge)
          return {FE_WedgeDGP<dim>(degree), domain};
      return {*discontinuous_element<dim>(ReferenceElement::get(shape, degree)), domain};
    }
  } // namespace
} // namespace quasi::internal

namespace quasi::meshes
{
  template <int dim>
  hp::MappingCollection<dim>
  CurvedDomain::mappings(const DoFHandler<dim> &dof_handler, const unsigned int degree) const
  {
    AssertThrow(degree > 0, ExcInvalidInput("A mapping needs a degree of at least 1."));
    std::map<CellKind, internal::CurvedMapping<dim>> of_shape;
    hp::MappingCollection<dim> collection;
    for (unsigned int i = 0; i < dof_handler.get_fe_collection().size(); ++i)
      {
        const CellKind shape = dof_handler.get_fe(i).reference_cell();
        collection.push_back(internal::cached(of_shape, shape, [&] {
          return internal::curved_mapping<dim>(
            shape, std::min(degree, internal::highest_degree_on(shape)), *this);
        }));
      }
    return collection;
  }

  template hp::MappingCollection<2>
  CurvedDomain::mappings(const DoFHandler<2> &, unsigned int) const;
  template hp::MappingCollection<3>
  CurvedDomain::mappings(const DoFHandler<3> &, unsigned int) const;
} // namespace quasi::meshes
