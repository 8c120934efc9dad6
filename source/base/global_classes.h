#pragma once

#include "base/disjoint_sets.h"
#include "base/layout.h"

namespace quasi::internal
{
  /**
   * Collective. Joins the classes into which each rank has sorted its owned and ghost entries.
   * Returns, for each entry, the least global index in its class.
   */
  inline std::vector<double>
  global_classes(DisjointSets &sets, const Layout &layout)
  {
    std::vector<double> labels(layout.size());
    for (std::size_t i = 0; i < labels.size(); ++i)
      labels[i] = layout.global(i);
    std::vector<double> before;
    do
      {
        for (unsigned int i = 0; i < labels.size(); ++i)
          labels[sets.find(i)] = std::min(labels[sets.find(i)], labels[i]);
        for (unsigned int i = 0; i < labels.size(); ++i)
          labels[i] = labels[sets.find(i)];
        before = labels;
        layout.combine(Layout::Combine::min, labels.data() + layout.n_owned, labels.data());
        layout.update(labels.data());
      }
    while (layout.communicator.any(labels != before));
    return labels;
  }
} // namespace quasi::internal
