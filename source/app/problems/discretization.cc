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
    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    lagrange_element(const ReferenceCell shape, const unsigned int degree)
    {
      if (shape.is_hyper_cube())
        return std::make_unique<FE_Q<dim>>(degree);
      const unsigned int highest = shape == ReferenceCells::Pyramid ? 1 : 2;
      AssertThrow(degree <= highest,
                  ExcInvalidInput(internal::text("Cells of type ", shape.to_string(),
                                                 " take degree ", highest, " at most, not ", degree,
                                                 ". Lower it, or use hypercubes.")));
      if (shape.is_simplex())
        return std::make_unique<FE_SimplexP<dim>>(degree);
      if (shape == ReferenceCells::Wedge)
        return std::make_unique<FE_WedgeP<dim>>(degree);
      return std::make_unique<FE_PyramidP<dim>>(degree);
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
        elements.push_back(*lagrange_element<dim>(shape, degree));
        mappings.push_back(shape.template get_default_linear_mapping<dim, dim>());
      }
    if (shapes.size() > 1)
      for (const auto &cell : dof_handler.active_cell_iterators())
        cell->set_active_fe_index(std::find(shapes.begin(), shapes.end(), cell->reference_cell()) -
                                  shapes.begin());
    dof_handler.distribute_dofs(elements);
    if (triangulation.n_levels() > 1)
      DoFTools::make_hanging_node_constraints(dof_handler, hanging_nodes);
    hanging_nodes.close();
  }

  template struct Discretization<1>;
  template struct Discretization<2>;
  template struct Discretization<3>;
} // namespace quasi::app
