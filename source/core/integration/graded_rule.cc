#include "core/integration/graded_rule.h"

#include "core/integration/near_set.h"

#include <algorithm>
#include <deque>

namespace quasi::internal
{
  namespace
  {
    /// A box is halved in a direction in which its length exceeds its distance by this factor.
    constexpr double admissible_ratio = 1.1;

    /// At smaller ratios the plain Gauss rule is enough; see extra_points().
    constexpr double harmless_ratio = 0.125;

    /// Beyond this many widths, a boundary layer has decayed below rounding.
    constexpr double layer_reach = 40.;

    /// With a power of two, the boxes of a dyadic cell would reach this size exactly, and the last
    /// shell would lose one of its four halvings.
    constexpr double finest_in_roundings = 4400.;
    constexpr std::size_t max_boxes = 2500;

    /**
     * The Gauss points to add on an interval whose length is @p ratio times its distance from a
     * singularity. Each point gains a factor rho^2, where rho belongs to the Bernstein ellipse
     * through the singularity. The aim is 1e-6, less on boxes that are a small @p share of the
     * shape's length, and the plain rule is credited with two points.
     */
    unsigned int
    extra_points(const double ratio, const double share)
    {
      if (ratio <= harmless_ratio)
        return 0;
      const double distance = 2. / std::min(ratio, admissible_ratio);
      const double rho = distance + std::sqrt(1. + distance * distance);
      const double needed = std::log(1e6 * std::sqrt(share)) / (2. * std::log(rho));
      return static_cast<unsigned int>(std::max(0., std::ceil(needed) - 2.));
    }

    double
    distance_to_segment(const Direction &a, const Direction &b)
    {
      const Direction along = b - a;
      return (a + std::clamp(-(a * along) / along.norm_square(), 0., 1.) * along).norm();
    }

    /// A cheap test that finds most cells to need only the plain rule.
    bool
    is_far(const SingularSet &set, const std::vector<Coordinates> &vertices)
    {
      const Direction first = set.offset(vertices[0]);
      double radius_square = 0.;
      for (const Coordinates &vertex : vertices)
        radius_square = std::max(radius_square, (set.offset(vertex) - first).norm_square());
      const double radius = std::sqrt(radius_square);
      const double distance = first.norm() - radius;
      return radius == 0. || distance > (set.is_jump ? 0. : 2. * radius / harmless_ratio) ||
             (set.width > 0. && distance > layer_reach * set.width);
    }

    /// Builds the rule on one chart.
    class ChartGrader
    {
    public:
      ChartGrader(const Chart &chart,
                  const ReferenceElement &linear,
                  const std::vector<NearSet> &sets,
                  const unsigned int n)
        : chart(chart)
        , dimension(linear.shape.get_dimension())
        , sets(sets)
        , n(n)
      {
        for (const NearSet &near : sets)
          {
            CornerValues &values = chart_offsets.emplace_back();
            for (unsigned int c = 0; c < n_corners(); ++c)
              values[c] = near.offset_at(linear, chart(corner(unit_box, c)));
          }
      }

      /// Divides the chart. Returns false if the singularities make no difference to its rule.
      bool
      divide(std::vector<GradedBox> &leaves) const
      {
        bool adapted = false;
        std::size_t n_boxes = 1;
        // Each box has the size of its last ancestor that touched a singularity. That puts all
        // parts of one halving into one shell, whatever their shapes.
        for (std::deque<std::pair<Box, std::optional<double>>> boxes = {{unit_box, {}}};
             !boxes.empty(); boxes.pop_front())
          {
            const auto &[box, ancestor] = boxes.front();
            const Demand demand = demand_of(box);
            const double longest =
              *std::max_element(demand.to_halve.begin(), demand.to_halve.end());
            const double ratio = *std::max_element(demand.ratio.begin(), demand.ratio.end());
            adapted = adapted || ratio > harmless_ratio || demand.cut != 0;
            if (longest > 0. && n_boxes < max_boxes)
              {
                // Only the long sides are halved, so that the boxes at a singularity become round.
                unsigned int directions = 0;
                for (unsigned int d = 0; d < dimension; ++d)
                  directions |= demand.to_halve[d] > 0.6 * longest ? 1U << d : 0U;
                const std::vector<Box> children = box.halved(directions);
                for (const Box &child : children)
                  boxes.emplace_back(child, demand.touches ? demand.size : ancestor);
                n_boxes += children.size() - 1;
                continue;
              }
            double share = 1.;
            for (unsigned int d = 0; d < dimension; ++d)
              share = std::min(share, box.length(d));
            leaves.push_back(
              {box,
               {{extra_points(demand.ratio[0], share), extra_points(demand.ratio[1], share),
                 extra_points(demand.ratio[2], share)}},
               longest > 0. ? Zone::unresolved :
               ratio > admissible_ratio ?
                              Zone::core :
                              shell_zone(std::log2(ancestor.value_or(2. * demand.size)))});
          }
        return adapted;
      }

      /// Appends the parts of the rule on a box.
      void
      integrate(const GradedBox &leaf, std::vector<RulePart> &parts) const
      {
        const Box &box = leaf.box;
        Demand demand;
        std::array<double, 3> slope = {};
        for (std::size_t s = 0; s < sets.size(); ++s)
          if (sets[s].set->is_jump)
            {
              const CornerValues offsets = offsets_of(box, s);
              add_jump(sets[s], offsets, demand);
              for (unsigned int d = 0; d < dimension; ++d)
                for_edges(offsets, d, [&](const Direction &a, const Direction &b) {
                  slope[d] += std::abs(a[0] - b[0]);
                });
            }

        std::array<Rule, 3> intervals;
        std::vector<unsigned int> cut;
        for (unsigned int d = 0; d < dimension; ++d)
          {
            intervals[d] = gauss_on_interval(n + chart.extra_points(d) + leaf.extra_points[d],
                                             box.low[d], box.high[d]);
            if (((demand.cut >> d) & 1U) != 0)
              cut.push_back(d);
          }
        std::sort(cut.begin(), cut.end(),
                  [&](const unsigned int a, const unsigned int b) { return slope[a] < slope[b]; });
        integrate_across(box, cut, intervals, leaf.zone, parts);
      }

    private:
      using CornerValues = std::array<Direction, 8>;
      using Box = ParameterBox;

      /// What the singularities ask of a box, by direction.
      struct Demand
      {
        /// The largest length of an edge over its distance.
        std::array<double, 3> ratio = {};

        /// The physical length, if it is too long and can still be halved.
        std::array<double, 3> to_halve = {};

        /// A bit for each direction in which a jump that crosses the box varies.
        unsigned int cut = 0;

        /// The longest edge across the nearest point or line, over the length at which halving
        /// ends.
        double size = HUGE_VAL;

        /// Whether a point or line meets an edge.
        bool touches = false;
      };

      unsigned int
      n_corners() const
      {
        return 1U << dimension;
      }

      Coordinates
      corner(const Box &box, const unsigned int c) const
      {
        Coordinates point;
        for (unsigned int d = 0; d < dimension; ++d)
          point[d] = ((c >> d) & 1U) != 0 ? box.high[d] : box.low[d];
        return point;
      }

      CornerValues
      offsets_of(const Box &box, const std::size_t s) const
      {
        CornerValues values;
        for (unsigned int c = 0; c < n_corners(); ++c)
          values[c] = multilinear(chart_offsets[s], dimension, corner(box, c));
        return values;
      }

      /// Calls `visit(a, b)` with the values at the ends of each edge in direction @p d.
      template <typename Visitor>
      void
      for_edges(const CornerValues &values, const unsigned int d, const Visitor &visit) const
      {
        for (unsigned int c = 0; c < n_corners(); ++c)
          if (((c >> d) & 1U) == 0)
            visit(values[c], values[c | (1U << d)]);
      }

      void
      add_grading(const NearSet &near, const CornerValues &offsets, Demand &demand) const
      {
        const double width = near.set->width;
        double longest = 0.;
        for (unsigned int d = 0; d < dimension; ++d)
          for_edges(offsets, d, [&](const Direction &a, const Direction &b) {
            const double length = (a - b).norm();
            if (length <= 4 * near.rounding)
              return;
            longest = std::max(longest, length);
            const double distance = distance_to_segment(a, b);
            if (width > 0. && distance > layer_reach * width)
              return;
            demand.touches = demand.touches || (width == 0. && distance <= near.rounding);
            const double ratio = length / std::max({distance, width, near.rounding});
            demand.ratio[d] = std::max(demand.ratio[d], ratio);
            if (ratio > admissible_ratio && length > finest_in_roundings * near.rounding)
              demand.to_halve[d] = std::max(demand.to_halve[d], length);
          });
        if (width == 0. && longest > 0.)
          demand.size = std::min(demand.size, longest / (finest_in_roundings * near.rounding));
      }

      void
      add_jump(const NearSet &near, const CornerValues &offsets, Demand &demand) const
      {
        bool crosses = false;
        unsigned int varying = 0;
        for (unsigned int d = 0; d < dimension; ++d)
          for_edges(offsets, d, [&](const Direction &a, const Direction &b) {
            if (std::abs(a[0] - b[0]) > 4 * near.rounding)
              varying |= 1U << d;
          });
        for (unsigned int a = 0; a < n_corners(); ++a)
          for (unsigned int b = 0; b < a; ++b)
            crosses = crosses || near.separates(offsets[a][0], offsets[b][0]);
        if (crosses)
          demand.cut |= varying;
      }

      Demand
      demand_of(const Box &box) const
      {
        Demand demand;
        for (std::size_t s = 0; s < sets.size(); ++s)
          if (sets[s].set->is_jump)
            add_jump(sets[s], offsets_of(box, s), demand);
          else
            add_grading(sets[s], offsets_of(box, s), demand);
        return demand;
      }

      /// A composite Gauss rule in direction @p d with breaks where a jump crosses an edge.
      Rule
      split_gauss(const Box &box, const unsigned int d, const unsigned int n_points) const
      {
        std::vector<double> breaks = {box.low[d], box.high[d]};
        for (std::size_t s = 0; s < sets.size(); ++s)
          if (sets[s].set->is_jump)
            for_edges(offsets_of(box, s), d, [&](const Direction &a, const Direction &b) {
              if (sets[s].separates(a[0], b[0]))
                breaks.push_back(box.low[d] + a[0] / (a[0] - b[0]) * (box.high[d] - box.low[d]));
            });
        std::sort(breaks.begin(), breaks.end());

        Rule rule;
        for (std::size_t i = 0; i + 1 < breaks.size(); ++i)
          if (breaks[i + 1] - breaks[i] > 1e-15 * (box.high[d] - box.low[d]))
            {
              const Rule piece = gauss_on_interval(n_points, breaks[i], breaks[i + 1]);
              rule.points.insert(rule.points.end(), piece.points.begin(), piece.points.end());
              rule.weights.insert(rule.weights.end(), piece.weights.begin(), piece.weights.end());
            }
        return rule;
      }

      /**
       * Iterated integration over the directions in @p cut, outermost first. Along the innermost
       * one a jump is found exactly; the outer integrands have kinks only where it leaves the box.
       */
      void
      integrate_across(Box box,
                       std::vector<unsigned int> cut,
                       std::array<Rule, 3> intervals,
                       const Zone zone,
                       std::vector<RulePart> &parts) const
      {
        if (cut.size() <= 1)
          {
            for (const unsigned int d : cut)
              intervals[d] = split_gauss(box, d, intervals[d].points.size());
            parts.push_back(RulePart::in(zone, chart.map(intervals)));
            return;
          }
        const unsigned int d = cut.front();
        cut.erase(cut.begin());
        // The inner integral raises the degree of the outer integrand.
        const Rule outer =
          split_gauss(box, d,
                      std::min<unsigned int>((cut.size() + 1) * intervals[d].points.size(),
                                             max_quadrature_points(2)));
        for (std::size_t q = 0; q < outer.points.size(); ++q)
          {
            box.low[d] = box.high[d] = outer.points[q][0];
            intervals[d] = {{outer.points[q]}, {outer.weights[q]}};
            integrate_across(box, cut, intervals, zone, parts);
          }
      }

      const Box unit_box = Box::unit();
      const Chart &chart;
      unsigned int dimension;
      const std::vector<NearSet> &sets;
      unsigned int n;

      /// For each set, its offsets at the corners of the chart.
      std::vector<CornerValues> chart_offsets;
    };

    std::vector<NearSet>
    sets_near(const CellRegion &cell_region, const SingularSets &sets)
    {
      std::vector<Coordinates> vertices;
      cell_region.region.find_vertices(cell_region.geometry, cell_region.cell, vertices);
      std::vector<NearSet> near_sets;
      for (const SingularSet &set : sets)
        if (!is_far(set, vertices))
          {
            NearSet &near = near_sets.emplace_back(NearSet{&set, {}, 0.});
            for (const Coordinates &vertex : vertices)
              {
                near.offsets.push_back(set.offset(vertex));
                near.rounding = std::max(near.rounding, set.rounding(vertex));
              }
          }
      return near_sets;
    }
  } // namespace

  bool
  GradedRules::classify(const CellRegion &cell_region, std::vector<double> &key) const
  {
    thread_local std::vector<Coordinates> vertices;
    cell_region.region.find_vertices(cell_region.geometry, cell_region.cell, vertices);
    for (std::size_t s = 0; s < sets.size(); ++s)
      if (!is_far(sets[s], vertices))
        {
          key.push_back(static_cast<double>(s));
          for (const Coordinates &vertex : vertices)
            {
              const Direction offset = sets[s].offset(vertex);
              key.insert(key.end(), {offset[0], offset[1], offset[2]});
            }
        }
    return !key.empty();
  }

  std::vector<GradedChart>
  GradedRules::boxes(const CellRegion &cell_region) const
  {
    const std::vector<NearSet> near_sets = sets_near(cell_region, sets);
    if (near_sets.empty())
      return {};
    const ReferenceElement &linear = ReferenceElement::get(cell_region.region.region.shape, 1);
    std::vector<GradedChart> charts;
    bool adapted = false;
    for (const Chart &chart : charts_for(linear, near_sets))
      {
        charts.push_back({chart, {}});
        adapted =
          ChartGrader(chart, linear, near_sets, cell_region.n_points).divide(charts.back().boxes) ||
          adapted;
      }
    if (!adapted && charts.size() == 1)
      charts.clear();
    return charts;
  }

  std::vector<RulePart>
  GradedRules::parts(const CellRegion &cell_region) const
  {
    const std::vector<NearSet> near_sets = sets_near(cell_region, sets);
    std::vector<RulePart> parts;
    for (const auto &[chart, leaves] : boxes(cell_region))
      {
        const ChartGrader grader(chart, ReferenceElement::get(cell_region.region.region.shape, 1),
                                 near_sets, cell_region.n_points);
        for (const GradedBox &leaf : leaves)
          grader.integrate(leaf, parts);
      }
    return parts;
  }
} // namespace quasi::internal
