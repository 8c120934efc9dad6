#include "measure/maximum.h"

#include "base/parallel.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    constexpr std::size_t n_searched_cells = 256;
    constexpr unsigned int n_search_steps = 20;

    /// Lattices stay just inside a cell, where a function with jumps has this cell's values.
    constexpr double inset = 1e-11;

    /// Samples an error on lattices in the parameter cube of one cell.
    class CellSearch
    {
    public:
      CellSearch(const Space &space,
                 const FunctionSource &source,
                 const std::vector<double> &field,
                 const Integrand &integrand,
                 const unsigned int cell)
        : space(space)
        , source(source)
        , field(field)
        , integrand(integrand)
        , region(*space.geometry->cell_maps[cell],
                 *space.elements[cell],
                 Region::whole(space.geometry->shape(cell)))
        , batch(*space.geometry)
      {
        const unsigned int site = 0;
        batch.set_cells(region, {&cell, 1}, {&site, 1});
      }

      /// The maximum on a lattice over the cell and on @p n_steps ever finer ones around the peak.
      double
      run(const unsigned int n_steps)
      {
        unsigned int n_intervals = 2 * region.element.degree + 2;
        double radius = 0.5;
        for (unsigned int step = 0; step <= n_steps; ++step)
          {
            scan(radius, n_intervals);
            radius *= 2. / n_intervals;
            n_intervals = 4;
          }
        return maximum;
      }

    private:
      void
      scan(const double radius, const unsigned int n_intervals)
      {
        const Shape shape = region.region.shape;
        const unsigned int dimension = shape.get_dimension();
        std::array<Rule, 3> lines;
        for (unsigned int d = 0; d < dimension; ++d)
          for (unsigned int i = 0; i <= n_intervals; ++i)
            {
              lines[d].points.emplace_back(
                std::clamp(peak[d] + radius * (2. * i / n_intervals - 1.), inset, 1. - inset), 0.,
                0.);
              lines[d].weights.push_back(1.);
            }
        const TabulatedRule rule(region, Chart(shape).map(lines));
        batch.set_rule(rule);
        batch.compute_metric();
        integrand.directions.empty() ? source.sample(batch, exact.values) :
                                       source.sample(batch, exact.values, exact.gradients);
        subtract_field(space, field, batch, exact, error);

        for (std::size_t i = 0; i < batch.size(); ++i)
          if (const double value = integrand.sum(batch, error, i, batch.size()).root(integrand.p);
              std::isfinite(value) && value > maximum)
            {
              maximum = value;
              for (std::size_t d = 0, rest = i; d < dimension; ++d, rest /= n_intervals + 1)
                peak[d] = lines[d].points[rest % (n_intervals + 1)][0];
            }
      }

      const Space &space;
      const FunctionSource &source;
      const std::vector<double> &field;
      const Integrand &integrand;
      RegionMap region;
      Batch batch;
      ErrorSamples exact;
      ErrorSamples error;
      Coordinates peak = {0.5, 0.5, 0.5};
      double maximum = 0.;
    };
  } // namespace

  void
  search_maxima(const Space &space,
                const FunctionSource &source,
                const std::vector<double> &field,
                const Integrand &integrand,
                std::vector<PowerSum> &cellwise)
  {
    std::vector<unsigned int> cells = space.owned_cells;
    const auto search = [&](const std::size_t n_cells, const unsigned int n_steps) {
      parallel_for(n_cells, 16, [&](const std::size_t begin, const std::size_t end) {
        for (std::size_t i = begin; i < end; ++i)
          cellwise[cells[i]].add(CellSearch(space, source, field, integrand, cells[i]).run(n_steps),
                                 1., integrand.p);
      });
    };

    search(cells.size(), 0);
    std::stable_sort(cells.begin(), cells.end(), [&](const unsigned int a, const unsigned int b) {
      return cellwise[a].root(integrand.p) > cellwise[b].root(integrand.p);
    });
    search(std::min(cells.size(), n_searched_cells), n_search_steps);
  }
} // namespace quasi::internal
