#pragma once

#include "base/layout.h"

#include <deal.II/lac/affine_constraints.h>

#include <optional>

namespace quasi::internal
{
  /// The constraints on the degrees of freedom that one rank owns. All arrays hold those alone.
  class Constraints
  {
  public:
    /// Collective. Keeps the lines that name an entry for which @p is_set is true, on either side.
    Constraints(const AffineConstraints<double> &constraints,
                const Layout &dofs,
                const std::vector<bool> &is_set);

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

    /// Of each line, with indices into the #layout.
    Lists<std::pair<unsigned int, double>> entries;

    std::optional<Layout> layout;
  };
} // namespace quasi::internal
