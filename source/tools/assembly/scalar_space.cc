#include <quasi/internal/parallel.h>
#include <quasi/internal/scalar_space.h>

#include "core/dofs/component_dofs.h"
#include "core/geometry/frame.h"
#include "core/norms/errors.h"
#include "core/plan/patches.h"

#include <numeric>

namespace quasi::internal
{
  template <int dim>
  ScalarSpace::ScalarSpace(const Mappings<dim> &mappings, const DoFHandler<dim> &dof_handler)
    : implementation(std::make_shared<ComponentDoFs>(ComponentDoFs::scalar(mappings, dof_handler)))
  {
  }

  const Communicator &
  ScalarSpace::communicator() const
  {
    return dofs().communicator();
  }

  const IndexSet &
  ScalarSpace::locally_owned_dofs() const
  {
    return dofs().partitioner->owned;
  }

  std::set<types::boundary_id>
  ScalarSpace::boundary_ids() const
  {
    std::set<types::boundary_id> ids;
    for (const BoundaryFace &face : dofs().boundary)
      ids.insert(face.id);
    return ids;
  }

  unsigned int
  ScalarSpace::max_degree() const
  {
    unsigned int degree = 0;
    for (const unsigned int cell : dofs().cells)
      degree = std::max(degree, dofs().elements[cell]->degree);
    return static_cast<unsigned int>(communicator().max(degree));
  }

  double
  ScalarSpace::volume() const
  {
    const std::vector<double> volumes = cell_volumes(dofs(), dofs().owned_cells);
    return communicator().sum(std::accumulate(volumes.begin(), volumes.end(), 0.));
  }

  std::pair<double, double>
  ScalarSpace::aspect_ratios() const
  {
    const ComponentDoFs &space = dofs();
    constexpr std::size_t chunk = 4096;
    const unsigned int dimension = space.geometry->dimension;
    std::vector<std::pair<double, double>> found(space.owned_cells.size() / chunk + 1, {1., 1.});
    space.communicator().together([&] {
      parallel_for(
        space.owned_cells.size(), chunk, [&](const std::size_t begin, const std::size_t end) {
          auto &[whole, section] = found[begin / chunk];
          for (std::size_t c = begin; c < end && dimension > 1; ++c)
            {
              const Direction scale = Frame(*space.geometry, space.owned_cells[c]).scale;
              const double greatest = std::max({scale[0], scale[1], scale[2]});
              const double least = std::min({scale[0], scale[1], scale[dimension - 1]});
              whole = std::max(whole, greatest / least);
              if (dimension == 3)
                section =
                  std::max(section, greatest / (scale[0] + scale[1] + scale[2] - greatest - least));
            }
        });
    });
    std::pair<double, double> ratios = {1., 1.};
    for (const auto &[whole, section] : found)
      ratios = {std::max(ratios.first, whole), std::max(ratios.second, section)};
    ratios.first = space.communicator().max(ratios.first);
    ratios.second = space.communicator().max(ratios.second);
    return ratios;
  }

  template <int dim>
  std::vector<std::vector<Error>>
  ScalarSpace::error_norms(std::vector<std::vector<double>> approximations,
                           const Function<dim> &function,
                           const std::vector<Norm<dim>> &norms,
                           const ErrorData<dim> &data) const
  {
    dofs().communicator().together([&] {
      std::for_each(approximations.begin(), approximations.end(), require_finite_coefficients);
    });
    return measure_errors(
      dofs(), *function_evaluator(function, sets_of(data.singularities)), Summands(function),
      /*trust_gradient=*/true, nodal_approximations(dofs(), std::move(approximations)),
      std::vector<Integrand>(norms.begin(), norms.end()), data.n_quadrature_points);
  }

#define QUASI_INSTANTIATE(dim)                                                                     \
  template ScalarSpace::ScalarSpace(const Mappings<dim> &, const DoFHandler<dim> &);               \
  template std::vector<std::vector<Error>> ScalarSpace::error_norms(                               \
    std::vector<std::vector<double>>, const Function<dim> &, const std::vector<Norm<(dim)>> &,     \
    const ErrorData<dim> &) const;
  QUASI_INSTANTIATE(1)
  QUASI_INSTANTIATE(2)
  QUASI_INSTANTIATE(3)
#undef QUASI_INSTANTIATE
} // namespace quasi::internal
