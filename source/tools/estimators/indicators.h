#pragma once

#include <quasi/measure/error_norms.h>

#include "core/dofs/component_dofs.h"
#include "core/integration/batch.h"

namespace quasi::internal
{
  /// Collective. The owned and ghost entries of the one vector that @p read returns.
  std::vector<double>
  read_with_ghosts(const ComponentDoFs &space, const OwnedReader &read);

  /// The coefficients of a function on the cells of a batch.
  Block
  coefficients_on(const ComponentDoFs &space,
                  const std::vector<double> &function,
                  const Batch &batch);

  /// The material id of each active cell.
  template <int dim>
  std::vector<types::material_id>
  materials_of(const Triangulation<dim> &triangulation)
  {
    std::vector<types::material_id> ids;
    for (const auto &cell : triangulation.active_cell_iterators())
      ids.push_back(cell->material_id());
    return ids;
  }

  /// Returns a @p value of the diffusion. Throws ExcInvalidInput unless it is positive.
  inline double
  checked_diffusion(const double value)
  {
    AssertThrow(
      value > 0. && std::isfinite(value),
      ExcInvalidInput(text("The diffusion must be positive and finite, unlike ", value, ".")));
    return value;
  }

  /// The square of an estimator on each cell.
  struct Squares
  {
    explicit Squares(const std::size_t n_cells)
      : all(n_cells)
      , unresolved(n_cells)
    {
    }

    std::vector<double> all;
    /// The part from so close to a singularity that the quadrature cannot resolve it.
    std::vector<double> unresolved;
  };

  /// Adds `weight(cell)` times the integral of the squared @p samples to the entry of each cell.
  void
  add_squares(const Batch &batch,
              const Block &samples,
              const std::function<double(unsigned int)> &weight,
              Squares &squares);

  /// Collective. The estimator and its cellwise indicators, from the squares on the owned cells.
  Error
  from_squares(const ComponentDoFs &space, const Squares &squares);
} // namespace quasi::internal
