#include <quasi/operators/large_faces.h>
#include <quasi/operators/long_edges.h>
#include <quasi/operators/small_faces.h>

#include "operators/slices.h"

namespace quasi::internal
{
  std::unique_ptr<Method>
  prepare_small_faces(const Setup &setup)
  {
    return slice_plan(setup, Slice::section, /*aligned=*/false);
  }

  std::unique_ptr<Method>
  prepare_large_faces(const Setup &setup)
  {
    return slice_plan(setup, Slice::section, /*aligned=*/true);
  }

  std::unique_ptr<Method>
  prepare_long_edges(const Setup &setup)
  {
    return slice_plan(setup, Slice::segment, /*aligned=*/true);
  }
} // namespace quasi::internal
