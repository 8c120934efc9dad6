#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

namespace quasi::internal::expression
{
  enum class Operation : std::uint8_t
  {
    constant,
    coordinate,
    // one operand
    negate,
    sqrt,
    exp,
    log,
    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    sinh,
    cosh,
    tanh,
    erf,
    abs,
    sign,
    floor,
    ceil,
    // two operands
    add,
    subtract,
    multiply,
    divide,
    power,
    atan2,
    less,
    less_equal,
    equal,
    /// The polar angle of (a, b) in [0, 2 pi).
    angle,
    /// a * b, but 0 wherever a is 0. The chain rule uses it, so that sqrt(max(x, 0)) has slope 0
    /// for x < 0.
    chain,
    // three operands
    select
  };

  /// The number of a node in a Graph.
  using Term = unsigned int;

  struct Node
  {
    Operation operation;
    std::array<Term, 3> operands;

    /// The value of a constant, or the number of a coordinate.
    double value;
  };

  unsigned int
  arity(Operation operation);

  /// Applies an operation with operands to @p n sets of numbers.
  void
  apply(Operation operation, std::size_t n, const std::array<const double *, 3> &in, double *out);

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
