#include "core/base/unset_vector.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace quasi::internal
{
  void
  prefer_large_pages([[maybe_unused]] void *begin, [[maybe_unused]] std::size_t n_bytes)
  {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t page = std::size_t(1) << 21U;
    if (n_bytes >= 2 * page && std::align(page, page, begin, n_bytes) != nullptr)
      madvise(begin, n_bytes / page * page, MADV_HUGEPAGE); // a refusal costs only time
#endif
  }
} // namespace quasi::internal
