// Locator::find_inner(): the search for many points at once.

#include "core/data/locator.h"
#include "core/kernels/multilinear.h"
#include "core/kernels/polytopes.h"

namespace quasi::internal
{
  namespace
  {
    /// A point, and the cell that is tried for it.
    struct Attempt
    {
      unsigned int point;
      unsigned int lane;
      unsigned int cell;

      /// Of the point in the CellOutline of that cell: 1 at the centre and 0 on the boundary.
      double depth;
    };

    /// For each lane, the cells that may hold its points.
    class Candidates
    {
    public:
      /// Adds a lane whose points are offsets from an @p origin.
      void
      add_lane(const std::vector<CellOutline> &outlines,
               const std::vector<unsigned int> &near,
               const Coordinates &origin)
      {
        cells.push_back(near);
        firsts.push_back(polytopes.size());
        for (const unsigned int cell : near)
          {
            const CellOutline &outline = outlines[cell];
            kernels::Polytope &polytope = polytopes.emplace_back();
            for (const Direction &slope : outline.slopes)
              {
                const double change = slope * (origin - outline.centre);
                polytope.faces[polytope.n_faces++] = {{slope[0], slope[1], slope[2], 1. + change}};
                if (outline.is_symmetric)
                  polytope.faces[polytope.n_faces++] = {
                    {-slope[0], -slope[1], -slope[2], 1. - change}};
              }
          }
      }

      /// Moves each attempt on to the cell in which its point seems to lie deepest, after those
      /// that it has tried, or to `invalid`. The attempts are sorted by lane.
      void
      choose_next(const std::vector<Direction> &offsets, std::vector<Attempt> &attempts) const
      {
        kernels::PolytopeChoice choice = {};
        for (std::size_t first = 0, n = 0; first < attempts.size(); first += n)
          {
            const unsigned int lane = attempts[first].lane;
            for (n = 0; n < choice.depths.size() && first + n < attempts.size() &&
                        attempts[first + n].lane == lane;
                 ++n)
              {
                for (unsigned int d = 0; d < 3; ++d)
                  choice.points[d][n] = offsets[attempts[first + n].point][d];
                choice.depths[n] = attempts[first + n].depth;
              }
            kernels::choose_next_deepest(polytopes.data() + firsts[lane], cells[lane].size(),
                                         choice);
            for (std::size_t i = 0; i < n; ++i)
              {
                attempts[first + i].depth = choice.depths[i];
                attempts[first + i].cell =
                  choice.numbers[i] < 0. ?
                    invalid :
                    cells[lane][static_cast<unsigned int>(choice.numbers[i])];
              }
          }
      }

    private:
      CompressedRows<unsigned int> cells;
      std::vector<kernels::Polytope> polytopes;

      /// Where each lane begins among the #polytopes.
      std::vector<std::size_t> firsts;
    };

    /// Geometry::real_to_unit() for many points. The result is NaN where that fails.
    class ManyInversions
    {
    public:
      explicit ManyInversions(const Geometry &geometry)
        : geometry(geometry)
      {
      }

      /// The point of each attempt is `origins[lane] + offsets[point]`.
      const std::vector<Coordinates> &
      run(const std::vector<Attempt> &attempts,
          const std::vector<Coordinates> &origins,
          const std::vector<Direction> &offsets)
      {
        references.resize(attempts.size());
        straight.clear();
        for (std::size_t a = 0; a < attempts.size(); ++a)
          if (const ReferenceElement &map = *geometry.cell_maps[attempts[a].cell];
              map.degree == 1 && map.bases.size() == geometry.dimension && geometry.dimension > 1)
            straight.push_back(a);
          else
            references[a] = geometry
                              .real_to_unit(attempts[a].cell, origins[attempts[a].lane],
                                            offsets[attempts[a].point])
                              .value_or(Coordinates(std::nan(""), 0., 0.));

        // In each lane, the place of the first vertex holds the point.
        constexpr std::size_t n_lanes = kernels::inverted_lanes;
        const unsigned int n_vertices = 1U << geometry.dimension;
        for (std::size_t first = 0; first < straight.size(); first += n_lanes)
          {
            std::array<double, 8 * 3 * n_lanes> data; // filled as far as it is read
            for (std::size_t lane = 0; lane < n_lanes; ++lane)
              {
                const Attempt &attempt =
                  attempts[straight[std::min(first + lane, straight.size() - 1)]];
                const unsigned int *vertices = geometry.cell_points[attempt.cell].data();
                const Coordinates base = geometry.points[vertices[0]];
                for (unsigned int v = 0; v < n_vertices; ++v)
                  {
                    const Direction entry =
                      v > 0 ? geometry.points[vertices[v]] - base :
                              (origins[attempt.lane] - base) + offsets[attempt.point];
#pragma GCC unroll 3
                    for (unsigned int d = 0; d < 3; ++d)
                      data[(3 * v + d) * n_lanes + lane] = entry[d];
                  }
              }
            kernels::invert_maps(geometry.dimension, data.data());
            for (std::size_t lane = 0; lane < std::min(n_lanes, straight.size() - first); ++lane)
              references[straight[first + lane]] = {
                data[lane], data[n_lanes + lane],
                geometry.dimension == 3 ? data[2 * n_lanes + lane] : 0.};
          }
        return references;
      }

    private:
      const Geometry &geometry;
      std::vector<Coordinates> references;

      /// The attempts in straight quadrilaterals or hexahedra.
      std::vector<unsigned int> straight;
    };
  } // namespace

  void
  Locator::find_inner(const std::vector<Coordinates> &origins,
                      const std::vector<Direction> &offsets,
                      std::vector<Place> &places) const
  {
    places.assign(offsets.size(), {invalid, {}});
    const std::vector<CellOutline> &all = outlines();
    const unsigned int n_lanes = origins.size();
    Candidates candidates;
    std::vector<unsigned int> near_cells;
    std::vector<Attempt> attempts;
    attempts.reserve(offsets.size());
    for (unsigned int lane = 0; lane < n_lanes; ++lane)
      {
        Box box{origins[lane] + offsets[lane], origins[lane] + offsets[lane]};
        for (unsigned int i = lane; i < offsets.size(); i += n_lanes)
          box.merge_with({origins[lane] + offsets[i], origins[lane] + offsets[i]});
        near(box, near_cells);
        near_cells.erase(
          std::remove_if(near_cells.begin(), near_cells.end(),
                         [&](const unsigned int cell) { return !all[cell].box.meets(box); }),
          near_cells.end());

        // Among many cells, the tree finds each point faster.
        constexpr std::size_t max_candidates = 500;
        if (near_cells.size() > max_candidates)
          near_cells.clear();
        candidates.add_lane(all, near_cells, origins[lane]);
        for (unsigned int i = lane; i < offsets.size(); i += n_lanes)
          attempts.push_back({i, lane, invalid, HUGE_VAL});
      }

    const auto keep_if = [&attempts](const auto &is_kept) {
      std::size_t n_kept = 0;
      for (std::size_t a = 0; a < attempts.size(); ++a)
        if (is_kept(a))
          attempts[n_kept++] = attempts[a];
      attempts.resize(n_kept);
    };
    ManyInversions inversions(geometry);
    for (unsigned int round = 0; round < 3 && !attempts.empty(); ++round)
      {
        candidates.choose_next(offsets, attempts);
        keep_if([&](const std::size_t a) { return attempts[a].cell != invalid; });
        const std::vector<Coordinates> &references = inversions.run(attempts, origins, offsets);
        keep_if([&](const std::size_t a) {
          const unsigned int cell = attempts[a].cell;
          const double depth =
            std::isnan(references[a][0]) ? -1. : depth_in(geometry.shape(cell), references[a]);
          if (depth > margins[cell])
            places[attempts[a].point] = {cell, references[a]};
          return depth < -margins[cell];
        });
      }
  }
} // namespace quasi::internal
