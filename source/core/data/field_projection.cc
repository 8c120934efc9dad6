#include "core/data/field_projection.h"

#include <quasi/internal/parallel.h>

#include "core/linear_algebra/tensor_matrix.h"

#include <atomic>
#include <map>

namespace quasi::internal
{
  namespace
  {
    /// From the nodal values in the @p space of a field's cell, to the share that this cell has in
    /// the projection onto the @p element.
    TensorMatrix
    projection_matrix(const ReferenceElement &element,
                      const ReferenceElement &space,
                      const Overlaps::Position &position)
    {
      TensorMatrix matrix;
      std::vector<Jet> own;
      std::vector<Jet> other;
      for (unsigned int f = 0, first = 0; f < element.bases.size(); ++f)
        {
          const FactorBasis &basis = element.bases[f];
          const Rule rule =
            position.common_rule(basis.shape, first, (element.degree + space.degree) / 2 + 1);
          Dense mixed_mass(basis.size(), space.bases[f].size());
          for (std::size_t q = 0; q < rule.points.size(); ++q)
            {
              basis.evaluate(rule.points[q], own);
              space.bases[f].evaluate(position.in_field(rule.points[q], basis.shape, first), other);
              for (unsigned int i = 0; i < own.size(); ++i)
                for (unsigned int j = 0; j < other.size(); ++j)
                  mixed_mass(i, j) += rule.weights[q] * own[i].value * other[j].value;
            }
          matrix.factors.push_back(product(basis.inverse_mass(), mixed_mass));
          first += basis.dimension();
        }
      return matrix;
    }

    /// Cells of a field that have one basis and one Overlaps::Position, so that one matrix serves.
    struct AlikeCells
    {
      /// Without factors if the nodal values are those of the projection.
      TensorMatrix matrix;
      std::vector<unsigned int> cells;

      /// For each cell, the projection to which it adds.
      std::vector<double *> targets;
    };

    class FieldProjector
    {
    public:
      FieldProjector(const Field &field,
                     const Overlaps *overlaps,
                     const std::vector<double> &values,
                     const CellProjections &projections)
        : field(field)
        , overlaps(overlaps)
        , values(values)
        , projections(projections)
        , n_outputs(projections.element.size())
      {
      }

      /// Computes the projections from @p begin to @p end, or returns false.
      bool
      run(const std::size_t begin, const std::size_t end)
      {
        constexpr std::size_t cells_per_step = 64;
        for (std::size_t first = begin; first < end; first += cells_per_step)
          {
            for (std::size_t i = first; i < std::min(end, first + cells_per_step); ++i)
              if (!enter(projections.cells[i],
                         projections.local_values + projections.first_indices[i]))
                return false;
            for (AlikeCells *alike : pending)
              flush(*alike);
            pending.clear();
          }
        return true;
      }

    private:
      bool
      enter(const unsigned int cell, double *target)
      {
        if (overlaps == nullptr)
          return enter({cell, invalid}, target);
        std::fill_n(target, n_outputs, 0.);
        const ArrayView<const Overlaps::Entry> entries = overlaps->of_cell[cell];
        return entries.size() > 0 &&
               std::all_of(entries.begin(), entries.end(),
                           [&](const Overlaps::Entry &entry) { return enter(entry, target); });
      }

      bool
      enter(const Overlaps::Entry &entry, double *target)
      {
        const Key key(field.basis_of_cell[entry.cell], entry.position);
        const ArrayView<const unsigned int> inputs = field.inputs[entry.cell];
        if (key.first == invalid || inputs.size() == 0)
          return false;
        if (key != last_key)
          {
            last_key = key;
            last = &alike_cells(key);
            is_copy = overlaps == nullptr && last->matrix.factors.empty() &&
                      field.bases[key.first].is_nodal(inputs.size());
          }
        if (is_copy)
          for (const unsigned int input : inputs)
            *target++ = values[input];
        else
          {
            if (last->cells.empty())
              pending.push_back(last);
            last->cells.push_back(entry.cell);
            last->targets.push_back(target);
          }
        return true;
      }

      /// A basis and a position.
      using Key = std::pair<unsigned int, unsigned int>;

      AlikeCells &
      alike_cells(const Key &key)
      {
        const auto [entry, is_new] = known.try_emplace(key, AlikeCells());
        const ReferenceElement &space = *field.bases[key.first].space;
        if (is_new && (overlaps != nullptr || &space != &projections.element))
          {
            const Region whole = Region::whole(space.shape);
            entry->second.matrix =
              projection_matrix(projections.element, space,
                                overlaps != nullptr ? overlaps->positions[key.second] :
                                                      Overlaps::Position{whole, whole, 1.});
          }
        return entry->second;
      }

      void
      flush(AlikeCells &alike)
      {
        const std::size_t n_lanes = alike.cells.size();
        field.nodal_values(alike.cells, values, block);
        alike.matrix.apply(block, /*transpose=*/false, n_lanes);
        for (std::size_t lane = 0; lane < n_lanes; ++lane)
          for (std::size_t j = 0; j < n_outputs; ++j)
            alike.targets[lane][j] =
              block[j * n_lanes + lane] + (overlaps != nullptr ? alike.targets[lane][j] : 0.);
        alike.cells.clear();
        alike.targets.clear();
      }

      const Field &field;
      const Overlaps *overlaps;
      const std::vector<double> &values;
      const CellProjections &projections;
      std::size_t n_outputs;
      std::map<Key, AlikeCells> known;
      std::vector<AlikeCells *> pending;
      Block block;

      Key last_key = {invalid, invalid};
      AlikeCells *last = nullptr;

      /// Whether the inputs of the #last cells are the projection itself.
      bool is_copy = false;
    };
  } // namespace

  bool
  project_field(const Field &field,
                const Overlaps *overlaps,
                const std::vector<double> &values,
                const CellProjections &projections)
  {
    std::atomic<bool> succeeds = true;
    parallel_for(projections.cells.size(), 2048,
                 [&](const std::size_t begin, const std::size_t end) {
                   if (!FieldProjector(field, overlaps, values, projections).run(begin, end))
                     succeeds = false;
                 });
    return succeeds;
  }
} // namespace quasi::internal
