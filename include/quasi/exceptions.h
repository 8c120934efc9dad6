#pragma once

#include <deal.II/base/exceptions.h>

#include <sstream>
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

  /// The text of an exception, without the source line and stack trace that deal.II adds.
  inline std::string
  message_of(const std::exception &exception)
  {
    const auto *detailed = dynamic_cast<const dealii::ExceptionBase *>(&exception);
    if (detailed == nullptr)
      return exception.what();
    std::ostringstream stream;
    detailed->print_info(stream);
    const std::string text = stream.str();
    const std::size_t first = text.find_first_not_of(" \n");
    return first == std::string::npos ?
             "" :
             text.substr(first, text.find_last_not_of(" \n") + 1 - first);
  }
} // namespace quasi
