#pragma once

#include "core/geometry/geometry.h"
#include "core/linear_algebra/partitioner.h"
#include "core/reference/value_map.h"

#include <memory>

namespace quasi::internal
{
  /// The linear map from the vector entries that a Field has on a cell, its inputs, to a
  /// polynomial.
  struct LocalBasis
  {
    struct Term
    {
      unsigned int input;
      double weight;
    };

    /// Whether a cell's @p n_inputs inputs are the nodal values themselves.
    bool
    is_nodal(std::size_t n_inputs) const;

    const ReferenceElement *space;

    /// The value at each node of the #space, as a weighted sum of inputs. The rows are those of
    /// ShapeFunctions::nodal_values.
    CompressedRows<Term> nodal_values;

    /// Whether the polynomial is fitted to samples of the data, and so may leave their range.
    bool is_fit;

    /// For a vector-valued element, its map and the component that the field is.
    ValueMap map = ValueMap::identity;
    unsigned int value_index = 0;

    /// As in ShapeFunctions. Only a StoredField has inner breaks.
    std::vector<double> breaks = {0., 1.};
  };

  /// A piecewise polynomial function that depends linearly on a distributed vector, such as a
  /// finite element function. It is foreign if its cells are not those of the operator.
  struct Field
  {
    /// Null for a cell without data.
    const LocalBasis *
    basis(const unsigned int cell) const
    {
      return basis_of_cell[cell] == invalid ? nullptr : &bases[basis_of_cell[cell]];
    }

    /// The highest degree of the #bases, and at least 1 if there are any.
    unsigned int
    highest_degree() const
    {
      unsigned int degree = 0;
      for (const LocalBasis &one : bases)
        degree = std::max({degree, one.space->degree, 1U});
      return degree;
    }

    /// The LocalBasis::nodal_values for the vector @p values on some @p cells that share a basis.
    /// The @p result has a lane for each cell.
    void
    nodal_values(const std::vector<unsigned int> &cells,
                 const std::vector<double> &values,
                 std::vector<double> &result) const;

    /// The cells on which the field is a polynomial.
    std::shared_ptr<const Geometry> geometry;
    bool is_foreign = false;

    /// Whether the cells with data are those of the operator, or pieces of them. Then there are no
    /// gaps for OutsideRule::reach to close.
    bool has_exact_boundary = false;

    /// If a foreign field and the operator have a common refinement tree, the tree_geometry() of
    /// the field's mesh and of the operator's. Otherwise null.
    std::shared_ptr<const Geometry> tree;
    std::shared_ptr<const Geometry> target_tree;

    /// Whether equal places in the two trees are the same point in space, up to rounding.
    bool has_exact_tree = false;

    /// The degree on the operator's cells, over highest_degree(). A function of Q_k on a hexahedron
    /// has the degree 3 k on a tetrahedron.
    unsigned int degree_factor = 1;

    std::vector<LocalBasis> bases;
    std::vector<unsigned int> basis_of_cell;

    /// For each cell, the local indices of its vector entries in the #partitioner.
    CompressedRows<unsigned int> inputs;

    std::shared_ptr<const Partitioner> partitioner;
  };
} // namespace quasi::internal
