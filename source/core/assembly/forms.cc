#include "core/assembly/forms.h"

#include "core/integration/tail.h"
#include "core/kernels/pointwise.h"
#include "core/kernels/rows.h"
#include "core/reference/nodal_matrices.h"

namespace quasi::internal
{
  namespace
  {
    kernels::Inputs
    inputs_from(const Components &blocks)
    {
      return {{blocks[0].data(), blocks[1].data(), blocks[2].data()}};
    }

    /// Element matrices by sum factorisation, for the rule of one batch after another.
    class MatrixKernel
    {
    public:
      /// Entry [(i * n + j) * n_lanes + lane] of @p matrices. The @p coefficient is used up.
      /// The @p diffusion may be empty.
      void
      compute(Batch &batch,
              Block &coefficient,
              const Block &diffusion,
              const unsigned int n_derivatives,
              Block &matrices)
      {
        prepare(batch.rule(), n_derivatives);
        const std::size_t n = batch.rule().region.element.size();
        const std::size_t n_lanes = batch.n_lanes();

        // Half of each symmetric term is formed, and the transpose added at the end.
        half.assign(n * n * n_lanes, 0.);
        auto table = tables.begin();
        const auto add = [&](Block &density, const double share) {
          kernels::multiply(density.size(), batch.JxW().data(), density.data());
          table->test(density, term);
          kernels::add_multiple(term.size(), share, term.data(), half.data());
        };
        if (std::any_of(coefficient.begin(), coefficient.end(),
                        [](const double value) { return value != 0.; }))
          add(coefficient, 0.5);
        for (unsigned int r = 0; r < n_derivatives; ++r)
          for (unsigned int s = 0; s <= r; ++s)
            {
              const std::array<Components, 3> &inverse_jacobian = batch.coordinate_gradients();
              kernels::sum_of_products(n_derivatives, batch.size(),
                                       inputs_from(inverse_jacobian[r]),
                                       inputs_from(inverse_jacobian[s]), coefficient.data());
              if (!diffusion.empty())
                kernels::multiply(diffusion.size(), diffusion.data(), coefficient.data());
              ++table;
              add(coefficient, r == s ? 0.5 : 1.);
            }

        matrices.resize(half.size());
        for (std::size_t i = 0; i < n; ++i)
          for (std::size_t j = 0; j < n; ++j)
            {
              const double *upper = &half[indices[i * n + j] * n_lanes];
              std::transform(upper, upper + n_lanes, &half[indices[j * n + i] * n_lanes],
                             &matrices[(i * n + j) * n_lanes], std::plus<>());
            }
      }

    private:
      void
      prepare(const TabulatedRule &rule, const unsigned int n_derivatives)
      {
        const auto has_same_points = [](const Rule &a, const Rule &b) {
          return a.points == b.points;
        };
        if (element == &rule.region.element &&
            tables.size() == 1 + n_derivatives * (n_derivatives + 1) / 2 &&
            std::equal(factors.begin(), factors.end(), rule.rule.factors.begin(), has_same_points))
          return;
        element = &rule.region.element;
        factors = rule.rule.factors;
        tables = {rule.element.pairs(invalid, invalid)};
        for (unsigned int r = 0; r < n_derivatives; ++r)
          for (unsigned int s = 0; s <= r; ++s)
            tables.push_back(rule.element.pairs(r, s));
        indices.clear();
        for (std::size_t i = 0; i < element->size(); ++i)
          for (std::size_t j = 0; j < element->size(); ++j)
            indices.push_back(rule.element.pair_index(i, j));
      }

      const ReferenceElement *element = nullptr;
      std::vector<Rule> factors;
      std::vector<Tabulation> tables;
      std::vector<std::size_t> indices;
      Block term;
      Block half;
    };
  } // namespace

  Forms::Forms(const ComponentDoFs &space,
               std::unique_ptr<const QuadratureChooser> chooser,
               const unsigned int n_points,
               const unsigned int extra_points)
    : space(space)
    , own_chooser(std::move(chooser))
    , chooser(own_chooser.get())
    , n_points(n_points)
    , extra_points(extra_points)
  {
  }

  Forms::Forms(const ComponentDoFs &space, const Evaluator &data, const unsigned int n_points)
    : space(space)
    , chooser(data.chooser.get())
    , n_points(n_points)
    , data_degree(data.degree())
  {
  }

  void
  Forms::add_load(const std::vector<CellGroup> &groups,
                  const PointValues &density,
                  Load &load) const
  {
    add_vectors(
      groups,
      [&](Batch &batch, Block &outputs) {
        Block &values = batch.scratch[1];
        density(batch, values);
        kernels::multiply(values.size(), batch.JxW().data(), values.data());
        batch.rule().element.test(values, outputs);
      },
      load);
  }

  void
  Forms::add_gradient_load(const std::vector<CellGroup> &groups,
                           const std::function<void(Batch &, Components &)> &field,
                           Load &load) const
  {
    const unsigned int dimension = space.geometry->dimension;
    for (const CellGroup &group : groups)
      {
        // The derivatives of the basis lie in its span, except on a pyramid.
        std::vector<TensorMatrix> derivatives;
        for (unsigned int r = 0; r < dimension && group.element->shape != CellKind::Pyramid; ++r)
          derivatives.push_back(differentiation(*group.element, r));
        const auto add = [&](Batch &batch, Block &outputs) {
          thread_local Components vectors;
          thread_local Block term;
          field(batch, vectors);
          outputs.assign(group.element->size() * batch.n_lanes(), 0.);
          for (unsigned int r = 0; r < dimension; ++r)
            {
              Block &values = derivatives.empty() ? term : batch.scratch[1];
              values.resize(batch.size());
              kernels::sum_of_products(dimension, batch.size(),
                                       inputs_from(batch.coordinate_gradients()[r]),
                                       inputs_from(vectors), values.data());
              kernels::multiply(values.size(), batch.JxW().data(), values.data());
              if (derivatives.empty())
                evaluation(*group.element, batch.rule().rule, r)
                  .apply(term, /*transpose=*/true, batch.n_lanes());
              else
                {
                  batch.rule().element.test(values, term);
                  derivatives[r].apply(term, /*transpose=*/true, batch.n_lanes());
                }
              kernels::add_multiple(term.size(), 1., term.data(), outputs.data());
            }
        };
        add_vectors({group}, add, load);
      }
  }

  void
  Forms::add_vectors(const std::vector<CellGroup> &groups, const Kernel &add, Load &load) const
  {
    const auto sink_into = [this](std::vector<double> &vector) {
      return [this, &vector](const std::vector<unsigned int> &dofs, const double *outputs) {
        for (std::size_t i = 0; i < dofs.size(); ++i)
          if (space.owns(dofs[i]))
            vector[dofs[i]] += outputs[i];
      };
    };
    for (const CellGroup &group : groups)
      integrate(group, 1, add, sink_into(load.values), sink_into(load.doubts));
  }

  void
  Forms::for_matrices(const std::vector<CellGroup> &groups,
                      const PointValues &coefficient,
                      const Sink &sink,
                      const PointValues &diffusion) const
  {
    for (const CellGroup &group : groups)
      integrate(
        group, 2,
        [&](Batch &batch, Block &outputs) {
          thread_local MatrixKernel kernel;
          Block factors;
          if (diffusion)
            diffusion(batch, factors);
          coefficient(batch, batch.scratch[1]);
          kernel.compute(batch, batch.scratch[1], factors,
                         group.face == invalid ? batch.geometry.dimension : 0, outputs);
        },
        sink);
  }

  void
  Forms::integrate(const CellGroup &group,
                   const unsigned int rank,
                   const Kernel &add,
                   const Sink &sink,
                   const Sink &doubt_sink) const
  {
    const unsigned int degree = group.element->degree;
    const unsigned int chosen =
      std::max(degree + 2, (degree + data_degree) / 2 + 1) + group.cell_map->degree;
    const Sampler sampler(*group.cell_map, *group.element, group.region(),
                          (n_points > 0 ? n_points : chosen) + extra_points);
    const std::vector<unsigned int> nodes = group.nodes();
    const std::size_t n_outputs = Utilities::pow(nodes.size(), static_cast<int>(rank));
    constexpr std::size_t buffer_size = 1U << 21U;
    const std::size_t chunk = std::max<std::size_t>(16, buffer_size / n_outputs);
    UnsetVector<double> buffer;
    std::vector<unsigned int> all_outputs(n_outputs);
    std::iota(all_outputs.begin(), all_outputs.end(), 0U);
    std::vector<unsigned int> firsts;
    std::vector<unsigned int> dofs(nodes.size());
    for (std::size_t first = 0; first < group.cells.size(); first += chunk)
      {
        const ArrayView<const unsigned int> cells(&group.cells[first],
                                                  std::min(chunk, group.cells.size() - first));
        buffer.resize(cells.size() * n_outputs);
        while (firsts.size() < cells.size())
          firsts.push_back(firsts.size() * n_outputs);
        std::vector<std::vector<std::array<double, n_zones>>> by_zone(cells.size());
        sampler.run_by_zone(*space.geometry, cells, chooser, [&](Batch &batch, const Zone zone) {
          Block &outputs = batch.scratch[0];
          batch.compute_metric();
          add(batch, outputs);
          const std::size_t n_lanes = batch.n_lanes();
          kernels::store_lanes({n_lanes, batch.positions.data(), firsts.data(), n_outputs,
                                all_outputs.data(), !batch.is_first_part},
                               outputs.data(), buffer.data());
          for (std::size_t lane = 0; lane < n_lanes && zone != Zone::regular && doubt_sink; ++lane)
            {
              const unsigned int position = batch.positions[lane];
              by_zone[position].resize(n_outputs);
              for (std::size_t i = 0; i < n_outputs; ++i)
                by_zone[position][i][static_cast<unsigned int>(zone)] +=
                  outputs[i * n_lanes + lane];
            }
        });
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            std::transform(nodes.begin(), nodes.end(), dofs.begin(), [&](const unsigned int node) {
              return space.cell_dofs[cells[c]][node];
            });
            Block doubts;
            for (const std::array<double, n_zones> &integrals : by_zone[c])
              {
                const Tail tail(integrals);
                buffer[c * n_outputs + doubts.size()] += tail.correction;
                doubts.push_back(tail.doubt);
              }
            sink(dofs, &buffer[c * n_outputs]);
            if (!doubts.empty())
              doubt_sink(dofs, doubts.data());
          }
      }
  }
} // namespace quasi::internal
