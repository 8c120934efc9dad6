#pragma once

#include <cstddef>
#include <cstdint>

namespace quasi::internal::kernels
{
  /// One-to-one in either argument, so a change of one word always changes a checksum.
  inline std::uint64_t
  mixed(const std::uint64_t checksum, const std::uint64_t word)
  {
    const std::uint64_t product = (checksum ^ word) * 0x9e3779b97f4a7c15ULL;
    return product ^ (product >> 32U);
  }

  /// The bits of some numbers, mixed() together.
  std::uint64_t
  checksum_of(const double *numbers, std::size_t size);
} // namespace quasi::internal::kernels
