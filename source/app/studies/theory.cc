#include "app/studies/theory.h"

#include <quasi/operators/registry.h>

namespace quasi::app
{
  namespace
  {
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

  Theory::Theory(const Settings &settings,
                 const MeshFamily &meshes,
                 const Regularity &regularity,
                 const Step &step)
    : settings(settings)
    , regularity(regularity)
    , series(step.series)
    , dimension(meshes.dimension())
  {
    const std::string &method = series.grading_method;
    if (series.version == Version::p && regularity.kind == Regularity::Kind::power &&
        regularity.codimension == std::min(dimension, 2U) && series.grading == 1. &&
        method == "move")
      for (const Coordinates &vertex : meshes.base_mesh(series, step.level).vertices)
        is_on_mesh =
          is_on_mesh || (vertex[0] == regularity.place[0] && vertex[1] == regularity.place[1]);
    if (series.aspect_ratio != 1. || series.largest_angle != 90.)
      cells = Cells::stretched;
    if (series.grading == 1. && (method == "move" || method == "refine" || method == "tensor"))
      return;

    const std::string target = meshes.target(series);
    const bool is_radial = target != "boundary" && (method == "move" || method == "refine");
    if (!is_radial && dimension > 1)
      cells = Cells::stretched;
    else if (target == "edge" && cells == Cells::round &&
             (method == "move" || *settings.mesh.cells != "hypercube"))
      cells = Cells::needles;

    mu.reset();
    if ((is_radial || method == "tensor") && target != "boundary" &&
        regularity.codimension == (target == "edge" ? 2 : dimension) &&
        meshes.centre() == regularity.place)
      mu = series.grading;
  }

  std::optional<double>
  Theory::order(const std::string &method, const unsigned int m, const double p) const
  {
    // Adaptivity recovers the order of smooth functions at a corner, but not at an edge.
    if (series.version == Version::adaptive)
      return method == "galerkin" && m == 1 && p == 2. &&
                 (dimension < 3 || regularity.codimension != 2) ?
               std::optional<double>(series.degree) :
               std::nullopt;
    if (series.version != Version::h)
      return p_order(method, m, p);
    if (method == "galerkin")
      return galerkin_order(m, p);
    if (m > 0 && !is_stable_in_h1(method))
      return std::nullopt;

    // An operator that samples on sets of lower dimension needs traces on them.
    const OperatorInfo info = find_operator(method);
    const unsigned int sampled = method == "nodal" || info.family != OperatorInfo::Family::h ? 0 :
                                 method == "long-edges"                                      ? 1 :
                                 method == "scott-zhang" || info.anisotropic ? dimension - 1 :
                                                                               dimension;
    if (regularity.kind == Regularity::Kind::power && regularity.exponent < 0. &&
        regularity.exponent + regularity.codimension <= dimension - sampled)
      return std::nullopt;

    const std::optional<unsigned int> reproduced =
      info.reproduced_degree ?
        info.reproduced_degree(series.degree, settings.polynomial_degree(method)) :
        series.degree;
    return reproduced ? best_order(*reproduced, m, p) : std::nullopt;
  }

  // A singularity at a vertex or an edge of the mesh doubles the order of the best approximation.
  std::optional<double>
  Theory::p_order(const std::string &method, const unsigned int m, const double p) const
  {
    const Names best_in_l2 = {"l2-projection",   "cellwise-projection",
                              "legendre-series", "dubiner-series",
                              "folded",          "commuting-l2"};
    const bool is_best =
      m == 0 ? std::count(best_in_l2.begin(), best_in_l2.end(), method) > 0 :
               method == "galerkin" || method == "folded" ||
                 (dimension == 1 && (method == "babuska-szabo" || method == "projection-based"));
    if (!is_on_mesh || !is_best || p != 2. || !regularity.is_in_sobolev_space(m, p))
      return std::nullopt;
    return 2. * (regularity.exponent - m) + regularity.codimension;
  }

  std::optional<double>
  Theory::best_order(const unsigned int degree, const unsigned int m, const double p) const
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
  Theory::galerkin_order(const unsigned int m, const double p) const
  {
    const std::optional<double> energy = best_order(series.degree, 1, 2.);
    if (p != 2. || !energy)
      return std::nullopt;
    if (m == 1)
      return energy;

    // The error at the corner pollutes the whole domain with twice its order.
    const std::string &name = *settings.function.name;
    if (*settings.mesh.domain != "box" && *settings.function.conditions != "mixed" &&
        may_be_mixed(*settings.problem.dirichlet))
      return std::nullopt;
    if (regularity.kind == Regularity::Kind::power && (name == "edge" || name == "corner"))
      return std::min(*best_order(series.degree, 0, 2.), 2. * regularity.exponent / *mu);
    return *settings.mesh.domain == "box" ? std::optional(*energy + 1.) : std::nullopt;
  }

  bool
  Theory::is_stable_in_h1(const std::string &method) const
  {
    if (cells == Cells::round || method == "nodal")
      return true;
    if (series.largest_angle != 90.)
      return false;
    // The nodes of simplices above degree 2 do not stand above one another.
    if (series.degree > 2 &&
        (*settings.mesh.cells != "hypercube" || *settings.mesh.domain == "file"))
      return false;
    if (cells == Cells::needles)
      return method == "small-faces" || method == "long-edges";
    // Whether the other two suit the cells depends on the axis.
    return method == "large-faces" && dimension == 2;
  }
} // namespace quasi::app
