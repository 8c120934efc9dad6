#pragma once

#include <quasi/internal/communicator.h>
#include <quasi/mappings.h>
#include <quasi/measure/error_norms.h>

#include <deal.II/base/index_set.h>
#include <deal.II/dofs/dof_handler.h>

#include <memory>
#include <set>
#include <vector>

namespace quasi::internal
{
  struct ComponentDoFs;

  /**
   * The cells and degrees of freedom of a scalar Lagrange space, read out of a DoFHandler once. The
   * program shares one such object between the assembly, the surveys and the error norms of a mesh.
   * Vectors on the space hold the locally owned entries in ascending order.
   */
  class ScalarSpace
  {
  public:
    /// Collective. Throws ExcInvalidInput if the element is not supported.
    template <int dim>
    ScalarSpace(const Mappings<dim> &mappings, const DoFHandler<dim> &dof_handler);

    const Communicator &
    communicator() const;

    const IndexSet &
    locally_owned_dofs() const;

    /// The ids of the boundary faces that this rank works on.
    std::set<types::boundary_id>
    boundary_ids() const;

    /// Collective.
    unsigned int
    max_degree() const;

    /// Collective. The measure of the domain.
    double
    volume() const;

    /**
     * Collective. Over the bounding boxes of all cells, each along the cell's own axes: the
     * greatest ratio of the longest side to the shortest, and of the second shortest side to the
     * shortest.
     */
    std::pair<double, double>
    aspect_ratios() const;

    /// Collective. As quasi::error_norms(), for a function whose gradient is implemented.
    template <int dim>
    std::vector<std::vector<Error>>
    error_norms(std::vector<std::vector<double>> approximations,
                const Function<dim> &function,
                const std::vector<Norm<dim>> &norms,
                const ErrorData<dim> &data) const;

    /// For the library's own use.
    const ComponentDoFs &
    dofs() const
    {
      return *implementation;
    }

  private:
    std::shared_ptr<const ComponentDoFs> implementation;
  };
} // namespace quasi::internal
