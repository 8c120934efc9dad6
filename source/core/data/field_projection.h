#pragma once

#include "core/data/evaluator.h"
#include "core/data/overlaps.h"

namespace quasi::internal
{
  /**
   * Evaluator::project() for a scalar Field with the vector @p values. The projection on a cell is
   * a sum of small matrices times the nodal values on the field's cells that overlap it. Without
   * @p overlaps, the field has the operator's own cells.
   */
  bool
  project_field(const Field &field,
                const Overlaps *overlaps,
                const std::vector<double> &values,
                const CellProjections &projections);
} // namespace quasi::internal
