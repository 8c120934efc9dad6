#include "core/data/resolving_rule.h"

#include <deque>

namespace quasi::internal
{
  namespace
  {
    /// Only fine cells that are both thin and oblique to the region reach this limit.
    constexpr std::size_t max_parts_per_cell = 64;

    /// A box in the parameters of a Chart, and the fine cells that may meet its image.
    struct Tile
    {
      Coordinates low;
      Coordinates high;
      std::vector<const CellOutline *> cells;
    };

    class Tiling
    {
    public:
      /// A fine cell counts as so much smaller as its @p degree is high.
      Tiling(const CellRegion &cell_region, const unsigned int degree)
        : cell_region(cell_region)
        , degree(degree)
        , chart(cell_region.region.region.shape)
        , dimension(cell_region.region.region.shape.get_dimension())
      {
        thread_local std::vector<Coordinates> points;
        if (points.size() != cell_region.n_points)
          points = gauss_on_interval(cell_region.n_points).points;
        gap = 2. * points[0][0];
        for (std::size_t q = 1; q < points.size(); ++q)
          gap = std::max(gap, points[q][0] - points[q - 1][0]);
      }

      /// The whole region, with those of some @p cells that meet its cell.
      Tile
      whole(const Locator &fine, const std::vector<unsigned int> &cells) const
      {
        const Box box = box_around(cell_region.geometry, cell_region.cell, 0.);
        const std::vector<CellOutline> &outlines = fine.outlines();
        Tile tile{{}, {1., 1., 1.}, {}};
        tile.cells.reserve(cells.size());
        for (const unsigned int cell : cells)
          if (outlines[cell].box.meets(box))
            tile.cells.push_back(&outlines[cell]);
        return tile;
      }

      /// Drops the cells that miss the tile. Returns the parameter to halve, or `invalid`.
      unsigned int
      examine(Tile &tile) const
      {
        std::array<Coordinates, 8> images;
        for (unsigned int c = 0; c < (1U << dimension); ++c)
          {
            Coordinates corner;
            for (unsigned int d = 0; d < dimension; ++d)
              corner[d] = (c >> d) % 2 == 1 ? tile.high[d] : tile.low[d];
            images[c] = cell_region.geometry.first_point(cell_region.cell) +
                        cell_region.geometry.position(cell_region.cell,
                                                      cell_region.region.region(chart(corner)));
          }
        Box box{images[0], images[0]};
        for (unsigned int c = 1; c < (1U << dimension); ++c)
          box.merge_with({images[c], images[c]});
        if (cell_region.geometry.cell_maps[cell_region.cell]->degree > 1)
          box.extend(0.1 * box.diagonal());
        tile.cells.erase(
          std::remove_if(tile.cells.begin(), tile.cells.end(),
                         [&](const CellOutline *cell) { return !box.meets(cell->box); }),
          tile.cells.end());

        // For each parameter, the distinct edges of the tile, shrunk to half a gap.
        std::array<boost::container::static_vector<Direction, 4>, 3> steps;
        for (unsigned int d = 0; d < dimension; ++d)
          for (unsigned int c = 0; c < (1U << dimension); ++c)
            if (const Direction step = degree * gap / 2. * (images[c | (1U << d)] - images[c]);
                (c >> d) % 2 == 0 && (steps[d].empty() || step != steps[d].back()))
              steps[d].push_back(step);

        // Some point lies within half a gap of a cell's centre in each parameter. That point is in
        // the cell if the steps together change none of the cell's affine functions by more than 1.
        std::array<double, 3> greatest = {};
        for (const CellOutline *cell : tile.cells)
          for (const Direction &slope : cell->slopes)
            {
              std::array<double, 3> changes = {};
              for (unsigned int d = 0; d < dimension; ++d)
                for (const Direction &step : steps[d])
                  changes[d] = std::max(changes[d], std::abs(slope * step));
              if (changes[0] + changes[1] + changes[2] > 1.)
                for (unsigned int d = 0; d < dimension; ++d)
                  greatest[d] = std::max(greatest[d], changes[d]);
            }
        // Rounding must not settle a tie.
        const double threshold = (1. - 1e-6) * *std::max_element(greatest.begin(), greatest.end());
        for (unsigned int d = 0; d < dimension; ++d)
          if (greatest[d] > threshold)
            return d;
        return invalid;
      }

      RulePart
      rule_on(const Tile &tile) const
      {
        std::array<Rule, 3> intervals;
        for (unsigned int d = 0; d < dimension; ++d)
          intervals[d] = gauss_on_interval(cell_region.n_points + chart.extra_points(d),
                                           tile.low[d], tile.high[d]);
        return {chart.map(intervals), true};
      }

    private:
      const CellRegion &cell_region;
      unsigned int degree;
      Chart chart;
      unsigned int dimension;

      /// The greatest distance between Gauss points on the unit interval, repeated periodically.
      double gap;
    };
  } // namespace

  std::vector<RulePart>
  resolving_rule(const CellRegion &cell_region,
                 const Locator &fine,
                 const std::vector<unsigned int> &cells,
                 const unsigned int degree)
  {
    const Tiling tiling(cell_region, degree);
    std::deque<Tile> open = {tiling.whole(fine, cells)};
    const std::size_t max_parts = max_parts_per_cell * open[0].cells.size();
    std::vector<RulePart> parts;
    for (; !open.empty(); open.pop_front())
      {
        Tile &tile = open.front();
        const unsigned int d = tiling.examine(tile);
        if (d != invalid && parts.size() + open.size() < max_parts)
          {
            const double middle = (tile.low[d] + tile.high[d]) / 2.;
            open.emplace_back(tile).high[d] = middle;
            open.emplace_back(tile).low[d] = middle;
          }
        else if (!parts.empty() || open.size() > 1)
          parts.push_back(tiling.rule_on(tile));
      }
    return parts;
  }

  bool
  is_resolved(const CellRegion &cell_region,
              const Locator &fine,
              const std::vector<unsigned int> &cells,
              const unsigned int degree)
  {
    const Tiling tiling(cell_region, degree);
    Tile tile = tiling.whole(fine, cells);
    return tiling.examine(tile) == invalid;
  }
} // namespace quasi::internal
