#pragma once

#include <string>

namespace quasi::internal
{
  /**
   * Throws ExcInvalidInput with the place where the nodes or elements of a `.msh` file are damaged.
   * Gmsh names none. It also passes over a missing end, and believes every count.
   */
  void
  check_msh_sections(const std::string &contents, bool is_binary, bool is_format_2);
} // namespace quasi::internal
