#pragma once

#include <quasi/internal/common.h>

#include "tools/expressions/graph.h"

#include <deal.II/base/point.h>

#include <functional>
#include <vector>

namespace quasi::internal::expression
{
  /// Some terms of a Graph, ready to be evaluated at many points, from several threads at once.
  class Program
  {
  public:
    Program() = default;

    Program(const Graph &graph, const std::vector<Term> &terms);

    /// The values of the terms at some consecutive points.
    struct Results
    {
      /// Those of term t.
      const double *
      operator[](const std::size_t t) const
      {
        return memory + rows[t] * width;
      }

      std::size_t first_point;
      std::size_t n_points;
      const double *memory;
      const unsigned int *rows;
      std::size_t width;
    };

    using Store = std::function<void(const Results &)>;

    std::size_t
    n_terms() const
    {
      return results.size();
    }

    /// Calls @p store for runs of points that together cover all.
    template <int dim>
    void
    run(const dealii::Point<dim> *points, const std::size_t n_points, const Store &store) const
    {
      static_assert(sizeof(*points) == dim * sizeof(double));
      run(reinterpret_cast<const double *>(points), dim, n_points, store);
    }

  private:
    static constexpr std::size_t block_size = 128;

    /// The rows of the memory before those of the #steps.
    static constexpr unsigned int n_coordinate_rows = 3;

    /// The @p coordinates of a point are adjacent.
    void
    run(const double *coordinates,
        unsigned int dimension,
        std::size_t n_points,
        const Store &store) const;

    /// This thread's memory for rows of some @p width, with the constants in place.
    double *
    prepare_memory(std::size_t width) const;

    void
    execute(std::size_t first_step, std::size_t width, double *memory) const;

    /// Programs with equal numbers are copies of one another.
    std::uint64_t serial_number = 0;

    /// Nodes whose operands are rows of the memory. Each fills the next row.
    std::vector<Node> steps;
    /// The number of #steps that do not depend on z. They come first.
    std::size_t n_plane_steps = 0;

    std::vector<unsigned int> results;
  };
} // namespace quasi::internal::expression
