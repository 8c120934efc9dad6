#pragma once

#include "core/linear_algebra/partitioner.h"

#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace quasi::internal
{
  /**
   * One constraint, as in AffineConstraints: `x[index] = sum of weight * x[master] + inhomogeneity`
   * over the #entries. No master is itself constrained.
   */
  struct ConstraintLine
  {
    GlobalIndex index;
    SparseRow entries;
    double inhomogeneity;
  };

  using ConstraintLines = std::vector<ConstraintLine>;

  /// Collective. The constraints on the owned DoFs. The @p constraints need not be closed.
  ConstraintLines
  owned_lines(const AffineConstraints<double> &constraints, const Partitioner &dofs);

  /// Collective. The owned entries of @p dofs, with the masters of the @p lines as ghosts.
  Partitioner
  partitioner_of_masters(const ConstraintLines &lines, const Partitioner &dofs);

  /// The constraints on the DoFs that one rank owns. All arrays hold the owned entries only, and
  /// distribute() and condense() fetch or send the others themselves.
  class Constraints
  {
  public:
    /// Collective. Keeps the constraints for which @p is_set is true at the constrained DoF or at
    /// one of its masters.
    Constraints(const ConstraintLines &owned,
                const Partitioner &dofs,
                const std::vector<bool> &is_set);

    /// Collective. Keeps all lines.
    Constraints(const ConstraintLines &owned, const Partitioner &dofs)
      : Constraints(owned, dofs, std::vector<bool>(dofs.n_owned, true))
    {
    }

    /// Sets the constrained entries, without the inhomogeneities if @p homogeneous.
    void
    distribute(double *values, bool homogeneous = false) const;

    /// The transpose of the homogeneous distribute().
    void
    condense(double *values) const;

    /// The homogeneous distribute() for the rows of a matrix.
    void
    distribute(std::vector<SparseRow> &rows) const;

    /// condense() for the rows of a matrix.
    void
    condense(std::vector<SparseRow> &rows) const;

    bool
    is_constrained(const unsigned int dof) const
    {
      return std::any_of(lines.begin(), lines.end(),
                         [dof](const Line &line) { return line.dof == dof; });
    }

    std::vector<unsigned int>
    constrained_dofs() const
    {
      std::vector<unsigned int> dofs;
      for (const Line &line : lines)
        dofs.push_back(line.dof);
      return dofs;
    }

    std::size_t
    memory_consumption() const
    {
      return lines.capacity() * sizeof(Line) + entries.memory_consumption();
    }

  private:
    struct Line
    {
      unsigned int dof;
      double inhomogeneity;
    };

    std::vector<Line> lines;

    /// The masters and weights of each line. The masters are local indices of the #partitioner.
    CompressedRows<std::pair<unsigned int, double>> entries;

    Partitioner partitioner;
  };
} // namespace quasi::internal
