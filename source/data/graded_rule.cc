#include "data/graded_rule.h"

#include "reference/lagrange_space.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// A box is halved in a direction in which its length exceeds its distance by this factor.
    constexpr double admissible_ratio = 1.1;

    /// At smaller ratios the plain Gauss rule is enough; see extra_points().
    constexpr double harmless_ratio = 0.125;

    /// Beyond so many widths a layer has decayed below rounding.
    constexpr double layer_reach = 40.;

    constexpr double finest_in_roundings = 4096.;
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

    /// A singular set as one shape sees it.
    struct NearSet
    {
      const SingularSet *set;

      /// SingularSet::offset() of the shape's corners.
      std::vector<Direction> offsets;

      double rounding;

      Direction
      offset_at(const LagrangeSpace &linear, const Coordinates &point) const
      {
        const std::vector<double> weights = linear.values(point);
        return std::inner_product(weights.begin(), weights.end(), offsets.begin(), Direction());
      }

      /// Whether a jump separates two points with these offsets.
      bool
      separates(const double a, const double b) const
      {
        return std::min(a, b) < -4 * rounding && std::max(a, b) > 4 * rounding;
      }
    };

    /// A cheap test that lets most shapes pass with the plain rule.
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

    using Simplex = std::vector<Coordinates>;

    /// Appends parts of @p simplex that lie on one side of every jump.
    void
    cut_at_jumps(const LagrangeSpace &linear,
                 const std::vector<NearSet> &sets,
                 const Simplex &simplex,
                 std::vector<Simplex> &parts)
    {
      for (const NearSet &near : sets)
        for (unsigned int a = 0; near.set->is_jump && a < simplex.size(); ++a)
          for (unsigned int b = 0; b < a; ++b)
            {
              const double at_a = near.offset_at(linear, simplex[a])[0];
              const double at_b = near.offset_at(linear, simplex[b])[0];
              if (!near.separates(at_a, at_b))
                continue;
              for (const unsigned int moved : {a, b})
                {
                  Simplex half = simplex;
                  half[moved] = simplex[a] + at_a / (at_a - at_b) * (simplex[b] - simplex[a]);
                  cut_at_jumps(linear, sets, half, parts);
                }
              return;
            }
      parts.push_back(simplex);
    }

    /// The chart whose first parameter leads away from the nearest singularity.
    Chart
    facing_chart(const LagrangeSpace &linear, const std::vector<NearSet> &sets, Simplex simplex)
    {
      const auto distance = [&](const Coordinates &point) {
        double nearest = std::numeric_limits<double>::max();
        for (const NearSet &near : sets)
          if (!near.set->is_jump)
            nearest = std::min(nearest, near.offset_at(linear, point).norm());
        return nearest;
      };
      std::stable_sort(
        simplex.begin(), simplex.end(),
        [&](const Coordinates &a, const Coordinates &b) { return distance(a) < distance(b); });
      const double least = distance(simplex.front());
      const double limit = least + 0.01 * (distance(simplex.back()) - least);
      unsigned int n_near = 1;
      while (n_near + 1 < simplex.size() && distance(simplex[n_near]) < limit)
        ++n_near;
      return {linear.shape, simplex, n_near};
    }

    std::vector<Chart>
    charts_for(const LagrangeSpace &linear, const std::vector<NearSet> &sets)
    {
      const Shape first = factors(linear.shape)[0];
      const Simplex &v = corners(first);
      std::vector<Simplex> parts;
      const auto is_affine = [](const NearSet &near) {
        return (near.offsets[0] + near.offsets[3] - near.offsets[1] - near.offsets[2]).norm() <=
               16 * near.rounding;
      };
      if (first == ReferenceCells::Pyramid && std::all_of(sets.begin(), sets.end(), is_affine))
        for (const unsigned int tip : {0U, 3U})
          cut_at_jumps(linear, sets, {v[tip], v[1], v[2], v[4]}, parts);
      else if (first == ReferenceCells::Triangle || first == ReferenceCells::Tetrahedron)
        cut_at_jumps(linear, sets, v, parts);
      // A pyramid's own chart suits its rational functions, unless a jump has to be followed.
      if (parts.empty() || (first == ReferenceCells::Pyramid && parts.size() == 2))
        return {Chart(linear.shape)};
      std::vector<Chart> charts;
      charts.reserve(parts.size());
      for (const Simplex &part : parts)
        charts.push_back(facing_chart(linear, sets, part));
      return charts;
    }

    /// Builds the rule on one chart.
    class ChartGrader
    {
    public:
      ChartGrader(const Chart &chart,
                  const LagrangeSpace &linear,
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

      /// Appends the parts. Returns false if the singularities made no difference to them.
      bool
      append_to(std::vector<RulePart> &parts) const
      {
        bool adapted = false;
        std::size_t n_boxes = 1;
        for (std::deque<Box> boxes = {unit_box}; !boxes.empty(); boxes.pop_front())
          {
            const Box &box = boxes.front();
            const Demand demand = demand_of(box);
            const double longest =
              *std::max_element(demand.to_halve.begin(), demand.to_halve.end());
            const double ratio = *std::max_element(demand.ratio.begin(), demand.ratio.end());
            adapted = adapted || ratio > harmless_ratio || demand.cut != 0;
            if (longest > 0. && n_boxes < max_boxes)
              {
                const std::vector<Box> children = halve(box, demand, longest);
                boxes.insert(boxes.end(), children.begin(), children.end());
                n_boxes += children.size() - 1;
              }
            else
              integrate(box, demand, ratio <= admissible_ratio, parts);
          }
        return adapted;
      }

    private:
      using CornerValues = std::array<Direction, 8>;

      struct Box
      {
        Coordinates low;
        Coordinates high;
      };

      /// What the singularities ask of a box, by direction.
      struct Demand
      {
        /// The largest length of an edge over its distance.
        std::array<double, 3> ratio = {};

        /// The physical length, if it is too long and can still be halved.
        std::array<double, 3> to_halve = {};

        /// A bit for each direction in which a jump that crosses the box varies.
        unsigned int cut = 0;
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
        for (unsigned int d = 0; d < dimension; ++d)
          for_edges(offsets, d, [&](const Direction &a, const Direction &b) {
            const double length = (a - b).norm();
            if (length <= 4 * near.rounding)
              return;
            const double distance = distance_to_segment(a, b);
            if (width > 0. && distance > layer_reach * width)
              return;
            const double ratio = length / std::max({distance, width, near.rounding});
            demand.ratio[d] = std::max(demand.ratio[d], ratio);
            if (ratio > admissible_ratio && length > finest_in_roundings * near.rounding)
              demand.to_halve[d] = std::max(demand.to_halve[d], length);
          });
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

      /// Halves only the long sides, so that the boxes at a singularity become round.
      std::vector<Box>
      halve(const Box &box, const Demand &demand, const double longest) const
      {
        std::vector<Box> children = {box};
        for (unsigned int d = 0; d < dimension; ++d)
          if (demand.to_halve[d] > 0.6 * longest)
            for (std::size_t i = children.size(); i-- > 0;)
              {
                Box upper = children[i];
                upper.low[d] = children[i].high[d] = (box.low[d] + box.high[d]) / 2.;
                children.push_back(upper);
              }
        return children;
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
                       const bool resolved,
                       std::vector<RulePart> &parts) const
      {
        if (cut.size() <= 1)
          {
            for (const unsigned int d : cut)
              intervals[d] = split_gauss(box, d, intervals[d].points.size());
            parts.push_back({chart.map(intervals), resolved});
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
            integrate_across(box, cut, intervals, resolved, parts);
          }
      }

      void
      integrate(const Box &box,
                const Demand &demand,
                const bool resolved,
                std::vector<RulePart> &parts) const
      {
        double share = 1.;
        for (unsigned int d = 0; d < dimension; ++d)
          share = std::min(share, box.high[d] - box.low[d]);

        std::array<Rule, 3> intervals;
        std::vector<unsigned int> cut;
        std::array<double, 3> slope = {};
        for (unsigned int d = 0; d < dimension; ++d)
          {
            intervals[d] =
              gauss_on_interval(n + chart.extra_points(d) + extra_points(demand.ratio[d], share),
                                box.low[d], box.high[d]);
            if (((demand.cut >> d) & 1U) == 0)
              continue;
            cut.push_back(d);
            for (std::size_t s = 0; s < sets.size(); ++s)
              if (sets[s].set->is_jump)
                for_edges(offsets_of(box, s), d, [&](const Direction &a, const Direction &b) {
                  slope[d] += std::abs(a[0] - b[0]);
                });
          }
        std::sort(cut.begin(), cut.end(),
                  [&](const unsigned int a, const unsigned int b) { return slope[a] < slope[b]; });
        integrate_across(box, cut, intervals, resolved, parts);
      }

      const Box unit_box = {{}, {1., 1., 1.}};
      const Chart &chart;
      unsigned int dimension;
      const std::vector<NearSet> &sets;
      unsigned int n;

      /// For each set, its offsets at the corners of the chart.
      std::vector<CornerValues> chart_offsets;
    };
  } // namespace

  bool
  GradedRules::classify(const Site &site, std::vector<double> &key) const
  {
    thread_local std::vector<Coordinates> vertices;
    site.region.find_vertices(site.geometry, site.cell, vertices);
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

  std::vector<RulePart>
  GradedRules::parts(const Site &site) const
  {
    std::vector<Coordinates> vertices;
    site.region.find_vertices(site.geometry, site.cell, vertices);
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
    if (near_sets.empty())
      return {};

    const LagrangeSpace &linear = LagrangeSpace::get(site.region.region.shape, 1);
    const std::vector<Chart> charts = charts_for(linear, near_sets);
    std::vector<RulePart> parts;
    bool adapted = charts.size() > 1;
    for (const Chart &chart : charts)
      adapted = ChartGrader(chart, linear, near_sets, site.n_points).append_to(parts) || adapted;
    if (!adapted)
      parts.clear();
    return parts;
  }
} // namespace quasi::internal
