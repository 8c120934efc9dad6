#include "core/kernels/multilinear.h"

#include "core/kernels/dispatch.h"
#include "core/kernels/pack.h"

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  namespace
  {
    /// The coefficients of 1, x, y, xy, z, xz, yz and xyz in some lanes.
    template <std::size_t width>
    struct Monomials
    {
      void
      load(const Multilinear &map, const double *nodes, const std::size_t n_lanes)
      {
#pragma GCC unroll 8
        for (unsigned int m = 0; m < 8; ++m)
          if (map.corner_nodes[m] == Multilinear::absent)
            of[m] = Pack<width>{};
          else
            of[m].load(nodes + map.corner_nodes[m] * n_lanes);
#pragma GCC unroll 24
        for (unsigned int step = 0; step < 24; ++step)
          if (const unsigned int bit = 1U << (step / 8), m = step % 8;
              (m & bit) != 0 && map.corner_nodes[m] != Multilinear::absent)
            of[m].value -= of[m ^ bit].value;
      }

      std::array<Pack<width>, 8> of;
    };

    /// Calls `visit(width, first_lane)` for strips that cover the lanes.
    template <std::size_t widest, typename Visitor>
    void
    for_strips(const std::size_t n_lanes, const Visitor &visit)
    {
      std::size_t lane = 0;
      if constexpr (widest > 4)
        for (; lane + widest <= n_lanes; lane += widest)
          visit(Count<widest>(), lane);
      if constexpr (widest > 1)
        for (; lane + 4 <= n_lanes; lane += 4)
          visit(Count<4>(), lane);
      for (; lane < n_lanes; ++lane)
        visit(Count<1>(), lane);
    }

    /// The Jacobian matrix at one point in some lanes. The rows are the tangents.
    template <std::size_t dim, std::size_t width>
    struct Jacobian
    {
      /// The two products whose difference is the cofactor of an entry.
      void
      cofactor_terms(const std::size_t r,
                     const std::size_t d,
                     Pack<width> &plus,
                     Pack<width> &minus) const
      {
        if constexpr (dim == 2)
          {
            plus = r == d ? rows[1 - r][1 - d] : Pack<width>{};
            minus = r == d ? Pack<width>{} : rows[1 - r][1 - d];
          }
        else
          {
            const auto &a = rows[(r + 1) % 3];
            const auto &b = rows[(r + 2) % 3];
            plus.value = a[(d + 1) % 3].value * b[(d + 2) % 3].value;
            minus.value = a[(d + 2) % 3].value * b[(d + 1) % 3].value;
          }
      }

      /// The @p size is that of the terms that may cancel in it.
      void
      determinant(Pack<width> &sum, Pack<width> &size) const
      {
        sum = size = Pack<width>{};
#pragma GCC unroll 3
        for (std::size_t d = 0; d < dim; ++d)
          {
            Pack<width> plus;
            Pack<width> minus;
            cofactor_terms(0, d, plus, minus);
            sum.value += rows[0][d].value * (plus.value - minus.value);
            plus.value *= rows[0][d].value;
            plus.drop_signs();
            size.value += plus.value;
          }
      }

      void
      invert(std::array<Pack<width>, dim * dim> &inverse_jacobian) const
      {
        Pack<width> plus;
        Pack<width> minus;
        determinant(plus, minus);
        const auto reciprocal = 1. / plus.value;
#pragma GCC unroll 9
        for (std::size_t k = 0; k < dim * dim; ++k)
          {
            cofactor_terms(k / dim, k % dim, plus, minus);
            inverse_jacobian[k].value = (plus.value - minus.value) * reciprocal;
          }
      }

      std::array<std::array<Pack<width>, dim>, dim> rows;
    };

    /**
     * Calls `compute(jacobian)` and then `store(point)` for each point. Where the map is affine in
     * all lanes of the strip, one Jacobian serves all points.
     */
    template <std::size_t dim, std::size_t width, typename Compute, typename Store>
    void
    for_jacobians(const Multilinear map,
                  const std::size_t n_lanes,
                  const Inputs &nodes,
                  const std::size_t lane,
                  const Compute &compute,
                  const Store &store)
    {
      std::array<Monomials<width>, dim> coordinates;
      Jacobian<dim, width> jacobian;
      Pack<width> distortion = {};
#pragma GCC unroll 3
      for (std::size_t d = 0; d < dim; ++d)
        {
          coordinates[d].load(map, nodes[d] + lane, n_lanes);
          const auto &c = coordinates[d].of;
#pragma GCC unroll 4
          for (const unsigned int m : {3, 5, 6, 7})
            {
              Pack<width> mixed = c[m];
              mixed.drop_signs();
              distortion.value += mixed.value;
            }
#pragma GCC unroll 3
          for (std::size_t r = 0; r < dim; ++r)
            jacobian.rows[r][d] = c[1U << r];
        }
      if (distortion.is_zero())
        {
          compute(jacobian);
          for (std::size_t q = 0; q < map.n_points; ++q)
            store(q);
          return;
        }

      for (std::size_t q = 0; q < map.n_points; ++q)
        {
          const double x = map.points[3 * q];
          const double y = map.points[3 * q + 1];
          const double z = map.points[3 * q + 2];
#pragma GCC unroll 3
          for (std::size_t d = 0; d < dim; ++d)
            if (const auto &c = coordinates[d].of; dim == 2)
              {
                jacobian.rows[0][d].value = c[1].value + y * c[3].value;
                jacobian.rows[1][d].value = c[2].value + x * c[3].value;
              }
            else
              {
                const auto twist = c[3].value + z * c[7].value;
                jacobian.rows[0][d].value = c[1].value + z * c[5].value + y * twist;
                jacobian.rows[1][d].value = c[2].value + z * c[6].value + x * twist;
                jacobian.rows[dim - 1][d].value =
                  c[4].value + y * c[6].value + x * (c[5].value + y * c[7].value);
              }
          compute(jacobian);
          store(q);
        }
    }

    template <std::size_t dim, std::size_t width>
    bool
    measure_strip(const Multilinear map,
                  const std::size_t n_lanes,
                  const Inputs &nodes,
                  const std::size_t lane,
                  double *out)
    {
      Pack<width> volume = {};
      Pack<width> excess = {};
      for_jacobians<dim, width>(
        map, n_lanes, nodes, lane,
        [&](const Jacobian<dim, width> &jacobian) {
          Pack<width> size;
          jacobian.determinant(volume, size);
          volume.drop_signs();
          size.value -= 100. * volume.value;
          excess.value = size.value > excess.value ? size.value : excess.value;
        },
        [&](const std::size_t q) {
          Pack<width>{volume.value * map.weights[q]}.store(out + q * n_lanes + lane);
        });
      return excess.is_zero();
    }

    /// Calls `use(dim, inverse, i)` for all positions i, with the dual vectors one after the other.
    template <std::size_t widest, typename User>
    void
    for_inverses(const Multilinear &map,
                 const unsigned int dimension,
                 const std::size_t n_lanes,
                 const Inputs &nodes,
                 const User &use)
    {
      const auto run = [&](const auto dim) {
        for_strips<widest>(n_lanes, [&](const auto width, const std::size_t lane) {
          std::array<Pack<width>, decltype(dim)::value *decltype(dim)::value> inverse = {};
          for_jacobians<decltype(dim)::value, width>(
            map, n_lanes, nodes, lane, [&](const auto &jacobian) { jacobian.invert(inverse); },
            [&](const std::size_t q) { use(dim, inverse, q * n_lanes + lane); });
        });
      };
      dimension == 3 ? run(Count<3>()) : run(Count<2>());
    }

    /// invert_maps() for `width` lanes.
    template <std::size_t dim, std::size_t width>
    void
    invert_strip(double *data)
    {
      std::array<std::array<Pack<width>, 8>, dim> monomials = {};
      std::array<Pack<width>, 3> point = {};
      for (std::size_t d = 0; d < dim; ++d)
        {
          auto &c = monomials[d];
          for (std::size_t v = 1; v < (1U << dim); ++v)
            c[v].load(data + (3 * v + d) * inverted_lanes);
#pragma GCC unroll 24
          for (unsigned int step = 0; step < 8 * dim; ++step)
            if (const unsigned int bit = 1U << (step / 8), m = step % 8;
                (m & bit) != 0 && m < (1U << dim))
              c[m].value -= c[m ^ bit].value;
          c[0].load(data + d * inverted_lanes);
          point[d].value += 0.5;
        }

      // Once a step is below 1e-8, the next one would be below rounding.
      Pack<width> failure = {};
      for (unsigned int iteration = 0; iteration == 0 || (iteration < 8 && !failure.is_zero());
           ++iteration)
        {
          const auto x = point[0].value;
          const auto y = point[1].value;
          const auto z = point[2].value;
          Jacobian<dim, width> jacobian;
          std::array<Pack<width>, dim> defect;
#pragma GCC unroll 3
          for (std::size_t d = 0; d < dim; ++d)
            {
              const auto &c = monomials[d];
              const auto twist = c[3].value + z * c[7].value;
              const auto along_y = c[2].value + z * c[6].value;
              jacobian.rows[0][d].value = c[1].value + z * c[5].value + y * twist;
              jacobian.rows[1][d].value = along_y + x * twist;
              if constexpr (dim == 3)
                jacobian.rows[2][d].value =
                  c[4].value + y * c[6].value + x * (c[5].value + y * c[7].value);
              defect[d].value =
                c[0].value - (z * c[4].value + y * along_y + x * jacobian.rows[0][d].value);
            }
          std::array<Pack<width>, dim * dim> inverse;
          jacobian.invert(inverse);
          Pack<width> square = {};
#pragma GCC unroll 3
          for (std::size_t r = 0; r < dim; ++r)
            {
              Pack<width> step = {};
#pragma GCC unroll 3
              for (std::size_t d = 0; d < dim; ++d)
                step.value += inverse[r * dim + d].value * defect[d].value;
              point[r].value += step.value;
              square.value += step.value * step.value;
            }
          const Pack<width> zero = {};
          failure.value = square.value < 1e-16 ? zero.value : zero.value + __builtin_nan("");
        }
      point[0].value += failure.value;
      for (std::size_t d = 0; d < dim; ++d)
        point[d].store(data + d * inverted_lanes);
    }
  } // namespace

  void
  invert_maps(const unsigned int dimension, double *data)
  {
    const auto kernel = [=](const auto width) {
      for (std::size_t lane = 0; lane < inverted_lanes; lane += width)
        dimension == 3 ? invert_strip<3, width>(data + lane) : invert_strip<2, width>(data + lane);
    };
    vectorized(kernel);
  }

  void
  evaluate(const Multilinear &function,
           const std::size_t n_lanes,
           const double *nodes,
           const double *offsets,
           double *values)
  {
    const auto kernel = [=](const auto widest) {
      const Multilinear map = function;
      for_strips<widest>(n_lanes, [&](const auto width, const std::size_t lane) {
        Monomials<width> monomials;
        monomials.load(map, nodes + lane, n_lanes);
        const auto &c = monomials.of;
        Pack<width> offset = {};
        if (offsets != nullptr)
          offset.load(offsets + lane);
        double *out = values + lane;
        for (const double *point = map.points; point != map.points + 3 * map.n_points;)
          {
            const double y = point[1];
            const double z = point[2];
            const auto start = c[0].value + z * c[4].value + y * (c[2].value + z * c[6].value);
            const auto slope = c[1].value + z * c[5].value + y * (c[3].value + z * c[7].value);
            for (const double *end = point + 3 * map.run_length; point != end;
                 point += 3, out += n_lanes)
              Pack<width>{offset.value + (start + *point * slope)}.store(out);
          }
      });
    };
    vectorized(kernel);
  }

  bool
  measures(const Multilinear &map,
           const unsigned int dimension,
           const std::size_t n_lanes,
           const Inputs &nodes,
           double *out)
  {
    const auto kernel = [=](const auto widest) {
      bool accurate = true;
      for_strips<widest>(n_lanes, [&](const auto width, const std::size_t lane) {
        accurate = (dimension == 3 ? measure_strip<3, width>(map, n_lanes, nodes, lane, out) :
                                     measure_strip<2, width>(map, n_lanes, nodes, lane, out)) &&
                   accurate;
      });
      return accurate;
    };
    return vectorized(kernel);
  }

  void
  dual_vectors(const Multilinear &map,
               const unsigned int dimension,
               const std::size_t n_lanes,
               const Inputs &nodes,
               const std::array<Outputs, 3> &inverse_jacobian)
  {
    const auto kernel = [=](const auto widest) {
      for_inverses<widest>(
        map, dimension, n_lanes, nodes,
        [inverse_jacobian](const auto dim, const auto &inverse, const std::size_t i) {
#pragma GCC unroll 9
          for (std::size_t k = 0; k < inverse.size(); ++k)
            inverse[k].store(inverse_jacobian[k / dim][k % dim] + i);
        });
    };
    vectorized(kernel);
  }

  void
  gradients(const Multilinear &map,
            const unsigned int dimension,
            const std::size_t n_lanes,
            const Inputs &nodes,
            const Inputs &derivatives,
            const Outputs &out)
  {
    const auto kernel = [=](const auto widest) {
      for_inverses<widest>(
        map, dimension, n_lanes, nodes,
        [derivatives, out](const auto dim, const auto &inverse, const std::size_t i) {
          using Lanes = std::decay_t<decltype(inverse[0])>;
          constexpr std::size_t n = decltype(dim)::value;
          std::array<Lanes, n> sums = {};
#pragma GCC unroll 9
          for (std::size_t k = 0; k < n * n; ++k)
            {
              Lanes derivative;
              derivative.load(derivatives[k / n] + i);
              sums[k % n].value += derivative.value * inverse[k].value;
            }
#pragma GCC unroll 3
          for (std::size_t d = 0; d < n; ++d)
            sums[d].store(out[d] + i);
        });
    };
    vectorized(kernel);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
