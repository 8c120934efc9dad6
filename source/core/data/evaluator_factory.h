#pragma once

#include "core/data/evaluator.h"
#include "core/dofs/component_dofs.h"

namespace quasi::internal
{
  struct StoredValues;

  /// The mesh on which data are going to be sampled, and the options that affect the sampling.
  struct Target
  {
    /// The address of the Triangulation, whose dimension is that of the #geometry.
    const void *triangulation;

    std::shared_ptr<const Geometry> geometry;
    Communicator communicator;

    /// Singularities that the operator's options declare.
    SingularSets declared;

    /// Whether the selected cells end at a material interface. Then samples on the boundary of a
    /// cell must be traces from inside.
    bool inner_traces;

    /// Whether the options prescribe the Gauss points, so that no formula is searched for rough
    /// places.
    bool has_plain_rule = false;
  };

  /// The implementation of a Data object, without a template parameter for the dimension. It makes
  /// an Evaluator for each component once the Target is known.
  class EvaluatorFactory
  {
  public:
    virtual ~EvaluatorFactory() = default;

    virtual unsigned int
    n_components() const = 0;

    /// Whether make_evaluator() is collective.
    virtual bool
    communicates(const Target & /*target*/) const
    {
      return false;
    }

    virtual std::unique_ptr<Evaluator>
    make_evaluator(const Target &target, unsigned int component) const = 0;

    /// make_evaluator() for several @p components, which may share work.
    virtual std::vector<std::unique_ptr<Evaluator>>
    make_evaluators(const Target &target, const std::vector<unsigned int> &components) const
    {
      std::vector<std::unique_ptr<Evaluator>> result;
      result.reserve(components.size());
      for (const unsigned int component : components)
        result.push_back(make_evaluator(target, component));
      return result;
    }

    /// Collective. For piecewise polynomial data, one component on the owned cells. Other data
    /// throw.
    virtual StoredValues
    stored(unsigned int component) const;
  };
} // namespace quasi::internal
