#include "data/source.h"

#include <quasi/data/rough_function.h>

namespace quasi::internal
{
  namespace
  {
    template <int dim>
    class FunctionSource final : public Source
    {
    public:
      FunctionSource(const Function<dim> &function, const std::vector<Singularity<dim>> &declared)
        : function(function)
        , rough(dynamic_cast<const RoughFunction<dim> *>(&function))
      {
        AssertThrow(function.n_components == 1,
                    ExcInvalidInput(text("The function has ", function.n_components,
                                         " components, but the finite element has 1.")));
        append(singular_sets, declared);
        if (rough != nullptr)
          append(singular_sets, rough->singularities());
      }

      void
      sample(const Batch &batch, Block &values, std::vector<Direction> *gradients) const override
      {
        const std::vector<Point<dim>> points = points_of(batch);
        values.resize(points.size());
        if (gradients == nullptr)
          return function.value_list(points, values);

        std::vector<Tensor<1, dim>> unpadded(points.size());
        if (rough != nullptr)
          rough->value_and_gradient_list(points, values, unpadded);
        else
          {
            function.value_list(points, values);
            function.gradient_list(points, unpadded);
          }
        gradients->resize(points.size());
        std::transform(unpadded.begin(), unpadded.end(), gradients->begin(), pad<dim>);
      }

    private:
      std::vector<Point<dim>>
      points_of(const Batch &batch) const
      {
        std::vector<Point<dim>> points(batch.size());
        for (std::size_t i = 0; i < points.size(); ++i)
          for (unsigned int d = 0; d < dim; ++d)
            points[i][d] = batch.coordinates[i * dim + d];

        if (rough != nullptr && batch.rule().region.map.shape.get_dimension() < dim)
          for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
            {
              const Point<dim> inside = unpad<dim>(batch.geometry.centre(batch.cells[lane]));
              for (std::size_t i = lane; i < points.size(); i += batch.n_lanes())
                points[i] = rough->trace_point(points[i], inside);
            }
        return points;
      }

      const Function<dim> &function;
      const RoughFunction<dim> *rough;
    };
  } // namespace

  void
  Source::sample_finite(const Batch &batch, Block &values, std::vector<Direction> *gradients) const
  {
    sample(batch, values, gradients);
    const auto require_finite = [&](const char *what, const double value, const std::size_t i) {
      AssertThrow(std::isfinite(value),
                  ExcNonFiniteValue(
                    text(what, std::isnan(value) ? " is not a number at " : " is infinite at ",
                         describe(batch.point(i), batch.geometry.dimension), ".")));
    };
    for (std::size_t i = 0; i < values.size(); ++i)
      if (!std::isfinite(values[i]))
        require_finite("The function", values[i], i);
    for (std::size_t i = 0; gradients != nullptr && i < values.size(); ++i)
      if (const double sum = (*gradients)[i][0] + (*gradients)[i][1] + (*gradients)[i][2];
          !std::isfinite(sum))
        require_finite("The gradient of the function", sum, i);
  }

  template <int dim>
  std::unique_ptr<Source>
  function_source(const Function<dim> &function, const std::vector<Singularity<dim>> &declared)
  {
    return std::make_unique<FunctionSource<dim>>(function, declared);
  }

  template std::unique_ptr<Source>
  function_source(const Function<1> &, const std::vector<Singularity<1>> &);
  template std::unique_ptr<Source>
  function_source(const Function<2> &, const std::vector<Singularity<2>> &);
  template std::unique_ptr<Source>
  function_source(const Function<3> &, const std::vector<Singularity<3>> &);
} // namespace quasi::internal
