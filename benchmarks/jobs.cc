// Jobs that programs have, each against the way to do it with deal.II alone. One thread, in 3D. An
// argument selects the jobs whose names contain it.

#include <quasi/quasi.h>

#include "polynomial.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>
#include <deal.II/numerics/vector_tools.h>

#include <chrono>
#include <iomanip>
#include <iostream>

namespace
{
  using namespace dealii;
  using Action = std::function<void()>;

  struct Cube : Triangulation<3>
  {
    explicit Cube(const unsigned int n_refinements)
    {
      GridGenerator::hyper_cube(*this);
      refine_global(n_refinements);
    }
  };

  struct Space
  {
    Space(const Triangulation<3> &triangulation, const FiniteElement<3> &element)
      : dof_handler(triangulation)
    {
      dof_handler.distribute_dofs(element);
      DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      constraints.close();
      values.reinit(dof_handler.n_dofs());
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] = std::sin(i);
    }

    DoFHandler<3> dof_handler;
    AffineConstraints<double> constraints;
    Vector<double> values;
  };

  struct Velocity final : Function<3>
  {
    Velocity()
      : Function<3>(3)
    {
    }

    void
    vector_value(const Point<3> &p, Vector<double> &values) const override
    {
      for (unsigned int d = 0; d < 3; ++d)
        values[d] = p[d] * p[(d + 1) % 3];
    }
  };

  const MappingQ<3> linear(1);
  const Polynomial<3> polynomial;

  /// The ratio of the best times of two actions, which take turns for two seconds.
  double
  ratio(const Action &peer, const Action &ours)
  {
    std::array<double, 2> best = {{HUGE_VAL, HUGE_VAL}};
    double spent = 0.;
    for (unsigned int round = 0; round < 6 || spent < 2.; ++round)
      {
        const auto start = std::chrono::steady_clock::now();
        (round % 2 == 0 ? peer : ours)();
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        best[round % 2] = std::min(best[round % 2], time.count());
        spent += time.count();
      }
    return best[0] / best[1];
  }

  double
  against_project(const Mapping<3> &mapping,
                  Space &space,
                  const Function<3> &function,
                  const std::string &name = "ern-guermond")
  {
    return ratio(
      [&] {
        VectorTools::project(mapping, space.dof_handler, space.constraints, QGauss<3>(4), function,
                             space.values);
      },
      [&] {
        quasi::make_operator<3>(name, mapping, space.dof_handler, space.constraints)
          ->interpolate(function, space.values);
      });
  }

  double
  velocity()
  {
    const Cube cube(4);
    Space space(cube, FESystem<3>(FE_Q<3>(2), 3));
    return against_project(linear, space, Velocity());
  }

  template <typename Element>
  double
  flux()
  {
    const Cube cube(4);
    Space space(cube, Element(0));
    return against_project(linear, space, Velocity());
  }

  double
  scalar_by(const std::string &name, const FiniteElement<3> &element)
  {
    const Cube cube(5);
    Space space(cube, element);
    return against_project(linear, space, polynomial, name);
  }

  double
  shell()
  {
    Triangulation<3> mesh;
    GridGenerator::hyper_shell(mesh, {}, 0.5, 1., 6);
    mesh.refine_global(3);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center()[0] > 0.4)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    Space space(mesh, FE_Q<3>(2));
    return against_project(MappingQ<3>(3), space, polynomial);
  }

  /// Cellwise projection with three Gauss points, and the mean at each node.
  double
  against_matrix_free(const quasi::Data<3> &data)
  {
    const Cube cube(5);
    Space space(cube, FE_Q<3>(2));
    MatrixFree<3> cells;
    MatrixFree<3>::AdditionalData flags;
    flags.mapping_update_flags = update_quadrature_points;
    cells.reinit(linear, space.dof_handler, space.constraints, QGauss<1>(3), flags);
    const auto add_projections = [&](const Function<3> &function, Vector<double> &sums) {
      FEEvaluation<3, -1> cell(cells);
      const MatrixFreeOperators::CellwiseInverseMassMatrix<3, -1> inverse(cell);
      sums = 0.;
      for (unsigned int c = 0; c < cells.n_cell_batches(); ++c)
        {
          cell.reinit(c);
          for (unsigned int q = 0; q < cell.n_q_points; ++q)
            {
              const auto p = cell.quadrature_point(q);
              for (unsigned int lane = 0; lane < p[0].size(); ++lane)
                cell.begin_values()[q][lane] = function.value({p[0][lane], p[1][lane], p[2][lane]});
            }
          inverse.transform_from_q_points_to_basis(1, cell.begin_values(), cell.begin_dof_values());
          cell.distribute_local_to_global(sums);
        }
    };
    Vector<double> shares = space.values;
    add_projections(Functions::ConstantFunction<3>(1.), shares);
    for (double &share : shares)
      share = 1. / share;

    quasi::OperatorData<3> options;
    options.n_quadrature_points = 3;
    const quasi::ErnGuermond<3> op(linear, space.dof_handler, space.constraints, options);
    return ratio(
      [&] {
        add_projections(polynomial, space.values);
        space.values.scale(shares);
      },
      [&] { op.interpolate(data, space.values); });
  }

  double
  prepared_function()
  {
    return against_matrix_free(polynomial);
  }

  double
  prepared_lambda()
  {
    return against_matrix_free([](const Point<3> &p) { return p[0] * p[1] + p[0] * p[2] * p[2]; });
  }

  double
  prepared_batches()
  {
    return against_matrix_free(quasi::Data<3>::batched([](const auto p, const auto values) {
      for (std::size_t i = 0; i < p.size(); ++i)
        values[i] = p[i][0] * p[i][1] + p[i][0] * p[i][2] * p[i][2];
    }));
  }

  template <bool is_prepared>
  double
  discontinuous()
  {
    const Cube cube(5);
    const Space source(cube, FE_DGQ<3>(1));
    Space space(cube, FE_Q<3>(1));
    const quasi::ErnGuermond<3> op(linear, space.dof_handler);
    return ratio(
      [&] {
        FETools::interpolate(source.dof_handler, source.values, space.dof_handler, space.values);
      },
      [&] {
        const auto data = quasi::Data<3>::field(linear, source.dof_handler, source.values);
        is_prepared ? op.interpolate(data, space.values) :
                      quasi::interpolate(linear, space.dof_handler, data, space.values);
      });
  }

  double
  gauss_points()
  {
    const Cube cube(5);
    Space broken(cube, FE_DGQ<3>(1));
    Space space(cube, FE_Q<3>(1));
    const QGauss<3> rule(2);
    const Vector<double> stored = broken.values;
    const auto value = [&](const auto &cell, const unsigned int q) {
      return stored[8 * cell->active_cell_index() + q];
    };
    return ratio(
      [&] {
        FullMatrix<double> to_nodes(8, 8);
        FETools::compute_projection_from_quadrature_points_matrix(broken.dof_handler.get_fe(), rule,
                                                                  rule, to_nodes);
        Vector<double> at_points(8);
        Vector<double> at_nodes(8);
        for (const auto &cell : broken.dof_handler.active_cell_iterators())
          {
            for (unsigned int q = 0; q < 8; ++q)
              at_points[q] = value(cell, q);
            to_nodes.vmult(at_nodes, at_points);
            cell->set_dof_values(at_nodes, broken.values);
          }
        FETools::interpolate(broken.dof_handler, broken.values, space.dof_handler, space.values);
      },
      [&] {
        quasi::interpolate(linear, space.dof_handler,
                           quasi::Data<3>::quadrature_values(cube, rule, value), space.values);
      });
  }

  double
  gradient()
  {
    const Cube cube(5);
    const Space source(cube, FE_Q<3>(1));
    Space space(cube, FESystem<3>(FE_Q<3>(1), 3));
    return ratio(
      [&] {
        const FiniteElement<3> &element = source.dof_handler.get_fe();
        FEValues<3> at_nodes(linear, element, Quadrature<3>(element.get_unit_support_points()),
                             update_gradients);
        std::vector<Tensor<1, 3>> gradients(8);
        std::vector<types::global_dof_index> dofs(24);
        std::vector<double> counts(space.values.size());
        space.values = 0.;
        auto other = space.dof_handler.begin_active();
        for (const auto &cell : source.dof_handler.active_cell_iterators())
          {
            at_nodes.reinit(cell);
            at_nodes.get_function_gradients(source.values, gradients);
            (other++)->get_dof_indices(dofs);
            for (unsigned int i = 0; i < dofs.size(); ++i)
              {
                space.values[dofs[i]] += gradients[i / 3][i % 3];
                ++counts[dofs[i]];
              }
          }
        for (unsigned int i = 0; i < counts.size(); ++i)
          space.values[i] /= counts[i];
      },
      [&] {
        quasi::interpolate(linear, space.dof_handler,
                           quasi::Data<3>::gradient(linear, source.dof_handler, source.values),
                           space.values);
      });
  }

  Action
  from_field(const Space &source, Space &space)
  {
    return [&] {
      quasi::interpolate(linear, space.dof_handler,
                         quasi::Data<3>::field(linear, source.dof_handler, source.values),
                         space.values);
    };
  }

  double
  coarser()
  {
    const Cube fine(5);
    const Cube coarse(4);
    const Space source(fine, FE_Q<3>(1));
    Space space(coarse, FE_Q<3>(1));
    return ratio(
      [&] {
        VectorTools::interpolate_to_different_mesh(source.dof_handler, source.values,
                                                   space.dof_handler, space.values);
      },
      from_field(source, space));
  }

  /// The peer only finds the values at the Gauss points of the new mesh.
  double
  unrelated()
  {
    Triangulation<3> other;
    GridGenerator::subdivided_hyper_cube(other, 13);
    GridTools::distort_random(0.2, other);
    const Cube cube(4);
    const Space source(other, FE_Q<3>(1));
    Space space(cube, FE_Q<3>(1));
    std::vector<Point<3>> points;
    FEValues<3> values(linear, space.dof_handler.get_fe(), QGauss<3>(3), update_quadrature_points);
    for (const auto &cell : cube.active_cell_iterators())
      {
        values.reinit(cell);
        points.insert(points.end(), values.get_quadrature_points().begin(),
                      values.get_quadrature_points().end());
      }
    return ratio(
      [&] {
        Utilities::MPI::RemotePointEvaluation<3> search;
        VectorTools::point_values<1>(linear, source.dof_handler, source.values, points, search);
      },
      from_field(source, space));
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const std::vector<std::pair<std::string, std::function<double()>>> jobs = {
    {"a velocity into Q2^3, once", velocity},
    {"Q2 on a shell, once", shell},
    {"a function into Q2, prepared", prepared_function},
    {"a lambda into Q2, prepared", prepared_lambda},
    {"a batched lambda into Q2, prepared", prepared_batches},
    {"DG1 to Q1, prepared", discontinuous<true>},
    {"DG1 to Q1, once", discontinuous<false>},
    {"Gauss points to Q1, once", gauss_points},
    {"a gradient into Q1^3, once", gradient},
    {"Q1 to the next coarser mesh, once", coarser},
    {"Q1 to an unrelated mesh, once", unrelated},
    {"a flux into Raviart-Thomas, once", flux<FE_RaviartThomas<3>>},
    {"a field into Nedelec, once", flux<FE_Nedelec<3>>},
    {"a function into DGP2, once", [] { return scalar_by("ern-guermond", FE_DGP<3>(2)); }},
    {"conservative into Q1, once", [] { return scalar_by("conservative", FE_Q<3>(1)); }},
    {"aligned-faces into Q1, once", [] { return scalar_by("aligned-faces", FE_Q<3>(1)); }},
    {"aligned-faces into Q2, once", [] { return scalar_by("aligned-faces", FE_Q<3>(2)); }}};
  std::cout << "| Job | deal.II / quasi |\n" << std::setprecision(2);
  for (const auto &[name, job] : jobs)
    if (argc < 2 || name.find(argv[1]) != std::string::npos)
      {
        const double figure = job();
        std::cout << "| " << name << " | " << figure << " |" << std::endl;
      }
}
