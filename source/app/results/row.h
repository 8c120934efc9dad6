#pragma once

#include <quasi/program/row.h>

namespace quasi::app
{
  using program::Level;
  using program::Measurement;
  using program::Row;
  using program::Rows;
  using program::Series;
  using program::Step;
  using program::Value;
  using program::value_or_null;
  using program::Version;

  /// Row::method for the solution of the Poisson problem. No operator can have this name.
  constexpr const char *galerkin_method = "galerkin";

  /// The column of the errors in the energy norm. `energy` is that of the solution.
  constexpr const char *energy_norm_name = "energy_norm";

  /**
   * Enters the observed orders in @p fine: log(e_coarse / e_fine) / (t_fine - t_coarse), where t is
   * log(1/h), or log(degree) in the p version, or Row::root_of_unknowns() in the hp version.
   */
  void
  add_rates(const Row &coarse, Row &fine);
} // namespace quasi::app
