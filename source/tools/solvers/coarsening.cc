#include "tools/solvers/coarsening.h"

namespace quasi::internal
{
  namespace
  {
    /// Collective. The points of the owned unknowns and of the ghosts.
    std::vector<Coordinates>
    relevant_points(const SymmetricMatrix &matrix)
    {
      std::vector<Coordinates> points = matrix.points;
      points.resize(matrix.partitioner->size());
      std::vector<double> coordinates(points.size());
      for (unsigned int d = 0; d < 3 && matrix.partitioner->communicator.is_parallel(); ++d)
        {
          for (std::size_t i = 0; i < matrix.size(); ++i)
            coordinates[i] = points[i][d];
          matrix.partitioner->update(coordinates.data());
          for (std::size_t i = matrix.size(); i < points.size(); ++i)
            points[i][d] = coordinates[i];
        }
      return points;
    }

    /// For each owned unknown, its entries towards the owned neighbours that are nearest.
    class StrongConnections
    {
    public:
      /// Collective.
      explicit StrongConnections(const SymmetricMatrix &matrix)
        : matrix(matrix)
        , flags(matrix.values.size())
      {
        // A neighbour is near if it is at most so much farther than the nearest.
        constexpr double reach = 3.5;
        const std::vector<Coordinates> points = relevant_points(matrix);
        const auto square_between = [&](const unsigned int i, const unsigned int j) {
          const auto along = [&](const unsigned int d) { return points[i][d] - points[j][d]; };
          return along(0) * along(0) + along(1) * along(1) + along(2) * along(2);
        };
        std::vector<double> limits(points.size(), HUGE_VAL);
        for_entries([&](const unsigned int i, const unsigned int j, std::size_t /*k*/) {
          const double limit = reach * reach * square_between(i, j);
          limits[i] = std::min(limits[i], limit);
          limits[j] = std::min(limits[j], limit);
        });
        for_entries([&](const unsigned int i, const unsigned int j, const std::size_t k) {
          if (const double square = square_between(i, j); j < matrix.size())
            flags[k] = (square <= limits[i] ? for_row : 0) + (square <= limits[j] ? for_column : 0);
        });
        upper = {matrix.size(), [&](const auto &add) {
                   for_entries(
                     [&](const unsigned int i, const unsigned int j, const std::size_t k) {
                       if ((flags[k] & for_column) != 0)
                         add(j, Link{i, static_cast<float>(matrix.values[k] / matrix.diagonal[j])});
                     });
                 }};
      }

      /// The entries of one unknown, divided by its diagonal entry. They are valid until the next
      /// call.
      const std::vector<MatrixEntry> &
      of(const unsigned int i)
      {
        const SymmetricMatrix::Range row = matrix.row(matrix.position_of[i]);
        entries.resize(row.middle - row.begin + upper[i].size());
        const double scale = 1. / matrix.diagonal[i];
        std::size_t n = 0;
        for (std::size_t k = row.begin; k < row.middle; n += flags[k++] & for_row)
          entries[n] = {matrix.columns[k], scale * matrix.values[k]};
        for (const Link &link : upper[i])
          entries[n++] = {link.column, link.value};
        entries.resize(n);
        return entries;
      }

    private:
      /// Whether an entry of L is strong for its row, and for its column.
      static constexpr std::uint8_t for_row = 1;
      static constexpr std::uint8_t for_column = 2;

      /// Half the size of a MatrixEntry.
      struct Link
      {
        unsigned int column;
        float value;
      };

      template <typename Visitor>
      void
      for_entries(const Visitor &visit) const
      {
        for (std::size_t position = 0; position < matrix.size(); ++position)
          {
            const unsigned int i = matrix.order[position];
            const SymmetricMatrix::Range row = matrix.row(position);
            for (std::size_t k = row.begin; k < row.end; ++k)
              visit(i, matrix.columns[k], k);
          }
      }

      const SymmetricMatrix &matrix;
      std::vector<std::uint8_t> flags;

      /// The strong entries of L^T.
      CompressedRows<Link> upper;
      std::vector<MatrixEntry> entries;
    };

    /// The aggregate of each unknown. It is `invalid` for an unknown without strong connections,
    /// which is left to the smoother, unless it has entries towards another rank.
    std::vector<unsigned int>
    find_aggregates(const SymmetricMatrix &matrix,
                    StrongConnections &strong,
                    std::size_t &n_aggregates)
    {
      std::vector<unsigned int> seeded(matrix.size(), invalid);
      for (const unsigned int i : matrix.order)
        if (seeded[i] == invalid)
          {
            const SymmetricMatrix::Range row = matrix.row(matrix.position_of[i]);
            const std::vector<MatrixEntry> &near = strong.of(i);
            if ((near.empty() && row.middle == row.end) ||
                std::any_of(near.begin(), near.end(), [&](const MatrixEntry &entry) {
                  return seeded[entry.column] != invalid;
                }))
              continue;
            for (const MatrixEntry &entry : near)
              seeded[entry.column] = n_aggregates;
            seeded[i] = n_aggregates++;
          }

      std::vector<unsigned int> aggregates = seeded;
      for (unsigned int i = 0; i < matrix.size(); ++i)
        if (double least = HUGE_VAL; seeded[i] == invalid)
          for (const auto &[j, value] : strong.of(i))
            if (seeded[j] != invalid && value < least)
              {
                least = value;
                aggregates[i] = seeded[j];
              }
      return aggregates;
    }

    /// A row of positive weights without the small ones, which would fill the coarse matrix. It
    /// keeps its sum, and its columns begin at @p first.
    SparseRow
    truncated(const std::vector<MatrixEntry> &entries, const GlobalIndex first)
    {
      constexpr double share = 0.1;
      double greatest = 0.;
      for (const MatrixEntry &entry : entries)
        greatest = std::max(greatest, entry.value);
      double sum = 0.;
      double kept = 0.;
      SparseRow row;
      row.reserve(std::count_if(entries.begin(), entries.end(), [&](const MatrixEntry &entry) {
        return entry.value >= share * greatest;
      }));
      for (const auto &[column, weight] : entries)
        {
          sum += weight;
          if (weight >= share * greatest)
            kept += row.emplace_back(first + column, weight).second;
        }
      for (auto &[column, weight] : row)
        weight *= sum / kept;
      return row;
    }
  } // namespace

  Prolongation
  geometric_coarsening(const SymmetricMatrix &matrix)
  {
    std::optional<StrongConnections> strong(std::in_place, matrix);
    std::size_t n_aggregates = 0;
    const std::vector<unsigned int> aggregates = find_aggregates(matrix, *strong, n_aggregates);
    const IndexSet coarse = consecutive_indices(matrix.partitioner->communicator, n_aggregates);
    const GlobalIndex first = n_aggregates > 0 ? coarse.nth_index_in_set(0) : 0;

    std::vector<Coordinates> centres(n_aggregates);
    std::vector<unsigned int> sizes(n_aggregates);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      if (const unsigned int a = aggregates[i]; a != invalid)
        centres[a] += (matrix.points[i] - centres[a]) / static_cast<double>(++sizes[a]);

    // A positive sum of a row is a connection to the value zero, as at the Dirichlet boundary.
    std::vector<double> row_sums(matrix.size());
    matrix.vmult(std::vector<double>(matrix.size(), 1.).data(), row_sums.data());

    // One step of Jacobi's method with the negative strong entries.
    constexpr double damping = 0.8;
    std::vector<SparseRow> rows(matrix.size());
    RowSum sum(n_aggregates);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      if (aggregates[i] != invalid)
        {
          const std::vector<MatrixEntry> &near = strong->of(i);
          double total =
            row_sums[i] > 1e-14 * matrix.diagonal[i] ? row_sums[i] / matrix.diagonal[i] : 0.;
          for (const MatrixEntry &entry : near)
            total -= std::min(entry.value, 0.);
          sum.add(aggregates[i], total > 0. ? 1. - damping : 1.);
          for (const auto &[j, value] : near)
            if (value < 0. && aggregates[j] != invalid)
              sum.add(aggregates[j], -damping * value / total);
          rows[i] = truncated(sum.take(), first);
        }
    strong.reset();
    return {matrix, std::move(rows), coarse, std::move(centres)};
  }
} // namespace quasi::internal
