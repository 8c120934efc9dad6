#pragma once

#include <quasi/data/functions.h>
#include <quasi/mappings.h>
#include <quasi/vectors.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/function.h>
#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>

#include <functional>
#include <memory>
#include <optional>

namespace quasi
{
  namespace internal
  {
    class EvaluatorFactory;
  } // namespace internal

  /**
   * The value of a Data::field() at a point that no cell of the field's mesh contains, or whose
   * cell has FE_Nothing.
   *
   * @code
   * quasi::OutsideRule outside;
   * outside.value = 0.; // extend the field by zero
   * const auto data = quasi::Data<dim>::field(mapping, other_dof_handler, other_vector, outside);
   * @endcode
   */
  struct OutsideRule
  {
    /**
     * A point within this many cell diameters of a cell takes the value at the nearest point of
     * that cell, in its reference coordinates. This closes the gaps between two meshes of a curved
     * domain.
     */
    double reach = 0.1;

    /**
     * The value at all points farther out and, on the operator's own mesh, on all cells with
     * FE_Nothing. If it is empty, such a point raises ExcInvalidInput. If it is NaN, so are the
     * coefficients that depend on such a point, and the field is not checked for finite values.
     */
    std::optional<double> value;
  };

  namespace internal
  {
    /// The value of a rule is real, or NaN in both parts.
    inline OutsideRule
    of_imaginary_part(const OutsideRule &outside)
    {
      return {outside.reach, outside.value ? std::optional(0. * *outside.value) : std::nullopt};
    }
  } // namespace internal

  /**
   * The function u that an operator is applied to. A dealii::Function, a TensorFunction or a lambda
   * converts to Data implicitly, with real or complex values. `dim` is the dimension of the space,
   * also for a SurfaceOperator. The static member functions make Data from finite element fields,
   * from values on cells and from values at quadrature points. Every operator accepts every kind.
   *
   * @code
   * op.interpolate(function, vector);
   * op.interpolate([](const Point<dim> &p) { return p.norm(); }, vector);
   * op.interpolate(quasi::Data<dim>::field(mapping, old_dof_handler, old_vector), vector);
   * op.interpolate(quasi::Data<dim>::cell_values(triangulation, indicators), vector);
   * @endcode
   *
   * Data copies lambdas and the entries of vectors. It does not copy a dealii::Function, a mesh or
   * a DoFHandler, which must outlive the Data. docs/data.md has the details.
   */
  template <int dim>
  class Data
  {
  public:
    using CellIterator = typename dealii::Triangulation<dim>::active_cell_iterator;

    /**
     * From a function, which may override any of deal.II's virtual functions for values. The
     * function is called from several threads at once, unless a SingleThreaded object exists.
     */
    Data(const dealii::Function<dim> &function);

    Data(const dealii::Function<dim, float> &function);

#ifdef DEAL_II_WITH_COMPLEX_VALUES
    Data(const dealii::Function<dim, std::complex<double>> &function);

    Data(const dealii::Function<dim, std::complex<float>> &function);
#endif

    /**
     * From anything that takes a point and returns a number, a Tensor or a SymmetricTensor. The
     * components of a tensor are in the order of its `unrolled_to_component_indices()`.
     */
    template <typename Callable,
              typename Number = internal::ResultNumber<Callable, dealii::Point<dim>>>
    Data(Callable callable)
    {
      using Lambda = internal::LambdaFunction<dim, Callable>;
      std::shared_ptr<const Data> second;
      if constexpr (internal::is_complex<Number>)
        second = std::make_shared<const Data>(
          Data(std::make_shared<Lambda>(callable, internal::Part::imaginary), 0.));
      *this = Data(std::make_shared<Lambda>(std::move(callable)), 0.);
      imaginary = second;
    }

    template <int rank, typename Number>
    Data(const dealii::TensorFunction<rank, dim, Number> &function)
      : Data(internal::values_of(function))
    {
    }

    /// Takes some points, and sets `values[i * n_components + c]` to component c at point i.
    using BatchFunction = std::function<void(dealii::ArrayView<const dealii::Point<dim>> points,
                                             dealii::ArrayView<double> values)>;

    /**
     * A function that is evaluated at some hundred points in one call. So its loop can be
     * vectorised, or handed to a library that works on arrays. It is called from several threads at
     * once, unless a SingleThreaded object exists. A value that it does not set counts as NaN.
     *
     * @code
     * const auto data = quasi::Data<2>::batched([](const auto points, const auto values) {
     *   for (std::size_t i = 0; i < points.size(); ++i)
     *     values[i] = points[i][0] * points[i][1];
     * });
     * @endcode
     */
    static Data
    batched(BatchFunction function, unsigned int n_components = 1);

    /**
     * A function or lambda with jumps at unknown places. The quadrature bisects each cell or face
     * until the mean of the function over it has an estimated error below @p tolerance, or throws
     * ExcNoConvergence. The first samples are at most a quarter of a cell apart, and a feature that
     * lies between them is missed. For one component, take the component() of the result.
     */
    static Data
    adaptive(const Data &function, double tolerance);

    /**
     * The finite element function with the coefficients @p vector, evaluated with @p mapping. The
     * element may be any that ErnGuermond takes.
     *
     * If the field lives on the mesh of the operator, it is evaluated cell by cell. If the two
     * meshes are nested or refined from the same coarse mesh, the field is integrated over the
     * cells of whichever mesh is finer. On any other mesh the field is sampled, and @p outside
     * applies. On a parallel triangulation this function is collective, and the vector needs no
     * ghost entries.
     */
    template <typename VectorType>
    static Data
    field(const Mappings<dim> &mapping,
          const dealii::DoFHandler<dim> &dof_handler,
          const VectorType &vector,
          const OutsideRule &outside = {})
    {
      return of_vector(mapping, dof_handler, vector, outside, /*gradient=*/false);
    }

    /// A field on a curve or surface, for a SurfaceOperator with the same triangulation and
    /// mapping.
    template <typename VectorType, int cell_dim, typename = std::enable_if_t<(cell_dim < dim)>>
    static Data
    field(const internal::NotDeduced<Mappings<cell_dim, dim>> &mapping,
          const dealii::DoFHandler<cell_dim, dim> &dof_handler,
          const VectorType &vector,
          const OutsideRule &outside = {})
    {
      return of_vector(mapping, dof_handler, vector, outside, /*gradient=*/false);
    }

    /// The gradient of a field(), with dim components for each of the field's.
    template <typename VectorType>
    static Data
    gradient(const Mappings<dim> &mapping,
             const dealii::DoFHandler<dim> &dof_handler,
             const VectorType &vector,
             const OutsideRule &outside = {})
    {
      return of_vector(mapping, dof_handler, vector, outside, /*gradient=*/true);
    }

    /// One of the components of these data.
    Data
    component(unsigned int index) const;

    Data
    real_part() const;

    /// Zero for real data.
    Data
    imaginary_part() const;

    /// A constant on each cell of the operator's triangulation, by active_cell_index().
    template <typename VectorType>
    static Data
    cell_values(const dealii::Triangulation<dim> &triangulation, const VectorType &values)
    {
      check_cell_count(values.size(), triangulation.n_active_cells());
      return {triangulation, {}, [&values](const CellIterator &cell, unsigned int) {
                return static_cast<double>(values[cell->active_cell_index()]);
              }};
    }

    /**
     * Data that are known only at quadrature points, as in a CellDataStorage. `value(cell, q)` is
     * called for each point q of each locally owned cell of @p triangulation, which must be that of
     * the operator.
     *
     * On each cell the values stand for a polynomial, fitted by least squares with the quadrature
     * weights. Its degree is the highest that the points determine and that the rule integrates
     * exactly. A product rule has such a degree for each direction. On a mixed mesh give one rule
     * for each entry of Triangulation::get_reference_cells().
     */
    static Data
    quadrature_values(const dealii::Triangulation<dim> &triangulation,
                      const std::vector<dealii::Quadrature<dim>> &quadratures,
                      const std::function<double(const CellIterator &, unsigned int)> &value);

    static Data
    quadrature_values(const dealii::Triangulation<dim> &triangulation,
                      const dealii::Quadrature<dim> &quadrature,
                      const std::function<double(const CellIterator &, unsigned int)> &value)
    {
      return quadrature_values(triangulation, std::vector<dealii::Quadrature<dim>>(1, quadrature),
                               value);
    }

    /// For a getter that returns a Tensor or a SymmetricTensor, such as a stress. It is called once
    /// for each component. @p quadratures is one rule or a std::vector of them.
    template <typename Quadratures,
              typename Getter,
              typename Components = internal::ResultComponents<Getter, CellIterator, unsigned int>,
              typename = std::enable_if_t<!std::is_convertible_v<
                std::invoke_result_t<const Getter &, const CellIterator &, unsigned int>,
                double>>>
    static Data
    quadrature_values(const dealii::Triangulation<dim> &triangulation,
                      const Quadratures &quadratures,
                      const Getter &value)
    {
      return quadrature_values(triangulation, quadratures, Components::size,
                               [&](const CellIterator &cell, const unsigned int q,
                                   const unsigned int component) -> double {
                                 return Components::get(value(cell, q), component);
                               });
    }

    /// For @p n_components numbers at each point, which `value(cell, q, component)` returns.
    template <typename Quadratures>
    static Data
    quadrature_values(
      const dealii::Triangulation<dim> &triangulation,
      const Quadratures &quadratures,
      const unsigned int n_components,
      const std::function<double(const CellIterator &, unsigned int, unsigned int)> &value)
    {
      std::vector<Data> parts;
      for (unsigned int component = 0; component < n_components; ++component)
        parts.push_back(quadrature_values(triangulation, quadratures,
                                          [&](const CellIterator &cell, const unsigned int q) {
                                            return value(cell, q, component);
                                          }));
      return stacked(parts);
    }

    /// For the library's own use. Throws ExcInvalidInput for complex data.
    const internal::EvaluatorFactory &
    provider() const;

  private:
    using Reader = std::function<std::vector<double>(const dealii::IndexSet &)>;

    template <int>
    friend class RefinementTransfer;

    template <int cell_dim, typename VectorType>
    static Data
    of_vector(const Mappings<cell_dim, dim> &mapping,
              const dealii::DoFHandler<cell_dim, dim> &dof_handler,
              const VectorType &vector,
              const OutsideRule &outside,
              const bool gradient)
    {
      const auto reader_of = [&vector](const internal::Part part) -> Reader {
        return [&vector, part](const dealii::IndexSet &owned) {
          auto entries = internal::read_owned(vector, owned);
          if constexpr (internal::is_complex<internal::EntryOf<VectorType>>)
            {
              std::vector<double> values(entries.size());
              std::transform(entries.begin(), entries.end(), values.begin(),
                             [part](const auto &entry) { return internal::part_of(entry, part); });
              return values;
            }
          else
            {
              static_cast<void>(part);
              return entries;
            }
        };
      };
      Data result =
        of_reader(mapping, dof_handler, reader_of(internal::Part::real), outside, gradient);
      if constexpr (internal::is_complex<internal::EntryOf<VectorType>>)
        result.imaginary = std::make_shared<const Data>(
          of_reader(mapping, dof_handler, reader_of(internal::Part::imaginary),
                    internal::of_imaginary_part(outside), gradient));
      return result;
    }

    template <int cell_dim>
    static Data
    of_reader(const Mappings<cell_dim, dim> &mapping,
              const dealii::DoFHandler<cell_dim, dim> &dof_handler,
              const Reader &read,
              const OutsideRule &outside,
              bool gradient);

    template <typename Number>
    static Data
    of_function(const dealii::Function<dim, Number> &function);

    static Data
    of_factory(const std::shared_ptr<const internal::EvaluatorFactory> &factory);

    /// The data whose components are these real scalar @p parts.
    static Data
    stacked(const std::vector<Data> &parts);

    /// The data whose real and imaginary parts are `change(part)`.
    Data
    transformed(const std::function<Data(const Data &)> &change) const;

    Data() = default;

    static void
    check_cell_count(std::size_t n_values, std::size_t n_cells);

    Data(std::shared_ptr<const dealii::Function<dim>> function, double tolerance);

    /// Without @p quadratures, there is one value for each cell.
    Data(const dealii::Triangulation<dim> &triangulation,
         const std::vector<dealii::Quadrature<dim>> &quadratures,
         const std::function<double(const CellIterator &, unsigned int)> &value);

    /// Null for data that are no function.
    std::shared_ptr<const dealii::Function<dim>> function;

    std::shared_ptr<const internal::EvaluatorFactory> implementation;

    /// Null for real data. The other members are those of the real part.
    std::shared_ptr<const Data> imaginary;
  };
} // namespace quasi
