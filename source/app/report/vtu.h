#pragma once

#include "app/problems/discretization.h"

#include <ostream>

namespace quasi::app
{
  /// Named vectors with an entry for each degree of freedom, or for each cell.
  struct VtuFields
  {
    std::vector<std::pair<std::string, Vector<double>>> nodal;
    std::vector<std::pair<std::string, Vector<double>>> cellwise;
  };

  /// The function at the nodes, or a little way into a cell where it is not finite at a node.
  template <int dim>
  Vector<double>
  picture_of(const RoughFunction<dim> &function, const Discretization<dim> &discretization);

  template <int dim>
  void
  write_vtu(const Discretization<dim> &discretization,
            const VtuFields &fields,
            std::ostream &stream);
} // namespace quasi::app
