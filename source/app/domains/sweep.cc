#include "app/domains/sweep.h"

#include <quasi/mesh/grading.h>

#include <map>
#include <tuple>

namespace quasi::app
{
  bool
  is_layer_method(const std::string &method)
  {
    return method == "shishkin" || method == "bakhvalov";
  }

  std::vector<Series>
  Sweep::series() const
  {
    std::vector<Series> all;
    const sections::Mesh &keys = settings.mesh;
    // Listed centres bring their own mu.
    const bool is_implied = !keys.grading.was_set && !keys.grading_centres.value_text.empty();
    for (const unsigned int degree : *settings.space.degree)
      for (const std::string &method : *settings.mesh.grading_method)
        for (const double mu : is_layer_method(method) || method == "geometric" ? Numbers{1.} :
                               is_implied ? Numbers{readers::automatic_grading} :
                                            *settings.mesh.grading)
          for (const double aspect_ratio : *settings.mesh.aspect_ratio)
            for (const double angle : *settings.mesh.largest_angle)
              {
                const bool is_automatic = mu == readers::automatic_grading;
                const auto least = automatic_gradings.find(degree);
                all.push_back({degree, method,
                               !is_automatic                     ? mu :
                               least != automatic_gradings.end() ? least->second :
                                                                   1.,
                               aspect_ratio,
                               *settings.space.version == "p" ? Version::p :
                               method == "geometric"          ? Version::hp :
                                                                Version::h,
                               angle, "", is_automatic});
              }
    return all;
  }

  std::vector<Level>
  Sweep::levels() const
  {
    std::vector<Level> all;
    for (const unsigned int entry :
         is_file() ? *settings.mesh.refinements : *settings.mesh.subdivisions)
      all.push_back({static_cast<unsigned int>(all.size()), is_file() ? 1U << entry : entry});
    return all;
  }

  std::vector<std::vector<Step>>
  Sweep::sequences() const
  {
    std::vector<std::vector<Step>> all;
    // Steps belong to one sequence if they agree in everything but the number that varies.
    std::map<
      std::tuple<std::string, double, double, double, unsigned int, unsigned int, unsigned int>,
      std::size_t>
      numbers;
    for (const Series &each : series())
      for (const Level &level : levels())
        for (const unsigned int layers :
             each.is_geometric() ? *settings.mesh.geometric_layers : Integers{1})
          {
            const auto unless = [&](const Version version, const unsigned int value) {
              return each.version == version ? 0 : value;
            };
            const std::size_t number =
              cached(numbers,
                     {each.grading_method,
                      each.has_automatic_grading ? readers::automatic_grading : each.grading,
                      each.aspect_ratio, each.largest_angle, unless(Version::h, level.n),
                      unless(Version::p, each.degree), unless(Version::hp, layers)},
                     [&] {
                       all.emplace_back();
                       return all.size() - 1;
                     });
            all[number].push_back({each,
                                   {static_cast<unsigned int>(all[number].size()), level.n, layers},
                                   degree(each, layers),
                                   space_dimension});
          }
    return all;
  }

  unsigned int
  Sweep::degree(const Series &series, const unsigned int layer) const
  {
    const Key<double> &slope = settings.space.degree_slope;
    return series.is_geometric() ?
             slope.guard([&] { return meshes::linear_degree(layer, *slope, series.degree); }) :
             series.degree + (series.is_hp_adaptive() ? layer : 0);
  }

  const KeyBase &
  Sweep::level_key() const
  {
    return is_file() ? settings.mesh.refinements : settings.mesh.subdivisions;
  }
} // namespace quasi::app
