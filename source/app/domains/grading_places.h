#pragma once

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /**
   * The places that a series is graded towards, if MeshFamily::target() is `singularities`: those
   * of the domain, those of the function, and those of Mesh/Grading centres. Throws BadInput.
   */
  class GradingPlaces
  {
  public:
    GradingPlaces(const MeshFamily &family, const Series &series);

    /// Those that need a grading, each with its mu, in the coordinates of the straight mesh.
    std::vector<meshes::Attractor>
    attractors() const;

    /// A line for each place, for `--validate`.
    std::string
    listing() const;

  private:
    struct Entry : RoughPlace
    {
      /// Null unless the place is a singularity of the domain.
      const meshes::SingularPlace *found = nullptr;
    };

    void
    add_declared(const RoughPlace &declared);

    void
    add_centre(const std::string &entry);

    double
    mu_of(const Entry &entry) const;

    const MeshFamily &family;
    Series series;
    std::vector<Entry> entries;
  };

  /// The line through a @p point, as far as it can meet the meshes of a family.
  meshes::Attractor
  line_through(const MeshFamily &family, const Coordinates &point, const Direction &direction);

  /// Whether a grading towards @p attractor is one towards all of @p place.
  bool
  covers(const meshes::Attractor &attractor,
         const meshes::Attractor &place,
         unsigned int dimension);
} // namespace quasi::app
