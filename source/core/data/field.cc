#include "core/data/field.h"

#include "core/kernels/pointwise.h"

namespace quasi::internal
{
  bool
  LocalBasis::is_nodal(const std::size_t n_inputs) const
  {
    for (std::size_t node = 0; node < nodal_values.size(); ++node)
      if (const ArrayView<const Term> terms = nodal_values[node];
          terms.size() != 1 || terms[0].input != node || terms[0].weight != 1.)
        return false;
    return n_inputs == nodal_values.size();
  }

  void
  Field::nodal_values(const std::vector<unsigned int> &cells,
                      const std::vector<double> &values,
                      std::vector<double> &result) const
  {
    const LocalBasis &own = *basis(cells[0]);
    const std::size_t n_inputs = inputs[cells[0]].size();
    const std::size_t n_lanes = cells.size();
    const bool is_nodal = own.is_nodal(n_inputs);
    thread_local std::vector<double> buffer;
    std::vector<double> &gathered = is_nodal ? result : buffer;
    gathered.resize(n_inputs * n_lanes);
    for (std::size_t lane = 0; lane < n_lanes; ++lane)
      {
        const unsigned int *indices = inputs[cells[lane]].data();
        for (std::size_t i = 0; i < n_inputs; ++i)
          gathered[i * n_lanes + lane] = values[indices[i]];
      }
    if (is_nodal)
      return;

    result.assign(own.nodal_values.size() * n_lanes, 0.);
    for (std::size_t node = 0; node < own.nodal_values.size(); ++node)
      for (const auto &[input, weight] : own.nodal_values[node])
        kernels::add_multiple(n_lanes, weight, &gathered[input * n_lanes], &result[node * n_lanes]);
  }
} // namespace quasi::internal
