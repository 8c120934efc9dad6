#include <quasi/measure/estimators.h>

#include <quasi/internal/parallel.h>

#include "core/dofs/cell_groups.h"
#include "core/geometry/inner_faces.h"
#include "core/reference/nodal_matrices.h"
#include "tools/estimators/indicators.h"
#include "tools/expressions/formula.h"
#include "tools/expressions/formula_rule.h"

namespace quasi::internal
{
  /// The parts of ResidualData that make up the flux, free of the dimension.
  struct FluxLaw
  {
    /// They take a point and its cell. If the first is empty, a = 1.
    std::function<double(const Coordinates &, unsigned int)> diffusion;
    std::function<Direction(const Coordinates &, unsigned int)> diffusion_gradient;

    /// Of the manufactured solution, if there is one.
    std::function<Direction(const Coordinates &)> gradient;
    std::function<double(const Coordinates &)> laplacian;
  };

  /// The terms of the residual estimator, free of the dimension.
  class Residuals
  {
  public:
    /// What the equation lacks at a point, given the value of the solution. On a face it has the
    /// normal.
    using Defect =
      std::function<double(const Coordinates &point, double value, const Direction &normal)>;

    Residuals(const ComponentDoFs &space,
              std::vector<double> solution,
              std::unique_ptr<const QuadratureChooser> chooser,
              FluxLaw law,
              const bool hp)
      : squares(space.n_cells())
      , space(space)
      , geometry(*space.geometry)
      , solution(std::move(solution))
      , chooser(std::move(chooser))
      , law(std::move(law))
      , hp(hp)
    {
    }

    /// @p defect is f - c u.
    void
    add_cells(const Defect &defect)
    {
      for (const CellGroup &group : cell_groups(space, space.owned_cells))
        {
          AssertThrow(group.element->shape != CellKind::Pyramid,
                      ExcInvalidInput("The residual estimator takes no pyramids."));
          std::array<std::vector<TensorMatrix>, 2> derivatives;
          for (unsigned int r = 0; r < geometry.dimension; ++r)
            {
              derivatives[0].push_back(differentiation(*group.element, r));
              derivatives[1].push_back(differentiation(*group.cell_map, r));
            }
          sampler_for(group).run(geometry, group.cells, chooser.get(), [&](Batch &batch) {
            batch.compute_metric();
            Block values;
            batch.rule().element.evaluate(coefficients_on(space, solution, batch), values);
            Components gradients;
            Block residual = laplacian(batch, derivatives[0], derivatives[1], gradients);
            for (std::size_t i = 0; i < residual.size(); ++i)
              {
                const Coordinates point = batch.point(i);
                const unsigned int cell = batch.cells[i % batch.n_lanes()];
                const double a = law.diffusion ? law.diffusion(point, cell) : 1.;
                double sum = defect(point, values[i], {}) +
                             a * (residual[i] - (law.laplacian ? law.laplacian(point) : 0.));
                if (const Direction slope =
                      law.diffusion_gradient ? law.diffusion_gradient(point, cell) : Direction();
                    slope != Direction())
                  {
                    for (unsigned int d = 0; d < geometry.dimension; ++d)
                      sum += slope[d] * gradients[d][i];
                    sum -= law.laplacian && law.gradient ? slope * law.gradient(point) : 0.;
                  }
                residual[i] = sum / std::sqrt(a);
              }
            add_squares(
              batch, residual,
              [this](const unsigned int cell) {
                return std::pow(geometry.diameter(cell) / degree(cell), 2);
              },
              squares);
          });
        }
    }

    /// @p defect is the flux minus the Robin term.
    void
    add_boundary(const types::boundary_id id, const Defect &defect)
    {
      for (const CellGroup &group :
           face_groups(space, [id](const BoundaryFace &face) { return face.id == id; }))
        sampler_for(group).run(geometry, group.cells, chooser.get(), [&](Batch &batch) {
          batch.compute_metric();
          const std::vector<Coordinates> references = batch.reference_points();
          Block residual(batch.size());
          for (std::size_t i = 0; i < residual.size(); ++i)
            {
              const Trace own =
                trace_at(batch.cells[i % batch.n_lanes()], references[i / batch.n_lanes()], true);
              residual[i] =
                (defect(batch.point(i), own.value, batch.normal(i)) - own.flux * batch.normal(i)) /
                std::sqrt(own.diffusion);
            }
          add_squares(
            batch, residual,
            [&](const unsigned int cell) {
              return geometry.diameter(cell, group.face) / degree(cell);
            },
            squares);
        });
    }

    void
    add_jumps(const std::vector<InnerFace> &inner)
    {
      std::vector<double> terms(inner.size());
      parallel_for(inner.size(), 256, [&](const std::size_t begin, const std::size_t end) {
        std::map<std::pair<CellKind, unsigned int>, Rule> rules;
        for (std::size_t i = begin; i < end; ++i)
          if (const auto &[cell, face, neighbour, in_neighbour] = inner[i];
              space.elements[cell] != nullptr && space.elements[neighbour] != nullptr)
            {
              const CellKind shape = geometry.shape(cell).face_reference_cell(face);
              const unsigned int n_points =
                std::max(space.elements[cell]->degree, space.elements[neighbour]->degree) +
                geometry.cell_maps[cell]->degree;
              const Rule &rule = cached(rules, {shape, n_points}, [&] {
                const ProductRule product = gauss_rule(shape, n_points);
                return Rule{product.points(), product.weights()};
              });
              // A point has no diameter, so in 1D the shorter cell lends its own.
              const double size =
                std::min(geometry.diameter(cell, face),
                         geometry.dimension == 1 ? geometry.diameter(neighbour) : HUGE_VAL);
              terms[i] =
                squared_jump(inner[i], rule) * size / std::max(degree(cell), degree(neighbour));
            }
      });
      for (std::size_t i = 0; i < inner.size(); ++i)
        for (const unsigned int cell : {inner[i].cell, inner[i].neighbour})
          squares.all[cell] += terms[i] / 2.;
    }

    Squares squares;

  private:
    double
    degree(const unsigned int cell) const
    {
      return hp ? space.elements[cell]->degree : 1.;
    }

    static Sampler
    sampler_for(const CellGroup &group)
    {
      return {*group.cell_map, *group.element, group.region(),
              group.element->degree + group.cell_map->degree + 2};
    }

    /// At a point of a face, from inside a cell.
    struct Trace
    {
      double value;
      double diffusion;

      /// That of the solution, less that of a manufactured one.
      Direction flux;
    };

    Trace
    trace_at(const unsigned int cell,
             const Coordinates &reference,
             const bool is_on_boundary = false) const
    {
      const Jet own = solution_at(cell, reference);
      if (!law.diffusion && !law.gradient)
        return {own.value, 1., own.gradient};
      const double share =
        std::min(1e-3, 1e-12 + 1e-14 * geometry.first_point(cell).norm() / geometry.diameter(cell));
      const Coordinates inside =
        geometry.first_point(cell) +
        geometry.position(cell, reference +
                                  share * (centroid(corners(geometry.shape(cell))) - reference));
      const double a = law.diffusion ? law.diffusion(inside, cell) : 1.;
      const bool is_given = law.gradient && (is_on_boundary || law.laplacian);
      return {own.value, a, a * (own.gradient - (is_given ? law.gradient(inside) : Direction()))};
    }

    Jet
    solution_at(const unsigned int cell, const Coordinates &reference) const
    {
      thread_local std::vector<double> values;
      thread_local std::vector<Direction> gradients;
      space.elements[cell]->evaluate(reference, values, &gradients);
      Jet sum{0., {}};
      for (std::size_t i = 0; i < values.size(); ++i)
        {
          sum.value += solution[space.cell_dofs[cell][i]] * values[i];
          sum.gradient += solution[space.cell_dofs[cell][i]] * gradients[i];
        }
      return {sum.value, invert(geometry.map(cell, reference).second) * sum.gradient};
    }

    /// The outer normal at a point of a face, times the ratio of areas (Nanson's formula).
    Direction
    area_vector(const unsigned int cell, const unsigned int face, const Coordinates &point) const
    {
      const Tensor<2, 3> jacobian = geometry.map(cell, point).second;
      return std::abs(determinant(jacobian)) *
             (invert(jacobian) * scaled_normal(geometry.shape(cell), face));
    }

    /// Each side has its own normal, since a periodic face may be a rotated image of the other.
    double
    squared_jump(const InnerFace &inner, const Rule &rule) const
    {
      const Region region = Region::face(geometry.shape(inner.cell), inner.face);
      const std::vector<HalfSpace> &sides = half_spaces(geometry.shape(inner.neighbour));
      const Coordinates middle = inner.in_neighbour(centroid(corners(region.shape)));
      const unsigned int far_face =
        std::min_element(sides.begin(), sides.end(),
                         [&](const auto &a, const auto &b) { return a(middle) < b(middle); }) -
        sides.begin();
      double sum = 0.;
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          const Coordinates here = region(rule.points[q]);
          const Coordinates there = inner.in_neighbour(rule.points[q]);
          const Direction area = area_vector(inner.cell, inner.face, here);
          const Direction far_area = area_vector(inner.neighbour, far_face, there);
          const Trace near = trace_at(inner.cell, here);
          const Trace far = trace_at(inner.neighbour, there);
          const double jump =
            near.flux * area / area.norm() + far.flux * far_area / far_area.norm();
          sum +=
            rule.weights[q] * area.norm() * jump * jump / std::max(near.diffusion, far.diffusion);
        }
      return sum;
    }

    /// The sum over r of `grad xi_r * grad (dv/dxi_r)`, which is the Laplacian of v on an affine
    /// cell.
    Block
    second_order_part(Batch &batch,
                      const Tabulation &table,
                      const std::vector<TensorMatrix> &derivatives,
                      const Block &coefficients) const
    {
      Block sum(batch.size());
      Components gradients;
      for (unsigned int r = 0; r < geometry.dimension; ++r)
        {
          Block derivative = coefficients;
          derivatives[r].apply(derivative, /*transpose=*/false, batch.n_lanes());
          batch.gradients(table, derivative, gradients);
          for (unsigned int d = 0; d < geometry.dimension; ++d)
            for (std::size_t i = 0; i < sum.size(); ++i)
              sum[i] += batch.coordinate_gradients()[r][d][i] * gradients[d][i];
        }
      return sum;
    }

    /// The coordinates are harmonic, which gives the terms of first order. It also gives the
    /// @p gradients.
    Block
    laplacian(Batch &batch,
              const std::vector<TensorMatrix> &of_element,
              const std::vector<TensorMatrix> &of_map,
              Components &gradients) const
    {
      Block coefficients = coefficients_on(space, solution, batch);
      Block result = second_order_part(batch, batch.rule().element, of_element, coefficients);
      batch.gradients(batch.rule().element, coefficients, gradients);
      for (unsigned int d = 0; d < geometry.dimension; ++d)
        {
          Block nodes(of_map[0].columns() * batch.n_lanes());
          for (std::size_t i = 0; i < nodes.size(); ++i)
            {
              const unsigned int cell = batch.cells[i % batch.n_lanes()];
              nodes[i] = geometry.points[geometry.cell_points[cell][i / batch.n_lanes()]][d] -
                         geometry.first_point(cell)[d];
            }
          const Block bending = second_order_part(batch, batch.rule().map, of_map, nodes);
          for (std::size_t i = 0; i < result.size(); ++i)
            result[i] -= gradients[d][i] * bending[i];
        }
      return result;
    }

    const ComponentDoFs &space;
    const Geometry &geometry;
    std::vector<double> solution;
    std::unique_ptr<const QuadratureChooser> chooser;
    FluxLaw law;
    bool hp;
  };

  /// The result refers to the @p data and to the @p materials of the cells.
  template <int dim>
  FluxLaw
  flux_law(const ResidualData<dim> &data, const std::vector<types::material_id> &materials)
  {
    FluxLaw law;
    if (data.diffusion)
      law.diffusion = [&](const Coordinates &point, const unsigned int cell) {
        return checked_diffusion(data.diffusion(unpad<dim>(point), materials[cell]));
      };
    if (data.diffusion_gradient)
      law.diffusion_gradient = [&](const Coordinates &point, const unsigned int cell) {
        return pad(data.diffusion_gradient(unpad<dim>(point), materials[cell]));
      };
    if (data.manufactured_gradient)
      law.gradient = [&](const Coordinates &point) {
        return pad(data.manufactured_gradient(unpad<dim>(point)));
      };
    if (data.manufactured_laplacian)
      law.laplacian = [&](const Coordinates &point) {
        return data.manufactured_laplacian(unpad<dim>(point));
      };
    return law;
  }

  template <int dim>
  Error
  residual_of(const Mappings<dim> &mapping,
              const DoFHandler<dim> &dof_handler,
              const OwnedReader &read,
              const ResidualData<dim> &data)
  {
    const ComponentDoFs space = ComponentDoFs::scalar(mapping, dof_handler);
    // Each rank may name other ids, such as those of its own faces.
    std::vector<double> ids;
    for (const BoundaryFace &face : space.boundary)
      if (std::find(ids.begin(), ids.end(), face.id) == ids.end())
        ids.push_back(face.id);
    std::set<double> known_ids;
    for (const std::vector<double> &list : space.communicator().all_gather(ids))
      known_ids.insert(list.begin(), list.end());

    std::vector<std::shared_ptr<const expression::Features>> features;
    for (const Function<dim> *formula : data.formulas)
      features.push_back(FormulaAccess::features_of(*formula));
    const std::vector<types::material_id> materials = materials_of(dof_handler.get_triangulation());
    Residuals residuals(space, read_with_ghosts(space, read),
                        make_quadrature_chooser(expression::Features::merged(features), {},
                                                sets_of(data.singularities)),
                        flux_law(data, materials), data.hp);
    const auto at = [](const typename ResidualData<dim>::Coefficient &function,
                       const Coordinates &point) {
      return function ? function(unpad<dim>(point)) : 0.;
    };
    space.communicator().together([&] {
      AssertThrow(space.discontinuous_element.empty(),
                  ExcInvalidInput("The residual estimator needs a continuous element."));
      for (const auto &entry : data.natural_boundaries)
        AssertThrow(known_ids.count(entry.first) != 0,
                    ExcInvalidInput(text("No face has the boundary id ", entry.first,
                                         ", which natural_boundaries names.")));
      residuals.add_cells(
        [&](const Coordinates &point, const double value, const Direction & /*normal*/) {
          return at(data.right_hand_side, point) - at(data.reaction, point) * value;
        });
      residuals.add_jumps(inner_faces(dof_handler.get_triangulation()));
      residuals.add_jumps(periodic_faces(dof_handler.get_triangulation()));
      for (const auto &entry : data.natural_boundaries)
        residuals.add_boundary(
          entry.first, [&](const Coordinates &point, const double value, const Direction &normal) {
            const auto &[flux, robin] = entry.second;
            return (flux ? flux(unpad<dim>(point), unpad<dim>(normal)) : 0.) -
                   at(robin, point) * value;
          });
    });
    return from_squares(space, residuals.squares);
  }

  template Error
  residual_of(const Mappings<1> &,
              const DoFHandler<1> &,
              const OwnedReader &,
              const ResidualData<1> &);
  template Error
  residual_of(const Mappings<2> &,
              const DoFHandler<2> &,
              const OwnedReader &,
              const ResidualData<2> &);
  template Error
  residual_of(const Mappings<3> &,
              const DoFHandler<3> &,
              const OwnedReader &,
              const ResidualData<3> &);
} // namespace quasi::internal
