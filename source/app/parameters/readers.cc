#include "app/parameters/readers.h"
#include "app/parameters/substitution.h"

#include <quasi/internal/encoding.h>
#include <quasi/operators/registry.h>

namespace quasi::app::readers
{
  namespace
  {
    std::string
    unquoted(const std::string &value)
    {
      const bool quoted = value.size() >= 2 && (value.front() == '"' || value.front() == '\'') &&
                          value.find(value.front(), 1) == value.size() - 1;
      return quoted ? value.substr(1, value.size() - 2) : value;
    }

    double
    to_number(const std::string &value, const Constants &constants = {})
    {
      AssertThrow(!value.empty(), ExcInvalidInput("Give a number."));
      const double result = expression::parse_number(unquoted(value), constants);
      AssertThrow(std::isfinite(result),
                  ExcInvalidInput(text("'", value, "' is not a finite number.")));
      return result;
    }

    /// Throws at a comma without a blank between what could be the two halves of a number.
    void
    refuse_decimal_commas(const std::string &list)
    {
      const char *digits = "0123456789";
      std::istringstream stream(unquoted(list));
      for (std::string word; stream >> word;)
        {
          word.erase(word.find_last_not_of(',') + 1);
          const std::size_t comma = word.find_first_not_of(digits, word.rfind('-', 0) == 0 ? 1 : 0);
          if (comma == std::string::npos || word[comma] != ',' || comma_hint(word).empty())
            continue;
          const std::size_t next = word.find_first_not_of(digits, comma + 1);
          AssertThrow(next != std::string::npos &&
                        (word[next] == '.' || word[next] == '/' || word[next] == ','),
                      ExcInvalidInput(text("'", word, "' may be one number or two. Write '",
                                           replaced(word, ",", "."), "' or '",
                                           replaced(word, ",", ", "), "'.")));
        }
    }
  } // namespace

  Reader<std::string>
  operator_name()
  {
    return [](const std::string &value) { return find_operator(unquoted(value)).name; };
  }

  Reader<Constants>
  constants()
  {
    return [](const std::string &list) {
      std::map<std::string, std::string> formulas;
      for (const std::string &part : split_list(list))
        {
          const std::size_t equals = part.find('=');
          AssertThrow(
            equals != std::string::npos,
            ExcInvalidInput(text("Write 'name = value', not '", part, "'.", comma_hint(list))));
          const std::string name = lower_case(trim(part.substr(0, equals)));
          AssertThrow(formulas.emplace(name, trim(part.substr(equals + 1))).second,
                      ExcInvalidInput(text("'", name, "' is defined twice.")));
        }
      Constants result;
      Constants unknown;
      for (const auto &[name, formula] : formulas)
        unknown[name] = 0.;
      while (!unknown.empty())
        {
          const auto ready = std::find_if(unknown.begin(), unknown.end(), [&](const auto &entry) {
            return substituted(formulas[entry.first], unknown) == formulas[entry.first];
          });
          AssertThrow(ready != unknown.end(),
                      ExcInvalidInput(text("The definitions of ", join(keys_of(unknown)),
                                           " go round in a circle.")));
          result[ready->first] = to_number(formulas[ready->first], result);
          unknown.erase(ready);
        }
      expression::check_names(result);
      return result;
    };
  }

  std::vector<std::string>
  split_list(const std::string &list)
  {
    std::vector<std::string> parts = expression::split_outside_parentheses(unquoted(list), ',');
    if (!parts.empty() && parts.back().empty())
      parts.pop_back();
    AssertThrow(
      std::count(parts.begin(), parts.end(), "") == 0,
      ExcInvalidInput(text("The list '", list, "' has an empty entry. Remove the extra comma.")));
    for (const std::string &part : parts)
      AssertThrow(part.size() < 2 || part[0] != '0' || part[1] < '0' || part[1] > '9' ||
                    comma_hint(list).empty(),
                  ExcInvalidInput(text("The entry '", part, "' looks like the end of a number.",
                                       comma_hint(list))));

    return parts;
  }

  std::string
  comma_hint(const std::string &list)
  {
    const auto digit_at = [&](const std::size_t i) { return list[i] >= '0' && list[i] <= '9'; };
    for (std::size_t i = 1; i + 1 < list.size(); ++i)
      if (list[i] == ',' && digit_at(i - 1) && digit_at(i + 1))
        return " Commas separate the entries; write decimal numbers with a point.";
    return "";
  }

  void
  refuse_missing_commas(const std::string &part,
                        const std::function<void(const std::string &)> &read)
  {
    std::vector<std::string> words;
    std::istringstream stream(replaced(part, ";", " "));
    try
      {
        for (std::string word; stream >> word;)
          read(words.emplace_back(word));
      }
    catch (const ExcInvalidInput &)
      {
        return;
      }
    AssertThrow(words.empty(),
                ExcInvalidInput(text("Commas separate the entries of a list. Write '", join(words),
                                     "', not '", part, "'.")));
  }

  Reader<std::vector<double>>
  real_sweep_of(const Reader<double> &reader)
  {
    return [reader](const std::string &list) {
      std::vector<double> values = sweep_of(reader)(list);
      if (values.size() == 2 || trim(list).find(", ") != std::string::npos)
        refuse_decimal_commas(list);
      return values;
    };
  }

  Reader<double>
  grading_parameter()
  {
    return [](const std::string &value) {
      return canonical(value) == "auto" ? automatic_grading : positive(1.)(value);
    };
  }

  Coordinates
  to_point(const std::vector<double> &numbers, const unsigned int dimension)
  {
    AssertThrow(numbers.size() == dimension,
                ExcInvalidInput(
                  text("Give ", dimension, " numbers, one for each dimension, not ", numbers.size(),
                       ". Commas separate them; write decimal numbers with a point.")));
    Coordinates point;
    for (unsigned int d = 0; d < dimension; ++d)
      point[d] = numbers[d];
    return point;
  }

  Direction
  to_direction(const std::string &value, const unsigned int dimension)
  {
    if (const std::string name = canonical(value); name == "x" || name == "y" || name == "z")
      {
        const unsigned int d = name[0] - 'x';
        AssertThrow(d < dimension,
                    ExcInvalidInput(text("There is no coordinate ", name, " in dimension ",
                                         dimension, ". Choose another direction.")));
        return Coordinates::unit_vector(d);
      }
    const Direction direction = to_point(reals_of(number())(value), dimension);
    AssertThrow(direction.norm() > 0., ExcInvalidInput("A direction must not be zero."));
    return direction / direction.norm();
  }

  Call::Call(const std::string &value)
    : name(canonical(value.substr(0, value.find('('))))
  {
    if (const std::size_t open = value.find('('); open != std::string::npos)
      {
        AssertThrow(value.back() == ')', ExcInvalidInput(text("'", value, "' must end with ')'.")));
        arguments = value.substr(open + 1, value.size() - open - 2);
      }
  }
} // namespace quasi::app::readers

namespace quasi::program::readers
{
  using namespace internal;
  using namespace app::readers;

  Reader<std::string>
  any_text()
  {
    return unquoted;
  }

  Reader<std::string>
  one_of(const std::vector<std::string> &words)
  {
    return [words](const std::string &value) {
      std::string word = canonical(unquoted(value));
      AssertThrow(
        std::count(words.begin(), words.end(), word) != 0,
        ExcInvalidInput(text("'", value, "' is not a valid choice. ", suggestion(word, words))));
      return word;
    };
  }

  Reader<bool>
  boolean()
  {
    return [](const std::string &value) {
      const std::string word = one_of({"true", "false", "yes", "no", "on", "off"})(value);
      return word == "true" || word == "yes" || word == "on";
    };
  }

  Reader<unsigned int>
  integer(const unsigned int least, const unsigned int most)
  {
    return [least, most](const std::string &value) {
      const double result = to_number(value);
      AssertThrow(result >= least && result <= most && result == std::floor(result),
                  ExcInvalidInput(text("Give a whole number from ", least, " to ", most, ", not '",
                                       value, "'.")));
      return static_cast<unsigned int>(result);
    };
  }

  Reader<double>
  number()
  {
    return [](const std::string &value) { return to_number(value); };
  }

  Reader<double>
  positive(const double most)
  {
    return [most](const std::string &value) {
      const double result = to_number(value);
      AssertThrow(result > 0. && result <= most,
                  ExcInvalidInput(text("Give a number above 0",
                                       std::isfinite(most) ? text(" and up to ", most) : "",
                                       ", not '", value, "'.")));
      return result;
    };
  }

  Reader<std::vector<double>>
  reals_of(const Reader<double> &reader)
  {
    return [reader](const std::string &list) {
      std::vector<double> values = list_of(reader)(list);
      if (trim(list).find(", ") != std::string::npos)
        refuse_decimal_commas(list);
      return values;
    };
  }
} // namespace quasi::program::readers

namespace quasi::app
{
  std::vector<NamedFormula>
  named_formulas(const Key<std::string> &key)
  {
    std::vector<NamedFormula> entries;
    for (const std::string &group : expression::split_outside_parentheses(*key, ';'))
      for (const std::string &part : expression::split_outside_parentheses(group, ','))
        {
          // The name ends at a colon or a single `=`, before any sign that only a formula has.
          const std::size_t end = std::min(part.find_first_of("?<>!("), part.find("=="));
          const std::size_t mark = part.substr(0, end).find_last_of(":=");
          if (mark == std::string::npos && entries.empty())
            return {};
          if (mark == std::string::npos)
            key.fail("'" + part + "' has no name. Write each entry like 'left: 1.5'.");
          entries.push_back(
            {readers::any_text()(trim(part.substr(0, mark))), trim(part.substr(mark + 1))});
        }
    return entries;
  }
} // namespace quasi::app
