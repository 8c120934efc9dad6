#include "app/studies/limits.h"

#include <unistd.h>

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// A low estimate, from the peaks that runs of each kind reach.
    double
    estimate_bytes(const Settings &settings,
                   const MeshFamily &meshes,
                   const Level &level,
                   const unsigned int degree)
    {
      const double dimension = meshes.dimension();
      const bool hypercubes =
        *settings.mesh.cells == "hypercube" && *settings.mesh.domain != "file";
      const double nodes = std::pow(degree + 1., dimension) / (hypercubes ? 1. : dimension);
      const double matrix = *settings.general.study == "poisson" ? 8. * nodes * nodes : 0.;
      return meshes.estimate_cells(level) * (200. * dimension + 40. * nodes + matrix);
    }
  } // namespace

  void
  check_limits(const Settings &settings, const MeshFamily &meshes)
  {
    const unsigned int degree =
      *std::max_element(settings.space.degree->begin(), settings.space.degree->end());
    if (const unsigned int points = *settings.quadrature.points; points > 0 && points <= degree)
      settings.quadrature.points.fail(text("Degree ", degree, " needs at least ", degree + 1,
                                           " Gauss points per direction. Give more, or 0."));

    const double available =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
    for (const Level &level : meshes.levels())
      if (const double needed = estimate_bytes(settings, meshes, level, degree); needed > available)
        meshes.level_key().fail(text(std::setprecision(2), "A mesh of about ",
                                     meshes.estimate_cells(level), " cells needs an estimated ",
                                     needed / 1e9, " GB of memory at degree ", degree,
                                     ", but this machine has ", std::setprecision(3),
                                     available / 1e9, " GB. Choose a coarser mesh."));
  }
} // namespace quasi::app
