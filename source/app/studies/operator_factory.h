#pragma once

#include <quasi/internal/proportions.h>
#include <quasi/measure/mesh_report.h>
#include <quasi/operators/aligned_faces.h>
#include <quasi/operators/registry.h>

#include "app/studies/mesh_level.h"

namespace quasi::app
{
  /// The kind of space that an operator or `galerkin` gets.
  inline Continuity
  continuity_of(const std::string &method)
  {
    return method != galerkin_method &&
               find_operator(method).family == OperatorInfo::Family::cellwise ?
             Continuity::discontinuous :
             Continuity::continuous;
  }

  /// Whether an operator for a fixed degree takes point values, and so needs no quadrature.
  inline bool
  is_nodal(const OperatorInfo &info)
  {
    return info.family == OperatorInfo::Family::h &&
           info.sampling == OperatorInfo::Sampling::points;
  }

  /// The note for the rows in which OperatorFactory::is_defined() is false.
  inline std::string
  degree_limit_note(const std::string &method)
  {
    const unsigned int limit = find_operator(method).max_degree.value();
    return text("This operator is defined ", limit == 1 ? "for" : "up to", " degree ", limit,
                " only.");
  }

  /// Enters the misfit of an operator that has one, with a note if the mesh does not suit it.
  template <int dim>
  void
  enter_misfit(const Operator<dim> &op, const MeshLevel<dim> &mesh_level, Row &row)
  {
    const auto *aligned = dynamic_cast<const AlignedFaces<dim> *>(&op);
    if (aligned == nullptr)
      return;
    row.set("misfit", aligned->misfit());
    if (aligned->misfit() > MeshReport<dim>::moderate_ratio)
      row.notes.emplace_back("The misfit of the faces is large, so the operator is not stable in "
                             "H1 on this mesh.");
    else if (angles_of(mesh_level.spaces.begin()->second.space.dofs()).greatest >
             MeshReport<dim>::moderate_angle)
      row.notes.emplace_back(
        "The mesh has an angle near 180 degrees, so the operator is not stable "
        "in H1 on it, although the misfit is small.");
  }

  /// The summary of a MeshReport. If enter_misfit() has put a misfit into @p misfits, it stands in
  /// place of the report's own, which knows neither the degree nor the Dirichlet boundary.
  template <int dim>
  std::string
  describe_cells(const Triangulation<dim> &triangulation,
                 const Tensor<1, dim> &axis,
                 const Row &misfits)
  {
    MeshReport<dim> report(triangulation, {axis});
    report.misfit = misfits.number("misfit").value_or(report.misfit);
    return report.summary();
  }

  /// Prepares operators as subsection Operators describes them.
  template <int dim>
  class OperatorFactory
  {
  public:
    /// The @p equation may be null. Throws BadInput.
    OperatorFactory(const Settings &settings,
                    const std::vector<Singularity<dim>> &singularities,
                    const Equation<dim> *equation = nullptr)
      : settings(settings)
    {
      const Key<std::string> &axis = settings.operators.axis;
      if (!axis->empty())
        options.axis = unpad<dim>(axis.guard([&] { return readers::to_direction(*axis, dim); }));
      options.n_quadrature_points = *settings.quadrature.points;
      options.singularities = singularities;
      options.alternate_columns = *settings.operators.alternate_columns;
      if (equation != nullptr && equation->has_diffusion && *settings.operators.prefer_diffusion)
        options.diffusion = [equation](const Point<dim> &point, const types::material_id id) {
          return equation->diffusion_at(point, id);
        };
    }

    /**
     * False if the degree of the series is above OperatorInfo::max_degree, so that the row stays
     * empty. If all of Space/Degree is, the input is wrong, which prepare() reports.
     */
    bool
    is_defined(const std::string &method, const Series &series) const
    {
      const unsigned int limit = find_operator(method).max_degree.value_or(invalid);
      const Integers &degrees = *settings.space.degree;
      return series.degree <= limit || *std::min_element(degrees.begin(), degrees.end()) > limit;
    }

    /// Collective. Throws BadInput with a message on @p key.
    std::unique_ptr<Operator<dim>>
    prepare(const std::string &method, const MeshLevel<dim> &mesh_level, const KeyBase &key) const
    {
      try
        {
          return prepare_if_layered(method, mesh_level, key);
        }
      catch (const ExcNotLayered &error)
        {
          key.fail(text("'", method, "' refuses this mesh. ", message_of(error),
                        mesh_level.series.grading_method == "refine" ?
                          " Grade with 'move', or choose another operator." :
                          " Set Operators/Axis, or choose another operator."));
        }
    }

    /// The same, but it lets ExcNotLayered through.
    std::unique_ptr<Operator<dim>>
    prepare_if_layered(const std::string &method,
                       const MeshLevel<dim> &mesh_level,
                       const KeyBase &key) const
    {
      OperatorData<dim> data = options;
      data.dirichlet_boundaries = mesh_level.boundaries.dirichlet;
      data.polynomial_degree = settings.polynomial_degree(method);
      data.ends_and_sides =
        find_operator(method).reads_ends_and_sides && *settings.operators.ends_and_sides;
      const Discretization<dim> &space = mesh_level.spaces.at(continuity_of(method)).discretization;
      std::unique_ptr<Operator<dim>> prepared = key.guard([&] {
        return make_operator<dim>(method, space.mappings, space.dof_handler, space.constraints,
                                  data);
      });
      // A registered rule does not check the limit by itself.
      if (mesh_level.series.degree > find_operator(method).max_degree.value_or(invalid))
        key.fail(text("'", method, "' refuses degree ", mesh_level.series.degree, ". ",
                      degree_limit_note(method)));
      return prepared;
    }

    const Tensor<1, dim> &
    axis() const
    {
      return options.axis;
    }

  private:
    const Settings &settings;
    OperatorData<dim> options;
  };
} // namespace quasi::app
