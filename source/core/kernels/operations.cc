#include "core/kernels/operations.h"

#include "core/kernels/dispatch.h"

#include <cmath>

// glibc announces its vector functions only under -ffast-math, which would lose infinities.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GLIBC_MINOR__ >= 35
extern "C"
{
  // clang-format off
  [[gnu::simd("notinbranch")]] double exp(double) noexcept;
  [[gnu::simd("notinbranch")]] double log(double) noexcept;
  [[gnu::simd("notinbranch")]] double sin(double) noexcept;
  [[gnu::simd("notinbranch")]] double cos(double) noexcept;
  [[gnu::simd("notinbranch")]] double atan(double) noexcept;
  [[gnu::simd("notinbranch")]] double tanh(double) noexcept;
  [[gnu::simd("notinbranch")]] double pow(double, double) noexcept;
  [[gnu::simd("notinbranch")]] double atan2(double, double) noexcept;
  // clang-format on
}
#endif

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  unsigned int
  arity(const Operation operation)
  {
    if (operation <= Operation::coordinate)
      return 0;
    if (operation < Operation::add)
      return 1;
    return operation < Operation::select ? 2 : 3;
  }

  void
  apply(const Operation operation,
        const std::size_t n,
        const std::array<const double *, 3> &operands,
        double *out)
  {
    // The lists are short, so even copying the arguments into the kernel would show.
    const auto kernel = [&operands](const Operation operation, const std::size_t n,
                                    double *__restrict out) {
      const double *first = operands[0];
      const double *second = operands[1];
      const auto unary = [&](const auto &function) {
        for (std::size_t i = 0; i < n; ++i)
          out[i] = function(first[i]);
      };
      const auto binary = [&](const auto &function) {
        for (std::size_t i = 0; i < n; ++i)
          out[i] = function(first[i], second[i]);
      };

      using O = Operation;
      switch (operation)
        {
          case O::constant:
          case O::coordinate: return;
          case O::negate: return unary([](double a) { return -a; });
          case O::sqrt: return unary([](double a) { return std::sqrt(a); });
          case O::exp: return unary([](double a) { return std::exp(a); });
          case O::log: return unary([](double a) { return std::log(a); });
          case O::sin: return unary([](double a) { return std::sin(a); });
          case O::cos: return unary([](double a) { return std::cos(a); });
          case O::tan: return unary([](double a) { return std::tan(a); });
          case O::asin: return unary([](double a) { return std::asin(a); });
          case O::acos: return unary([](double a) { return std::acos(a); });
          case O::atan: return unary([](double a) { return std::atan(a); });
          case O::sinh: return unary([](double a) { return std::sinh(a); });
          case O::cosh: return unary([](double a) { return std::cosh(a); });
          case O::tanh: return unary([](double a) { return std::tanh(a); });
          case O::erf: return unary([](double a) { return std::erf(a); });
          case O::abs: return unary([](double a) { return std::abs(a); });
          case O::sign: return unary([](double a) { return a > 0. ? 1. : a < 0. ? -1. : a; });
          case O::floor: return unary([](double a) { return std::floor(a); });
          case O::ceil: return unary([](double a) { return std::ceil(a); });
          case O::add: return binary([](double a, double b) { return a + b; });
          case O::subtract: return binary([](double a, double b) { return a - b; });
          case O::multiply: return binary([](double a, double b) { return a * b; });
          case O::divide: return binary([](double a, double b) { return a / b; });
          case O::power: return binary([](double a, double b) { return std::pow(a, b); });
          case O::atan2: return binary([](double a, double b) { return std::atan2(a, b); });
          case O::less: return binary([](double a, double b) { return a < b ? 1. : 0.; });
          case O::less_equal: return binary([](double a, double b) { return a <= b ? 1. : 0.; });
          case O::equal: return binary([](double a, double b) { return a == b ? 1. : 0.; });
          case O::chain: return binary([](double a, double b) { return a == 0. ? 0. : a * b; });
          case O::angle:
            return binary([](double a, double b) {
              const double angle = std::atan2(b + 0., a + 0.); // adding zero turns -0 into 0
              return b < 0. ? angle + 2 * M_PI : angle;
            });
          case O::select:
            for (std::size_t i = 0; i < n; ++i)
              out[i] = first[i] != 0. ? second[i] : operands[2][i];
        }
    };
    vectorized(kernel, operation, n, out);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
