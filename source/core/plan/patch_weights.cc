#include "core/plan/patch_weights.h"

#include "core/plan/row_writer.h"

namespace quasi::internal
{
  namespace
  {
    /// Sorts DoFs into patches.
    class PatchCollector
    {
    public:
      explicit PatchCollector(const ComponentDoFs &space)
        : space(space)
      {
      }

      /// DoFs with the same first cell must come one after the other.
      void
      add(const ArrayView<const CellNode> cells, double *weights)
      {
        std::size_t p = patches.size();
        for (std::size_t other = p; other > 0 && patches[other - 1].cells[0].cell == cells[0].cell;)
          if (have_same_cells(patches[--other].cells, cells))
            p = other;
        if (p == patches.size())
          patches.push_back({cells, {}});
        members.push_back({p, {cells[0].node, weights}});
      }

      /// The patches since the last call. The result is valid until the next call.
      const std::vector<Patch> &
      take()
      {
        targets = {patches.size(), [this](const auto &add_to) {
                     for (const auto &[patch, target] : members)
                       add_to(patch, target);
                   }};
        finished.clear();
        for (std::size_t p = 0; p < patches.size(); ++p)
          finished.push_back({patches[p].cells, targets[p]});
        patches.clear();
        members.clear();
        return finished;
      }

    private:
      bool
      have_same_cells(const ArrayView<const CellNode> a, const ArrayView<const CellNode> b) const
      {
        if (a.size() != b.size())
          return false;
        for (std::size_t c = a.size(); c-- > 0;)
          if (a[c].cell != b[c].cell || space.shift(a[c]) != space.shift(b[c]))
            return false;
        return true;
      }

      const ComponentDoFs &space;
      std::vector<Patch> patches;
      std::vector<std::pair<std::size_t, Patch::Target>> members;
      CompressedRows<Patch::Target> targets;
      std::vector<Patch> finished;
    };
  } // namespace

  PatchWeights::PatchWeights(const ComponentDoFs &space,
                             const std::size_t block_size,
                             const Describer &describe_patch,
                             const Solver &solve)
    : starts(space.n_owned)
  {
    const CompressedRows<CellNode> patches = space.patches();
    const KeyNumbers kinds(space.n_owned,
                           [&patches, describe_patch](const std::size_t dof, ExactKey &key) {
                             const ArrayView<const CellNode> cells = patches[dof];
                             key.add(cells.size() > 0 ? cells[0].node : invalid);
                             return cells.size() == 0 || describe_patch(cells, key);
                           });

    // The first DoF of each kind has the weights of all.
    const std::vector<unsigned int> &distinct = kinds.first_items;
    std::vector<std::size_t> offsets(distinct.size() + 1);
    for (std::size_t k = 0; k < distinct.size(); ++k)
      offsets[k + 1] = offsets[k] + patches[distinct[k]].size() * block_size;
    check_plan_size(offsets.back());
    weights.resize(offsets.back());
    for_indices(starts.size(),
                [&](const std::size_t dof) { starts[dof] = offsets[kinds.of_item[dof]]; });

    // By first cell, so that the DoFs of a patch come together.
    std::vector<std::pair<unsigned int, unsigned int>> sorted;
    for (const unsigned int dof : distinct)
      if (patches[dof].size() > 0)
        sorted.emplace_back(patches[dof][0].cell, dof);
    if (!std::is_sorted(sorted.begin(), sorted.end()))
      std::sort(sorted.begin(), sorted.end());
    parallel_for(sorted.size(), sorted.size() / 32 + 64,
                 [&](const std::size_t begin, const std::size_t end) {
                   // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it has a state
                   const Solver own_solver = solve;
                   PatchCollector collector(space);
                   for (std::size_t i = begin; i < end; ++i)
                     {
                       const unsigned int dof = sorted[i].second;
                       collector.add(patches[dof], &weights[starts[dof]]);
                       if (i + 1 == end || (i + 1 - begin) % 2048 == 0)
                         own_solver(collector.take());
                     }
                 });
  }
} // namespace quasi::internal
