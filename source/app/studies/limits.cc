#include "app/studies/limits.h"

#include <quasi/internal/limits.h>
#include <quasi/internal/mesh_queries.h>

#include "app/domains/grader.h"
#include "app/studies/reference.h"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <iomanip>

namespace quasi::app
{
  namespace
  {
    /// In bytes: the least of the physical memory, the limit of the container and what `ulimit -v`
    /// leaves to the processes on this machine.
    double
    machine_memory(const int n_processes)
    {
      double bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
      if (double allowed = 0.; std::ifstream("/sys/fs/cgroup/memory.max") >> allowed)
        bytes = std::min(bytes, allowed);
      if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0)
        {
          // The libraries alone take much of the address space.
          double n_pages = 0.;
          std::ifstream("/proc/self/statm") >> n_pages;
          const double left = static_cast<double>(limit.rlim_cur) -
                              n_pages * static_cast<double>(sysconf(_SC_PAGE_SIZE));
          bytes = std::min(bytes, left * n_processes);
        }
      return bytes;
    }

  } // namespace

  double
  total_memory(const Communicator &communicator)
  {
    int n_neighbours = 1;
#ifdef QUASI_WITH_MPI
    if (communicator.is_parallel())
      {
        MPI_Comm machine = MPI_COMM_NULL;
        MPI_Comm_split_type(communicator.handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
        MPI_Comm_size(machine, &n_neighbours);
        MPI_Comm_free(&machine);
      }
#endif
    return communicator.sum(machine_memory(n_neighbours) / n_neighbours);
  }

  namespace
  {
    /// A low estimate, fitted to the peak memory of interpolation and Poisson studies.
    double
    bytes_per_cell(const MeshFamily &meshes, const unsigned int degree)
    {
      const Settings &settings = meshes.settings;
      const double dimension = meshes.dimension();
      const bool hypercubes = *settings.mesh.cells == "hypercube" && !meshes.is_file();
      const double nodes = std::pow(degree + 1., dimension) / (hypercubes ? 1. : dimension);
      const double matrix = settings.solves_poisson() ? 8. * nodes * nodes : 0.;
      return 200. * dimension + 40. * nodes + matrix;
    }

    void
    check_memory(const MeshFamily &meshes,
                 const Level &level,
                 const unsigned int degree,
                 const double available,
                 const KeyBase &key)
    {
      if (const double needed = meshes.estimate_cells(level) * bytes_per_cell(meshes, degree);
          needed > available)
        key.fail(text(std::setprecision(2), "A mesh of about ", meshes.estimate_cells(level),
                      " cells needs an estimated ", needed / 1e9, " GB of memory at degree ",
                      degree, ", but there are ", std::setprecision(3), available / 1e9,
                      " GB. Choose a coarser mesh."));
    }

    /// Local refinement can multiply the cells by any factor.
    void
    check_refinement(const MeshFamily &meshes,
                     const Step &step,
                     const double available,
                     const unsigned int n_ranks)
    {
      if (step.series.grading_method != "refine" || step.series.grading == 1.)
        return;
      const double fitting = available / bytes_per_cell(meshes, step.highest_degree);
      const double allowed = static_cast<double>(meshes::SizeCondition().max_cells) * n_ranks;
      const double limit = std::min(fitting, allowed);
      if (Grader(meshes, step.series, step.level).estimate_cells(limit) > limit)
        meshes.settings.mesh.grading.fail(
          text("Refining the mesh of n = ", step.level.n, " with mu = ", step.series.grading,
               " needs more than ", std::setprecision(2), limit, " cells, ",
               fitting < allowed ? text(std::setprecision(3), "which is all that fit into ",
                                        available / 1e9, " GB of memory") :
                                   "which is the limit",
               ". Raise mu, or choose 'Grading method = move'."));
    }

    void
    check_degree(const Settings &settings, const MeshData &outline, const Step &step)
    {
      const unsigned int degree = step.highest_degree;
      for (const Element &cell : outline.cells)
        {
          settings.space.degree.guard(
            [&] { check_highest_degree(cell.shape, step.series.degree); });
          if (degree > highest_degree_on(cell.shape))
            settings.mesh.geometric_layers.fail(
              text("The outermost of ", step.level.geometric_layers, " layers would have degree ",
                   degree, ", but cells of type ", cell.shape.to_string(), " take ",
                   highest_degree_on(cell.shape),
                   " at most. Take fewer layers, or lower Space/Degree slope."));
        }
      if (const unsigned int points = *settings.quadrature.points; points > 0 && points <= degree)
        settings.quadrature.points.fail(text("Degree ", degree, " needs at least ", degree + 1,
                                             " Gauss points per direction. Give more, or 0."));
    }
  } // namespace

  void
  check_limits(const Settings &settings, const MeshFamily &meshes, const Communicator &communicator)
  {
    const unsigned int points = *settings.quadrature.points;
    settings.quadrature.points.guard([&] { check_point_count(points, meshes.dimension()); });
    const double available = total_memory(communicator);
    for (const std::vector<Step> &sequence : meshes.sequences())
      {
        // Even the outline may be too large, so first at the lowest degree.
        for (const Step &step : sequence)
          check_memory(meshes, step.level, 1, available, meshes.level_key());
        const MeshData outline =
          meshes.level_key().guard([&] { return meshes.outline(sequence[0].series); });
        for (const Step &step : sequence)
          {
            check_degree(settings, outline, step);
            check_memory(meshes, step.level, step.highest_degree, available, meshes.level_key());
            check_refinement(meshes, step, available, communicator.size);
          }
        if (settings.has_reference_solution())
          {
            const Key<unsigned int> &key = settings.errors.reference_refinements;
            const Step step = reference_step(meshes, sequence, static_cast<int>(*key));
            check_memory(meshes, step.level, step.highest_degree, available, key);
            check_refinement(meshes, step, available, communicator.size);
          }
      }
  }
} // namespace quasi::app
