#include "app/results/row.h"

namespace quasi::program
{
  void
  Row::set(const std::string &name, const Value &value)
  {
    for (auto &entry : values)
      if (entry.first == name)
        {
          entry.second = value;
          return;
        }
    values.emplace_back(name, value);
  }

  const Value *
  Row::find(const std::string &name) const
  {
    for (const auto &entry : values)
      if (entry.first == name)
        return &entry.second;
    return nullptr;
  }

  std::optional<double>
  Row::number(const std::string &name) const
  {
    const Value *value = find(name);
    if (const auto *count = std::get_if<std::size_t>(value))
      return static_cast<double>(*count);
    const auto *real = std::get_if<double>(value);
    return real != nullptr ? std::optional(*real) : std::nullopt;
  }

  Measurement
  Row::measurement(const std::string &norm) const
  {
    for (const Measurement &entry : measurements)
      if (entry.norm == norm)
        return entry;
    return {norm};
  }
} // namespace quasi::program

namespace quasi::app
{
  void
  add_rates(const Row &coarse, Row &fine)
  {
    const double run = fine.series.is_exponential() ?
                         fine.root_of_unknowns() - coarse.root_of_unknowns() :
                         std::log(fine.series.version == Version::p ?
                                    1. * fine.series.degree / coarse.series.degree :
                                    coarse.h() / fine.h());
    for (Measurement &measurement : fine.measurements)
      if (const double before = coarse.measurement(measurement.norm).error.value_or(0.),
          now = measurement.error.value_or(0.);
          before > 0. && now > 0. && run != 0.)
        measurement.rate = std::log(before / now) / run;
  }
} // namespace quasi::app
