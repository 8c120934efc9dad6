#include "app/studies/predicted_rates.h"

#include <quasi/internal/proportions.h>
#include <quasi/measure/mesh_report.h>
#include <quasi/operators/registry.h>

#include "app/domains/grader.h"
#include "app/domains/grading_places.h"
#include "app/studies/operator_factory.h"

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// The dimension of the smallest sets on which an operator reads the data.
    unsigned int
    sampled_dimension(const OperatorInfo &info, const unsigned int dimension)
    {
      using Sampling = OperatorInfo::Sampling;
      const Sampling sampling =
        info.sampling.value_or(info.family != OperatorInfo::Family::h ? Sampling::points :
                               info.anisotropic                       ? Sampling::faces :
                                                                        Sampling::cells);
      return sampling == Sampling::points ? 0 :
             sampling == Sampling::lines  ? 1 :
             sampling == Sampling::faces  ? dimension - 1 :
                                            dimension;
    }

    /// Whether an operator has the order of the best approximation in H^m as the degree grows.
    bool
    is_p_optimal(const OperatorInfo &info, const unsigned int m, const unsigned int dimension)
    {
      return m == 0 ? info.p_optimal_in_l2 : dimension <= info.p_optimal_in_h1_up_to;
    }

    /// Whether a Bakhvalov mesh is fitted to the built-in layer.
    bool
    resolves_layer(const Settings &settings, const unsigned int degree)
    {
      const sections::Mesh &keys = settings.mesh;
      const Names &boundaries = *keys.grading_boundary;
      return keys.layer_sigma->value_or(degree + 1.) *
                 keys.layer_width->value_or(*settings.function.width) >=
               (degree + 1.) * *settings.function.width &&
             (boundaries.empty() || std::count(boundaries.begin(), boundaries.end(), "left") > 0);
    }

    /// Whether the type of boundary condition may change at the corner.
    bool
    may_be_mixed(const Names &dirichlet)
    {
      const Names alike = {"all", "none", "sides", "ends", "reentrant", "outer", "bottom", "top"};
      return std::any_of(dirichlet.begin(), dirichlet.end(), [&](const std::string &name) {
        return std::count(alike.begin(), alike.end(), canonical(name)) == 0;
      });
    }
  } // namespace

  std::optional<double>
  order_for_smooth_data(const MeshFamily &meshes, const Series &series, const unsigned int m)
  {
    const std::string &method = series.grading_method;
    if (series.version == Version::adaptive)
      return m == 1 && meshes.dimension() < 3 && !series.is_hp_adaptive() ?
               std::optional<double>(series.degree) :
               std::nullopt;
    if (series.version != Version::h ||
        (method != "move" && method != "refine" && method != "tensor") ||
        (series.grading < 1. && meshes.target(series) == "boundary") ||
        (meshes.info.is_curved && !meshes.curved_domain && series.degree > 1))
      return std::nullopt;

    const std::vector<meshes::Attractor> graded =
      series.grading < 1. ? Grader(meshes, series, {}).places() : std::vector<meshes::Attractor>();
    // A power with a whole exponent is a polynomial, and comes with a logarithm for some data only.
    double certain = HUGE_VAL;
    double possible = HUGE_VAL;
    const std::vector<meshes::SingularPlace> *places = nullptr;
    try
      {
        places = &meshes.singular_places(series, series.degree, true);
      }
    catch (const BadInput &)
      {
        return std::nullopt;
      }
    for (const meshes::SingularPlace &found : *places)
      {
        double mu = 1.;
        for (meshes::Attractor attractor : graded)
          {
            // A tensor mesh is graded towards all lines along the axes through a corner.
            for (unsigned int d = 0; d < 3 && method == "tensor"; ++d)
              attractor.fixed[d] = attractor.fixed[d] && found.place.fixed[d];
            if (covers(attractor, found.place, meshes.dimension()))
              mu = std::min(mu, method == "tensor" ? series.grading : *attractor.mu);
          }
        double &least = std::abs(std::remainder(found.exponent, 1.)) < 1e-4 ? possible : certain;
        least = std::min(least, found.order() / mu);
      }
    const double energy = std::min<double>(series.degree, certain);
    if (possible < energy - 1e-6)
      return std::nullopt;
    return m == 1 ? energy : energy + std::min({1., certain, possible});
  }

  PredictedRates::PredictedRates(const Settings &settings,
                                 const MeshFamily &meshes,
                                 const Regularity &regularity,
                                 const Survey &survey,
                                 const ScalarSpace &space,
                                 const Direction &axis,
                                 const Step &step)
    : settings(settings)
    , regularity(regularity)
    , survey(survey)
    , series(step.series)
    , dimension(meshes.dimension())
  {
    const std::string &method = series.grading_method;
    if (series.version == Version::p && regularity.kind == Regularity::Kind::power &&
        regularity.places.size() == 1 && regularity.codimension == std::min(dimension, 2U) &&
        series.grading == 1. && method == "move")
      for (const Coordinates &vertex : meshes.base_mesh(series, step.level).vertices)
        is_on_mesh = is_on_mesh ||
                     (vertex[0] == regularity.places[0][0] && vertex[1] == regularity.places[0][1]);

    const bool is_uniform =
      series.grading == 1. && (method == "move" || method == "refine" || method == "tensor");
    const std::string target = is_uniform ? "" : meshes.target(series);
    const bool is_radial =
      !is_uniform && target != "boundary" && (method == "move" || method == "refine");

    // Moving vertices towards a corner stretches the cells by a factor that does not grow with n.
    const double moderate =
      MeshReport<2>::moderate_ratio * (1. + 1e-9) *
      (is_radial && method == "move" ? std::pow(2., 1. / series.grading - 1.) : 1.);
    const auto [ratio, section_ratio] = space.aspect_ratios();
    // These gradings stretch the cells without bound as n grows. An order belongs to a whole
    // series, so even its coarse meshes count as stretched.
    const std::vector<meshes::Attractor> graded = is_radial || (!is_uniform && method == "tensor") ?
                                                    Grader(meshes, series, step.level).places() :
                                                    std::vector<meshes::Attractor>();
    const bool has_edges =
      std::any_of(graded.begin(), graded.end(),
                  [&](const meshes::Attractor &place) { return !place.is_point(dimension); });
    const bool makes_needles =
      is_radial && has_edges && (method == "move" || *settings.mesh.cells != "hypercube");
    const bool makes_layers = !is_uniform && !is_radial && method != "map" && dimension > 1;
    are_round = !makes_layers && !makes_needles && ratio <= moderate;
    if (!are_round)
      {
        const Proportions cells(space.dofs(), axis / axis.norm());
        const auto is_graded = [&](const Span &sizes) {
          return makes_layers && sizes.greatest > 1.001 * sizes.least;
        };
        are_needles = !is_graded(cells.length) && cells.elongation.least * moderate >= 1.;
        are_flat =
          !makes_needles && !is_graded(cells.breadth) && cells.elongation.greatest <= moderate;
        have_round_sections =
          dimension == 2 ||
          (makes_needles ? section_ratio <= moderate :
                           !is_graded(cells.breadth) && cells.section_ratio.greatest <= moderate);
        are_bricks = settings.domain_info().is_box && !is_radial && method != "map";
      }
    if (is_uniform)
      return;

    // The place with the weakest grading decides.
    double weakest = 0.;
    for (const Coordinates &place : regularity.places)
      {
        double own = target == "singularities" && !graded.empty() ? 1. : HUGE_VAL;
        for (const meshes::Attractor &attractor : graded)
          if (regularity.codimension == (attractor.is_point(dimension) ? dimension : 2) &&
              attractor.offset(meshes.curved_domain ? meshes.curved_domain->preimage(place) : place)
                  .norm() <= 1e-11 * (place.norm() + attractor.point.norm()))
            own = std::min(own, method == "tensor" ? series.grading : *attractor.mu);
        weakest = std::max(weakest, own);
      }
    mu = weakest <= 1. ? std::optional(weakest) : std::nullopt;
  }

  std::optional<double>
  PredictedRates::order(const std::string &method, const unsigned int m, const double p) const
  {
    return objection(method, m, p).empty() ? declared_order(method, m, p) : std::nullopt;
  }

  std::string
  PredictedRates::objection(const std::string &method, const unsigned int m, const double p) const
  {
    const std::optional<double> declared = declared_order(method, m, p);
    if (!declared)
      return "";
    const bool is_power = regularity.kind == Regularity::Kind::power;
    // An adaptive series has its order at singular points too.
    const bool minds_points = !is_power && (series.version != Version::adaptive || dimension == 3);
    if (survey.has_layer || (survey.has_other_pole && minds_points))
      return "The function has a layer, peak or singularity that the cells do not resolve, so no "
             "order is predicted.";

    // Across a surface, distance^a has a + 1/p derivatives in L^p, or a little less for finite p.
    const bool is_declared =
      is_power && regularity.codimension == 1 && survey.exponent > regularity.exponent - 0.01;
    const double needed = series.version == Version::p ? HUGE_VAL : *declared + m;
    // The Galerkin solution follows kinks on the faces of the cells.
    const bool is_followed = settings.has_diffusion() && method == galerkin_method &&
                             survey.exponent == 1. && !survey.has_cut_cell;
    if (is_declared || is_followed || std::isinf(survey.exponent) ||
        survey.exponent + 1. / p > needed + (std::isinf(p) ? -0.01 : 0.01))
      return "";
    return survey.exponent < 0.01 && survey.has_jump() ?
             "The function has a jump that is not declared, so no order is predicted." :
           survey.exponent == 1. ?
             "The function has a kink, so the order of smooth functions is not predicted." :
           survey.exponent == 4. ?
             "The function is defined piecewise, so orders above 4 are not predicted." :
             text("The function has a term like distance^", std::setprecision(2), survey.exponent,
                  ", so the order of smooth functions is not predicted.");
  }

  std::optional<double>
  PredictedRates::declared_order(const std::string &method,
                                 const unsigned int m,
                                 const double p) const
  {
    // Adaptivity recovers the order of smooth functions at a corner, but not at an edge.
    if (series.version == Version::adaptive)
      return method == galerkin_method && m == 1 && p == 2. && !series.is_hp_adaptive() &&
                 (dimension < 3 || regularity.codimension != 2) ?
               std::optional<double>(series.degree) :
               std::nullopt;
    if (series.version != Version::h)
      return p_order(method, m, p);
    if (method == galerkin_method)
      return galerkin_order(m, p);
    const OperatorInfo info = find_operator(method);
    if (m > 0 && !is_stable_in_h1(info))
      return std::nullopt;

    // An operator that samples on sets of lower dimension needs traces on them.
    if (regularity.kind == Regularity::Kind::power && regularity.exponent < 0. &&
        regularity.exponent + regularity.codimension <=
          dimension - sampled_dimension(info, dimension))
      return std::nullopt;

    const std::optional<unsigned int> reproduced =
      info.reproduced_degree ?
        info.reproduced_degree(series.degree, settings.polynomial_degree(method)) :
        series.degree;
    return reproduced ? best_order(*reproduced, m, p) : std::nullopt;
  }

  // A singularity at a vertex or an edge of the mesh doubles the order of the best approximation.
  std::optional<double>
  PredictedRates::p_order(const std::string &method, const unsigned int m, const double p) const
  {
    const bool is_best =
      method == galerkin_method ? m > 0 : is_p_optimal(find_operator(method), m, dimension);
    if (!is_on_mesh || !is_best || p != 2. || !regularity.is_in_sobolev_space(m, p))
      return std::nullopt;
    return 2. * (regularity.exponent - m) + regularity.codimension;
  }

  std::optional<double>
  PredictedRates::best_order(const unsigned int degree, const unsigned int m, const double p) const
  {
    const double full = degree + 1. - m;
    if (regularity.kind == Regularity::Kind::smooth ||
        (regularity.kind == Regularity::Kind::layer && series.grading_method == "bakhvalov" &&
         resolves_layer(settings, degree)))
      return full;
    if (regularity.kind != Regularity::Kind::power || !mu || !regularity.is_in_sobolev_space(m, p))
      return std::nullopt;
    return std::min(full, (regularity.exponent - m + regularity.codimension / p) / *mu);
  }

  std::optional<double>
  PredictedRates::galerkin_order(const unsigned int m, const double p) const
  {
    const std::optional<double> energy = best_order(series.degree, 1, 2.);
    if (p != 2. || !energy)
      return std::nullopt;
    if (m == 1)
      return energy;

    // The dual problem has the singularities of the diffusion.
    if (settings.has_diffusion())
      return std::nullopt;

    // The error at the corner pollutes the whole domain with twice its order.
    const std::string &name = *settings.function.name;
    if (!settings.domain_info().is_box && *settings.function.conditions != "mixed" &&
        may_be_mixed(*settings.problem.dirichlet))
      return std::nullopt;
    if (regularity.kind == Regularity::Kind::power && (name == "edge" || name == "corner"))
      return std::min(*best_order(series.degree, 0, 2.), 2. * regularity.exponent / *mu);
    return settings.domain_info().is_box ? std::optional(*energy + 1.) : std::nullopt;
  }

  bool
  PredictedRates::is_stable_in_h1(const OperatorInfo &info) const
  {
    if (are_round || is_nodal(info))
      return true;
    if (!info.anisotropic || series.largest_angle != 90.)
      return false;
    // Apel's Theorem 9. In the plane, Theorem 6 covers the same operator on needles.
    if (info.stretching == OperatorInfo::Stretching::flat)
      return dimension == 2 || (are_flat && have_round_sections);
    // Theorems 6 and 10. Averages over segments also serve bricks with three different sizes.
    if (info.stretching == OperatorInfo::Stretching::needles)
      return are_needles && (have_round_sections ||
                             (are_bricks && info.sampling == OperatorInfo::Sampling::lines));
    return true;
  }
} // namespace quasi::app
