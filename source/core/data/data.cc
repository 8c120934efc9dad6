#include <quasi/data/data.h>

#include <quasi/internal/compatibility.h>

#include "core/base/dimensions.h"
#include "core/data/field_evaluator.h"
#include "core/data/function_factory.h"
#include "core/data/make_field.h"
#include "core/dofs/component_dofs.h"
#include "core/geometry/change_detector.h"

namespace quasi::internal
{
  namespace
  {
    using SharedValues = std::shared_ptr<const std::vector<double>>;

    /// The evaluators of some @p components of data that have @p n_derivatives components for each
    /// `field_of(number)`. The @p values are the owned and ghost entries of the @p partitioner.
    std::vector<std::unique_ptr<Evaluator>>
    field_evaluators(const std::vector<unsigned int> &components,
                     const unsigned int n_derivatives,
                     const bool is_gradient,
                     const OutsideRule &outside,
                     const Partitioner &partitioner,
                     const SharedValues &values,
                     const std::function<Field(unsigned int)> &field_of)
    {
      std::vector<std::unique_ptr<Evaluator>> result;
      const FieldEvaluator *last = nullptr;
      unsigned int last_number = invalid;
      for (const unsigned int component : components)
        {
          const unsigned int number = component / n_derivatives;
          const unsigned int derivative = is_gradient ? component % n_derivatives : invalid;
          if (std::exchange(last_number, number) == number)
            {
              result.push_back(std::make_unique<FieldEvaluator>(*last, derivative));
              continue;
            }
          auto evaluator = std::make_unique<FieldEvaluator>(field_of(number), outside, derivative);
          &evaluator->partitioner() == &partitioner ? evaluator->set_relevant_values(values) :
                                                      evaluator->set_values(*values);
          last = evaluator.get();
          result.push_back(std::move(evaluator));
        }
      return result;
    }

    template <int dim, int spacedim>
    class FieldFactory final : public EvaluatorFactory
    {
    public:
      /// Collective. Takes the owned @p values, and fetches the ghost entries.
      FieldFactory(const Mappings<dim, spacedim> &mappings,
                   const DoFHandler<dim, spacedim> &dof_handler,
                   std::vector<double> values,
                   const OutsideRule &outside,
                   const bool gradient)
        : mappings(mappings)
        , dof_handler(dof_handler)
        , triangulation(&dof_handler.get_triangulation())
        , detector(Mappings<dim, spacedim>(hp::MappingCollection<dim, spacedim>()), dof_handler)
        , partitioner(relevant_partitioner(dof_handler))
        , outside(outside)
        , n_field_components(dof_handler.get_fe().n_components())
        , n_derivatives(gradient ? dim : 1) // NOLINT(bugprone-branch-clone): alike in 1D
        , gradient(gradient)
      {
        values.resize(partitioner->size());
        partitioner->update(values.data());
        this->values = std::make_shared<const std::vector<double>>(std::move(values));
      }

      unsigned int
      n_components() const override
      {
        return n_field_components * n_derivatives;
      }

      bool
      communicates(const Target &target) const override
      {
        return !has_cells_of(target, mappings, triangulation);
      }

      std::unique_ptr<Evaluator>
      make_evaluator(const Target &target, const unsigned int component) const override
      {
        return std::move(make_evaluators(target, {component})[0]);
      }

      std::vector<std::unique_ptr<Evaluator>>
      make_evaluators(const Target &target,
                      const std::vector<unsigned int> &components) const override
      {
        (communicates(target) ? target.communicator : Communicator()).together([this] {
          AssertThrow(
            !detector.has_changed(),
            ExcInvalidInput("The mesh of the field has changed since the Data were made from it."));
        });
        return field_evaluators(components, n_derivatives, gradient, outside, *partitioner, values,
                                [&](const unsigned int component) {
                                  return finite_element_field(mappings, dof_handler, partitioner,
                                                              component, target, outside);
                                });
      }

      StoredValues
      stored(const unsigned int component) const override
      {
        return {store_field(dof_handler, partitioner, component, /*with_ghost_cells=*/false),
                {values->data(), values->data() + partitioner->n_owned}};
      }

    private:
      Mappings<dim, spacedim> mappings;
      const DoFHandler<dim, spacedim> &dof_handler;
      const Triangulation<dim, spacedim> *triangulation;

      /// It does not watch the mapping, which is evaluated anew for each make_evaluator().
      ChangeDetector detector;
      std::shared_ptr<const Partitioner> partitioner;
      SharedValues values;
      OutsideRule outside;
      unsigned int n_field_components;
      unsigned int n_derivatives;
      bool gradient;
    };

    template <int dim>
    class CellDataFactory final : public EvaluatorFactory
    {
    public:
      CellDataFactory(const Triangulation<dim> &triangulation,
                      const std::vector<Quadrature<dim>> &quadratures,
                      const CellValue<dim> &value)
        : triangulation(&triangulation)
        , detector(triangulation)
      {
        auto [cells, vector] = cellwise_field(triangulation, quadratures, value);
        field = std::move(cells);
        values = std::make_shared<const std::vector<double>>(std::move(vector));
      }

      unsigned int
      n_components() const override
      {
        return 1;
      }

      std::unique_ptr<Evaluator>
      make_evaluator(const Target &target, unsigned int /*component*/) const override
      {
        AssertThrow(
          target.triangulation == triangulation && !detector.has_changed(),
          ExcInvalidInput(
            "Values on cells or at quadrature points must belong to the operator's triangulation "
            "as it is now. On another mesh, make a discontinuous field of them."));
        Field placed = field;
        placed.geometry = target.geometry;
        auto result = std::make_unique<FieldEvaluator>(std::move(placed), OutsideRule(), invalid);
        result->set_relevant_values(values);
        return result;
      }

      StoredValues
      stored(unsigned int /*component*/) const override
      {
        return store_cellwise(*triangulation, field, *values);
      }

    private:
      const Triangulation<dim> *triangulation;
      ChangeDetector detector;
      Field field;
      SharedValues values;
    };

    /// Data whose components are components of other data.
    class ComponentFactory final : public EvaluatorFactory
    {
    public:
      struct Component
      {
        std::shared_ptr<const EvaluatorFactory> whole;
        unsigned int index;
      };

      explicit ComponentFactory(std::vector<Component> components)
        : components(std::move(components))
      {
      }

      unsigned int
      n_components() const override
      {
        return components.size();
      }

      bool
      communicates(const Target &target) const override
      {
        return std::any_of(components.begin(), components.end(),
                           [&](const Component &one) { return one.whole->communicates(target); });
      }

      std::unique_ptr<Evaluator>
      make_evaluator(const Target &target, const unsigned int component) const override
      {
        return components[component].whole->make_evaluator(target, components[component].index);
      }

      StoredValues
      stored(const unsigned int component) const override
      {
        return components[component].whole->stored(components[component].index);
      }

    private:
      std::vector<Component> components;
    };
  } // namespace
} // namespace quasi::internal

namespace quasi
{
  template <int dim>
  Data<dim>::Data(const Function<dim> &function)
    : Data(std::shared_ptr<const Function<dim>>(std::shared_ptr<void>(), &function), 0.)
  {
  }

  template <int dim>
  Data<dim>::Data(std::shared_ptr<const Function<dim>> function, const double tolerance)
    : function(std::move(function))
    , implementation(internal::function_factory(this->function, tolerance))
  {
  }

  template <int dim>
  template <typename Number>
  Data<dim>
  Data<dim>::of_function(const Function<dim, Number> &function)
  {
    Data result(internal::part_of_function(function, internal::Part::real), 0.);
    if constexpr (internal::is_complex<Number>)
      result.imaginary = std::make_shared<const Data>(
        Data(internal::part_of_function(function, internal::Part::imaginary), 0.));
    return result;
  }

  template <int dim>
  Data<dim>::Data(const Function<dim, float> &function)
    : Data(of_function(function))
  {
  }

#ifdef DEAL_II_WITH_COMPLEX_VALUES
  template <int dim>
  Data<dim>::Data(const Function<dim, std::complex<double>> &function)
    : Data(of_function(function))
  {
  }

  template <int dim>
  Data<dim>::Data(const Function<dim, std::complex<float>> &function)
    : Data(of_function(function))
  {
  }
#endif

  template <int dim>
  Data<dim>
  Data<dim>::of_factory(const std::shared_ptr<const internal::EvaluatorFactory> &factory)
  {
    Data result;
    result.implementation = factory;
    return result;
  }

  template <int dim>
  template <int cell_dim>
  Data<dim>
  Data<dim>::of_reader(const Mappings<cell_dim, dim> &mapping,
                       const DoFHandler<cell_dim, dim> &dof_handler,
                       const Reader &read,
                       const OutsideRule &outside,
                       const bool gradient)
  {
    AssertThrow(
      dof_handler.has_active_dofs(),
      ExcInvalidInput(
        "The field's DoFHandler has no degrees of freedom. Call distribute_dofs() first."));
    std::vector<double> values;
    internal::Communicator(internal::mpi_communicator_of(dof_handler)).together([&] {
      values = read(dof_handler.locally_owned_dofs());
    });
    return of_factory(std::make_shared<internal::FieldFactory<cell_dim, dim>>(
      mapping, dof_handler, std::move(values), outside, gradient));
  }

  template <int dim>
  Data<dim>::Data(const Triangulation<dim> &triangulation,
                  const std::vector<Quadrature<dim>> &quadratures,
                  const std::function<double(const CellIterator &, unsigned int)> &value)
    : implementation(
        std::make_shared<internal::CellDataFactory<dim>>(triangulation, quadratures, value))
  {
  }

  template <int dim>
  Data<dim>
  Data<dim>::batched(BatchFunction function, const unsigned int n_components)
  {
    AssertThrow(function && n_components > 0,
                ExcInvalidInput("Batched data need a function with at least one component."));
    return {internal::batched_function<dim>(std::move(function), n_components), 0.};
  }

  template <int dim>
  Data<dim>
  Data<dim>::adaptive(const Data &function, const double tolerance)
  {
    AssertThrow(function.function != nullptr,
                ExcInvalidInput("Only a function or a lambda can be integrated adaptively."));
    AssertThrow(tolerance > 0., ExcInvalidInput(internal::text(
                                  "The tolerance must be positive, not ", tolerance, ".")));
    return function.transformed([&](const Data &part) { return Data(part.function, tolerance); });
  }

  template <int dim>
  Data<dim>
  Data<dim>::component(const unsigned int index) const
  {
    AssertThrow(
      index < implementation->n_components(),
      ExcInvalidInput(internal::text("The data have ", implementation->n_components(),
                                     " components, so there is none with the index ", index, ".")));
    return transformed([&](const Data &part) {
      return of_factory(std::make_shared<internal::ComponentFactory>(
        std::vector<internal::ComponentFactory::Component>{{part.implementation, index}}));
    });
  }

  template <int dim>
  Data<dim>
  Data<dim>::stacked(const std::vector<Data> &parts)
  {
    AssertThrow(!parts.empty(), ExcInvalidInput("The data need at least one component."));
    std::vector<internal::ComponentFactory::Component> components;
    for (const Data &part : parts)
      components.push_back({part.implementation, 0});
    return of_factory(std::make_shared<internal::ComponentFactory>(std::move(components)));
  }

  template <int dim>
  Data<dim>
  Data<dim>::transformed(const std::function<Data(const Data &)> &change) const
  {
    Data result = change(real_part());
    if (imaginary)
      result.imaginary = std::make_shared<const Data>(change(*imaginary));
    return result;
  }

  template <int dim>
  Data<dim>
  Data<dim>::real_part() const
  {
    Data result = *this;
    result.imaginary = nullptr;
    return result;
  }

  template <int dim>
  Data<dim>
  Data<dim>::imaginary_part() const
  {
    if (imaginary)
      return *imaginary;
    return stacked(std::vector<Data>(implementation->n_components(),
                                     Data([](const Point<dim> &) { return 0.; })));
  }

  template <int dim>
  const internal::EvaluatorFactory &
  Data<dim>::provider() const
  {
    AssertThrow(!imaginary, ExcInvalidInput(
                              "The data are complex, but the result is real. Give a complex "
                              "result, or take the real_part() or imaginary_part() of the Data."));
    return *implementation;
  }

  template <int dim>
  Data<dim>
  Data<dim>::quadrature_values(
    const Triangulation<dim> &triangulation,
    const std::vector<Quadrature<dim>> &quadratures,
    const std::function<double(const CellIterator &, unsigned int)> &value)
  {
    AssertThrow(quadratures.size() == triangulation.get_reference_cells().size(),
                ExcInvalidInput(internal::text(
                  "The mesh has ", triangulation.get_reference_cells().size(),
                  " kinds of cell, but there are ", quadratures.size(), " quadrature rules.")));
    return {triangulation, quadratures, value};
  }

  template <int dim>
  void
  Data<dim>::check_cell_count(const std::size_t n_values, const std::size_t n_cells)
  {
    AssertThrow(n_values == n_cells,
                ExcInvalidInput(internal::text("There are ", n_values, " values for ", n_cells,
                                               " active cells.")));
  }

  template class Data<1>;
  template class Data<2>;
  template class Data<3>;

#define QUASI_INSTANTIATE(dim, spacedim)                                                           \
  template Data<spacedim> Data<spacedim>::of_reader(const Mappings<dim, spacedim> &,               \
                                                    const DoFHandler<dim, spacedim> &,             \
                                                    const Reader &, const OutsideRule &, bool);
  QUASI_FOR_ALL_MESHES(QUASI_INSTANTIATE)
#undef QUASI_INSTANTIATE
} // namespace quasi
