#include "tools/solvers/coarsening.h"

namespace quasi::internal
{
  namespace
  {
    /// Sets the row of each free node that is no vertex, from the @p rows of the vertices.
    void
    interpolate_vertex_rows(const ComponentDoFs &space,
                            std::vector<std::uint8_t> is_done,
                            std::vector<SparseRow> &rows)
    {
      space.partitioner->update(rows);
      std::map<const ReferenceElement *, std::vector<std::vector<double>>> known_hats;
      SparseRow row;
      for (const unsigned int cell : space.cells)
        {
          const ReferenceElement &element = *space.elements[cell];
          std::vector<std::vector<double>> &hats = known_hats[&element];
          while (hats.size() < element.size())
            hats.push_back(
              ReferenceElement::get(element.shape, 1).values(element.nodes[hats.size()]));
          for (unsigned int node = 0; node < element.size(); ++node, row.clear())
            if (const unsigned int dof = space.cell_dofs[cell][node];
                space.owns(dof) && std::exchange(is_done[dof], 1) == 0)
              {
                for (unsigned int v = 0; v < hats[node].size(); ++v)
                  if (hats[node][v] > 1e-12)
                    append(row, hats[node][v], rows[space.vertex(cell, v)]);
                rows[dof] = row;
              }
        }
      rows.resize(space.n_owned);
    }

    /// For each owned unknown, its entries towards the owned neighbours that are nearest.
    CompressedRows<MatrixEntry>
    strong_connections(const SymmetricMatrix &matrix)
    {
      // A neighbour is near if it is at most so much farther than the nearest.
      constexpr double reach = 3.5;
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
      const auto for_entries = [&](const auto &visit) {
        for (std::size_t position = 0; position < matrix.size(); ++position)
          {
            const unsigned int i = matrix.order[position];
            for (std::size_t k = matrix.row(position).begin; k < matrix.row(position).end; ++k)
              visit(i, matrix.columns[k], matrix.values[k],
                    (points[i] - points[matrix.columns[k]]).norm_square());
          }
      };

      // The squares of the distances up to which a neighbour is near.
      std::vector<double> limits(points.size(), HUGE_VAL);
      for_entries([&](const unsigned int i, const unsigned int j, double, const double square) {
        limits[i] = std::min(limits[i], reach * reach * square);
        limits[j] = std::min(limits[j], reach * reach * square);
      });
      return {matrix.size(), [&](const auto &add) {
                for_entries([&](const unsigned int i, const unsigned int j, const double value,
                                const double square) {
                  if (j < matrix.size() && square <= limits[i])
                    add(i, MatrixEntry{j, value});
                  if (j < matrix.size() && square <= limits[j])
                    add(j, MatrixEntry{i, value});
                });
              }};
    }

    /// The aggregate of each unknown. It is `invalid` for an unknown without strong connections,
    /// which is left to the smoother, unless it has entries towards another rank.
    std::vector<unsigned int>
    find_aggregates(const SymmetricMatrix &matrix,
                    const CompressedRows<MatrixEntry> &strong,
                    std::size_t &n_aggregates)
    {
      std::vector<unsigned int> seeded(matrix.size(), invalid);
      for (const unsigned int i : matrix.order)
        if (const SymmetricMatrix::Range row = matrix.row(matrix.position_of[i]);
            seeded[i] == invalid && (strong[i].size() > 0 || row.middle < row.end) &&
            std::all_of(strong[i].begin(), strong[i].end(),
                        [&](const MatrixEntry &entry) { return seeded[entry.column] == invalid; }))
          {
            for (const MatrixEntry &entry : strong[i])
              seeded[entry.column] = n_aggregates;
            seeded[i] = n_aggregates++;
          }

      std::vector<unsigned int> aggregates = seeded;
      for (unsigned int i = 0; i < matrix.size(); ++i)
        if (double least = HUGE_VAL; seeded[i] == invalid)
          for (const auto &[j, value] : strong[i])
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
      row.reserve(entries.size());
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
  polynomial_coarsening(const SymmetricMatrix &matrix,
                        const ComponentDoFs &space,
                        const Constraints &constraints,
                        const std::vector<std::uint8_t> &is_bound)
  {
    std::vector<std::uint8_t> is_given = is_bound;
    std::vector<unsigned int> vertices;
    std::vector<Coordinates> points;
    for (const unsigned int cell : space.cells)
      for (const unsigned int node : space.elements[cell]->corner_nodes)
        if (const unsigned int dof = space.cell_dofs[cell][node];
            space.owns(dof) && std::exchange(is_given[dof], 1) == 0)
          points.push_back(matrix.points[vertices.emplace_back(dof)]);
    const IndexSet coarse = consecutive_indices(space.communicator(), vertices.size());

    std::vector<SparseRow> rows(space.n_owned);
    for (std::size_t v = 0; v < vertices.size(); ++v)
      rows[vertices[v]].emplace_back(coarse.nth_index_in_set(v), 1.);
    interpolate_vertex_rows(space, is_given, rows);
    if (space.communicator().any(!constraints.empty()))
      {
        constraints.distribute(rows);
        interpolate_vertex_rows(space, is_given, rows);
        for (std::size_t dof = 0; dof < rows.size(); ++dof)
          is_bound[dof] != 0 ? rows[dof].clear() : compress(rows[dof]);
      }
    return {matrix, std::move(rows), coarse, std::move(points)};
  }

  Prolongation
  geometric_coarsening(const SymmetricMatrix &matrix)
  {
    const CompressedRows<MatrixEntry> strong = strong_connections(matrix);
    std::size_t n_aggregates = 0;
    const std::vector<unsigned int> aggregates = find_aggregates(matrix, strong, n_aggregates);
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
          double total = row_sums[i] > 1e-14 * matrix.diagonal[i] ? row_sums[i] : 0.;
          for (const MatrixEntry &entry : strong[i])
            total -= std::min(entry.value, 0.);
          sum.add(aggregates[i], total > 0. ? 1. - damping : 1.);
          for (const auto &[j, value] : strong[i])
            if (value < 0. && aggregates[j] != invalid)
              sum.add(aggregates[j], -damping * value / total);
          rows[i] = truncated(sum.take(), first);
        }
    return {matrix, std::move(rows), coarse, std::move(centres)};
  }
} // namespace quasi::internal
