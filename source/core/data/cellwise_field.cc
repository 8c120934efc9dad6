#include "core/data/make_field.h"
#include "core/data/polynomial_fit.h"
#include "core/dofs/ghost_cells.h"

namespace quasi::internal
{
  template <int dim>
  std::pair<Field, std::vector<double>>
  cellwise_field(const Triangulation<dim> &triangulation,
                 const std::vector<Quadrature<dim>> &quadratures,
                 const CellValue<dim> &value)
  {
    Field field;
    const std::vector<CellKind> shapes(triangulation.get_reference_cells().begin(),
                                       triangulation.get_reference_cells().end());
    for (std::size_t s = 0; s < shapes.size(); ++s)
      {
        Rule rule{{centroid(corners(shapes[s]))}, {1.}};
        if (!quadratures.empty())
          {
            rule = {std::vector<Coordinates>(quadratures[s].size()), quadratures[s].get_weights()};
            std::transform(quadratures[s].get_points().begin(), quadratures[s].get_points().end(),
                           rule.points.begin(), pad<dim>);
          }
        field.bases.push_back(polynomial_fit(shapes[s], rule));
      }

    std::vector<double> values;
    const Communicator communicator(mpi_communicator_of(triangulation));
    communicator.together([&] {
      const auto n_values = [&](const unsigned int kind) -> unsigned int {
        return kind == invalid ? 0 : quadratures.empty() ? 1 : quadratures[kind].size();
      };
      field.basis_of_cell.reserve(triangulation.n_active_cells());
      values.reserve(
        communicator.is_parallel() ? 0 : std::size_t(n_values(0)) * triangulation.n_active_cells());
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          const unsigned int kind = field.basis_of_cell.emplace_back(
            cell->is_artificial() ? invalid :
            shapes.size() == 1    ? 0 :
                                    std::find(shapes.begin(), shapes.end(), cell->reference_cell()) -
                                   shapes.begin());
          const bool is_owned = cell->is_locally_owned();
          for (unsigned int q = 0, n = n_values(kind); q < n; ++q)
            values.push_back(is_owned ? value(cell, q) : 0.);
        }
      field.inputs = CompressedRows<unsigned int>::with_lengths(
        field.basis_of_cell.size(),
        [&](const std::size_t cell) { return n_values(field.basis_of_cell[cell]); });
      std::iota(field.inputs.data(0), field.inputs.data(0) + values.size(), 0U);
    });

    send_to_ghost_cells<dim, dim>(
      triangulation,
      [&](const unsigned int cell) {
        const auto first = values.begin() + field.inputs[cell][0];
        return std::vector<double>(first, first + field.inputs[cell].size());
      },
      [&](const unsigned int cell, const double *received) {
        std::copy_n(received, field.inputs[cell].size(), values.begin() + field.inputs[cell][0]);
      });
    field.partitioner = std::make_shared<const Partitioner>(
      Communicator(), complete_index_set(values.size()), std::vector<GlobalIndex>());
    return {std::move(field), std::move(values)};
  }

  template <int dim>
  StoredValues
  store_cellwise(const Triangulation<dim> &triangulation,
                 const Field &field,
                 const std::vector<double> &values)
  {
    StoredValues stored;
    stored.field.bases = field.bases;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        for (const unsigned int input : field.inputs[cell->active_cell_index()])
          stored.owned_values.push_back(values[input]);

    const Communicator communicator(mpi_communicator_of(triangulation));
    stored.field.partitioner = std::make_shared<const Partitioner>(
      communicator, consecutive_indices(communicator, stored.owned_values.size()),
      std::vector<GlobalIndex>());

    unsigned int next = 0;
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        const unsigned int index = cell->active_cell_index();
        std::vector<unsigned int> inputs(cell->is_locally_owned() ? field.inputs[index].size() : 0);
        std::generate(inputs.begin(), inputs.end(), [&next] { return next++; });
        stored.field.cells.inputs.push_back(inputs);
        stored.field.cells.basis_of_cell.push_back(inputs.empty() ? invalid :
                                                                    field.basis_of_cell[index]);
      }
    return stored;
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template std::pair<Field, std::vector<double>> cellwise_field<dim>(                              \
    const Triangulation<dim> &, const std::vector<Quadrature<(dim)>> &, const CellValue<dim> &);   \
  template StoredValues store_cellwise(const Triangulation<dim> &, const Field &,                  \
                                       const std::vector<double> &);
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
