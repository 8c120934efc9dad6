#include "tools/expressions/program.h"

#include "core/kernels/pointwise.h"

#include <algorithm>
#include <atomic>
#include <memory>

namespace quasi::internal::expression
{
  namespace
  {
    /// The period with which x and y repeat in a list of points in space, as they do in a batch of
    /// extruded cells. Terms that do not depend on z are computed for only one period.
    std::size_t
    plane_period(const double *coordinates, const std::size_t n_points)
    {
      const auto repeats_after = [&](const std::size_t period, const std::size_t n_compared) {
        std::uint64_t difference = 0;
        for (const double *a = coordinates, *b = a + 3 * period; a != coordinates + 3 * n_compared;
             a += 3, b += 3)
          difference |= (bits(a[0]) ^ bits(b[0])) | (bits(a[1]) ^ bits(b[1]));
        return difference == 0;
      };
      for (std::size_t n_planes = std::min<std::size_t>(16, n_points / 8); n_planes > 1; --n_planes)
        if (const std::size_t period = n_points / n_planes;
            period * n_planes == n_points && repeats_after(period, 2) &&
            repeats_after(period, n_points - period))
          return period;
      return n_points;
    }
  } // namespace

  Program::Program(const Graph &graph, const std::vector<Term> &terms)
  {
    static std::atomic<std::uint64_t> n_programs = 0;
    serial_number = ++n_programs;
    const std::vector<bool> needed = graph.needed_for(terms);
    std::vector<unsigned int> row_of(needed.size());
    std::vector<bool> has_z(needed.size());
    for (Term term = 0; term < needed.size(); ++term)
      {
        const Node &node = graph[term];
        has_z[term] =
          (node.operation == Operation::coordinate && node.value == 2.) ||
          std::any_of(node.operands.begin(), node.operands.begin() + arity(node.operation),
                      [&](const Term operand) { return has_z[operand]; });
      }
    for (const bool with_z : {false, true})
      {
        n_plane_steps = steps.size();
        for (Term term = 0; term < needed.size(); ++term)
          if (Node node = graph[term]; needed[term] && node.operation == Operation::coordinate)
            row_of[term] = static_cast<unsigned int>(node.value);
          else if (needed[term] && has_z[term] == with_z)
            {
              for (Term &operand : node.operands)
                operand = row_of[operand];
              row_of[term] = n_coordinate_rows + steps.size();
              steps.push_back(node);
            }
      }
    for (const Term term : terms)
      results.push_back(row_of[term]);
  }

  void
  Program::run(const double *coordinates,
               const unsigned int dimension,
               const std::size_t n_points,
               const Store &store) const
  {
    if (n_points == 0)
      return;
    const std::size_t period = dimension == 3 ? plane_period(coordinates, n_points) : n_points;
    // Whole vectors only, so that a value does not depend on its place in a list.
    const std::size_t n_blocks = (period + block_size - 1) / block_size;
    const std::size_t width = n_points == 1 ? 1 : ((period - 1) / n_blocks / 16 + 1) * 16;
    double *memory = prepare_memory(width);
    for (std::size_t start = 0; start < period; start += width)
      for (std::size_t first = start; first < n_points; first += period)
        {
          const std::size_t n = std::min(width, period - start);
          kernels::deinterleave(dimension, n, coordinates + first * dimension,
                                {{memory, memory + width, memory + 2 * width}});
          for (double *row = memory; row != memory + dimension * width; row += width)
            std::fill(row + n, row + width, row[0]);
          execute(first == start ? 0 : n_plane_steps, width, memory);
          store({first, n, memory, results.data(), width});
        }
  }

  double *
  Program::prepare_memory(const std::size_t width) const
  {
    struct alignas(64) CacheLine
    {
      std::array<double, 8> numbers;
    };
    thread_local std::vector<CacheLine> lines;
    thread_local std::pair<std::uint64_t, std::size_t> last_use;
    lines.resize(std::max(lines.size(), (n_coordinate_rows + steps.size()) * width / 8 + 1));
    auto *memory = reinterpret_cast<double *>(lines.data());
    if (std::exchange(last_use, {serial_number, width}) != std::pair(serial_number, width))
      for (std::size_t s = 0; s < steps.size(); ++s)
        if (steps[s].operation == Operation::constant)
          std::fill_n(memory + (n_coordinate_rows + s) * width, width, steps[s].value);
    return memory;
  }

  void
  Program::execute(const std::size_t first_step, const std::size_t width, double *memory) const
  {
    const auto row = [&](const std::size_t index) { return memory + index * width; };
    for (std::size_t s = first_step; s < steps.size(); ++s)
      if (const auto [a, b, c] = steps[s].operands; steps[s].operation != Operation::constant)
        kernels::apply(steps[s].operation, width, {{row(a), row(b), row(c)}},
                       row(n_coordinate_rows + s));
  }
} // namespace quasi::internal::expression
