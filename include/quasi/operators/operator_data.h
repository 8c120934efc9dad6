#pragma once

#include <quasi/data/singularity.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>
#include <deal.II/fe/component_mask.h>

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace quasi
{
  /**
   * The options of all operators. An operator ignores the options that do not concern it.
   *
   * @code
   * quasi::OperatorData<dim> options;
   * options.dirichlet_boundaries = {0, 1};
   * const quasi::ScottZhang<dim> op(mapping, dof_handler, constraints, options);
   * @endcode
   */
  template <int dim>
  struct OperatorData
  {
    /**
     * The ids of the Dirichlet boundary. At a node on this boundary, ScottZhang and the anisotropic
     * operators average over a part of the boundary if they can, so that Q u keeps the boundary
     * values of u. The option prescribes no values: use constraints for that. HpScottZhang,
     * HomogeneousHpScottZhang and HomogeneousClement take an empty set to mean the whole boundary.
     */
    std::set<dealii::types::boundary_id> dirichlet_boundaries;

    /**
     * Whether SmallFaces and LongEdges keep the boundary values on all #dirichlet_boundaries.
     * Without this option SmallFaces keeps them only on the *ends*, which are perpendicular to the
     * #axis, and LongEdges only on the *sides*, which are parallel to it. The data then need traces
     * on lines, and no theorem covers the operators. AlignedFaces reads this option too: without
     * it, that operator keeps the values only on the large faces of the cells. See
     * docs/operators.md.
     */
    bool ends_and_sides = false;

    /**
     * For the anisotropic operators: the normal of the planes between the layers of the mesh. The
     * length of the vector does not matter.
     */
    dealii::Tensor<1, dim> axis = dealii::Point<dim>::unit_vector(dim - 1);

    /**
     * The total degree of the polynomials of Clement, AveragedTaylor and Verfuerth, by default that
     * of the element. For Filtered, Jackson, EmbeddedProjection and Fluctuation, the degree that is
     * kept.
     */
    std::optional<unsigned int> polynomial_degree;

    /**
     * The number of Gauss points per direction, at least k + 1 for an element of degree k. The
     * default, 0, chooses k + 2 points, and more on curved cells, for fields of a higher degree and
     * where an ExpressionFunction is rough. Any other number is used as given, and the rule is then
     * graded only towards declared singularities.
     */
    unsigned int n_quadrature_points = 0;

    /// Singularities of the data, besides those that a RoughFunction declares itself.
    std::vector<Singularity<dim>> singularities;

    /**
     * The components of an FESystem to set. The data have as many components as the element, or as
     * many as are selected here.
     */
    dealii::ComponentMask component_mask;

    /// Unless this is empty, only cells with these material ids are read and their nodes set.
    std::set<dealii::types::material_id> materials;

    /**
     * Whether to clip each coefficient to the range of the data, as sampled on the cells that touch
     * its node. Clipping makes the operator nonlinear. At degree 1 the result lies within the range
     * of the data. At a higher degree the values at the nodes do, but the result can overshoot
     * between nodes. Clipping does not keep the integral: on a mesh that is too coarse for the
     * data, the change can be as large as the integral itself.
     */
    bool bounded = false;

    /**
     * Under MPI: whether an exception in interpolate() is thrown on all ranks, which costs one
     * global reduction of one integer. If false, a rank communicates only with its neighbours, and
     * only the ranks that meet the error throw. The other ranks do not wait for those inside this
     * library.
     */
    bool agree_on_errors = true;

    /**
     * For interpolate_boundary_values(): a node that several boundaries share takes its value from
     * the one with the greatest priority. A boundary that is not listed has the priority 0.
     */
    std::map<dealii::types::boundary_id, int> boundary_priorities;

    /**
     * Whether SmallFaces takes the cross-sections on every second plane from the column on the
     * other side of the node. Apel's S_h may choose so, unlike his L_h. Without this option the two
     * operators agree on an extruded mesh. With it, SmallFaces is not stable on flat cells.
     */
    bool alternate_columns = false;

    /**
     * The coefficient a of the energy norm `|a^(1/2) grad v|`, as a function of a cell's centre and
     * material id. If it is given, ScottZhang takes at each node a face of a cell with the greatest
     * a, unless the node lies on the #dirichlet_boundaries. Then the operator is stable in that
     * norm, whatever the jumps of a, if a is quasi-monotone: at each node, every cell is joined to
     * the chosen one by a path through faces along which a does not fall. At a Dirichlet node the
     * path must lead to the Dirichlet boundary.
     */
    std::function<double(const dealii::Point<dim> &, dealii::types::material_id)> diffusion = {};
  };

  namespace internal
  {
    /// A ComponentMask is a deduced argument, so that `{}` goes on meaning the default options.
    template <typename Mask>
    using IfComponentMask = std::enable_if_t<std::is_convertible_v<Mask, dealii::ComponentMask>>;

    template <int dim>
    OperatorData<dim>
    options_with(const dealii::ComponentMask &mask)
    {
      OperatorData<dim> options;
      options.component_mask = mask;
      return options;
    }
  } // namespace internal
} // namespace quasi
