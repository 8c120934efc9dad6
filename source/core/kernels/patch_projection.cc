#include "core/kernels/patch_projection.h"

#include "core/kernels/dispatch.h"

#include <algorithm>
#include <cmath>

QUASI_BEGIN_INLINED
namespace quasi::internal::kernels
{
  namespace
  {
    constexpr std::size_t n_patches = PatchLanes::n_lanes;

    /// A number in each patch.
    struct alignas(64) Numbers : Pack<n_patches>
    {
      /// Sets the lanes to `number_in(lane)`.
      template <typename Source>
      void
      gather(const Source &number_in)
      {
        std::array<double, n_patches> entries;
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < n_patches; ++lane)
          entries[lane] = number_in(lane);
        load(entries.data());
      }
    };

    using Vectors = std::array<Numbers, 3>;

    void
    dot(const Vectors &a, const Vectors &b, Numbers &product)
    {
      product.value = a[0].value * b[0].value + a[1].value * b[1].value + a[2].value * b[2].value;
    }

    /// Takes from a vector its part along a unit @p axis.
    void
    orthogonalize(Vectors &vector, const Vectors &axis)
    {
      Numbers part;
      dot(vector, axis, part);
      for (std::size_t d = 0; d < 3; ++d)
        vector[d].value -= part.value * axis[d].value;
    }

    /// What is known of one cell in each patch.
    struct CellFrames
    {
      /// The bounding box of the cell: from its centre to the middle of three faces, and the
      /// centre.
      std::array<Vectors, 4> box;

      /// The rows of (A, b) from the cell's box coordinates to those of the patch, and then 1.
      std::array<Numbers, PolynomialBasis::unit_coefficient + 1> map;
    };

    /// The products work on so many columns at once. 5 divides the sizes 10, 20 and 35.
    constexpr std::size_t strip_width = 5;

    class PatchProjector
    {
    public:
      PatchProjector(const PolynomialBasis &basis,
                     const PatchLanes &patches,
                     std::vector<CellFrames> &frames,
                     std::vector<Numbers> &memory)
        : basis(basis)
        , patches(patches)
        , n(basis.row_lengths.size())
        , stride((n + strip_width - 1) / strip_width * strip_width)
        , n_cells(patches.cells.size())
      {
        frames.resize(std::max(frames.size(), n_cells));
        memory.resize(std::max(memory.size(), ((2 * n_cells + 2) * stride + n_cells + 2) * stride));
        cell_frames = frames.data();
        gram = memory.data();
        cell_gram = gram + stride * stride;
        transfers = cell_gram + stride * stride;
        moments = transfers + n_cells * stride * stride;
        weights = moments + n_cells * stride * stride;
        at_point = weights + n_cells * stride;
        residual = at_point + stride;
      }

      std::size_t
      run()
      {
        place_cells();
        std::fill_n(gram, 2 * stride * stride, Numbers{});
        for (std::size_t c = 0; c < n_cells; ++c)
          add_cell(c);
        const std::size_t failure = factorize();
        for (std::size_t p = 0; p < patches.points.size() && failure == n_patches; ++p)
          solve(patches.points[p]);
        return failure;
      }

    private:
      void
      read_box(const std::size_t c)
      {
        const std::array<PatchCell, n_patches> &cells = patches.cells[c];
        std::array<Vectors, 4> &box = cell_frames[c].box;
        box = {};
        for (std::size_t d = 0; d < basis.dimension; ++d)
          box[3][d].gather([&](const std::size_t lane) { return cells[lane].offset[d]; });
        for (std::size_t j = 0; j < basis.dimension; ++j)
          {
            Numbers centre = {};
            Numbers width = {};
            centre.gather([&](const std::size_t lane) { return cells[lane].centre[j]; });
            width.gather([&](const std::size_t lane) { return cells[lane].scale[j]; });
            width.value = 1. / width.value;
            for (std::size_t d = 0; d < basis.dimension; ++d)
              {
                Numbers axis = {};
                axis.gather([&](const std::size_t lane) { return cells[lane].axes[3 * j + d]; });
                box[j][d].value = width.value * axis.value;
                box[3][d].value += centre.value * axis.value;
              }
          }
      }

      /// The direction of the longest part of a side of a box that is orthogonal to @p known.
      void
      find_axis(const Vectors &known, Vectors &axis) const
      {
        Numbers greatest = {};
        axis = {};
        for (std::size_t c = 0; c < n_cells; ++c)
          for (std::size_t j = 0; j < basis.dimension; ++j)
            {
              Vectors side = cell_frames[c].box[j];
              orthogonalize(side, known);
              Numbers square;
              dot(side, side, square);
              for (std::size_t d = 0; d < 3; ++d)
                axis[d].value = square.value > greatest.value ? side[d].value : axis[d].value;
              greatest.value = square.value > greatest.value ? square.value : greatest.value;
            }
        orthogonalize(axis, known); // a second pass restores what cancellation took
        dot(axis, axis, greatest);
        for (std::size_t lane = 0; lane < n_patches; ++lane)
          greatest.value[lane] = std::sqrt(greatest.value[lane]);
        for (std::size_t d = 0; d < 3; ++d)
          axis[d].value /= greatest.value;
      }

      /// Finds the Frame of the patch, and the CellFrames::map of each cell.
      void
      place_cells()
      {
        for (std::size_t c = 0; c < n_cells; ++c)
          read_box(c);
        std::array<Vectors, 3> axes = {};
        for (std::size_t i = 0; i < std::min(2U, basis.dimension); ++i)
          find_axis(axes[2 - 2 * i], axes[i]);
        for (std::size_t d = 0; d < 3; ++d)
          axes[2][d].value = axes[0][(d + 1) % 3].value * axes[1][(d + 2) % 3].value -
                             axes[0][(d + 2) % 3].value * axes[1][(d + 1) % 3].value;

        Vectors low = {};
        Vectors high = {};
        for (std::size_t c = 0; c < n_cells; ++c)
          {
            for (std::size_t k = 0; k < 12; ++k)
              dot(axes[k / 4], cell_frames[c].box[k % 4], cell_frames[c].map[k]);
            widen(c, low, high);
          }
        for (std::size_t i = 0; i < basis.dimension; ++i)
          {
            const auto scale = 2. / (high[i].value - low[i].value);
            for (std::size_t c = 0; c < n_cells; ++c)
              {
                Numbers *row = &cell_frames[c].map[4 * i];
                row[3].value -= (low[i].value + high[i].value) / 2.;
                for (std::size_t j = 0; j < 4; ++j)
                  row[j].value *= scale;
              }
          }
      }

      void
      apply_map(const std::size_t c, const Vectors &point, Vectors &image) const
      {
        for (std::size_t i = 0; i < 3; ++i)
          {
            const Numbers *row = &cell_frames[c].map[4 * i];
            image[i].value = row[3].value + row[0].value * point[0].value +
                             row[1].value * point[1].value + row[2].value * point[2].value;
          }
      }

      /// Widens a box by the images of a cell's nodes.
      void
      widen(const std::size_t c, Vectors &low, Vectors &high) const
      {
        const std::array<PatchCell, n_patches> &cells = patches.cells[c];
        std::size_t n_nodes = 0;
        for (const PatchCell &cell : cells)
          n_nodes = std::max(n_nodes, cell.n_box_nodes);
        for (std::size_t node = 0; node < n_nodes; ++node)
          {
            std::array<const double *, n_patches> places;
            for (std::size_t lane = 0; lane < n_patches; ++lane)
              places[lane] =
                cells[lane].box_nodes + (node < cells[lane].n_box_nodes ? 3 * node : 0);
            Vectors point = {};
            for (std::size_t d = 0; d < 3; ++d)
              point[d].gather([&](const std::size_t lane) { return places[lane][d]; });
            Vectors image;
            apply_map(c, point, image);
            for (std::size_t d = 0; d < 3; ++d)
              {
                low[d].value = image[d].value < low[d].value ? image[d].value : low[d].value;
                high[d].value = image[d].value > high[d].value ? image[d].value : high[d].value;
              }
          }
      }

      /// `sums[j] += sum over k < length of row[k] * matrix[k * step + j * column_step]` for one
      /// strip of columns j.
      static void
      add_strip(const Numbers *row,
                const std::size_t length,
                const Numbers *matrix,
                const std::size_t step,
                const std::size_t column_step,
                Numbers *sums)
      {
        std::array<Numbers, strip_width> own = {};
        for (std::size_t k = 0; k < length; ++k, matrix += step)
          {
#pragma GCC unroll 5
            for (std::size_t j = 0; j < strip_width; ++j)
              own[j].value += row[k].value * matrix[j * column_step].value;
          }
#pragma GCC unroll 5
        for (std::size_t j = 0; j < strip_width; ++j)
          sums[j].value += own[j].value;
      }

      /// Computes T_K and T_K G_K, and adds to the upper triangle of G.
      void
      add_cell(const std::size_t c)
      {
        Numbers *transfer = transfers + c * stride * stride;
        Numbers *moment = moments + c * stride * stride;
        std::fill_n(transfer, n * stride, Numbers{});
        std::fill_n(moment, stride * stride, Numbers{});
        auto &map = cell_frames[c].map;
        transfer[0].value += 1.;
        map.back() = transfer[0];
        for (const PolynomialBasis::Step &step : basis.steps)
          transfer[step.row * stride + step.column].value +=
            step.factor * map[step.coefficient].value *
            transfer[step.source_row * stride + step.source_column].value;

        std::array<const double *, n_patches> grams;
        for (std::size_t lane = 0; lane < n_patches; ++lane)
          grams[lane] = patches.cells[c][lane].gram;
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0, k = i * patches.block_size; j <= i; ++j, ++k)
            {
              Numbers entry = {};
              entry.gather([&](const std::size_t lane) { return grams[lane][k]; });
              cell_gram[i * stride + j] = cell_gram[j * stride + i] = entry;
            }

        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0; j < n; j += strip_width)
            add_strip(transfer + i * stride, basis.row_lengths[i], cell_gram + j, stride, 1,
                      moment + i * stride + j);
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = i / strip_width * strip_width; j < n; j += strip_width)
            add_strip(transfer + i * stride, basis.row_lengths[i], moment + j * stride, 1, stride,
                      gram + i * stride + j);
      }

      /// G = L D L^T. L takes the lower triangle, and the inverse of D the diagonal.
      std::size_t
      factorize()
      {
        Numbers least = {};
        least.value += 1.;
        for (std::size_t k = 0; k < n; ++k)
          {
            Numbers *row = gram + k * stride;
            least.value = row[k].value > least.value ? least.value : row[k].value;
            row[k].value = 1. / row[k].value;
            for (std::size_t i = k + 1; i < n; ++i)
              {
                const auto factor = gram[i * stride + k].value = row[i].value * row[k].value;
                for (std::size_t j = i; j < n; ++j)
                  gram[i * stride + j].value -= factor * row[j].value;
              }
          }
        std::size_t lane = 0;
        while (lane < n_patches && least.value[lane] > 0.)
          ++lane;
        return lane;
      }

      /// Replaces the #residual by G^-1 times it.
      void
      substitute()
      {
        for (std::size_t k = 0; k < n; ++k)
          {
            const auto entry = residual[k].value;
            for (std::size_t i = k + 1; i < n; ++i)
              residual[i].value -= gram[i * stride + k].value * entry;
            residual[k].value = entry * gram[k * stride + k].value;
          }
        for (std::size_t k = n; k-- > 0;)
          {
            const auto entry = residual[k].value;
            for (std::size_t i = 0; i < k; ++i)
              residual[i].value -= gram[k * stride + i].value * entry;
          }
      }

      /// The basis of the patch at some points: its composition with a constant map.
      void
      evaluate(const std::array<PatchPoint, n_patches> &points)
      {
        Vectors point = {};
        for (std::size_t d = 0; d < 3; ++d)
          point[d].gather([&](const std::size_t lane) { return points[lane].point[d]; });
        Vectors image;
        apply_map(0, point, image);
        std::fill_n(at_point, stride, Numbers{});
        at_point[0].value += 1.;
        for (const PolynomialBasis::Step &step : basis.steps)
          if (step.column == 0 && step.source_column == 0)
            at_point[step.row].value +=
              step.factor * at_point[step.source_row].value *
              (step.coefficient == PolynomialBasis::unit_coefficient ? at_point[0] :
                                                                       image[step.coefficient / 4])
                .value;
      }

      void
      solve(const std::array<PatchPoint, n_patches> &points)
      {
        evaluate(points);
        std::fill_n(weights, n_cells * stride, Numbers{});
        // Iterative refinement wins back the digits that the normal equations lose.
        for (unsigned int sweep = 0; sweep < (basis.degree <= 2 ? 2 : 4); ++sweep)
          {
            std::fill_n(residual, stride, Numbers{});
            for (std::size_t c = 0; c < n_cells && sweep > 0; ++c)
              for (std::size_t i = 0; i < n; i += strip_width)
                add_strip(weights + c * stride, n, moments + (c * stride + i) * stride, 1, stride,
                          residual + i);
            for (std::size_t i = 0; i < n; ++i)
              residual[i].value = at_point[i].value - residual[i].value;
            substitute();
            for (std::size_t c = 0; c < n_cells; ++c)
              for (std::size_t j = 0; j < n; j += strip_width)
                add_strip(residual, n, transfers + c * stride * stride + j, stride, 1,
                          weights + c * stride + j);
          }
        for (std::size_t lane = 0; lane < n_patches; ++lane)
          for (std::size_t c = 0; c < n_cells; ++c)
            {
              double *block = points[lane].weights + c * patches.block_size;
              for (std::size_t j = 0; j < n; ++j)
                block[j] = weights[c * stride + j].value[lane];
              std::fill(block + n, block + patches.block_size, 0.);
            }
      }

      const PolynomialBasis &basis;
      const PatchLanes &patches;
      std::size_t n;

      /// The length of the rows of all matrices, which is padded with zeros.
      std::size_t stride;
      std::size_t n_cells;
      CellFrames *cell_frames;

      /// G, one G_K, all T_K, all T_K G_K, and for one point the weights, p(X) and the residual.
      Numbers *gram;
      Numbers *cell_gram;
      Numbers *transfers;
      Numbers *moments;
      Numbers *weights;
      Numbers *at_point;
      Numbers *residual;
    };
  } // namespace

  std::size_t
  project_on_patches(const PolynomialBasis &basis, const PatchLanes &patches)
  {
    thread_local std::vector<CellFrames> frames;
    thread_local std::vector<Numbers> memory;
    const PatchProjector projector(basis, patches, frames, memory);
    const std::size_t failure =
      vectorized([&projector] { return PatchProjector(projector).run(); });
    // High degrees need much memory, and time enough to allocate it anew.
    if (memory.size() > 65536)
      memory = std::vector<Numbers>();
    return failure;
  }
} // namespace quasi::internal::kernels
QUASI_END_INLINED
