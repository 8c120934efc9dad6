#include "core/kernels/rows.h"

#include "core/kernels/dispatch.h"

#include <array>

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  namespace
  {
    /// Sets each entry to `finish(row, sum, n)` for the sum of the n terms of its row. Term t is
    /// the local value times `weigh(row, t)`.
    template <typename Weigh, typename Finish>
    void
    sum_rows(const RowsView rows,
             const std::size_t begin,
             const std::size_t end,
             const double *local_values,
             double *result,
             const Weigh weigh,
             const Finish finish)
    {
      for (std::size_t row = begin; row < end; ++row)
        {
          const unsigned int *indices = rows.term_indices + rows.starts[row];
          const unsigned int n = rows.starts[row + 1] - rows.starts[row];
          const auto term = [&](const unsigned int t) {
            return weigh(row, t) * local_values[indices[t]];
          };
          const auto pair = [&](const unsigned int t) { return term(t) + term(t + 1); };
          // These are the numbers of cells at the nodes of a regular mesh.
          if (n == 0)
            continue;
          if (n == 1)
            result[row] = finish(row, term(0), 1);
          else if (n == 2)
            result[row] = finish(row, pair(0), 2);
          else if (n == 4)
            result[row] = finish(row, pair(0) + pair(2), 4);
          else if (n == 8)
            result[row] = finish(row, (pair(0) + pair(2)) + (pair(4) + pair(6)), 8);
          else
            {
              double sum = 0.;
              for (unsigned int t = 0; t < n; ++t)
                sum += term(t);
              result[row] = finish(row, sum, n);
            }
        }
    }

    /// store_lanes() for @p n adjacent lanes, which share the work on the indices.
    template <std::size_t n>
    void
    store_strip(const LaneTargets &targets,
                const std::size_t lane,
                const double *block,
                double *local_values)
    {
      std::array<double *, n> firsts;
      for (std::size_t k = 0; k < n; ++k)
        firsts[k] = local_values + targets.first_indices[targets.positions[lane + k]];
      for (std::size_t j = 0; j < targets.n_outputs; ++j)
        {
          const double *source = block + targets.outputs[j] * targets.n_lanes + lane;
          for (std::size_t k = 0; k < n; ++k)
            firsts[k][j] = targets.adds ? firsts[k][j] + source[k] : source[k];
        }
    }

    /// With 0 for @p fixed_size, the blocks may have any size.
    template <std::size_t fixed_size>
    void
    sum_blocks(const RowsView rows,
               const std::size_t begin,
               const std::size_t end,
               const double *local_values,
               double *result)
    {
      const std::size_t size = fixed_size > 0 ? fixed_size : rows.block_size;
      for (std::size_t row = begin; row < end; ++row)
        if (rows.starts[row] < rows.starts[row + 1])
          {
            const double *weights = rows.weights + rows.weight_starts[row];
            Pack<4> sums = {};
            std::array<double, 3> rest = {};
            for (unsigned int t = rows.starts[row]; t < rows.starts[row + 1]; ++t, weights += size)
              {
                const double *block = local_values + rows.term_indices[t];
                for (std::size_t j = 0; j + 4 <= size; j += 4)
                  {
                    std::array<Pack<4>, 2> factors;
                    factors[0].load(weights + j);
                    factors[1].load(block + j);
                    sums.value += factors[0].value * factors[1].value;
                  }
                for (std::size_t j = size - size % 4; j < size; ++j)
                  rest[j % 4] += weights[j] * block[j];
              }
            result[row] = (sums.value[0] + sums.value[1]) + (sums.value[2] + sums.value[3]) +
                          (rest[0] + rest[1] + rest[2]);
          }
    }
  } // namespace

  void
  store_lanes(const LaneTargets &targets, const double *block, double *local_values)
  {
    const LaneTargets own = targets;
    std::size_t lane = 0;
    for (; lane + 4 <= own.n_lanes; lane += 4)
      store_strip<4>(own, lane, block, local_values);
    for (; lane < own.n_lanes; ++lane)
      store_strip<1>(own, lane, block, local_values);
  }

  void
  combine_rows(const RowsView &rows,
               const std::size_t begin,
               const std::size_t end,
               const double *local_values,
               double *result)
  {
    const auto unit = [](std::size_t /*row*/, unsigned int /*t*/) { return 1.; };
    const auto weight = [rows](const std::size_t row, const unsigned int t) {
      return rows.weights[rows.weight_starts[row] + t];
    };
    const auto sum_with = [&](const auto weigh, const auto finish) {
      sum_rows(rows, begin, end, local_values, result, weigh, finish);
    };
    if (rows.weight_starts == nullptr)
      return sum_with(unit,
                      [](std::size_t, const double sum, const unsigned int n) { return sum / n; });
    if (rows.is_uniform)
      return sum_with(unit, [weight](const std::size_t row, const double sum, unsigned int) {
        return sum * weight(row, 0);
      });
    if (rows.block_size == 1)
      return sum_with(weight, [](std::size_t, const double sum, unsigned int) { return sum; });

    // These are the sizes of the polynomials of degree 1 and 2.
    vectorized([=] {
      switch (rows.block_size)
        {
          case 4: return sum_blocks<4>(rows, begin, end, local_values, result);
          case 6: return sum_blocks<6>(rows, begin, end, local_values, result);
          case 10: return sum_blocks<10>(rows, begin, end, local_values, result);
          default: return sum_blocks<0>(rows, begin, end, local_values, result);
        }
    });
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
