#include "core/kernels/rows.h"

#include <array>

namespace quasi::internal::kernels
{
  namespace
  {
    void
    mean_rows(const RowsView rows,
              const std::size_t begin,
              const std::size_t end,
              const double *local_values,
              double *result)
    {
      for (std::size_t row = begin; row < end; ++row)
        {
          const unsigned int *term = rows.term_indices + rows.starts[row];
          const unsigned int n = rows.starts[row + 1] - rows.starts[row];
          const auto pair = [&](const unsigned int t) {
            return local_values[term[t]] + local_values[term[t + 1]];
          };
          if (n == 0)
            continue;
          // These are the numbers of cells at the nodes of a regular mesh.
          if (n == 1)
            result[row] = local_values[*term];
          else if (n == 2)
            result[row] = pair(0) / 2.;
          else if (n == 4)
            result[row] = (pair(0) + pair(2)) / 4.;
          else if (n == 8)
            result[row] = ((pair(0) + pair(2)) + (pair(4) + pair(6))) / 8.;
          else
            {
              double sum = 0.;
              for (unsigned int t = 0; t < n; ++t)
                sum += local_values[term[t]];
              result[row] = sum / n;
            }
        }
    }

    double
    block_row(const RowsView &rows, const std::size_t row, const double *local_values)
    {
      const double *weights = rows.weights + rows.weight_starts[row];
      std::array<double, 4> sums = {};
      double rest = 0.;
      for (unsigned int t = rows.starts[row]; t < rows.starts[row + 1];
           ++t, weights += rows.block_size)
        {
          const double *block = local_values + rows.term_indices[t];
          std::size_t j = 0;
          for (; j + 4 <= rows.block_size; j += 4)
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k)
              sums[k] += weights[j + k] * block[j + k];
          for (; j < rows.block_size; ++j)
            rest += weights[j] * block[j];
        }
      return (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest;
    }
  } // namespace

  void
  combine_rows(const RowsView &rows,
               const std::size_t begin,
               const std::size_t end,
               const double *local_values,
               double *result)
  {
    if (rows.weight_starts == nullptr)
      return mean_rows(rows, begin, end, local_values, result);
    const RowsView view = rows;
    for (std::size_t row = begin; row < end; ++row)
      {
        const unsigned int first = view.starts[row];
        const unsigned int last = view.starts[row + 1];
        if (first == last)
          continue;
        const double *weights = view.weights + view.weight_starts[row];
        double sum = 0.;
        if (view.is_uniform)
          {
            for (unsigned int t = first; t < last; ++t)
              sum += local_values[view.term_indices[t]];
            sum *= *weights;
          }
        else if (view.block_size == 1)
          for (unsigned int t = first; t < last; ++t)
            sum += *weights++ * local_values[view.term_indices[t]];
        else
          sum = block_row(view, row, local_values);
        result[row] = sum;
      }
  }
} // namespace quasi::internal::kernels
