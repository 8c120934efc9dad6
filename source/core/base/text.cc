#include <quasi/internal/common.h>

namespace quasi::internal
{
  std::string
  text_of(const std::initializer_list<TextPart> parts)
  {
    std::ostringstream stream;
    stream.imbue(std::locale::classic());
    for (const TextPart &part : parts)
      part.write(stream, part.value);
    return stream.str();
  }

  std::string
  describe(const Direction &point, const unsigned int dimension)
  {
    std::string result = "(";
    for (unsigned int d = 0; d < dimension; ++d)
      result += text(d > 0 ? ", " : "", point[d] + 0.);
    return result + ")";
  }
} // namespace quasi::internal
