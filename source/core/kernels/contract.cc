#include "core/kernels/contract.h"

#include "core/kernels/dispatch.h"
#include "core/kernels/pack.h"

#include <array>

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  namespace
  {
    /// `n_packs * width` adjacent entries of every row of one slab, with the inputs in registers.
    template <std::size_t n_columns, std::size_t width, std::size_t n_packs>
    void
    contract_strip(const MatrixView &matrix, const std::size_t inner, const double *in, double *out)
    {
      std::array<std::array<Pack<width>, n_packs>, n_columns> inputs;
#pragma GCC unroll 8
      for (std::size_t c = 0; c < n_columns; ++c)
#pragma GCC unroll 4
        for (std::size_t k = 0; k < n_packs; ++k)
          inputs[c][k].load(in + c * inner + k * width);
      for (std::size_t r = 0; r < matrix.rows; ++r)
        {
          const double *row = matrix.entries + r * matrix.row_stride;
          std::array<Pack<width>, n_packs> sums = {};
#pragma GCC unroll 8
          for (std::size_t c = 0; c < n_columns; ++c)
#pragma GCC unroll 4
            for (std::size_t k = 0; k < n_packs; ++k)
              sums[k].value += row[c * matrix.column_stride] * inputs[c][k].value;
#pragma GCC unroll 4
          for (std::size_t k = 0; k < n_packs; ++k)
            sums[k].store(out + r * inner + k * width);
        }
    }

    /// The same for any number of columns. Four rows share each load.
    template <std::size_t width, std::size_t n_packs>
    void
    contract_wide_strip(const MatrixView &matrix,
                        const std::size_t inner,
                        const double *in,
                        double *out)
    {
      for (std::size_t first = 0; first < matrix.rows; first += 4)
        {
          std::array<std::size_t, 4> rows = {};
          std::array<Pack<width>, 4 *n_packs> sums = {};
#pragma GCC unroll 4
          for (std::size_t r = 0; r < 4; ++r)
            rows[r] = first + r < matrix.rows ? first + r : first;
          for (std::size_t c = 0; c < matrix.columns; ++c)
            {
#pragma GCC unroll 8
              for (std::size_t k = 0; k < sums.size(); ++k)
                {
                  Pack<width> input;
                  input.load(in + c * inner + k / 4 * width);
                  sums[k].value +=
                    matrix.entries[rows[k % 4] * matrix.row_stride + c * matrix.column_stride] *
                    input.value;
                }
            }
#pragma GCC unroll 8
          for (std::size_t k = 0; k < sums.size(); ++k)
            sums[k].store(out + rows[k % 4] * inner + k / 4 * width);
        }
    }

    /// With 0 for @p n_columns, the matrix may have any number of them.
    template <std::size_t n_columns, std::size_t n_lanes>
    void
    contract_slabs(const MatrixView matrix,
                   const std::size_t outer,
                   const std::size_t inner,
                   const double *in,
                   double *out)
    {
      for (std::size_t o = 0; o < outer;
           ++o, in += matrix.columns * inner, out += matrix.rows * inner)
        {
          std::size_t i = 0;
          const auto run = [&](const auto width, const auto n_packs) {
            for (; i + width * n_packs <= inner; i += width * n_packs)
              if constexpr (n_columns > 0)
                contract_strip<n_columns, width, n_packs>(matrix, inner, in + i, out + i);
              else
                contract_wide_strip<width, n_packs>(matrix, inner, in + i, out + i);
          };
          run(Count<n_lanes>(), Count<8 / n_lanes>());
          run(Count<4>(), Count<1>());
          run(Count<1>(), Count<1>());
        }
    }
  } // namespace

  void
  contract(const MatrixView &matrix,
           const std::size_t outer,
           const std::size_t inner,
           const double *in,
           double *out)
  {
    const auto kernel = [=](const auto n_lanes) {
      switch (matrix.columns)
        {
          case 2: return contract_slabs<2, n_lanes>(matrix, outer, inner, in, out);
          case 3: return contract_slabs<3, n_lanes>(matrix, outer, inner, in, out);
          case 4: return contract_slabs<4, n_lanes>(matrix, outer, inner, in, out);
          case 5: return contract_slabs<5, n_lanes>(matrix, outer, inner, in, out);
          case 6: return contract_slabs<6, n_lanes>(matrix, outer, inner, in, out);
          default: return contract_slabs<0, n_lanes>(matrix, outer, inner, in, out);
        }
    };
    vectorized(kernel);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
