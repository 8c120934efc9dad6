#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace quasi::program
{
  /// What varies along a series: the mesh size, the degree, the layers of a geometric mesh, or the
  /// step of adaptive refinement.
  enum class Version
  {
    h,
    p,
    hp,
    adaptive
  };

  /// One combination of the values in the lists of a parameter file. Orders are measured along it.
  struct Series
  {
    /// On a geometric mesh, that of the innermost layer.
    unsigned int degree = 1;
    std::string grading_method = "move";
    double grading = 1.;
    double aspect_ratio = 1.;
    Version version = Version::h;
    /// Of a box, in degrees.
    double largest_angle = 90.;
    /// What an adaptive series refines by.
    std::string estimator = {};
    /// Whether each place has a mu of its own. Then #grading is the least of them.
    bool has_automatic_grading = false;

    /// Whether adaptivity raises degrees too.
    bool
    is_hp_adaptive() const
    {
      return grading_method == "hp-adaptive";
    }

    /// Whether errors are expected to fall like exp(-b Row::root_of_unknowns()).
    bool
    is_exponential() const
    {
      return version == Version::hp || is_hp_adaptive();
    }

    bool
    is_geometric() const
    {
      return grading_method == "geometric";
    }
  };

  /// One mesh of a series.
  struct Level
  {
    /// The position in the list that varies.
    unsigned int index = 0;
    /// The subdivisions, or 2 to the power of the refinements. The nominal mesh size is 1/n.
    unsigned int n = 1;
    unsigned int geometric_layers = 1;
  };

  /// One finite element space of a study: a mesh and a degree.
  struct Step
  {
    /// The number that varies along the series.
    unsigned int
    resolution() const
    {
      return series.version == Version::h  ? level.n :
             series.version == Version::p  ? series.degree :
             series.version == Version::hp ? level.geometric_layers :
                                             level.index;
    }

    Series series;
    Level level;
    unsigned int highest_degree = 1;
    unsigned int dimension = 1;
  };

  /// The error in one norm. The result files have it as `NORM`, `rate_NORM` and `predicted_NORM`.
  struct Measurement
  {
    std::string norm;
    std::optional<double> error = {};
    std::optional<double> rate = {};
    std::optional<double> predicted_rate = {};
  };

  /// An entry of a column: nothing, a flag, a count, a real number or text. The result files have
  /// `null` for nothing, and for a number that is not finite.
  using Value = std::variant<std::monostate, bool, std::size_t, double, std::string>;

  /// The Value of @p value, or nothing.
  template <typename T>
  Value
  value_or_null(const std::optional<T> &value)
  {
    return value ? Value(*value) : Value();
  }

  /**
   * The result of one method on one mesh: a line of the tables, of `results.csv` and of
   * `results.json`. Each norm in #measurements and each name in #values is a column there.
   *
   * @code
   * Row row;
   * row.method = "scott-zhang";
   * row.measurements.push_back({"L2", error}); // the program adds the observed order
   * row.set("overshoot", 0.02);
   * @endcode
   */
  struct Row : Step
  {
    /// Replaces the value of this name, or appends it.
    void
    set(const std::string &name, const Value &value);

    /// Null if the row has no such column.
    const Value *
    find(const std::string &name) const;

    /// The value of this name, if it is a real number or a count.
    std::optional<double>
    number(const std::string &name) const;

    /// The entry of #measurements for a norm, or one without numbers.
    Measurement
    measurement(const std::string &norm) const;

    /// The hp version converges like exp(-b N^(1/(dimension + 1))) in the N unknowns.
    double
    root_of_unknowns() const
    {
      return std::pow(n_unknowns, 1. / (dimension + 1));
    }

    /// The nominal mesh size.
    double
    h() const
    {
      return series.version == Version::adaptive ? std::pow(n_unknowns, -1. / dimension) :
                                                   1. / level.n;
    }

    std::string method;
    std::size_t n_cells = 0;
    std::size_t n_dofs = 0;
    /// The dimension of the space: the degrees of freedom that no constraint fixes.
    std::size_t n_unknowns = 0;
    double seconds = 0.;

    /// Empty in a study that measures no errors.
    std::vector<Measurement> measurements;

    /// All that is particular to a study, in the order of the columns.
    std::vector<std::pair<std::string, Value>> values;

    /// Sentences on what is missing or doubtful.
    std::vector<std::string> notes;
  };

  using Rows = std::vector<Row>;
} // namespace quasi::program
