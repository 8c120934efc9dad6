#include "data/fields/make_field.h"
#include "reference/cholesky.h"

#include <deal.II/grid/grid_tools.h>

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// The constant that is the weighted mean of the inputs.
    LocalBasis
    mean_of(const Shape shape, const std::vector<double> &weights)
    {
      LocalBasis basis{&LagrangeSpace::get(shape, 1), {}, true};
      std::vector<LocalBasis::Term> terms;
      for (unsigned int q = 0; q < weights.size(); ++q)
        terms.push_back({q, weights[q] / std::accumulate(weights.begin(), weights.end(), 0.)});
      for (std::size_t node = 0; node < basis.space->size(); ++node)
        basis.nodal_values.push_back(terms);
      return basis;
    }

    /// The weighted least-squares fit, if the points determine it well.
    std::optional<LocalBasis>
    fit_in(const LagrangeSpace &space,
           const std::vector<Coordinates> &points,
           const std::vector<double> &weights)
    {
      std::vector<std::vector<double>> columns;
      FullMatrix<double> gram(space.size(), space.size());
      for (std::size_t q = 0; q < points.size(); ++q)
        {
          const std::vector<double> &values = columns.emplace_back(space.values(points[q]));
          for (std::size_t i = 0; i < space.size(); ++i)
            for (std::size_t j = 0; j <= i; ++j)
              gram(i, j) += weights[q] * values[i] * values[j];
        }
      Cholesky cholesky;
      if (!cholesky.factorize(gram))
        return std::nullopt;
      // For an exact rule the inverse is that of the mass matrix. Far above it, noise is amplified.
      for (unsigned int i = 0; i < space.size(); ++i)
        {
          std::vector<double> unit(space.size());
          unit[i] = 1.;
          cholesky.solve(unit);
          if (!(unit[i] < 100. * space.inverse_mass(i, i)))
            return std::nullopt;
        }
      for (std::vector<double> &column : columns)
        cholesky.solve(column);
      return LocalBasis{&space,
                        {space.size(),
                         [&](const auto &add) {
                           for (unsigned int q = 0; q < points.size(); ++q)
                             for (std::size_t node = 0; node < space.size(); ++node)
                               add(node, LocalBasis::Term{q, weights[q] * columns[q][node]});
                         }},
                        true};
    }

    template <int dim>
    LocalBasis
    fit_to(const Shape shape, const Quadrature<dim> &quadrature)
    {
      std::vector<Coordinates> points;
      std::vector<double> weights;
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        {
          points.push_back(pad(quadrature.point(q)));
          weights.push_back(std::abs(quadrature.weight(q)));
          AssertThrow(depth_in(shape, points[q]) > -1e-12,
                      ExcInvalidInput(text("The quadrature rule has points outside cells of type ",
                                           shape.to_string(), ".")));
        }
      AssertThrow(std::isnormal(std::accumulate(weights.begin(), weights.end(), 0.)),
                  ExcInvalidInput("The quadrature rule needs points with finite weights."));

      LocalBasis best = mean_of(shape, weights);
      for (unsigned int degree = 1; degree <= (shape == ReferenceCells::Pyramid ? 1 : 8); ++degree)
        {
          const LagrangeSpace &space = LagrangeSpace::get(shape, degree);
          std::optional<LocalBasis> fit =
            space.size() <= points.size() ? fit_in(space, points, weights) : std::nullopt;
          if (!fit)
            break;
          best = std::move(*fit);
        }
      return best;
    }
  } // namespace

  template <int dim>
  std::pair<Field, std::vector<double>>
  cellwise_field(const Triangulation<dim> &triangulation,
                 const std::vector<Quadrature<dim>> &quadratures,
                 const CellValue<dim> &value)
  {
    Field field;
    const std::vector<Shape> &shapes = triangulation.get_reference_cells();
    for (std::size_t s = 0; s < shapes.size(); ++s)
      field.bases.push_back(quadratures.empty() ? mean_of(shapes[s], {1.}) :
                                                  fit_to(shapes[s], quadratures[s]));

    std::vector<double> values;
    const Communicator communicator(triangulation.get_communicator());
    communicator.together([&] {
      std::vector<unsigned int> inputs;
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          const unsigned int kind =
            std::find(shapes.begin(), shapes.end(), cell->reference_cell()) - shapes.begin();
          field.basis_of_cell.push_back(cell->is_artificial() ? invalid : kind);
          inputs.resize(cell->is_artificial() ? 0 :
                        quadratures.empty()   ? 1 :
                                                quadratures[kind].size());
          for (unsigned int q = 0; q < inputs.size(); ++q)
            {
              inputs[q] = values.size();
              values.push_back(cell->is_locally_owned() ? value(cell, q) : 0.);
            }
          field.inputs.push_back(inputs);
        }
    });

    using Cell = typename Triangulation<dim>::active_cell_iterator;
    const auto first_value = [&](const Cell &cell) {
      return values.begin() + field.inputs[cell->active_cell_index()][0];
    };
    if (communicator.is_parallel())
      GridTools::exchange_cell_data_to_ghosts<std::vector<double>, Triangulation<dim>>(
        triangulation,
        [&](const Cell &cell) {
          return std::vector<double>(
            first_value(cell), first_value(cell) + field.inputs[cell->active_cell_index()].size());
        },
        [&](const Cell &cell, const std::vector<double> &received) {
          std::copy(received.begin(), received.end(), first_value(cell));
        });
    field.layout = std::make_shared<const Layout>(Communicator(), complete_index_set(values.size()),
                                                  std::vector<GlobalIndex>());
    return {std::move(field), std::move(values)};
  }

  template std::pair<Field, std::vector<double>>
  cellwise_field<1>(const Triangulation<1> &,
                    const std::vector<Quadrature<1>> &,
                    const CellValue<1> &);
  template std::pair<Field, std::vector<double>>
  cellwise_field<2>(const Triangulation<2> &,
                    const std::vector<Quadrature<2>> &,
                    const CellValue<2> &);
  template std::pair<Field, std::vector<double>>
  cellwise_field<3>(const Triangulation<3> &,
                    const std::vector<Quadrature<3>> &,
                    const CellValue<3> &);
} // namespace quasi::internal
