#pragma once

#include <quasi/data/singularity.h>
#include <quasi/exceptions.h>
#include <quasi/mappings.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <memory>
#include <optional>
#include <set>
#include <vector>

namespace quasi
{
  namespace internal
  {
    class Method;
    struct Setup;

    /// Prepares one kind of operator.
    using Recipe = std::unique_ptr<Method> (*)(const Setup &);
  } // namespace internal

  /// The options of all operators. Each reads those that concern it.
  template <int dim>
  struct OperatorData
  {
    /**
     * The boundary on which ScottZhang and the anisotropic operators prefer to average, so that
     * they keep the data there. This sets no values; constraints do.
     */
    std::set<dealii::types::boundary_id> dirichlet_boundaries;

    /// The direction across the layers, for the anisotropic operators. Its length is free.
    dealii::Tensor<1, dim> axis = dealii::Point<dim>::unit_vector(dim - 1);

    /// The total degree of Clement's polynomials. By default it is that of the element.
    std::optional<unsigned int> polynomial_degree;

    /**
     * Gauss points per direction, at least one more than the degree. 0 chooses the degree plus 2,
     * and more on curved cells.
     */
    unsigned int n_quadrature_points = 0;

    /// Singularities of the data, besides those that a RoughFunction declares itself.
    std::vector<Singularity<dim>> singularities;
  };

  /**
   * A linear map Q u = sum of N_i(u) phi_i into a continuous Lagrange space. The constructor of a
   * derived class prepares the functionals N_i once; interpolate() applies them as often as needed.
   *
   * The element may be FE_Q, FE_SimplexP, FE_WedgeP or FE_PyramidP, or a collection of them on a
   * mixed mesh. The mapping and the constraints are copied. The DoFHandler must outlive the
   * operator.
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
     * Sets @p result to the coefficients of Q u and then distributes the constraints. The function
     * is evaluated from several threads at once.
     *
     * Throws ExcInvalidInput if @p result has the wrong size or the mesh or its numbering has
     * changed, and ExcNonFiniteValue if a sample is not finite. Then @p result is left as it was.
     */
    void
    interpolate(const dealii::Function<dim> &function, dealii::Vector<double> &result) const;

  protected:
    Operator(internal::Recipe recipe,
             const Mappings<dim> &mapping,
             const dealii::DoFHandler<dim> &dof_handler,
             const dealii::AffineConstraints<double> &constraints,
             const AdditionalData &data);

  private:
    struct State;
    std::unique_ptr<State> state;
  };
} // namespace quasi
