#include "tools/solvers/prolongation.h"

namespace quasi::internal
{
  namespace
  {
    CompressedRows<MatrixEntry>
    transposed_rows(const CompressedRows<MatrixEntry> &rows,
                    const std::size_t n_rows,
                    const std::size_t n_columns)
    {
      return {n_columns, [&](const auto &add) {
                for (unsigned int i = 0; i < n_rows; ++i)
                  for (const MatrixEntry &entry : rows[i])
                    add(entry.column, MatrixEntry{i, entry.value});
              }};
    }
  } // namespace

  Prolongation::Prolongation(const SymmetricMatrix &fine,
                             std::vector<SparseRow> global_rows,
                             const IndexSet &coarse,
                             std::vector<Coordinates> points)
    : n_owned_rows(global_rows.size())
    , points(std::move(points))
  {
    fine.partitioner->update(global_rows);
    partitioner.emplace(fine.partitioner->communicator, coarse, ghost_columns(global_rows, coarse));
    rows = {global_rows.size(), [&](const auto &add) {
              for (std::size_t i = 0; i < global_rows.size(); ++i)
                for (const auto &[column, value] : global_rows[i])
                  add(i, MatrixEntry{partitioner->local(column), value});
            }};
  }

  CompressedRows<MatrixEntry>
  Prolongation::half_product(const SymmetricMatrix &fine) const
  {
    // H = L + (D + G) / 2, since each entry of G is on two ranks.
    const CompressedRows<MatrixEntry> restriction =
      transposed_rows(rows, n_owned_rows, partitioner->size());
    RowSum left(rows.size());
    RowSum both(partitioner->size());
    CompressedRows<MatrixEntry> product;
    for (std::size_t c = 0; c < restriction.size(); ++c)
      {
        for (const auto &[i, weight] : restriction[c])
          {
            const SymmetricMatrix::Range row = fine.row(fine.position_of[i]);
            left.add(i, weight * fine.diagonal[i] / 2.);
            for (std::size_t k = row.begin; k < row.end; ++k)
              left.add(fine.columns[k], (k < row.middle ? weight : weight / 2.) * fine.values[k]);
          }
        for (const auto &[j, value] : left.take())
          for (const MatrixEntry &entry : rows[j])
            both.add(entry.column, value * entry.value);
        product.push_back(both.take());
      }
    return product;
  }

  SymmetricMatrix
  Prolongation::coarse_matrix(const SymmetricMatrix &fine) const
  {
    const CompressedRows<MatrixEntry> half = half_product(fine);
    const CompressedRows<MatrixEntry> other_half = transposed_rows(half, half.size(), half.size());

    std::vector<SparseRow> received(partitioner->size());
    for (std::size_t ghost = partitioner->n_owned; ghost < received.size(); ++ghost)
      for (const CompressedRows<MatrixEntry> *part : {&half, &other_half})
        for (const auto &[column, value] : (*part)[ghost])
          received[ghost].emplace_back(partitioner->global(column), value);
    partitioner->combine(received);
    std::vector<GlobalIndex> wanted = ghost_columns(received, partitioner->owned);
    for (std::size_t ghost = partitioner->n_owned; ghost < partitioner->size(); ++ghost)
      wanted.push_back(partitioner->global(ghost));
    const auto wider = std::make_shared<const Partitioner>(partitioner->communicator,
                                                           partitioner->owned, std::move(wanted));

    return {wider, points, [&](const unsigned int c, std::vector<MatrixEntry> &entries) {
              for (const CompressedRows<MatrixEntry> *part : {&half, &other_half})
                for (const auto &[column, value] : (*part)[c])
                  entries.push_back({wider->local(partitioner->global(column)), value});
              for (const auto &[column, value] : received[c])
                entries.push_back({wider->local(column), value});
            }};
  }

  void
  Prolongation::vmult_add(const std::vector<double> &coarse, double *fine) const
  {
    for (std::size_t i = 0; i < n_owned_rows; ++i)
      {
        double sum = 0.;
        for (const MatrixEntry &entry : rows[i])
          sum += entry.value * coarse[entry.column];
        fine[i] += sum;
      }
  }

  std::vector<double>
  Prolongation::restricted(const std::vector<double> &fine) const
  {
    std::vector<double> coarse(partitioner->n_owned);
    for (std::size_t i = 0; i < n_owned_rows; ++i)
      for (const MatrixEntry &entry : rows[i])
        coarse[entry.column] += entry.value * fine[i];
    return coarse;
  }
} // namespace quasi::internal
