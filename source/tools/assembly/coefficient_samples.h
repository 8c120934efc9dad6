#pragma once

#include <quasi/internal/coefficient.h>

#include "core/data/evaluator.h"

namespace quasi::internal
{
  /// Values and, unless @p gradients is null, gradients. They must be finite.
  void
  sample(const Coefficient &function, Batch &batch, Block &values, Components *gradients = nullptr);

  /// Values that must be finite and not negative. They are 0 if there is no formula.
  void
  sample_reaction(const Coefficient &reaction, Batch &batch, Block &values);

  /// Values that must be finite and positive. They are 1 if there is no formula.
  void
  sample_diffusion(const Coefficient &diffusion, Batch &batch, Block &values);

  /// The rough places of all of the @p data. Null if there are none.
  std::shared_ptr<const RoughPlaces>
  rough_places_of(const std::vector<const Coefficient *> &data);

  /// The rules that suit all of the @p data.
  std::unique_ptr<const QuadratureChooser>
  chooser_for(const std::vector<const Coefficient *> &data);
} // namespace quasi::internal
