#include "app/domains/layer_width.h"

#include <quasi/data/expression_function.h>
#include <quasi/internal/mesh_queries.h>

namespace quasi::app
{
  namespace
  {
    /// The least and the greatest c / a at some points of the graded boundary, on all meshes
    /// alike.
    std::pair<double, double>
    reaction_range(const MeshFamily &meshes, const Series &series)
    {
      const Settings &settings = meshes.settings;
      const Level level{0, meshes.is_file() ? 1U : 8U};
      const MeshData mesh = meshes.completed(meshes.base_mesh(series, level), series, level);
      const auto formula = [&](const Key<std::string> &key) {
        if (!named_formulas(key).empty())
          settings.mesh.layer_width.fail("With a diffusion for each region, give the width here.");
        return key.guard([&] {
          return ExpressionFunction<3>(*key, {"", *settings.function.constants, {}});
        });
      };
      const ExpressionFunction<3> reaction = formula(settings.problem.reaction);
      const ExpressionFunction<3> diffusion = formula(settings.problem.diffusion);
      const BoundaryIds ids = graded_boundaries(settings, mesh);
      std::pair<double, double> range(HUGE_VAL, 0.);
      for (const Element &face : mesh.boundary)
        if (ids.count(face.id) > 0)
          for (const unsigned int v : face.vertices)
            {
              const double value =
                reaction.value(mesh.vertices[v]) / diffusion.value(mesh.vertices[v]);
              range = {std::min(range.first, value), std::max(range.second, value)};
            }
      return range;
    }
  } // namespace

  BoundaryIds
  graded_boundaries(const Settings &settings, const MeshData &mesh)
  {
    const sections::Mesh &keys = settings.mesh;
    BoundaryIds ids = boundaries_named(keys.grading_boundary, mesh);
    if (keys.grading_boundary->empty())
      for (const Element &face : mesh.boundary)
        if (face.id == 0 || !settings.domain_info().is_box ||
            *settings.function.name != "boundary-layer")
          ids.insert(face.id);
    return ids;
  }

  double
  layer_width(const MeshFamily &meshes, const Series &series)
  {
    const Settings &settings = meshes.settings;
    const sections::Function &function = settings.function;
    if (*settings.mesh.layer_width)
      return **settings.mesh.layer_width;
    for (const std::string &entry : *function.singularities)
      if (const readers::Call call(entry); call.name == "layer")
        return function.singularities.guard([&] {
          const Names parts = expression::split_outside_parentheses(call.arguments, ';');
          return readers::positive()(parts.empty() ? "" : parts.back());
        });
    if (!settings.solves_poisson() || *function.name == "boundary-layer" ||
        function.width.value_text != function.width.default_text)
      return *function.width;

    // The solutions of -a u'' + c u = 0 decay like exp(-sqrt(c / a) x).
    const auto [least, greatest] = reaction_range(meshes, series);
    const bool is_unknown = settings.function_name() == "none";
    if (is_unknown && greatest > 0. && !(least > 0. && std::isfinite(least)))
      settings.mesh.layer_width.fail(
        "The reaction vanishes or is infinite on the graded boundary, so "
        "it does not tell the width of the layer. Give the width here.");
    if (!(least > 0. && std::isfinite(least)))
      return *function.width;
    // A given function need not have the layer of a weak reaction.
    return std::min(1. / std::sqrt(least), is_unknown ? HUGE_VAL : *function.width);
  }
} // namespace quasi::app
