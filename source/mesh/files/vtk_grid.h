#pragma once

// What the legacy and the XML format of VTK have in common.

#include "mesh/files/numbers.h"
#include "mesh/files/raw_mesh.h"

namespace quasi::internal
{
  /// A double holds any index exactly.
  using VtkArray = std::vector<double>;

  /// A type of number in a binary array.
  struct VtkNumber
  {
    /// From a name of either format, such as `Float32` or `unsigned_int`.
    static std::optional<VtkNumber>
    named(const std::string &name);

    VtkArray
    decode(std::string_view bytes, bool is_big_endian) const;

    enum class Kind
    {
      natural,
      integer,
      real
    };

    Kind kind;
    unsigned int size;
  };

  struct VtkGrid
  {
    /// Appends this grid, whose nodes and elements are numbered on from those in @p raw.
    void
    add_to(RawMesh &raw) const;

    VtkArray points;
    VtkArray connectivity;
    /// Where each cell ends in the #connectivity.
    VtkArray ends;
    VtkArray types;
    std::map<std::string, VtkArray> cell_data;
  };
} // namespace quasi::internal
