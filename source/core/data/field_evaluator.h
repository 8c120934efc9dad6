#pragma once

#include <quasi/data/data.h>

#include "core/data/evaluator.h"
#include "core/data/field_search.h"

namespace quasi::internal
{
  /// Evaluates a Field or one of its partial derivatives. It also gives the linear map from the
  /// field's vector to the samples, which the transpose and the matrix of an operator need.
  class FieldEvaluator final : public Evaluator
  {
  public:
    /// Receives the stencil of point i: the sample there is `sum_j weights[j] * vector[inputs[j]]`.
    /// Both lists are empty where OutsideRule::value applies.
    using StencilVisitor = std::function<void(
      std::size_t i, ArrayView<const unsigned int> inputs, const std::vector<double> &weights)>;

    /// @p derivative is the coordinate by which to differentiate, or `invalid` for the values.
    FieldEvaluator(Field field, const OutsideRule &outside, unsigned int derivative);

    /// Another @p derivative of the same field and vector.
    FieldEvaluator(const FieldEvaluator &other, unsigned int derivative);

    /// Sets the field's vector from its owned entries, and fetches the ghost entries. Further
    /// entries of @p owned are ignored.
    void
    set_values(const std::vector<double> &owned);

    /// Sets the field's vector from the owned and ghost entries of the partitioner().
    void
    set_relevant_values(std::shared_ptr<const std::vector<double>> relevant)
    {
      shared->values = std::move(relevant);
    }

    void
    sample(Batch &batch, Block &samples) const override;

    unsigned int
    degree() const override
    {
      return field.degree_factor * field.highest_degree();
    }

    bool
    project(const CellProjections &projections) const override;

    bool
    lies_in(const ReferenceElement &element) const override;

    /// Polynomials that are fitted to samples count with the range of those samples.
    void
    widen_ranges(Batch &batch, std::vector<ValueRange> &ranges) const override;

    /// Visits the stencil of each point of a batch, lane by lane.
    void
    for_stencils(const Batch &batch, const StencilVisitor &visit) const;

    const Partitioner &
    partitioner() const
    {
      return *field.partitioner;
    }

  private:
    /// The transposed Jacobians at the nodes of one cell's mapping.
    struct NodalJacobians
    {
      unsigned int cell = invalid;
      std::vector<Tensor<2, 3>> values;
    };

    /// The derivative of the transposed Jacobian in a reference @p direction.
    Tensor<2, 3>
    change_of_jacobian(const Locator::Place &place,
                       const Direction &direction,
                       NodalJacobians &known) const;

    /// The weight of each row of LocalBasis::nodal_values in the sample at a @p place.
    void
    weigh_nodes(const Locator::Place &place,
                NodalJacobians &known,
                std::vector<double> &weights) const;

    void
    compute_stencil(const Locator::Place &place,
                    NodalJacobians &known,
                    std::vector<double> &weights) const;

    /// sample() for cells of the field's own mesh that share one scalar basis.
    void
    sample_cells(Batch &batch, const LocalBasis &basis, Block &samples) const;

    /// for_stencils() for a visitor that is inlined.
    template <typename Visitor>
    void
    visit_stencils(const Batch &batch, const Visitor &visit) const;

    /// What the derivatives of a field have in common.
    struct Shared
    {
      explicit Shared(Field field)
        : field(std::move(field))
      {
      }

      Field field;

      /// Only for a foreign field.
      std::optional<FieldSearch> search;
      std::shared_ptr<const std::vector<double>> values;
    };

    FieldEvaluator(std::shared_ptr<Shared> common,
                   const OutsideRule &outside,
                   unsigned int derivative);

    std::shared_ptr<Shared> shared;
    const Field &field;
    OutsideRule outside;
    unsigned int derivative;
  };
} // namespace quasi::internal
