#pragma once

#include <quasi/data/data.h>

#include "core/data/evaluator_factory.h"
#include "core/data/field_cells.h"

namespace quasi::internal
{
  /// A Field that refers to no object of deal.II's, and is not yet related to the cells of a
  /// Target.
  struct StoredField
  {
    std::vector<LocalBasis> bases;
    FieldCells cells;

    /// It has all inputs of the #cells.
    std::shared_ptr<const Partitioner> partitioner;

    /// Whether the field may have cells without data.
    bool has_gaps = false;

    /// Whether each rank has #bases of its own.
    bool has_local_bases = false;

    /// See Field::has_exact_tree.
    bool has_exact_tree = false;
  };

  /// A StoredField with the owned entries of its vector.
  struct StoredValues
  {
    StoredField field;
    std::vector<double> owned_values;
  };

  /// One component of the functions of a DoFHandler, whose relevant_partitioner() is @p relevant.
  /// FieldCells::geometries is left empty. It does not communicate.
  template <int dim, int spacedim>
  StoredField
  store_field(const DoFHandler<dim, spacedim> &dof_handler,
              const std::shared_ptr<const Partitioner> &relevant,
              unsigned int component,
              bool with_ghost_cells);

  /// A field whose owned and ghost cells are those of the @p target. It does not communicate.
  Field
  field_on_cells_of(const Target &target, StoredField stored);

  /**
   * Collective. A field of owned cells that are not those of the @p target. Each rank receives the
   * cells that lie near its own. @p target_tree is null unless the field has a second geometry.
   */
  Field
  foreign_field(const Target &target,
                const std::shared_ptr<const Geometry> &target_tree,
                StoredField stored,
                const OutsideRule &outside);
} // namespace quasi::internal
