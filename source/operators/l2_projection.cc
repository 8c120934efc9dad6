#include <quasi/operators/l2_projection.h>

#include "operators/patches.h"
#include "operators/plan.h"

#include <map>
#include <mutex>

namespace quasi::internal
{
  namespace
  {
    /// The mass matrix, applied by sum factorisation with the quadrature of the load vector.
    class MassMatrix
    {
    public:
      explicit MassMatrix(const Setup &setup)
        : inverse_diagonal(setup.space.n_dofs)
      {
        std::mutex mutex;
        for_each_cell_batch(setup, [&](Batch &batch) {
          const std::lock_guard<std::mutex> lock(mutex);
          const LagrangeSpace &element = batch.rule().region.element;
          const auto table =
            tables.try_emplace({&element, batch.n_points()}, batch.rule().element).first;
          Chunk &chunk = chunks[batch.cells[0]] = {&element, &table->second, {}, batch.measure()};
          for (unsigned int node = 0; node < element.size(); ++node)
            for (const unsigned int cell : batch.cells)
              chunk.dofs.push_back(setup.space.cell_dofs[cell][node]);
        });

        for (const auto &[first_cell, chunk] : chunks)
          {
            const std::size_t n_lanes = chunk.dofs.size() / chunk.element->size();
            std::vector<double> volumes(n_lanes);
            for (std::size_t i = 0; i < chunk.measure.size(); ++i)
              volumes[i % n_lanes] += chunk.measure[i] / volume(chunk.element->shape);
            for (std::size_t i = 0; i < chunk.dofs.size(); ++i)
              inverse_diagonal[chunk.dofs[i]] +=
                volumes[i % n_lanes] / chunk.element->inverse_mass(i / n_lanes, i / n_lanes);
          }
        for (double &entry : inverse_diagonal)
          entry = 1. / entry;
      }

      Vector<double>
      times(const Vector<double> &vector) const
      {
        Vector<double> result(vector.size());
        Block local;
        Block values;
        for (const auto &[first_cell, chunk] : chunks)
          {
            local.resize(chunk.dofs.size());
            for (std::size_t i = 0; i < local.size(); ++i)
              local[i] = vector[chunk.dofs[i]];
            chunk.table->evaluate(local, values);
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] *= chunk.measure[i];
            chunk.table->test(values, local);
            for (std::size_t i = 0; i < local.size(); ++i)
              result[chunk.dofs[i]] += local[i];
          }
        return result;
      }

      /// Of a diagonal matrix that is close to the mass matrix on every mesh.
      Vector<double> inverse_diagonal;

    private:
      struct Chunk
      {
        const LagrangeSpace *element;
        const Tabulation *table;
        std::vector<unsigned int> dofs;
        Block measure;
      };

      std::map<std::pair<const LagrangeSpace *, std::size_t>, Tabulation> tables;

      /// By their first cell, which fixes the order of summation.
      std::map<unsigned int, Chunk> chunks;
    };

    class GlobalProjection final : public Method
    {
    public:
      explicit GlobalProjection(const Setup &setup)
        : mass(setup)
        , offset(setup.space.n_dofs)
      {
        offset = 1.;
        load = load_plan(setup, offset);
        offset = 0.;
        setup.constraints.distribute(offset);

        homogeneous.copy_from(setup.constraints);
        for (const auto &line : setup.constraints.get_lines())
          homogeneous.set_inhomogeneity(line.index, 0.);
      }

      /**
       * Conjugate gradients. SolverCG would stop on a norm of the residual, in which the
       * coefficients on the tiny cells of a graded mesh do not show.
       */
      Vector<double>
      apply(const Source &source) const override
      {
        Vector<double> solution = offset;
        Vector<double> residual = load->apply(source);
        residual -= mass.times(solution);
        homogeneous.condense(residual);

        Vector<double> direction(solution.size());
        double previous = 1.;
        for (unsigned int step = 0; step < max_steps; ++step)
          {
            Vector<double> correction = residual;
            correction.scale(mass.inverse_diagonal);
            const double product = correction * residual;
            if (correction.linfty_norm() <= 1e-15 * solution.linfty_norm() || product == 0.)
              return solution;

            direction.sadd(product / previous, correction);
            previous = product;
            homogeneous.distribute(direction);
            Vector<double> image = mass.times(direction);
            homogeneous.condense(image);
            const double length = product / (direction * image);
            solution.add(length, direction);
            residual.add(-length, image);
          }
        throw_error(
          ExcNoConvergence(text("The L2 projection did not converge in ", max_steps, " steps.")));
      }

    private:
      static constexpr unsigned int max_steps = 5000;

      MassMatrix mass;
      std::unique_ptr<Plan> load;

      /// A function that satisfies the constraints, and the constraints on a difference from it.
      Vector<double> offset;
      AffineConstraints<double> homogeneous;
    };
  } // namespace

  std::unique_ptr<Method>
  prepare_l2_projection(const Setup &setup)
  {
    return std::make_unique<GlobalProjection>(setup);
  }
} // namespace quasi::internal
