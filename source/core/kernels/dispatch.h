#pragma once

/**
 * Clang's `flatten` reaches only one call deep. So the kernels and their helpers stand between
 * these two macros, which inline all of them into the versions that vectorized() makes.
 */
#ifdef __clang__
#define QUASI_BEGIN_INLINED                                                                        \
  _Pragma("clang attribute push(__attribute__((always_inline)), apply_to = function)")
#define QUASI_END_INLINED _Pragma("clang attribute pop")
#else
#define QUASI_BEGIN_INLINED
#define QUASI_END_INLINED
#endif

/// Promises that the iterations of the next loop neither read nor write what another one writes.
#ifdef __clang__
#define QUASI_INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#else
#define QUASI_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

#include "core/kernels/pack.h"

namespace quasi::internal::kernels
{
  QUASI_BEGIN_INLINED
  /// Calls a kernel. One without further arguments may take the lanes of a register, as a Count.
  template <std::size_t n_lanes, typename Kernel, typename... Arguments>
  auto
  call_kernel(const Kernel &kernel, Arguments... arguments)
  {
    if constexpr (std::is_invocable_v<Kernel, Arguments...>)
      return kernel(arguments...);
    else
      return kernel(Count<n_lanes>());
  }
  QUASI_END_INLINED

#if defined(__x86_64__) && !defined(QUASI_NO_DISPATCH)
  template <typename Kernel, typename... Arguments>
  [[gnu::target("avx512f,avx512vl,avx512dq,avx512bw,avx2,fma"), gnu::flatten]] auto
  with_avx512(const Kernel kernel, Arguments... arguments)
  {
    return call_kernel<8>(kernel, arguments...);
  }

  template <typename Kernel, typename... Arguments>
  [[gnu::target("avx2,fma"), gnu::flatten]] auto
  with_avx2(const Kernel kernel, Arguments... arguments)
  {
    return call_kernel<4>(kernel, arguments...);
  }
#endif

  template <typename Kernel, typename... Arguments>
  [[gnu::flatten]] auto
  with_any_processor(const Kernel kernel, Arguments... arguments)
  {
#if defined(__x86_64__) && !defined(QUASI_NO_DISPATCH)
    // Few processors come here, and wider versions would double the time to compile.
    return call_kernel<1>(kernel, arguments...);
#else
    return call_kernel<4>(kernel, arguments...);
#endif
  }

  /**
   * Calls `kernel(arguments...)`. On x86-64 the kernel and all that it calls are compiled for
   * AVX-512, for AVX2 and for any processor, and the best version that can run is chosen. A pointer
   * stays `__restrict` only as an argument, not as a capture.
   */
  template <typename Kernel, typename... Arguments>
  auto
  vectorized(const Kernel &kernel, Arguments... arguments)
  {
#if defined(__x86_64__) && !defined(QUASI_NO_DISPATCH)
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw"))
      return with_avx512(kernel, arguments...);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      return with_avx2(kernel, arguments...);
#endif
    return with_any_processor(kernel, arguments...);
  }
} // namespace quasi::internal::kernels
