#pragma once

#include "core/dofs/cell_indices.h"
#include "core/reference/shape_functions.h"

#include <deal.II/dofs/dof_handler.h>

namespace quasi::internal
{
  /**
   * The ShapeFunctions of one component of a DoFHandler on each cell. They are read from FEValues,
   * so that nothing depends on the class of the element. FEValues changes the signs of
   * vector-valued functions with the orientation of a cell's faces and edges, so one element can
   * have several #variants.
   */
  struct CellShapes
  {
    /// Reads the cells that are included, and the elements of the collection that are used. Throws
    /// ExcInvalidInput for an element that is no piecewise polynomial under a ValueMap.
    template <int dim, int spacedim>
    CellShapes(const DoFHandler<dim, spacedim> &dof_handler,
               const CellElements &cells,
               unsigned int component,
               const std::vector<bool> &is_included,
               const std::vector<bool> &is_used);

    /// Null for a cell that is left out or has FE_Nothing.
    const ShapeFunctions *
    on(const unsigned int cell) const
    {
      return variant_of[cell] == invalid ? nullptr : &variants[variant_of[cell]];
    }

    std::vector<ShapeFunctions> variants;

    /// By active_cell_index().
    std::vector<unsigned int> variant_of;

    /// For each element of the collection, the index in the system of each shape function.
    std::vector<std::vector<unsigned int>> dofs_of_element;

    /// The BaseElement::value_index, and the number of components of the base element.
    unsigned int value_index = 0;
    unsigned int n_values = 1;
  };
} // namespace quasi::internal
