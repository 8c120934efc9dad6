#pragma once

#include <quasi/measure/error_norms.h>

namespace quasi
{
  /**
   * The lumping operator L_h and the discrete inner product of a scalar discontinuous element on
   * hypercubes, such as FE_DGQ. Each node X_i has a control volume whose measure w_i is the
   * integral of its basis function, and L_h v is v(X_i) there. See Angermann and Henke,
   * "Interpolation, Projection and Hierarchical Bases in Discontinuous Galerkin Methods",
   * section 4.
   *
   * With Gauss-Lobatto nodes on affine cells, `|v|^2 <= |L_h v|^2 <= (2 + 1/k)^dim |v|^2` in L2.
   *
   * On a parallel triangulation all but node_at() is collective. Vectors need no ghost entries.
   */
  template <int dim>
  class Lumping
  {
  public:
    /// Throws ExcInvalidInput for another element, or if a weight is not positive.
    Lumping(const Mappings<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler);

    /// Sets @p result to the w_i, which are the lumped mass matrix.
    template <typename VectorType>
    void
    weights(VectorType &result) const
    {
      internal::check_writable(result, owned());
      internal::write_owned(owned_weights().data(), result);
    }

    /// The degree of freedom whose control volume holds a reference point. Its entry is L_h v
    /// there.
    dealii::types::global_dof_index
    node_at(const typename dealii::Triangulation<dim>::active_cell_iterator &cell,
            const dealii::Point<dim> &point) const;

    /// The sum of `w_i u(X_i) v(X_i)`.
    template <typename VectorType>
    double
    inner_product(const VectorType &u, const VectorType &v) const
    {
      return product_of(internal::read_owned(u, owned()), internal::read_owned(v, owned()));
    }

    /// The L^p norm of L_h v.
    template <typename VectorType>
    Error
    norm(const VectorType &v, const double p = 2.) const
    {
      return norm_of(internal::read_owned(v, owned()), p);
    }

    /// The L2 norm of `L_h (I grad u - grad I u)`, where I interpolates in the nodes.
    Error
    commutation_error(const dealii::Function<dim> &function) const;

  private:
    /// Throws ExcInvalidInput if the mesh has changed.
    const dealii::IndexSet &
    owned() const;

    const std::vector<double> &
    owned_weights() const;

    double
    product_of(const std::vector<double> &u, const std::vector<double> &v) const;

    Error
    norm_of(const std::vector<double> &values, double p) const;

    struct State;
    std::shared_ptr<const State> state;
  };
} // namespace quasi
