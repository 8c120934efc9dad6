#include "app/studies/limits.h"

#include <unistd.h>

#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// Of all machines on which the ranks run.
    double
    total_memory(const Communicator &communicator)
    {
      int n_neighbours = 1;
      if (communicator.is_parallel())
        {
          MPI_Comm machine = MPI_COMM_NULL;
          MPI_Comm_split_type(communicator.handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                              &machine);
          MPI_Comm_size(machine, &n_neighbours);
          MPI_Comm_free(&machine);
        }
      return communicator.sum(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                              static_cast<double>(sysconf(_SC_PAGE_SIZE)) / n_neighbours);
    }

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
  check_limits(const Settings &settings, const MeshFamily &meshes, const Communicator &communicator)
  {
    const unsigned int degree =
      *std::max_element(settings.space.degree->begin(), settings.space.degree->end());
    if (const unsigned int points = *settings.quadrature.points; points > 0 && points <= degree)
      settings.quadrature.points.fail(text("Degree ", degree, " needs at least ", degree + 1,
                                           " Gauss points per direction. Give more, or 0."));

    const double available = total_memory(communicator);
    for (const Level &level : meshes.levels())
      if (const double needed = estimate_bytes(settings, meshes, level, degree); needed > available)
        meshes.level_key().fail(text(
          std::setprecision(2), "A mesh of about ", meshes.estimate_cells(level),
          " cells needs an estimated ", needed / 1e9, " GB of memory at degree ", degree,
          communicator.is_parallel() ? ", but these machines have " : ", but this machine has ",
          std::setprecision(3), available / 1e9, " GB. Choose a coarser mesh."));
  }
} // namespace quasi::app
