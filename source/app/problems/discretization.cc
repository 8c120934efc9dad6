#include "app/problems/discretization.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_pyramid_p.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_wedge_p.h>

namespace quasi::app
{
  namespace
  {
    /**
     * An element of degree 1 or 2 that shares its nodes with neighbours of that degree on any other
     * kind of cell. deal.II's own know only some pairs, and leave a tetrahedron apart from a wedge.
     */
    template <typename Base, int dim>
    class Joining final : public Base
    {
    public:
      using Base::Base;
      using Identities = std::vector<std::pair<unsigned int, unsigned int>>;

      std::unique_ptr<FiniteElement<dim>>
      clone() const override
      {
        return std::make_unique<Joining>(*this);
      }

      FiniteElementDomination::Domination
      compare_for_domination(const FiniteElement<dim> & /*other*/,
                             unsigned int /*codim*/) const override
      {
        return FiniteElementDomination::either_element_can_dominate;
      }

      Identities
      hp_vertex_dof_identities(const FiniteElement<dim> & /*other*/) const override
      {
        return Identities(1);
      }

      Identities
      hp_line_dof_identities(const FiniteElement<dim> & /*other*/) const override
      {
        return Identities(this->n_dofs_per_line());
      }

      Identities
      hp_quad_dof_identities(const FiniteElement<dim> &other,
                             const unsigned int face) const override
      {
        return Identities(std::min(this->n_dofs_per_quad(face), other.max_dofs_per_quad()));
      }
    };

    template <typename Element, int dim>
    std::unique_ptr<FiniteElement<dim>>
    make_element(const unsigned int degree, const bool is_mixed)
    {
      return is_mixed ? std::make_unique<Joining<Element, dim>>(degree) :
                        std::make_unique<Element>(degree);
    }

    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    lagrange_element(const ReferenceCell shape, const unsigned int degree, const bool is_mixed)
    {
      if (shape.is_hyper_cube())
        return std::make_unique<FE_Q<dim>>(degree);
      const unsigned int highest = shape == ReferenceCells::Pyramid ? 1 : 2;
      AssertThrow(degree <= highest,
                  ExcInvalidInput(internal::text("Cells of type ", shape.to_string(),
                                                 " take degree ", highest, " at most, not ", degree,
                                                 ". Lower it, or use hypercubes.")));
      if (shape.is_simplex())
        return make_element<FE_SimplexP<dim>, dim>(degree, is_mixed);
      if (shape == ReferenceCells::Wedge)
        return make_element<FE_WedgeP<dim>, dim>(degree, is_mixed);
      return make_element<FE_PyramidP<dim>, dim>(degree, is_mixed);
    }

    /// Whether this rank sees cells that are not of the finest level.
    template <int dim>
    bool
    has_coarse_cells(const Triangulation<dim> &triangulation)
    {
      const unsigned int n_levels = triangulation.n_global_levels();
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->level() + 1U < n_levels && !cell->is_artificial())
          return true;
      return false;
    }
  } // namespace

  template <int dim>
  Discretization<dim>::Discretization(const Triangulation<dim> &triangulation,
                                      const unsigned int degree)
    : dof_handler(triangulation)
  {
    const std::vector<ReferenceCell> &shapes = triangulation.get_reference_cells();
    hp::FECollection<dim> elements;
    for (const ReferenceCell shape : shapes)
      {
        elements.push_back(*lagrange_element<dim>(shape, degree, shapes.size() > 1));
        mappings.push_back(shape.template get_default_linear_mapping<dim, dim>());
      }
    if (shapes.size() > 1)
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          cell->set_active_fe_index(
            std::find(shapes.begin(), shapes.end(), cell->reference_cell()) - shapes.begin());
    dof_handler.distribute_dofs(elements);
    if (Utilities::MPI::job_supports_mpi() &&
        Utilities::MPI::n_mpi_processes(triangulation.get_communicator()) > 1)
      hanging_nodes.reinit(DoFTools::extract_locally_relevant_dofs(dof_handler));
    if (has_coarse_cells(triangulation))
      DoFTools::make_hanging_node_constraints(dof_handler, hanging_nodes);
    hanging_nodes.close();
  }

  template struct Discretization<1>;
  template struct Discretization<2>;
  template struct Discretization<3>;
} // namespace quasi::app
