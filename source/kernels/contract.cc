#include "kernels/contract.h"

#include <array>

namespace quasi::internal::kernels
{
  namespace
  {
    /// Entries [first, first + width) of every row of one slab; the sums stay in registers.
    template <std::size_t width>
    void
    contract_strip(const MatrixView &matrix,
                   const std::size_t inner,
                   const std::size_t first,
                   const double *__restrict in,
                   double *__restrict out)
    {
      for (std::size_t r = 0; r < matrix.rows; ++r)
        {
          std::array<double, width> sums = {};
          for (std::size_t c = 0; c < matrix.columns; ++c)
            {
              const double entry = matrix.entries[r * matrix.row_stride + c * matrix.column_stride];
              for (std::size_t i = 0; i < width; ++i)
                sums[i] += entry * in[c * inner + first + i];
            }
          for (std::size_t i = 0; i < width; ++i)
            out[r * inner + first + i] = sums[i];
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
    for (std::size_t o = 0; o < outer;
         ++o, in += matrix.columns * inner, out += matrix.rows * inner)
      {
        std::size_t i = 0;
        for (; i + 8 <= inner; i += 8)
          contract_strip<8>(matrix, inner, i, in, out);
        for (; i + 2 <= inner; i += 2)
          contract_strip<2>(matrix, inner, i, in, out);
        if (i < inner)
          contract_strip<1>(matrix, inner, i, in, out);
      }
  }
} // namespace quasi::internal::kernels
