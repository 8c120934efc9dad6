#pragma once

#include <quasi/internal/formulas.h>
#include <quasi/internal/spelling.h>

#include "app/parameters/key.h"

#include <algorithm>
#include <optional>

/// The kinds of value that a key can have.
namespace quasi::app::readers
{
  using Constants = expression::Constants;

  using program::readers::any_text;
  using program::readers::boolean;
  using program::readers::integer;
  using program::readers::number;
  using program::readers::one_of;
  using program::readers::positive;
  using program::readers::reals_of;

  /// Names from the registry of operators.
  Reader<std::string>
  operator_name();

  /// `a = 1, b = 2*a`, in any order.
  Reader<Constants>
  constants();

  /// Nothing for `auto` and for empty text.
  template <typename T>
  Reader<std::optional<T>>
  automatic_or(const Reader<T> &reader)
  {
    return [reader](const std::string &value) {
      return value.empty() || canonical(value) == "auto" ? std::optional<T>() : reader(value);
    };
  }

  /// The parts of a list. An empty part is an error, except after a last comma.
  std::vector<std::string>
  split_list(const std::string &list);

  /// A remark on decimal commas if @p list may hold one.
  std::string
  comma_hint(const std::string &list);

  /**
   * Throws ExcInvalidInput, which asks for commas, if @p part of a list is several entries with
   * blanks or semicolons between them. @p read throws at anything that is no entry.
   */
  void
  refuse_missing_commas(const std::string &part,
                        const std::function<void(const std::string &)> &read);

  template <typename T>
  Reader<std::vector<T>>
  list_of(const Reader<T> &reader)
  {
    return [reader](const std::string &list) {
      std::vector<T> values;
      for (const std::string &part : split_list(list))
        try
          {
            values.push_back(reader(part));
          }
        catch (const ExcInvalidInput &error)
          {
            refuse_missing_commas(part, reader);
            throw_error(ExcInvalidInput(message_of(error) + comma_hint(list)));
          }
      return values;
    };
  }

  /// A list over which a study runs. No value may come twice.
  template <typename T>
  Reader<std::vector<T>>
  sweep_of(const Reader<T> &reader, const bool may_be_empty = false)
  {
    return [reader, may_be_empty](const std::string &list) {
      std::vector<T> values = list_of(reader)(list);
      AssertThrow(may_be_empty || !values.empty(), ExcInvalidInput("Give at least one value."));
      for (const T &value : values)
        AssertThrow(std::count(values.begin(), values.end(), value) == 1,
                    ExcInvalidInput(text("The list has ", value, " twice. Remove one.")));
      return values;
    };
  }

  /// A sweep_of() real numbers. It also refuses `1,5`, which may be one number or two.
  Reader<std::vector<double>>
  real_sweep_of(const Reader<double> &reader);

  /// What grading_parameter() makes of `auto`.
  constexpr double automatic_grading = 0.;

  /// A number in (0, 1], or `auto`.
  Reader<double>
  grading_parameter();

  /// Exactly @p dimension numbers as a point.
  Coordinates
  to_point(const std::vector<double> &numbers, unsigned int dimension);

  /// `x`, `y`, `z` or a vector other than zero.
  Direction
  to_direction(const std::string &value, unsigned int dimension);

  /// `name` or `name(arguments)`.
  struct Call
  {
    explicit Call(const std::string &value);

    /// In the form of canonical().
    std::string name;

    std::string arguments;
  };
} // namespace quasi::app::readers

namespace quasi::app
{
  struct NamedFormula
  {
    std::string name;
    std::string formula;
  };

  /// The entries of a list such as `left: 1; right: y`. Empty if the @p key has a plain formula.
  std::vector<NamedFormula>
  named_formulas(const Key<std::string> &key);
} // namespace quasi::app
