#include "core/kernels/polytopes.h"

#include "core/kernels/dispatch.h"

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  void
  choose_next_deepest(const Polytope *polytopes,
                      const std::size_t n_polytopes,
                      PolytopeChoice &choice)
  {
    const auto kernel = [=, &choice](const auto width) {
      for (std::size_t lane = 0; lane < PolytopeChoice::n_lanes; lane += width)
        {
          std::array<Pack<width>, 3> x;
          for (std::size_t d = 0; d < 3; ++d)
            x[d].load(&choice.points[d][lane]);
          Pack<width> ceiling;
          ceiling.load(&choice.depths[lane]);
          const Pack<width> zero = {};
          const auto none = zero.value - 1.;
          Pack<width> best{none};
          Pack<width> number{none};
          auto counter = zero.value;
          for (std::size_t p = 0; p < n_polytopes; ++p, counter += 1.)
            {
              auto depth = zero.value + 1.;
              for (std::size_t f = 0; f < polytopes[p].n_faces; ++f)
                {
                  const Affine &a = polytopes[p].faces[f];
                  const auto value =
                    a[3] + a[0] * x[0].value + a[1] * x[1].value + a[2] * x[2].value;
                  depth = value < depth ? value : depth;
                }
              depth = depth < ceiling.value ? depth : none;
              number.value = depth > best.value ? counter : number.value;
              best.value = depth > best.value ? depth : best.value;
            }
          best.store(&choice.depths[lane]);
          number.store(&choice.numbers[lane]);
        }
    };
    vectorized(kernel);
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
