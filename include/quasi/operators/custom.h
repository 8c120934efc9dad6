#pragma once

#include <quasi/operators/operator.h>

namespace quasi
{
  namespace internal
  {
    class CustomBuilder;
  }

  /**
   * One node X_i, for which a NodeRule builds the functional N_i as a sum of terms. The cells that
   * touch the node are numbered from 0 by their positions, so a rule depends on no numbering of the
   * mesh. Points have three coordinates in every dimension.
   */
  class Node
  {
  public:
    dealii::Point<3>
    position() const;

    unsigned int
    n_cells() const;

    /// The mean of a cell's vertices. A cell beyond a periodic face is moved next to position().
    dealii::Point<3>
    centre(unsigned int cell) const;

    double
    volume(unsigned int cell) const;

    /// The faces of a cell on which the node lies, by deal.II's numbers.
    std::vector<unsigned int>
    faces(unsigned int cell) const;

    /// Nothing for a face inside the domain or on a periodic seam.
    std::optional<dealii::types::boundary_id>
    boundary_id(unsigned int cell, unsigned int face) const;

    /// Adds @p weight times the value at the node of the L2 projection onto the element on a cell.
    void
    add_projection(unsigned int cell, double weight);

    /// The same for the projection on one of its faces().
    void
    add_face_projection(unsigned int cell, unsigned int face, double weight);

    /// Adds @p weight times the mean of the data over a cell.
    void
    add_mean(unsigned int cell, double weight);

    /// Adds @p weight times the value at the node of the data on a cell.
    void
    add_value(unsigned int cell, double weight);

  private:
    friend class internal::CustomBuilder;

    explicit Node(internal::CustomBuilder &builder)
      : builder(builder)
    {
    }

    internal::CustomBuilder &builder;
  };

  /// Defines an operator. It is called once for each node and must add at least one term.
  using NodeRule = std::function<void(Node &)>;

  namespace internal
  {
    Method
    prepare_custom(const Setup &setup, const NodeRule &rule);
  }

  /**
   * The operator of a NodeRule. It takes the same data and options as the others, and has a
   * Transfer. register_operator() gives it a name.
   */
  template <int dim>
  class CustomOperator : public Operator<dim>
  {
  public:
    CustomOperator(
      const NodeRule &rule,
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
      const OperatorData<dim> &data = {})
      : Operator<dim>(rule, mapping, dof_handler, constraints, data)
    {
    }
  };
} // namespace quasi
