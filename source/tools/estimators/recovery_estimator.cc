#include <quasi/measure/estimators.h>

#include "core/dofs/cell_groups.h"
#include "core/integration/sampler.h"
#include "tools/estimators/indicators.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace quasi::internal
{
  template <int dim>
  Error
  recovery_of(const Operator<dim> &op,
              const OwnedReader &read,
              const typename ResidualData<dim>::template ByMaterial<double> &diffusion)
  {
    const ComponentDoFs space = ComponentDoFs::scalar(op.get_mapping(), op.get_dof_handler());
    const std::vector<double> solution = read_with_ghosts(space, read);
    LinearAlgebra::distributed::Vector<double> vector(space.partitioner->owned,
                                                      space.communicator().handle);
    write_owned(solution.data(), vector);
    const Data<dim> gradient = Data<dim>::gradient(op.get_mapping(), op.get_dof_handler(), vector);
    std::array<std::vector<double>, dim> recovered;
    for (unsigned int d = 0; d < dim; ++d)
      {
        op.interpolate(gradient.component(d), vector);
        recovered[d] = read_with_ghosts(space, reader_of(vector));
      }

    const std::vector<types::material_id> materials =
      materials_of(op.get_dof_handler().get_triangulation());
    Squares squares(space.n_cells());
    for (const CellGroup &group : cell_groups(space, space.owned_cells))
      Sampler(*group.cell_map, *group.element, group.region(),
              group.element->degree + group.cell_map->degree + 1)
        .run(*space.geometry, group.cells, nullptr, [&](Batch &batch) {
          Block coefficients = coefficients_on(space, solution, batch);
          Components gradients;
          batch.compute_metric();
          batch.gradients(batch.rule().element, coefficients, gradients);
          for (unsigned int d = 0; d < dim; ++d)
            {
              Block &difference = batch.scratch[0];
              batch.rule().element.evaluate(coefficients_on(space, recovered[d], batch),
                                            difference);
              std::transform(difference.begin(), difference.end(), gradients[d].begin(),
                             difference.begin(), std::minus<>());
              for (std::size_t i = 0; diffusion && i < difference.size(); ++i)
                difference[i] *= std::sqrt(checked_diffusion(
                  diffusion(batch.points<dim>()[i], materials[batch.cells[i % batch.n_lanes()]])));
              add_squares(
                batch, difference, [](unsigned int /*cell*/) { return 1.; }, squares);
            }
        });
    return from_squares(space, squares);
  }

  template Error
  recovery_of(const Operator<1> &,
              const OwnedReader &,
              const ResidualData<1>::ByMaterial<double> &);
  template Error
  recovery_of(const Operator<2> &,
              const OwnedReader &,
              const ResidualData<2>::ByMaterial<double> &);
  template Error
  recovery_of(const Operator<3> &,
              const OwnedReader &,
              const ResidualData<3>::ByMaterial<double> &);
} // namespace quasi::internal
