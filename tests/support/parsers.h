#pragma once

#include <string>

namespace quasi::tests
{
  /**
   * Hands some bytes to each of our parsers, and returns how many take them. It throws if one fails
   * in any way but a refusal, or returns something that breaks its promises.
   */
  unsigned int
  feed_parsers(const std::string &bytes);
} // namespace quasi::tests
