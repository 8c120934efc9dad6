#include "app/studies/study.h"

#include "app/domains/grading_places.h"
#include "app/parameters/exact_number.h"
#include "app/poisson/exact_solution.h"
#include "app/studies/limits.h"

namespace quasi::app
{
  namespace
  {
    /// Tells a family the singularities of the function, and the least mu of `Grading = auto`.
    void
    find_grading_places(MeshFamily &meshes)
    {
      const std::vector<Series> all = meshes.series();
      if (std::none_of(all.begin(), all.end(), [&](const Series &series) {
            return meshes.target(series) == "singularities";
          }))
        return;
      const Settings &settings = meshes.settings;
      meshes.declared_places =
        meshes.dimension() == 1 ? ExactSolution<1>(settings, meshes).rough_places(meshes) :
        meshes.dimension() == 2 ? ExactSolution<2>(settings, meshes).rough_places(meshes) :
                                  ExactSolution<3>(settings, meshes).rough_places(meshes);
      for (const Series &series : all)
        if (series.has_automatic_grading)
          for (const meshes::Attractor &attractor : GradingPlaces(meshes, series).attractors())
            {
              double &least =
                meshes.automatic_gradings.try_emplace(series.degree, 1.).first->second;
              least = std::min(least, *attractor.mu);
            }
    }

    /// Whether a mesh file has several singular corners or edges, and some series minds only one.
    bool
    leaves_places_ungraded(const MeshFamily &meshes)
    {
      const std::vector<Series> all = meshes.series();
      const auto graded = std::find_if(all.begin(), all.end(), [&](const Series &series) {
        return series.grading < 1. && series.grading_method != "map" &&
               (meshes.target(series) == "corner" || meshes.target(series) == "edge");
      });
      if (graded == all.end() || !meshes.is_file())
        return false;
      try
        {
          const std::vector<meshes::SingularPlace> &places =
            meshes.singular_places(*graded, 1, false);
          return std::count_if(
                   places.begin(), places.end(),
                   [](const meshes::SingularPlace &place) { return place.exponent < 0.9; }) > 1;
        }
      catch (const BadInput &)
        {
          return false;
        }
    }
  } // namespace

  const MeshFamily &
  StudyEnvironment::meshes() const
  {
    AssertThrow(family != nullptr,
                ExcInvalidInput("The study needs meshes, so it must set StudyInfo::uses_meshes."));
    return *family;
  }

  void
  for_each_dimension(const Settings &settings,
                     const meshes::MeshFile &file,
                     Observer &observer,
                     const std::function<void(const StudyEnvironment &)> &action)
  {
    StudyEnvironment environment{settings, nullptr, observer};
    if (!settings.study_info().uses_meshes)
      return action(environment);
    for (const std::string &note : file.notes)
      observer.remark(*settings.mesh.file + ": " + note);
    std::vector<std::optional<unsigned int>> dimensions(1);
    if (const Integers listed = settings.study().dimensions(); !listed.empty())
      dimensions.assign(listed.begin(), listed.end());
    for (const std::optional<unsigned int> &dimension : dimensions)
      {
        AssertThrow(dimension.value_or(1) >= 1 && dimension.value_or(1) <= 3,
                    ExcInvalidInput("A study runs in dimension 1, 2 or 3."));
        MeshFamily meshes(settings, file, dimension);
        find_grading_places(meshes);
        check_limits(settings, meshes, observer.communicator);
        if (settings.solves_poisson() && leaves_places_ungraded(meshes))
          observer.remark("The meshes are graded towards one of several singularities. "
                          "'Mesh/Grading towards = singularities' grades towards all.");
        environment.family = &meshes;
        action(environment);
      }
  }

  std::vector<Step>
  trial_steps(std::vector<Step> steps)
  {
    std::sort(steps.begin(), steps.end(),
              [](const Step &a, const Step &b) { return a.resolution() < b.resolution(); });
    // Local refinement may leave the coarsest mesh as it is.
    if (const Series &series = steps[0].series; series.version == Version::h)
      steps.resize(std::min<std::size_t>(steps.size(), series.grading_method == "refine" ? 2 : 1));
    else if (steps.size() > 2)
      steps = {steps.front(), steps.back()};
    return steps;
  }

  bool
  is_drawn(const Settings &settings, const bool is_finest)
  {
    return *settings.output.vtu == "all" || (*settings.output.vtu == "finest" && is_finest);
  }

  bool
  is_finest(const Step &step, const std::vector<Step> &sequence)
  {
    return std::none_of(sequence.begin(), sequence.end(),
                        [&](const Step &other) { return other.resolution() > step.resolution(); });
  }

  std::string
  picture_name(const Step &step)
  {
    const Series &series = step.series;
    return text("degree", series.degree, "-", series.grading_method,
                series.has_automatic_grading ? "-auto" :
                series.estimator.empty()     ? exact_number(series.grading) :
                                               "-" + series.estimator,
                series.aspect_ratio == 1. ? "" : "-aspect" + exact_number(series.aspect_ratio),
                series.largest_angle == 90. ? "" : "-angle" + exact_number(series.largest_angle),
                series.version == Version::h ? "" : text("-n", step.level.n),
                series.is_geometric() ? text("-layers", step.level.geometric_layers) : "", "-level",
                step.level.index);
  }
} // namespace quasi::app
