#include "tools/constants/worst_case_core.h"

#include "core/geometry/frame.h"
#include "core/plan/engine.h"
#include "tools/constants/graded_supremum.h"
#include "tools/constants/short_scales.h"

namespace quasi::internal
{
  WorstCaseCore::WorstCaseCore(std::shared_ptr<const Engine> engine,
                               ComponentDoFs own_space,
                               const WorstCaseData<3> &options)
    : engine(std::move(engine))
    , space(std::move(own_space))
    , geometry(*space.geometry)
    , options(options)
    , edge{options.edge_point, options.edge_direction / options.edge_direction.norm()}
    , has_pyramids(std::any_of(
        geometry.cell_maps.begin(), geometry.cell_maps.end(), [](const ReferenceElement *map) {
          return map->shape == CellKind::Pyramid;
        }))
  {
    if (space.discontinuous_element.empty())
      topology.emplace(space);
  }

  Constant<3>
  WorstCaseCore::constant(const unsigned int cell,
                          const Estimate &estimate,
                          const bool refine) const
  {
    engine->check_mesh();
    check_estimate(estimate, geometry.dimension);
    AssertThrow(space.elements[cell] != nullptr,
                ExcInvalidInput(text("There is no element on ", geometry.name(cell), ".")));
    AssertThrow(is_piecewise(estimate) || estimate.kind != Estimate::Kind::metric,
                ExcInvalidInput("The estimate in the metric needs piecewise polynomials as trial "
                                "functions, and so a mesh without hanging nodes and pyramids."));
    AssertThrow(
      is_piecewise(estimate) || options.boundary_values == BoundaryValues::free || estimate.l == 0,
      ExcInvalidInput("Trial functions with boundary values need an estimate with l = 0 or "
                      "l = 1 that prefers no direction, and a mesh without hanging nodes "
                      "and pyramids."));
    AssertThrow(estimate.kind != Estimate::Kind::weighted || !has_pyramids,
                ExcInvalidInput("The weighted estimate takes no pyramids."));
    if (estimate.kind != Estimate::Kind::hp_faces)
      return constant_on({*engine, space, cell, invalid}, estimate, refine);
    std::vector<Constant<3>> all;
    for (const unsigned int face : geometry.shape(cell).face_indices())
      all.push_back(constant_on({*engine, space, cell, face}, estimate, refine));
    return *std::max_element(
      all.begin(), all.end(),
      [](const Constant<3> &a, const Constant<3> &b) { return a.value < b.value; });
  }

  bool
  WorstCaseCore::is_piecewise(const Estimate &estimate) const
  {
    const bool is_plain =
      estimate.kind != Estimate::Kind::directional &&
      (estimate.kind != Estimate::Kind::anisotropic || estimate.m == estimate.l);
    return options.piecewise && !has_pyramids && is_plain &&
           (estimate.l == 0 ||
            (estimate.l == 1 && (!topology || space.nonconforming_cell == invalid)));
  }

  // The operators of high degree read the modes up to twice their own.
  WorstCaseCore::Degrees
  WorstCaseCore::degrees_for(const Image &image, const Estimate &estimate) const
  {
    const unsigned int k = image.element().degree;
    const unsigned int least =
      std::max({estimate.l, 1U, options.boundary_values == BoundaryValues::discrete ? k : 0U});
    if (options.degrees)
      {
        AssertThrow((*options.degrees)[0] >= least,
                    ExcInvalidInput(text("The enrichment of an estimate with l = ", estimate.l,
                                         " needs the degree ", least, " or more.")));
        AssertThrow(estimate.kind != Estimate::Kind::weighted ||
                      (*options.degrees)[1] <= RadialFunctions::max_degree,
                    ExcInvalidInput("The weighted estimate is enriched to degree 10 at most."));
        return *options.degrees;
      }
    if (estimate.kind == Estimate::Kind::weighted)
      {
        const unsigned int fine = std::min(k + 3, RadialFunctions::max_degree);
        return {{fine - 1, fine}};
      }
    const bool piecewise = is_piecewise(estimate);
    const unsigned int dimension = geometry.dimension;
    const unsigned int step = dimension == 1 ? 8 :
                              dimension == 2 ? (piecewise ? 3 : 5) :
                                               (piecewise ? 2 : 3);
    const unsigned int base = piecewise ? k : std::max(k + 1, estimate.l);
    const unsigned int fine =
      std::max(base + 2 * step - (dimension == 3 ? 1 : 0), 2 * k + (dimension == 3 ? 0 : 2));
    return {{std::min(std::max((base + fine + 1) / 2 + 1, 2 * k), fine - 1), fine}};
  }

  unsigned int
  WorstCaseCore::degree_limit(const Estimate &estimate, const Neighbourhood &around) const
  {
    if (options.degrees)
      return 0;
    if (geometry.dimension < 3)
      return is_piecewise(estimate) ? 18 : 24;
    if (estimate.kind == Estimate::Kind::weighted)
      return 8;
    const bool has_only_simplices =
      std::all_of(around.cells.begin(), around.cells.end(),
                  [this](const unsigned int cell) { return geometry.shape(cell).is_simplex(); });
    return !is_piecewise(estimate) ? 13 : has_only_simplices ? 10 : 8;
  }

  std::vector<unsigned int>
  WorstCaseCore::patch_of(const Image &image, const Functionals &functionals) const
  {
    std::set<unsigned int> cells = {image.cell};
    if (topology)
      {
        const Entity whole = topology->whole(image.cell);
        for (const unsigned int vertex :
             (image.face == invalid ? whole : whole.face(image.face)).vertices)
          cells.insert(topology->patch(vertex).begin(), topology->patch(vertex).end());
      }
    for (const Functionals::Samples &samples : functionals.samples)
      cells.insert(samples.cell);
    return {cells.begin(), cells.end()};
  }

  // An estimate that prefers no direction takes the axes of the patch, which spares digits.
  Tensor<2, 3>
  WorstCaseCore::axes_for(const Estimate &estimate, const std::vector<unsigned int> &patch) const
  {
    if (estimate.kind == Estimate::Kind::directional ||
        estimate.kind == Estimate::Kind::anisotropic || estimate.kind == Estimate::Kind::weighted)
      return options.axes;
    Tensor<2, 3> axes = axes_of(geometry, patch);
    for (unsigned int d = geometry.dimension; d < 3; ++d)
      axes[d][d] = 1.;
    return axes;
  }

  std::shared_ptr<TrialSpace>
  WorstCaseCore::piecewise_trials(const Problem &problem, const unsigned int degree) const
  {
    if (problem.estimate.l == 0)
      return broken_trials(problem.around, degree);
    std::vector<Entity> entities;
    for (const unsigned int cell : problem.around.cells)
      {
        Entity &entity = entities.emplace_back(Entity{geometry.shape(cell), {}});
        for (const unsigned int v : entity.shape.vertex_indices())
          entity.vertices.push_back(topology ? space.vertex(cell, v) : 8 * cell + v);
      }
    return continuous_trials(problem.around, entities, problem.traces, degree);
  }

  WorstCaseCore::LowerBound
  WorstCaseCore::over_polynomials(const Problem &problem, const unsigned int degree) const
  {
    const bool piecewise = is_piecewise(problem.estimate);
    const std::shared_ptr<TrialSpace> trials =
      piecewise ? piecewise_trials(problem, degree) :
                  polynomial_trials(problem.around, degree, problem.inequality.right);
    const Functionals functionals(
      problem.image, degree * (piecewise ? 1 : geometry.cell_maps[problem.image.cell]->degree));
    const LeftSide left(problem.inequality, problem.around, problem.image, functionals, *trials,
                        degree);
    const auto seen = std::find_if(trials->kernel.begin(), trials->kernel.end(),
                                   [&](const Values &function) { return left.sees(function); });
    const Supremum found =
      seen != trials->kernel.end() ?
        Supremum{HUGE_VAL, *seen, true} :
        maximize_quotient(left.map(), left.n_rows(), trials->norm(), trials->kernel,
                          [&](const Values &residual) { return trials->precondition(residual); });
    return {
      found.value, found.converged,
      [trials, coefficients = found.argument](const unsigned int cell, const Coordinates &point) {
        const Dense values = trials->tabulate(cell, {point}, invalid);
        double sum = 0.;
        for (unsigned int i = 0; i < values.n(); ++i)
          sum += values(0, i) * coefficients[trials->functions_on(cell)[i]];
        return sum;
      }};
  }

  WorstCaseCore::LowerBound
  WorstCaseCore::over_weighted_trials(const Problem &problem, const unsigned int degree) const
  {
    // The right side vanishes for the constants, as that of stability(1) does.
    const Estimate stability = Estimate::stability(1);
    const Inequality plain(stability, problem.around, problem.image.cell, invalid, 1, edge);
    if (LowerBound bound =
          over_polynomials({stability, problem.image, problem.around, plain, problem.traces}, 1);
        std::isinf(bound.value))
      return bound;
    return over(problem, weighted_trials(problem.around, edge, problem.estimate.beta, degree));
  }

  WorstCaseCore::LowerBound
  WorstCaseCore::over(const Problem &problem, GradedTrials trials)
  {
    const Supremum found = graded_supremum(problem.inequality, problem.image, trials);
    return {found.value, found.converged,
            [trials = std::move(trials), coefficients = found.argument](const unsigned int cell,
                                                                        const Coordinates &point) {
              return trials.value(coefficients, cell, point);
            }};
  }

  WorstCaseCore::LowerBound
  WorstCaseCore::over_short_scales(const Problem &problem, const Functionals &functionals) const
  {
    const Estimate &estimate = problem.estimate;
    // A mean over a whole cell hardly sees a function on the short scale. With more than two
    // derivatives, the gradient has point values, and such functions have large norms.
    if (functionals.codimension == 0 || estimate.l == 0 || estimate.l > 2 ||
        estimate.kind == Estimate::Kind::weighted || problem.around.in_metric ||
        !ShortScales::exist(problem.around, problem.image.cell))
      return {0., true, {}};
    if (!options.short_scales || has_pyramids || !problem.traces.faces.empty())
      return {0., false, {}};
    const ShortScales scales(problem.around, problem.image.cell, estimate.l, functionals);
    LowerBound best{0., true, {}};
    for (const GradedTrials &trials : scales.spaces)
      if (LowerBound bound = over(problem, trials); bound.value > best.value)
        best = std::move(bound);
    best.converged = scales.is_complete;
    return best;
  }

  bool
  WorstCaseCore::lacks_traces(const Image &image,
                              const Estimate &estimate,
                              const Functionals &functionals) const
  {
    // On the edge, the weight r^beta takes beta derivatives away.
    double smoothness = estimate.l;
    for (const unsigned int v : geometry.shape(image.cell).vertex_indices())
      if (cross_product_3d(geometry.vertex(image.cell, v) - edge.point, edge.tangent).norm() <=
          1e-12 * geometry.diameter(image.cell))
        smoothness = estimate.l - estimate.beta;
    if (functionals.codimension >= std::max(2. * smoothness, 1.))
      return true;
    // One derivative gives traces only on faces across its direction.
    return estimate.kind == Estimate::Kind::directional &&
           std::any_of(functionals.samples.begin(), functionals.samples.end(),
                       [&](const Functionals::Samples &samples) {
                         const Region &region = samples.region;
                         if (region.shape.get_dimension() + 1 != geometry.dimension)
                           return false;
                         const Tensor<2, 3> jacobian =
                           geometry.map(samples.cell, region.origin).second;
                         std::array<Direction, 3> rows = {{options.axes[estimate.axis]}};
                         for (unsigned int d = 1; d < geometry.dimension; ++d)
                           rows[d] =
                             region.axes[d - 1] * jacobian / (region.axes[d - 1] * jacobian).norm();
                         return std::abs(leading_determinant(rows, geometry.dimension)) < 1e-14;
                       });
  }

  Constant<3>
  WorstCaseCore::constant_on(const Image &image, const Estimate &estimate, const bool refine) const
  {
    Degrees degrees = degrees_for(image, estimate);
    const Functionals functionals(image, 0);
    const bool is_unbounded = lacks_traces(image, estimate, functionals);
    const std::vector<unsigned int> patch = patch_of(image, functionals);
    const Neighbourhood around{geometry, patch, axes_for(estimate, patch),
                               estimate.kind == Estimate::Kind::metric};
    const Inequality inequality(estimate, around, image.cell, image.face, image.element().degree,
                                edge);
    const DirichletTraces traces(space, patch, options.boundary_values,
                                 options.dirichlet_boundaries);
    const Problem problem{estimate, image, around, inequality, traces};

    const bool is_weighted = estimate.kind == Estimate::Kind::weighted;
    const auto bound_for = [&](const unsigned int degree) {
      return is_weighted ? over_weighted_trials(problem, degree) :
                           over_polynomials(problem, degree);
    };
    double coarse = bound_for(degrees[0]).value;
    LowerBound best = bound_for(degrees[1]);
    const auto agree = [&](const double poorer, const double richer) {
      return std::isinf(richer) || richer - poorer <= options.tolerance * richer;
    };

    const LowerBound probe = std::isfinite(best.value) ? over_short_scales(problem, functionals) :
                                                         LowerBound{0., true, {}};

    // Polynomials cannot catch up with a probe that is far ahead.
    while (refine && !is_unbounded &&
           !(agree(coarse, best.value) && agree(best.value, probe.value)) &&
           probe.value < 1.5 * best.value && degrees[1] + 2 <= degree_limit(estimate, around))
      {
        degrees = {{degrees[1], degrees[1] + 2}};
        coarse = std::exchange(best, bound_for(degrees[1])).value;
      }
    bool settled = best.converged && agree(coarse, best.value) && !is_unbounded &&
                   degrees[1] > image.element().degree && probe.converged;
    if (probe.value > best.value * (1. + 1e-3))
      {
        coarse = std::exchange(best, probe).value;
        settled = settled && agree(coarse, best.value);
      }
    return {best.value,
            coarse,
            degrees,
            settled || std::isinf(best.value),
            is_unbounded,
            patch,
            [function = best.function, patch, keep = space.geometry](const unsigned int cell,
                                                                     const Coordinates &point) {
              AssertThrow(std::binary_search(patch.begin(), patch.end(), cell),
                          ExcInvalidInput(text("Cell ", cell, " is not in the patch.")));
              return function(cell, point);
            },
            !probe.converged};
  }
} // namespace quasi::internal
