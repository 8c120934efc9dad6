#include "core/kernels/checksum.h"

#include "core/kernels/dispatch.h"

#include <numeric>

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  std::uint64_t
  checksum_of(const double *numbers, const std::size_t size)
  {
    const auto kernel = [=] {
      const auto word = [=](const std::size_t i) {
        std::uint64_t result = 0;
        std::memcpy(&result, numbers + i, sizeof(result));
        return result;
      };
      // Independent lanes keep the multiplier busy.
      std::array<std::uint64_t, 64> lanes = {};
      std::size_t i = 0;
      for (; i + lanes.size() <= size; i += lanes.size())
        for (std::size_t lane = 0; lane < lanes.size(); ++lane)
          lanes[lane] = mixed(lanes[lane], word(i + lane));
      for (; i < size; ++i)
        lanes[0] = mixed(lanes[0], word(i));
      return std::accumulate(lanes.begin(), lanes.end(), std::uint64_t(size), mixed);
    };
    return vectorized(kernel);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
