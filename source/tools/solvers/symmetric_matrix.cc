#include "tools/assembly/row_matrix.h"

#include <algorithm>

namespace quasi::internal
{
  RowMatrix::RowMatrix(const ComponentDoFs &space)
    : partitioner(*space.partitioner)
    , starts(1, 0)
    , places(space.n_dofs, invalid)
  {
    const CompressedRows<CellNode> patches = space.patches();
    std::vector<unsigned int> &last_row = places;
    for (unsigned int row = 0; row < space.n_owned; ++row)
      {
        for (const CellNode &user : patches[row])
          for (const unsigned int column : space.cell_dofs[user.cell])
            if (std::exchange(last_row[column], row) != row)
              columns.push_back(column);
        std::sort(columns.begin() + starts.back(), columns.end());
        starts.push_back(columns.size());
      }
    values.resize(columns.size());
  }

  void
  RowMatrix::add(const std::vector<unsigned int> &dofs, const double *local)
  {
    for (const unsigned int row : dofs)
      {
        if (row < partitioner.n_owned)
          {
            const std::size_t first = starts[row];
            for (unsigned int k = 0, n = starts[row + 1] - first; k < n; ++k)
              places[columns[first + k]] = k;
            for (std::size_t j = 0; j < dofs.size(); ++j)
              values[first + places[dofs[j]]] += local[j];
          }
        local += dofs.size();
      }
  }

  std::vector<double>
  RowMatrix::times(std::vector<double> vector, const bool absolute) const
  {
    vector.resize(partitioner.size());
    partitioner.update(vector.data());
    std::vector<double> result(partitioner.n_owned);
    for (std::size_t row = 0; row < result.size(); ++row)
      {
        double sum = 0.;
        for (std::size_t k = starts[row]; k < starts[row + 1]; ++k)
          sum +=
            absolute ? std::abs(values[k] * vector[columns[k]]) : values[k] * vector[columns[k]];
        result[row] = sum;
      }
    return result;
  }
} // namespace quasi::internal
