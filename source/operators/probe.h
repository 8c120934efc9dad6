#pragma once

#include "data/sampler.h"
#include "data/source.h"
#include "reference/legendre_basis.h"

#include <optional>

namespace quasi::internal
{
  /// Turns the samples on one region of a cell into a few numbers, its outputs.
  class Probe
  {
  public:
    enum class Kind
    {
      /// The nodal values of the L2 projection onto the element, in reference coordinates.
      projection,

      /// The integrals against the element's basis functions.
      load,

      /// The integrals against a LegendreBasis on the bounding box of the cell's Frame.
      moments
    };

    struct Description
    {
      bool
      operator<(const Description &other) const;

      Kind kind;
      const LagrangeSpace *cell_map;
      const LagrangeSpace *cell_element;
      Region region;

      /// The total degree of the moments, else 0.
      unsigned int moment_degree;
    };

    /// @p n_points as in OperatorData.
    Probe(const Description &description, unsigned int n_points);

    std::size_t
    n_outputs() const;

    /// The part of the outputs that the points of @p batch contribute, lane by lane.
    void
    reduce(Batch &batch, Block &values, Block &outputs) const;

    const Sampler &
    sampler() const
    {
      return region_sampler;
    }

  private:
    Kind kind;
    Sampler region_sampler;
    std::optional<LegendreBasis> polynomials;
  };
} // namespace quasi::internal
