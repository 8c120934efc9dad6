#include "kernels/contract.h"

#include "kernels/dispatch.h"

#include <array>
#include <cstring>

namespace quasi::internal::kernels
{
  namespace
  {
    /// Several doubles that the compiler keeps in vector registers.
    template <std::size_t width>
    struct Pack
    {
      using Type [[gnu::vector_size(width * sizeof(double))]] = double;

      void
      load(const double *source)
      {
        std::memcpy(&value, source, sizeof(value));
      }

      void
      store(double *target) const
      {
        std::memcpy(target, &value, sizeof(value));
      }

      Type value;
    };

    /**
     * Adjacent entries of every row of one slab. With a known number of columns the inputs stay in
     * registers; with 0 for it, four rows share each load.
     */
    template <std::size_t n_columns, std::size_t width>
    void
    contract_strip(const MatrixView &matrix,
                   const std::size_t inner,
                   const double *in,
                   double *out,
                   const double *offset)
    {
      Pack<width> start = {};
      if (offset != nullptr)
        start.load(offset);
      if constexpr (n_columns > 0)
        {
          std::array<Pack<width>, n_columns> inputs;
#pragma GCC unroll 8
          for (std::size_t c = 0; c < n_columns; ++c)
            inputs[c].load(in + c * inner);
          for (std::size_t r = 0; r < matrix.rows; ++r)
            {
              const double *row = matrix.entries + r * matrix.row_stride;
              Pack<width> sum = start;
#pragma GCC unroll 8
              for (std::size_t c = 0; c < n_columns; ++c)
                sum.value += row[c * matrix.column_stride] * inputs[c].value;
              sum.store(out + r * inner);
            }
        }
      else
        for (std::size_t first = 0; first < matrix.rows; first += 4)
          {
            std::array<std::size_t, 4> rows = {};
            std::array<Pack<width>, 4> sums = {{start, start, start, start}};
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k)
              rows[k] = first + k < matrix.rows ? first + k : first;
            for (std::size_t c = 0; c < matrix.columns; ++c)
              {
                Pack<width> input;
                input.load(in + c * inner);
#pragma GCC unroll 4
                for (std::size_t k = 0; k < 4; ++k)
                  sums[k].value +=
                    matrix.entries[rows[k] * matrix.row_stride + c * matrix.column_stride] *
                    input.value;
              }
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k)
              sums[k].store(out + rows[k] * inner);
          }
    }

    template <std::size_t n_columns>
    void
    contract_slabs(const MatrixView matrix,
                   const std::size_t outer,
                   const std::size_t inner,
                   const double *in,
                   double *out,
                   const double *offset,
                   const std::size_t period)
    {
      const std::size_t run = offset != nullptr ? period : inner;
      for (std::size_t o = 0; o < outer;
           ++o, in += matrix.columns * inner, out += matrix.rows * inner)
        for (std::size_t first = 0; first < inner; first += run)
          {
            const auto shifted = [offset](const std::size_t i) {
              return offset != nullptr ? offset + i : nullptr;
            };
            std::size_t i = 0;
            for (; i + 4 <= run; i += 4)
              contract_strip<n_columns, 4>(matrix, inner, in + first + i, out + first + i,
                                           shifted(i));
            for (; i < run; ++i)
              contract_strip<n_columns, 1>(matrix, inner, in + first + i, out + first + i,
                                           shifted(i));
          }
    }
  } // namespace

  QUASI_DISPATCH void
  contract(const MatrixView &matrix,
           const std::size_t outer,
           const std::size_t inner,
           const double *in,
           double *out,
           const double *offset,
           const std::size_t period)
  {
    switch (matrix.columns)
      {
        case 2: return contract_slabs<2>(matrix, outer, inner, in, out, offset, period);
        case 3: return contract_slabs<3>(matrix, outer, inner, in, out, offset, period);
        case 4: return contract_slabs<4>(matrix, outer, inner, in, out, offset, period);
        case 5: return contract_slabs<5>(matrix, outer, inner, in, out, offset, period);
        case 6: return contract_slabs<6>(matrix, outer, inner, in, out, offset, period);
        default: return contract_slabs<0>(matrix, outer, inner, in, out, offset, period);
      }
  }
} // namespace quasi::internal::kernels
