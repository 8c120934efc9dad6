#pragma once

#include <deal.II/base/exceptions.h>

#include <string>

/// Quasi-interpolation for deal.II. Every check throws in Release builds too.
namespace quasi
{
  /// An argument is wrong or unsupported. The text names the cause.
  DeclException1(ExcInvalidInput, std::string, << arg1);

  /// An anisotropic operator was given a mesh without the structure that it needs.
  DeclException1(ExcNotLayered, std::string, << arg1);

  /// The data are infinite or not a number at a point where they are needed.
  DeclException1(ExcNonFiniteValue, std::string, << arg1);

  /// An iteration did not reach its tolerance.
  DeclException1(ExcNoConvergence, std::string, << arg1);
} // namespace quasi
