#include "app/problems/forms.h"

#include "data/sampler.h"

#include <map>

namespace quasi::app
{
  namespace
  {
    /// The basis functions, or their derivatives in one direction: entry [point * size + function].
    Block
    tabulate_basis(const TabulatedRule &rule, const unsigned int direction)
    {
      const std::size_t n = rule.region.element.size();
      Block identity(n * n);
      for (std::size_t i = 0; i < n; ++i)
        identity[i * n + i] = 1.;
      Block table;
      if (direction == invalid)
        rule.element.evaluate(identity, table);
      else
        rule.element.differentiate(direction, identity, table);
      return table;
    }

    /// Adds `weight * v v^T` to the upper triangle of a matrix.
    void
    add_square(const std::size_t n, const double weight, const double *v, double *matrix)
    {
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = i; j < n; ++j)
          matrix[i * n + j] += weight * v[i] * v[j];
    }

    /// The upper triangles of the local matrices, one lane after the other.
    void
    local_matrices(Batch &batch,
                   const Block &coefficient,
                   const unsigned int n_derivatives,
                   Block &matrices)
    {
      const std::size_t n = batch.rule().region.element.size();
      const Block values = tabulate_basis(batch.rule(), invalid);
      std::array<Block, 3> derivatives;
      for (unsigned int d = 0; d < n_derivatives; ++d)
        derivatives[d] = tabulate_basis(batch.rule(), d);
      if (n_derivatives > 0)
        batch.invert_jacobians();

      matrices.assign(batch.n_lanes() * n * n, 0.);
      Block gradients(3 * n);
      for (std::size_t q = 0, point = 0; q < batch.n_points(); ++q)
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane, ++point)
          {
            if (coefficient[point] != 0.)
              add_square(n, batch.measure()[point] * coefficient[point], &values[q * n],
                         &matrices[lane * n * n]);
            for (std::size_t i = 0; i < n && n_derivatives > 0; ++i)
              {
                Direction reference;
                for (unsigned int d = 0; d < n_derivatives; ++d)
                  reference[d] = derivatives[d][q * n + i];
                const Direction gradient = batch.gradient(point, reference);
                for (unsigned int d = 0; d < 3; ++d)
                  gradients[d * n + i] = gradient[d];
              }
            for (unsigned int d = 0; d < n_derivatives; ++d)
              add_square(n, batch.measure()[point], &gradients[d * n], &matrices[lane * n * n]);
          }
    }
  } // namespace

  void
  Sites::find_dofs(const Space &space,
                   const unsigned int cell,
                   std::vector<types::global_dof_index> &dofs) const
  {
    const ArrayView<const unsigned int> all = space.cell_dofs[cell];
    if (face == invalid)
      return dofs.assign(all.begin(), all.end());
    dofs.clear();
    for (const unsigned int node : space.elements[cell]->face_nodes[face])
      dofs.push_back(all[node]);
  }

  std::vector<Sites>
  cell_sites(const Space &space)
  {
    std::vector<Sites> sites;
    for (std::vector<unsigned int> &cells : space.uniform_groups())
      sites.push_back({std::move(cells), invalid});
    return sites;
  }

  std::vector<Sites>
  face_sites(const Space &space, const std::function<bool(types::boundary_id)> &wanted)
  {
    std::map<std::tuple<const LagrangeSpace *, const LagrangeSpace *, unsigned int>, std::size_t>
      numbers;
    std::vector<Sites> sites;
    for (const BoundaryFace &face : space.boundary)
      if (wanted(face.id))
        {
          const auto [entry, is_new] = numbers.try_emplace(
            {space.elements[face.cell], space.geometry->cell_maps[face.cell], face.face},
            sites.size());
          if (is_new)
            sites.push_back({{}, face.face});
          sites[entry->second].cells.push_back(face.cell);
        }
    return sites;
  }

  Forms::Forms(const Space &space,
               SingularSets sets,
               const unsigned int n_points,
               const unsigned int extra_points)
    : space(space)
    , sets(std::move(sets))
    , n_points(n_points)
    , extra_points(extra_points)
  {
  }

  void
  Forms::add_load(const std::vector<Sites> &sites,
                  const Density &density,
                  Vector<double> &load) const
  {
    const auto add = [&](Batch &batch, Block &outputs) {
      Block &values = batch.scratch[1];
      Block &sums = batch.scratch[2];
      density(batch, values);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] *= batch.measure()[i];
      batch.rule().element.test(values, sums);
      const std::size_t n = batch.rule().region.element.size();
      outputs.resize(sums.size());
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
          outputs[lane * n + i] = sums[i * batch.n_lanes() + lane];
    };
    for (const Sites &group : sites)
      integrate(group, sets, 1, add,
                [&](const std::vector<types::global_dof_index> &dofs, const double *outputs) {
                  for (std::size_t i = 0; i < dofs.size(); ++i)
                    load[dofs[i]] += outputs[i];
                });
  }

  void
  Forms::for_matrices(const std::vector<Sites> &sites,
                      const Density &coefficient,
                      const SingularSets &rough_sets,
                      const MatrixSink &sink) const
  {
    FullMatrix<double> matrix;
    for (const Sites &group : sites)
      integrate(
        group, rough_sets, 2,
        [&](Batch &batch, Block &outputs) {
          coefficient(batch, batch.scratch[1]);
          local_matrices(batch, batch.scratch[1],
                         group.face == invalid ? batch.geometry.dimension : 0, outputs);
        },
        [&](const std::vector<types::global_dof_index> &dofs, const double *outputs) {
          const std::size_t n = dofs.size();
          matrix.reinit(n, n, /*omit_default_initialization=*/true);
          for (std::size_t i = 0; i < n; ++i)
            for (std::size_t j = i; j < n; ++j)
              matrix(i, j) = matrix(j, i) = outputs[i * n + j];
          sink(matrix, dofs);
        });
  }

  void
  Forms::integrate(const Sites &sites,
                   const SingularSets &graded_towards,
                   const unsigned int rank,
                   const std::function<void(Batch &, Block &)> &add,
                   const std::function<void(const std::vector<types::global_dof_index> &,
                                            const double *)> &finish) const
  {
    const LagrangeSpace &map = *space.geometry->cell_maps[sites.cells[0]];
    const LagrangeSpace &element = *space.elements[sites.cells[0]];
    const Sampler sampler(
      map, element,
      sites.face == invalid ? Region::whole(map.shape) : Region::face(map.shape, sites.face),
      (n_points > 0 ? n_points : element.degree + map.degree + 2) + extra_points);
    const std::size_t n_outputs =
      Utilities::pow(sampler.region().element.size(), static_cast<int>(rank));

    constexpr std::size_t buffer_size = 1U << 21U;
    const std::size_t chunk = std::max<std::size_t>(16, buffer_size / n_outputs);
    Block buffer;
    std::vector<types::global_dof_index> dofs;
    for (std::size_t first = 0; first < sites.cells.size(); first += chunk)
      {
        const ArrayView<const unsigned int> cells(&sites.cells[first],
                                                  std::min(chunk, sites.cells.size() - first));
        buffer.assign(cells.size() * n_outputs, 0.);
        sampler.run(*space.geometry, cells, graded_towards, [&](Batch &batch) {
          thread_local Block outputs;
          batch.compute_metric();
          add(batch, outputs);
          for (std::size_t lane = 0; lane < batch.n_lanes(); ++lane)
            for (std::size_t i = 0; i < n_outputs; ++i)
              buffer[batch.sites[lane] * n_outputs + i] += outputs[lane * n_outputs + i];
        });
        for (std::size_t c = 0; c < cells.size(); ++c)
          {
            sites.find_dofs(space, cells[c], dofs);
            finish(dofs, &buffer[c * n_outputs]);
          }
      }
  }
} // namespace quasi::app
