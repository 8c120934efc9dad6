#include "measure/constants/trial_space.h"

#include "base/disjoint_sets.h"
#include "reference/nodal_matrices.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <numeric>

namespace quasi::internal
{
  namespace
  {
    /// A Lagrange space on each cell, with the norm of the values or of the gradients.
    class PiecewiseTrials : public TrialSpace
    {
    public:
      PiecewiseTrials(const Neighbourhood &neighbourhood,
                      const unsigned int degree,
                      const bool of_gradient)
        : around(neighbourhood)
        , n_terms(of_gradient ? around.geometry.dimension : 1)
      {
        double n_entries = 0.;
        for (const unsigned int cell : around.cells)
          {
            const Shape shape = around.geometry.shape(cell);
            // Beyond these, the nodal bases on simplices lose digits.
            const unsigned int limit = shape.is_hyper_cube() ? 2 * max_element_degree :
                                       shape == ReferenceCells::Tetrahedron ? 12 :
                                                                              18;
            AssertThrow(degree <= limit,
                        ExcInvalidInput(text("Piecewise polynomials on cells of type ",
                                             shape.to_string(), " are enriched to degree ", limit,
                                             " at most, not ", degree, ".")));
            check_trial_entries(n_entries += std::pow(degree + 1., 2 * around.geometry.dimension) /
                                             (shape.is_simplex() ? 4. : 1.),
                                degree);
            members.emplace(cell, member_of(cell, LagrangeSpace::get(shape, degree), of_gradient));
          }
      }

      std::size_t
      size() const override
      {
        return n_functions;
      }

      const std::vector<unsigned int> &
      functions_on(const unsigned int cell) const override
      {
        return members.at(cell).functions;
      }

      Dense
      tabulate(const unsigned int cell,
               const std::vector<Coordinates> &points,
               const unsigned int axis) const override
      {
        return around.tabulate(cell, *members.at(cell).space, points, axis);
      }

      LinearMap
      norm() const override
      {
        return {[this](const Values &x) { return apply_norm(x); },
                [this](const Values &y) { return transpose_norm(y); }};
      }

    protected:
      struct Member
      {
        Values
        gather(const Values &x) const
        {
          Values local(functions.size());
          std::transform(functions.begin(), functions.end(), local.begin(),
                         [&](const unsigned int i) { return x[i]; });
          return local;
        }

        void
        scatter(const Values &local, Values &x) const
        {
          for (std::size_t i = 0; i < local.size(); ++i)
            x[functions[i]] += local[i];
        }

        const LagrangeSpace *space;
        /// The values, or the derivative in each reference direction, at the points of a rule.
        const std::vector<TensorMatrix> *tables;
        /// At each point, from those to the terms of the norm.
        std::vector<Tensor<2, 3>> weights;
        std::vector<unsigned int> functions;
      };

      Neighbourhood around;
      std::map<unsigned int, Member> members;
      std::size_t n_functions = 0;

    private:
      Member
      member_of(const unsigned int cell, const LagrangeSpace &space, const bool of_gradient)
      {
        const bool is_exact = of_gradient && space.shape.is_simplex();
        const unsigned int n_points =
          space.degree + (is_exact ? 0 : 1) +
          (around.geometry.is_affine(cell) ? 0 : 2 * around.geometry.cell_maps[cell]->degree);
        const ProductRule rule = gauss_rule(space.shape, n_points);
        Member member{&space,
                      &cached(tables, {&space, n_points},
                              [&] {
                                std::vector<TensorMatrix> made;
                                for (unsigned int r = 0; r < n_terms; ++r)
                                  made.push_back(
                                    evaluation(space, rule, of_gradient ? r : invalid));
                                return made;
                              }),
                      {},
                      {}};
        const std::vector<Coordinates> points = rule.points();
        const Values roots = around.root_measures(cell, Region::whole(space.shape), rule);
        for (std::size_t q = 0; q < points.size(); ++q)
          member.weights.push_back(roots[q] * (of_gradient ?
                                                 invert(around.tangents(cell, points[q])) :
                                                 Tensor<2, 3>(unit_symmetric_tensor<3>())));
        return member;
      }

      Values
      apply_norm(const Values &x) const
      {
        Values image;
        for (const auto &[cell, member] : members)
          {
            const std::size_t first = image.size();
            image.resize(first + n_terms * member.weights.size());
            for (unsigned int r = 0; r < n_terms; ++r)
              {
                Values local = member.gather(x);
                (*member.tables)[r].apply(local);
                for (std::size_t q = 0; q < local.size(); ++q)
                  for (unsigned int d = 0; d < n_terms; ++d)
                    image[first + q * n_terms + d] += member.weights[q][d][r] * local[q];
              }
          }
        return image;
      }

      Values
      transpose_norm(const Values &image) const
      {
        Values x(size());
        std::size_t first = 0;
        for (const auto &[cell, member] : members)
          {
            for (unsigned int r = 0; r < n_terms; ++r)
              {
                Values local(member.weights.size());
                for (std::size_t q = 0; q < local.size(); ++q)
                  for (unsigned int d = 0; d < n_terms; ++d)
                    local[q] += member.weights[q][d][r] * image[first + q * n_terms + d];
                (*member.tables)[r].apply(local, /*transpose=*/true);
                member.scatter(local, x);
              }
            first += n_terms * member.weights.size();
          }
        return x;
      }

      unsigned int n_terms;
      std::map<std::pair<const LagrangeSpace *, unsigned int>, std::vector<TensorMatrix>> tables;
    };

    class BrokenTrials final : public PiecewiseTrials
    {
    public:
      BrokenTrials(const Neighbourhood &neighbourhood, const unsigned int degree)
        : PiecewiseTrials(neighbourhood, degree, /*of_gradient=*/false)
      {
        for (auto &[cell, member] : members)
          while (member.functions.size() < member.space->size())
            member.functions.push_back(n_functions++);
      }

      Values
      precondition(const Values &residual) const override
      {
        Values result(size());
        for (const auto &entry : members)
          {
            const LagrangeSpace &space = *entry.second.space;
            Values local = entry.second.gather(residual);
            by_factors(space, [&](const unsigned int f) {
              return space.bases[f].inverse_mass();
            }).apply(local);
            const double jacobian =
              std::abs(determinant(around.tangents(entry.first, centroid(corners(space.shape)))));
            for (double &value : local)
              value /= jacobian;
            entry.second.scatter(local, result);
          }
        return result;
      }
    };

    class ContinuousTrials final : public PiecewiseTrials
    {
    public:
      ContinuousTrials(const Neighbourhood &neighbourhood,
                       const std::vector<Entity> &entities,
                       const unsigned int degree)
        : PiecewiseTrials(neighbourhood, degree, /*of_gradient=*/true)
      {
        std::map<Place, unsigned int> numbers;
        for (std::size_t c = 0; c < entities.size(); ++c)
          {
            Member &member = members.at(around.cells[c]);
            for (const Place &place : entities[c].places(*member.space))
              member.functions.push_back(numbers.try_emplace(place, numbers.size()).first->second);
          }
        n_functions = numbers.size();
        factorize(find_kernel());
      }

      Values
      precondition(const Values &residual) const override
      {
        Vector<double> vector(residual.begin(), residual.end());
        solver.solve(vector);
        return {vector.begin(), vector.end()};
      }

    private:
      /// The kernel has a constant for each connected part. Returns a function of each.
      std::vector<unsigned int>
      find_kernel()
      {
        DisjointSets parts(size());
        for (const auto &[cell, member] : members)
          for (const unsigned int function : member.functions)
            parts.unite(function, member.functions[0]);
        std::vector<unsigned int> roots;
        for (unsigned int root = 0; root < size(); ++root)
          if (parts.find(root) == root)
            {
              roots.push_back(root);
              Values &constant = kernel.emplace_back(size());
              for (unsigned int i = 0; i < size(); ++i)
                constant[i] = parts.find(i) == root ? 1. : 0.;
            }
        return roots;
      }

      /// The stiffness matrix with the metric of the centre of each cell, held at the @p roots.
      void
      factorize(const std::vector<unsigned int> &roots)
      {
        DynamicSparsityPattern entries(size());
        for (const auto &[cell, member] : members)
          {
            std::vector<types::global_dof_index> columns(member.functions.begin(),
                                                         member.functions.end());
            std::sort(columns.begin(), columns.end());
            for (const unsigned int row : member.functions)
              entries.add_entries(row, columns.begin(), columns.end(),
                                  /*indices_are_unique_and_sorted=*/true);
          }
        SparsityPattern pattern;
        pattern.copy_from(entries);
        SparseMatrix<double> matrix(pattern);
        std::map<std::tuple<const LagrangeSpace *, unsigned int, unsigned int>, Dense> parts;
        for (const auto &entry : members)
          {
            const LagrangeSpace &space = *entry.second.space;
            const Tensor<2, 3> inverse =
              invert(around.tangents(entry.first, centroid(corners(space.shape))));
            const Tensor<2, 3> metric =
              transpose(inverse) * inverse / std::abs(determinant(inverse));
            Dense local(space.size(), space.size());
            for (unsigned int r = 0; r < around.geometry.dimension; ++r)
              for (unsigned int s = 0; s < around.geometry.dimension; ++s)
                if (metric[r][s] != 0.)
                  local.add(metric[r][s], cached(parts, {&space, r, s}, [&] {
                              return stiffness_part(space, r, s).expanded();
                            }));
            matrix.add(std::vector<types::global_dof_index>(entry.second.functions.begin(),
                                                            entry.second.functions.end()),
                       local);
          }
        for (const unsigned int root : roots)
          matrix.diag_element(root) *= 2.;
        // Beyond an aspect ratio of 1e8, rounding would make the matrix singular.
        for (unsigned int i = 0; i < size(); ++i)
          matrix.diag_element(i) *= 1. + 1e-15;
        solver.initialize(matrix);
      }

      SparseDirectUMFPACK solver;
    };
  } // namespace

  std::shared_ptr<TrialSpace>
  broken_trials(const Neighbourhood &neighbourhood, const unsigned int degree)
  {
    return std::make_shared<BrokenTrials>(neighbourhood, degree);
  }

  std::shared_ptr<TrialSpace>
  continuous_trials(const Neighbourhood &neighbourhood,
                    const std::vector<Entity> &entities,
                    const unsigned int degree)
  {
    return std::make_shared<ContinuousTrials>(neighbourhood, entities, degree);
  }
} // namespace quasi::internal
