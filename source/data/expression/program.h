#pragma once

#include "data/expression/graph.h"

#include <deal.II/base/point.h>

#include <vector>

namespace quasi::internal::expression
{
  /// Some terms of a Graph, ready to be evaluated at many points, from several threads at once.
  class Program
  {
  public:
    Program() = default;

    Program(const Graph &graph, const std::vector<Term> &terms);

    /// Calls `store(i, t, value)` with the value of term t at point i.
    template <int dim, typename Store>
    void
    run(const dealii::Point<dim> *points, const std::size_t n_points, const Store &store) const
    {
      thread_local std::vector<double> memory;
      // Whole vectors only, so that a value does not depend on its place in a list.
      const std::size_t width = n_points == 1 ? 1 : std::min((n_points + 15) / 16 * 16, block_size);
      load_constants(width, memory);
      for (std::size_t first = 0; first < n_points; first += width)
        {
          const std::size_t n = std::min(width, n_points - first);
          for (unsigned int d = 0; d < dim; ++d)
            for (std::size_t i = 0; i < width; ++i)
              memory[d * width + i] = points[first + std::min(i, n - 1)][d];
          execute(width, memory);
          for (unsigned int t = 0; t < results.size(); ++t)
            for (std::size_t i = 0; i < n; ++i)
              store(first + i, t, memory[results[t] * width + i]);
        }
    }

  private:
    static constexpr std::size_t block_size = 128;

    /// The rows of the memory before those of the #steps.
    static constexpr unsigned int n_coordinate_rows = 3;

    void
    load_constants(std::size_t width, std::vector<double> &memory) const;

    void
    execute(std::size_t width, std::vector<double> &memory) const;

    /// Nodes whose operands are rows of the memory. Each fills the next row.
    std::vector<Node> steps;

    std::vector<unsigned int> results;
  };
} // namespace quasi::internal::expression
