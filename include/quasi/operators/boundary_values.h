#pragma once

#include <quasi/operators/operator.h>

#include <map>

namespace quasi
{
  /**
   * In place of VectorTools::interpolate_boundary_values() for data that may jump or be unbounded.
   * Each node on the given boundaries is constrained to the value that the L2 projection on one of
   * their faces has there, as in ScottZhang. The data are sampled on those faces only.
   *
   * Where several boundaries meet, OperatorData::boundary_priorities decide, and then the positions
   * of the faces. So give all boundaries in one call: then the values at corners depend neither on
   * the ids nor on their order. Nodes that are constrained already stay so. On a parallel
   * triangulation this is collective and constrains the locally relevant nodes. Of the other
   * @p options, those for quadrature, components, materials and bounds apply.
   */
  template <int dim>
  void
  interpolate_boundary_values(
    const internal::NotDeduced<Mappings<dim>> &mapping,
    const dealii::DoFHandler<dim> &dof_handler,
    const std::map<dealii::types::boundary_id, internal::NotDeduced<Data<dim>>> &data,
    dealii::AffineConstraints<double> &constraints,
    const OperatorData<dim> &options = {});

  /// The same with the same data on some boundaries.
  template <int dim>
  void
  interpolate_boundary_values(const internal::NotDeduced<Mappings<dim>> &mapping,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const std::set<dealii::types::boundary_id> &ids,
                              const internal::NotDeduced<Data<dim>> &data,
                              dealii::AffineConstraints<double> &constraints,
                              const OperatorData<dim> &options = {})
  {
    std::map<dealii::types::boundary_id, Data<dim>> by_id;
    for (const dealii::types::boundary_id id : ids)
      by_id.emplace(id, data);
    interpolate_boundary_values<dim>(mapping, dof_handler, by_id, constraints, options);
  }

  /// The same on one boundary.
  template <int dim>
  void
  interpolate_boundary_values(const internal::NotDeduced<Mappings<dim>> &mapping,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::types::boundary_id id,
                              const internal::NotDeduced<Data<dim>> &data,
                              dealii::AffineConstraints<double> &constraints,
                              const OperatorData<dim> &options = {})
  {
    interpolate_boundary_values<dim>(mapping, dof_handler, std::set<dealii::types::boundary_id>{id},
                                     data, constraints, options);
  }
} // namespace quasi
