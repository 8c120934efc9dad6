#pragma once

#include <quasi/data/rough_function.h>

#include "base/common.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

namespace quasi::app
{
  /// The owned entries of a finite element function.
  using Coefficients = LinearAlgebra::distributed::Vector<double>;

  /// The continuous Lagrange space of one degree on a mesh of straight cells of any kinds.
  template <int dim>
  struct Discretization
  {
    /// Throws ExcInvalidInput if deal.II has no element of that degree on these cells.
    Discretization(const Triangulation<dim> &triangulation, unsigned int degree);

    Coefficients
    zeros() const
    {
      return {dof_handler.locally_owned_dofs(), dof_handler.get_communicator()};
    }

    hp::MappingCollection<dim> mappings;
    DoFHandler<dim> dof_handler;
    AffineConstraints<double> hanging_nodes;
  };
} // namespace quasi::app
