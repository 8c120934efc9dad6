#include "tools/solvers/symmetric_matrix.h"

#include <algorithm>

namespace quasi::internal
{
  namespace
  {
    std::vector<Coordinates>
    owned_support_points(const ComponentDoFs &space, const CompressedRows<CellNode> &patches)
    {
      std::vector<Coordinates> points(space.n_owned);
      for (unsigned int dof = 0; dof < points.size(); ++dof)
        points[dof] = space.position(patches[dof][0]);
      return points;
    }
  } // namespace

  SymmetricMatrix::SymmetricMatrix(std::shared_ptr<const Partitioner> partitioner,
                                   std::vector<Coordinates> points,
                                   const RowReader &read_row)
    : partitioner(std::move(partitioner))
    , points(std::move(points))
  {
    read_rows(read_row, /*has_values=*/true);
  }

  SymmetricMatrix::SymmetricMatrix(const ComponentDoFs &space)
    : partitioner(space.partitioner)
    , scattered(space.n_dofs)
  {
    const CompressedRows<CellNode> patches = space.patches();
    points = owned_support_points(space, patches);
    std::vector<unsigned int> last_row(space.n_dofs, invalid);
    read_rows(
      [&](const unsigned int dof, std::vector<MatrixEntry> &entries) {
        for (const CellNode &user : patches[dof])
          for (const unsigned int column : space.cell_dofs[user.cell])
            if (std::exchange(last_row[column], dof) != dof)
              entries.emplace_back().column = column;
      },
      /*has_values=*/false);
    values.resize(columns.size());
  }

  void
  SymmetricMatrix::read_rows(const RowReader &read_row, const bool has_values)
  {
    // Nearly by planes and then by lines, which keeps neighbours in the cache.
    const Coordinates sweep(0.0010031, 0.0319489, 1.);
    const unsigned int n = points.size();
    std::vector<std::pair<double, unsigned int>> keys(n);
    for (unsigned int i = 0; i < n; ++i)
      keys[i] = {sweep * points[i], i};
    std::sort(keys.begin(), keys.end());
    position_of.resize(n);
    order.resize(n);
    for (unsigned int position = 0; position < n; ++position)
      position_of[order[position] = keys[position].second] = position;

    diagonal.resize(n);
    n_lower.resize(n);
    starts.resize(n + 1);
    std::vector<MatrixEntry> entries;
    // By the position of an owned column, and by the local index of a ghost.
    std::vector<double> sums(partitioner->size());
    std::vector<unsigned int> last_row(sums.size(), invalid);
    std::vector<unsigned int> slots;
    for (unsigned int position = 0; position < n; ++position, entries.clear(), slots.clear())
      {
        read_row(order[position], entries);
        for (const auto &[column, value] : entries)
          if (const unsigned int slot = column < n ? position_of[column] : column;
              slot <= position || slot >= n)
            {
              sums[slot] += value;
              if (slot != position && std::exchange(last_row[slot], position) != position)
                slots.push_back(slot);
            }
        std::sort(slots.begin(), slots.end());
        diagonal[order[position]] = std::exchange(sums[position], 0.);
        for (const unsigned int slot : slots)
          {
            columns.push_back(slot < n ? order[slot] : slot);
            n_lower[position] += slot < n ? 1 : 0;
            if (has_values)
              values.push_back(std::exchange(sums[slot], 0.));
          }
        starts[position + 1] = columns.size();
      }
    columns.shrink_to_fit();
    values.shrink_to_fit();
  }

  void
  SymmetricMatrix::add(const std::vector<unsigned int> &dofs, const double *local)
  {
    for (const unsigned int dof : dofs)
      {
        if (dof < size())
          {
            for (std::size_t j = 0; j < dofs.size(); ++j)
              scattered[dofs[j]] = local[j];
            diagonal[dof] += scattered[dof];
            const Range range = row(position_of[dof]);
            for (std::size_t k = range.begin; k < range.end; ++k)
              values[k] += scattered[columns[k]];
          }
        local += dofs.size();
      }
    for (const unsigned int dof : dofs)
      scattered[dof] = 0.;
  }

  SymmetricMatrix
  SymmetricMatrix::split_off(std::vector<std::uint8_t> is_bound)
  {
    is_bound.resize(partitioner->size());
    partitioner->update(is_bound.data());
    SymmetricMatrix rest;
    rest.partitioner = partitioner;
    rest.order = order;
    rest.position_of = position_of;
    rest.diagonal.resize(size());
    rest.n_lower.resize(size());
    rest.starts.resize(size() + 1);
    std::size_t n_kept = 0;
    for (std::size_t position = 0; position < size(); ++position)
      {
        const Range range = row(position);
        starts[position] = n_kept;
        for (std::size_t k = range.begin; k < range.end; ++k)
          if (is_bound[order[position]] + is_bound[columns[k]] == 0)
            {
              columns[n_kept] = columns[k];
              values[n_kept++] = values[k];
            }
          else
            {
              rest.columns.push_back(columns[k]);
              rest.values.push_back(values[k]);
              rest.n_lower[position] += k < range.middle ? 1 : 0;
            }
        n_lower[position] -= rest.n_lower[position];
        rest.starts[position + 1] = rest.columns.size();
      }
    starts.back() = n_kept;
    columns.resize(n_kept);
    values.resize(n_kept);
    scattered = std::vector<double>();
    return rest;
  }

  template <bool absolute>
  void
  SymmetricMatrix::multiply(const double *vector, double *result) const
  {
    const auto term = [](const double product) { return absolute ? std::abs(product) : product; };
    std::vector<double> ghosts(partitioner->n_ghosts());
    partitioner->update(vector, ghosts.data());
    for (std::size_t position = 0; position < size(); ++position)
      {
        const unsigned int i = order[position];
        const Range range = row(position);
        const double own = vector[i];
        double sum = term(diagonal[i] * own);
        for (std::size_t k = range.begin; k < range.middle; ++k)
          {
            const double value = values[k];
            sum += term(value * vector[columns[k]]);
            result[columns[k]] += term(value * own);
          }
        for (std::size_t k = range.middle; k < range.end; ++k)
          sum += term(values[k] * ghosts[columns[k] - size()]);
        result[i] = sum;
      }
  }

  void
  SymmetricMatrix::vmult(const double *vector, double *result, const bool absolute) const
  {
    absolute ? multiply<true>(vector, result) : multiply<false>(vector, result);
  }

  SystemMatrix
  SymmetricMatrix::whole_rows() const
  {
    const auto upper =
      std::make_shared<const CompressedRows<MatrixEntry>>(size(), [this](const auto &add) {
        for (std::size_t position = 0; position < size(); ++position)
          for (std::size_t k = row(position).begin; k < row(position).middle; ++k)
            add(columns[k], MatrixEntry{order[position], values[k]});
      });
    std::vector<unsigned int> lengths(size());
    for (std::size_t i = 0; i < size(); ++i)
      lengths[i] = row(position_of[i]).end - row(position_of[i]).begin + 1 + (*upper)[i].size();
    return {partitioner->communicator, partitioner->owned, points, std::move(lengths),
            [this, upper](const unsigned int i, SystemMatrix::Columns &indices,
                          std::vector<double> &entries) {
              const auto append_entry = [&](const unsigned int column, const double value) {
                indices.push_back(partitioner->global(column));
                entries.push_back(value);
              };
              append_entry(i, diagonal[i]);
              for (std::size_t k = row(position_of[i]).begin; k < row(position_of[i]).end; ++k)
                append_entry(columns[k], values[k]);
              for (const auto &[column, value] : (*upper)[i])
                append_entry(column, value);
            }};
  }
} // namespace quasi::internal
