#pragma once

#include "core/base/disjoint_sets.h"
#include "core/linear_algebra/partitioner.h"

namespace quasi::internal
{
  /**
   * Collective. Each rank has sorted its owned and ghost entries into the classes @p sets. This
   * function merges the classes that share an entry across ranks, and returns for each entry the
   * least global index in its class.
   */
  inline std::vector<GlobalIndex>
  global_classes(DisjointSets &sets, const Partitioner &partitioner)
  {
    std::vector<GlobalIndex> labels(partitioner.size());
    for_indices(labels.size(),
                [&](const std::size_t i) { labels[i] = partitioner.global(sets.find(i)); });
    if (!partitioner.communicator.is_parallel())
      return labels;
    for (std::size_t i = partitioner.n_owned; i < labels.size(); ++i)
      labels[i] = std::min(labels[i], partitioner.global(i));
    std::vector<GlobalIndex> before;
    do
      {
        for (unsigned int i = 0; i < labels.size(); ++i)
          labels[sets.find(i)] = std::min(labels[sets.find(i)], labels[i]);
        for (unsigned int i = 0; i < labels.size(); ++i)
          labels[i] = labels[sets.find(i)];
        before = labels;
        partitioner.combine(Partitioner::Combine::min, labels.data() + partitioner.n_owned,
                            labels.data());
        partitioner.update(labels.data());
      }
    while (partitioner.communicator.any(labels != before));
    return labels;
  }
} // namespace quasi::internal
