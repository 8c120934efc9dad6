#pragma once

#include "kernels/operations.h"

#include <array>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

namespace quasi::internal::expression
{
  using kernels::arity;
  using kernels::Operation;

  /// The number of a node in a Graph.
  using Term = unsigned int;

  struct Node
  {
    Operation operation;
    std::array<Term, 3> operands;

    /// The value of a constant, or the number of a coordinate.
    double value;
  };

  /**
   * Formulas in x, y and z. Equal terms are stored once, constants are folded, and a node comes
   * after its operands.
   */
  class Graph
  {
  public:
    Term
    constant(double value);

    Term
    coordinate(unsigned int direction);

    Term
    make(Operation operation, Term a, Term b = 0, Term c = 0);

    /// The exact partial derivative, wherever there is one.
    Term
    derivative(Term term, unsigned int direction);

    bool
    is_constant(const Term term) const
    {
      return nodes[term].operation == Operation::constant;
    }

    /// Which nodes the @p results depend on.
    std::vector<bool>
    needed_for(const std::vector<Term> &results) const;

    const Node &
    operator[](const Term term) const
    {
      return nodes[term];
    }

  private:
    bool
    is(const Term term, const double value) const
    {
      return is_constant(term) && nodes[term].value == value;
    }

    Term
    insert(const Node &node);

    Term
    integer_power(Term base, int exponent);

    /// The derivative of a node with one operand with respect to that operand.
    Term
    outer_derivative(Term term);

    Term
    differentiate(Term term, const std::array<Term, 3> &inner);

    std::vector<Node> nodes;
    std::map<std::tuple<Operation, std::array<Term, 3>, std::uint64_t>, Term> known;
  };
} // namespace quasi::internal::expression
