#pragma once

#include <quasi/data/expression_function.h>

#include "app/domains/mesh_family.h"

namespace quasi::app
{
  /// How smooth a function is, as far as the predicted orders depend on it.
  struct Regularity
  {
    enum class Kind
    {
      smooth,
      /// Like the distance from a set, to the power #exponent.
      power,
      layer,
      unknown
    };

    /// Whether the derivatives of some order are in L^p, as far as is known.
    bool
    is_in_sobolev_space(unsigned int order, double p) const;

    Kind kind = Kind::unknown;
    double exponent = 0.;

    /// Of the set: 1 for a jump, 2 for an edge, the dimension for a point.
    unsigned int codimension = 0;

    /// A point of each part of the set.
    std::vector<Coordinates> places = {{}};
  };

  /// The function of a study, as subsection Function describes it.
  template <int dim>
  struct ExactSolution
  {
    /// Throws BadInput.
    ExactSolution(const Settings &settings, const MeshFamily &meshes);

    /// The formula of a key, with the study's constants. Throws BadInput.
    ExpressionFunction<dim>
    formula(const Key<std::string> &key) const;

    /// The same for a @p part of the key's text.
    ExpressionFunction<dim>
    formula(const KeyBase &key, const std::string &part) const;

    /// The points and lines that the user or the formula declares.
    std::vector<RoughPlace>
    rough_places(const MeshFamily &meshes) const;

    /// A formula as loads and operators get it. With Quadrature/Points they do not look for its
    /// rough places.
    ExpressionFunction<dim>
    as_integrated(const ExpressionFunction<dim> &formula) const;

    /// The key to blame if the function has no value somewhere.
    const KeyBase &
    key() const;

    const sections::Function &keys;
    bool has_plain_rule;

    /// With `auto` resolved.
    std::string name;

    /// Nothing for `none`.
    std::optional<ExpressionFunction<dim>> function;

    /// What the user has declared.
    std::vector<Singularity<dim>> singularities;

    Regularity regularity;
  };
} // namespace quasi::app
