#pragma once

#include "core/dofs/cell_classes.h"
#include "core/integration/sampler.h"
#include "core/reference/legendre_basis.h"

#include <optional>

namespace quasi::internal
{
  /**
   * One block of P in Q = W P S (see Plan): a few linear functionals that turn the samples of the
   * data on one Region of a cell into local values, the outputs. With samples u(x_q),
   *
   *   output_j = sum_q w_q psi_j(x_q) u(x_q),
   *
   * where the Kind determines the weights w_q and the functions psi_j.
   */
  class LocalFunctionals
  {
  public:
    enum class Kind
    {
      /// The nodal values of the L2 projection onto the element, in reference coordinates.
      projection,

      /// For component d of a vector field u: its share in the projection of each component of the
      /// pull-back of u by that ValueMap, one component after the other.
      covariant,
      contravariant,

      /// The values at the element's nodes, on a whole cell.
      values,
      /// The integrals (u, phi_j) against the element's basis functions, on the physical cell.
      load,

      /// The integrals against a LegendreBasis on the bounding box of the cell's Frame.
      moments
    };

    /// Adjustments of the Gauss rule, for operators whose quadrature errors must cancel.
    struct RuleOptions
    {
      /// Whether the region is straight in a curved cell, and so needs no additional points.
      bool is_straight = false;

      /// If valid: an edge of a triangle, tetrahedron or wedge's triangle. The rule on the whole
      /// cell then consists of Gauss rules on lines parallel to that edge.
      unsigned int along_edge = invalid;
    };

    /// What identifies the functionals. Cells with equal descriptions share one object.
    struct Description
    {
      bool
      operator<(const Description &other) const;

      Kind kind;
      const ReferenceElement *cell_map;
      const ReferenceElement *cell_element;
      Region region;

      /// The total degree of the moments, else 0.
      unsigned int moment_degree;

      /// The component d of a vector field, else 0.
      unsigned int value_index = 0;

      RuleOptions rule = {};
    };

    /// @p n_points is OperatorData::n_quadrature_points. Only Kind::moments needs the @p classes.
    LocalFunctionals(const Description &description,
                     unsigned int n_points,
                     std::shared_ptr<const CellClasses> classes = nullptr);

    std::size_t
    n_outputs() const
    {
      return output_count;
    }

    /// The dimension of the sets on which the data are read: 0 for point values.
    unsigned int
    read_dimension() const
    {
      return description.kind == Kind::values ? 0 : description.region.shape.get_dimension();
    }

    /// If the functionals are the projection on the whole cell, and their rule is exact for data of
    /// some degree: the element. Otherwise null.
    const ReferenceElement *
    exact_projection(unsigned int data_degree) const;

    /// Whether the sampler() of other functionals is the same.
    bool
    samples_like(const LocalFunctionals &other) const
    {
      return requested_points == other.requested_points && !(description < other.description) &&
             !(other.description < description);
    }

    /// The matching block of S. Unless the number of points is prescribed, the rule grows with
    /// @p data_degree, the degree of piecewise polynomial data.
    Sampler
    sampler(unsigned int data_degree = 0) const;

    /// Applies P: computes what the samples at the points of @p batch contribute to the outputs. It
    /// may overwrite @p values.
    void
    reduce(Batch &batch, Block &values, Block &outputs) const;

    /// The transpose of reduce(): from weights of the outputs to weights of the samples.
    void
    spread(Batch &batch, const Block &outputs, Block &values) const;

    /// For Kind::moments: tabulates the Legendre polynomials at the points of @p batch, and sets
    /// Batch::JxW() to the measure in the coordinates of the Frame's box.
    const LegendreBasis::Table &
    tabulate_moments(Batch &batch) const;

  private:
    bool
    pulls_back() const
    {
      return description.kind == Kind::covariant || description.kind == Kind::contravariant;
    }

    /// For each component of the pull-back, the factor of the data at each point.
    Components
    pull_back_factors(const Batch &batch) const;

    /// Turns moments in box coordinates into physical ones.
    void
    scale_moments(const Batch &batch, Block &moments) const;

    Description description;
    unsigned int requested_points;
    std::shared_ptr<const CellClasses> classes;
    std::optional<LegendreBasis> polynomials;
    std::size_t output_count;
  };
} // namespace quasi::internal
