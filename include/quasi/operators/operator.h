#pragma once

#include <quasi/data/data.h>
#include <quasi/data/singularity.h>
#include <quasi/exceptions.h>
#include <quasi/mappings.h>
#include <quasi/vectors.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

namespace quasi
{
  class Node;

  template <int dim>
  class Transfer;

  template <int dim>
  class WorstCase;

  namespace internal
  {
    class Engine;
    struct Method;
    struct Setup;

    /// Prepares one kind of operator.
    using Recipe = Method (*)(const Setup &);

    /// The elements that an operator takes.
    enum class Elements
    {
      continuous,
      any
    };
  } // namespace internal

  /// The options of all operators. Each reads those that concern it.
  template <int dim>
  struct OperatorData
  {
    /**
     * The boundary on which ScottZhang and the anisotropic operators prefer to average, so that
     * they keep the data there. This sets no values; constraints do. The variants of HpScottZhang
     * keep the data on this boundary, or on the whole one if it is empty.
     */
    std::set<dealii::types::boundary_id> dirichlet_boundaries;

    /**
     * Whether SmallFaces and LongEdges keep the data on all of that boundary, on ends and sides
     * together. This needs smoother data, and no theorem covers it. See docs/operators.md.
     */
    bool ends_and_sides = false;

    /// The direction across the layers, for the anisotropic operators. Its length is free.
    dealii::Tensor<1, dim> axis = dealii::Point<dim>::unit_vector(dim - 1);

    /**
     * The total degree of the polynomials of Clement, AveragedTaylor and Verfuerth, by default that
     * of the element. For Filtered, Jackson, EmbeddedProjection and Fluctuation, the degree that is
     * kept.
     */
    std::optional<unsigned int> polynomial_degree;

    /**
     * Gauss points per direction, at least one more than the degree. 0 chooses the degree plus 2,
     * and more on curved cells, for fields of a higher degree and where an ExpressionFunction is
     * rough. Any other number is a plain rule, graded only towards declared singularities.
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
     * Clips each coefficient to the range of the samples on the cells that touch its node. This
     * makes the operator nonlinear. At degree 1 the result then lies within the range of the data.
     * At a higher degree its values at the nodes do, but it can overshoot between them. Clipping
     * does not keep the integral, and on a mesh that is too coarse for the data changes it much.
     */
    bool bounded = false;

    /**
     * Under MPI: whether an error in interpolate() is thrown on all ranks, which takes one global
     * reduction of one integer. Without it, only neighbours communicate and only the ranks that see
     * the error throw. None waits for them inside this library.
     */
    bool agree_on_errors = true;

    /**
     * For interpolate_boundary_values(): a node that several boundaries share takes its value from
     * the one with the greatest priority. A boundary that is not listed has the priority 0.
     */
    std::map<dealii::types::boundary_id, int> boundary_priorities;
  };

  /**
   * A map Q u = sum of N_i(u) phi_i into a Lagrange space. The constructor of a derived
   * class prepares the functionals N_i once; interpolate() applies them as often as needed.
   *
   * The element may be FE_Q, FE_SimplexP, FE_WedgeP or FE_PyramidP, an FESystem of them, or a
   * collection that may include FE_Nothing and vary in degree. The cellwise operators also take
   * discontinuous elements. The mapping and the constraints are copied. On a
   * parallel triangulation the constructors, reinit() and interpolate() are collective.
   */
  template <int dim>
  class Operator
  {
  public:
    using AdditionalData = OperatorData<dim>;

    Operator(Operator &&) noexcept;

    Operator &
    operator=(Operator &&) noexcept;

    virtual ~Operator();

    /**
     * Sets the coefficients of Q u in @p result and then distributes the constraints on them.
     * Entries of other components and materials keep their values. Ghost entries are valid
     * afterwards.
     *
     * Throws ExcInvalidInput if @p result has the wrong size or the operator needs reinit() (see
     * docs/library.md), and ExcNonFiniteValue if a sample is not finite. Then @p result is left as
     * it was.
     */
    template <typename VectorType>
    void
    interpolate(const Data<dim> &data, VectorType &result) const
    {
      internal::write_result(result, throws_alone(), [&] {
        return coefficients(data, [&](const dealii::IndexSet &owned, const bool keeps_some) {
          internal::check_writable(result, owned);
          return keeps_some ? internal::read_owned(result, owned) :
                              std::vector<double>(owned.n_elements());
        });
      });
    }

    /// Prepares the operator anew, with the same options, after its DoFHandler has changed.
    void
    reinit(
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

    /// The same on any mesh.
    void
    reinit(
      const Mappings<dim> &mapping,
      const dealii::DoFHandler<dim> &dof_handler,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

    const Mappings<dim> &
    get_mapping() const;

    /// Throws ExcInvalidInput if it no longer exists, or was refined or renumbered.
    const dealii::DoFHandler<dim> &
    get_dof_handler() const;

    /// In bytes, on this rank.
    std::size_t
    memory_consumption() const;

  protected:
    Operator(internal::Recipe recipe,
             const Mappings<dim> &mapping,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::AffineConstraints<double> &constraints,
             const AdditionalData &data,
             internal::Elements elements = internal::Elements::continuous);

    Operator(const std::function<void(Node &)> &rule,
             const Mappings<dim> &mapping,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::AffineConstraints<double> &constraints,
             const AdditionalData &data);

  private:
    friend class Transfer<dim>;
    friend class WorstCase<dim>;

    /// @p start checks the result vector and returns the owned values to begin with.
    std::vector<double>
    coefficients(
      const Data<dim> &data,
      const std::function<std::vector<double>(const dealii::IndexSet &, bool)> &start) const;

    /// Whether some ranks may throw while the others go on.
    bool
    throws_alone() const;

    struct State;
    std::unique_ptr<State> state;
    std::shared_ptr<const internal::Engine> engine;
  };

  namespace internal
  {
    /// The class of the operator that a recipe prepares.
    template <int dim, Recipe recipe, Elements elements = Elements::continuous>
    class OperatorOf : public Operator<dim>
    {
    public:
      OperatorOf(
        const Mappings<dim> &mapping,
        const dealii::DoFHandler<dim> &dof_handler,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>(),
        const OperatorData<dim> &data = {})
        : Operator<dim>(recipe, mapping, dof_handler, constraints, data, elements)
      {
      }
    };
  } // namespace internal
} // namespace quasi
