#pragma once

#include "support/spaces.h"

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <deal.II/numerics/vector_tools_interpolate.h>

namespace quasi::tests
{
  template <int dim>
  using Formula = std::function<double(const Point<dim> &)>;

  /// A space on hypercubes, set up and measured with deal.II alone.
  template <int dim>
  struct PlainSpace
  {
    PlainSpace(const Triangulation<dim> &triangulation,
               const FiniteElement<dim> &element,
               const unsigned int mapping_degree = 1)
      : mapping(mapping_degree)
      , dof_handler(triangulation)
    {
      dof_handler.distribute_dofs(element);
    }

    void
    reverse_numbering()
    {
      std::vector<types::global_dof_index> numbers(dof_handler.n_dofs());
      std::iota(numbers.rbegin(), numbers.rend(), 0U);
      dof_handler.renumber_dofs(numbers);
    }

    /// Adds the constraints of the hanging nodes, and those of the first @p n_periodic directions.
    void
    constrain(const unsigned int n_periodic = 0)
    {
      DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      for (unsigned int d = 0; d < n_periodic; ++d)
        DoFTools::make_periodicity_constraints(dof_handler, 2 * d, 2 * d + 1, d, constraints);
      constraints.close();
    }

    Vector<double>
    apply(const std::string &name,
          const Data<dim> &data,
          const OperatorData<dim> &options = {}) const
    {
      Vector<double> result(dof_handler.n_dofs());
      make_operator<dim>(name, mapping, dof_handler, constraints, options)
        ->interpolate(data, result);
      return result;
    }

    Vector<double>
    at_nodes(const Formula<dim> &formula) const
    {
      Vector<double> result(dof_handler.n_dofs());
      VectorTools::interpolate(mapping, dof_handler, ScalarFunctionFromFunctionObject<dim>(formula),
                               result);
      return result;
    }

    Data<dim>
    field(const Vector<double> &values) const
    {
      return Data<dim>::field(mapping, dof_handler, values);
    }

    /// The coefficient of a component at the node at @p point, or NaN.
    double
    at(const Vector<double> &values,
       const Point<dim> &point,
       const unsigned int component = 0) const
    {
      const FiniteElement<dim> &fe = dof_handler.get_fe();
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (unsigned int i = 0;
             i < dofs.size() && cell->center().distance(point) < cell->diameter(); ++i)
          if (fe.system_to_component_index(i).first == component &&
              mapping.transform_unit_to_real_cell(cell, fe.unit_support_point(i)).distance(point) <
                1e-9)
            {
              cell->get_dof_indices(dofs);
              return values[dofs[i]];
            }
      return std::nan("");
    }

    std::vector<Point<dim>>
    nodes() const
    {
      std::vector<Point<dim>> points(dof_handler.n_dofs());
      DoFTools::map_dofs_to_support_points(mapping, dof_handler, points);
      return points;
    }

    double
    integral(const Vector<double> &values) const
    {
      FEValues<dim> fe_values(mapping, dof_handler.get_fe(), QGauss<dim>(5),
                              update_values | update_JxW_values);
      std::vector<double> samples(fe_values.n_quadrature_points);
      double sum = 0.;
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          fe_values.reinit(cell);
          fe_values.get_function_values(values, samples);
          sum = std::inner_product(samples.begin(), samples.end(),
                                   fe_values.get_JxW_values().begin(), sum);
        }
      return sum;
    }

    MappingQ<dim> mapping;
    DoFHandler<dim> dof_handler;
    AffineConstraints<double> constraints;
  };

  /// A cube of n^dim cells, with the boundary ids 2d and 2d + 1 in direction d.
  template <int dim>
  struct Cube : Triangulation<dim>
  {
    explicit Cube(const unsigned int n, const double left = 0., const double side = 1.)
    {
      GridGenerator::subdivided_hyper_cube(*this, n, left, left + side, /*colorize=*/true);
    }

    void
    make_periodic(const unsigned int d)
    {
      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      GridTools::collect_periodic_faces(static_cast<Triangulation<dim> &>(*this), 2 * d, 2 * d + 1,
                                        d, pairs);
      this->add_periodicity(pairs);
    }

    /// Cuts each cell in the directions whose bits are set in `cuts(centre)`.
    void
    cut(const std::function<unsigned int(const Point<dim> &)> &cuts)
    {
      for (const auto &cell : this->active_cell_iterators())
        if (const unsigned int directions = cuts(cell->center()); directions != 0)
          cell->set_refine_flag(RefinementCase<dim>(directions));
      this->execute_coarsening_and_refinement();
    }
  };
} // namespace quasi::tests
