// Every rank also computes the serial result, on a triangulation of its own.

#include "core/geometry/geometry.h"
#include "support/fields.h"
#include "support/stretched.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

namespace quasi::tests
{
  namespace
  {
    using Distributed = TrilinosWrappers::MPI::Vector;

    const std::vector<std::string> partitions = {"distributed", "fully-distributed", "shared"};

    unsigned int
    n_ranks()
    {
      return Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    }

    /// With @p n_local steps of refinement at the origin. Any other partition is serial.
    template <int dim>
    std::unique_ptr<Triangulation<dim>>
    triangulation_of(MeshData mesh, const std::string &partition, const unsigned int n_local)
    {
      if (partition == "fully-distributed")
        {
          auto result =
            std::make_unique<parallel::fullydistributed::Triangulation<dim>>(MPI_COMM_WORLD);
          meshes::partition(mesh, n_ranks());
          mesh.create_triangulation(*result);
          return result;
        }
      const auto smoothing = n_local > 0 ? Triangulation<dim>::limit_level_difference_at_vertices :
                                           Triangulation<dim>::none;
      auto result = std::make_unique<Triangulation<dim>>(smoothing);
      if (partition == "distributed")
        result =
          std::make_unique<parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD, smoothing);
      else if (partition == "shared")
        result = std::make_unique<parallel::shared::Triangulation<dim>>(
          MPI_COMM_WORLD, smoothing, true, parallel::shared::Triangulation<dim>::partition_zorder);
      mesh.create_triangulation(*result);
      for (unsigned int step = 0; step < n_local; ++step)
        {
          for (const auto &cell : result->active_cell_iterators())
            if ((cell->is_locally_owned() || partition == "shared") && cell->center().norm() < 0.5)
              cell->set_refine_flag();
          result->execute_coarsening_and_refinement();
        }
      return result;
    }

    template <int dim>
    struct PartitionedSpace
    {
      template <typename Degrees>
      PartitionedSpace(const MeshData &mesh,
                       const Degrees &degree,
                       const std::string &partition,
                       const unsigned int n_local = 0,
                       const Continuity continuity = Continuity::continuous)
        : triangulation(triangulation_of<dim>(mesh, partition, n_local))
        , space(*triangulation, degree, continuity)
      {
      }

      Distributed
      zeros() const
      {
        return Distributed(space.dof_handler.locally_owned_dofs(),
                           triangulation->get_communicator());
      }

      std::unique_ptr<Operator<dim>>
      prepare(const std::string &name, const OperatorData<dim> &options = {}) const
      {
        return make_operator<dim>(name, space.mappings, space.dof_handler, space.constraints,
                                  options);
      }

      Distributed
      apply(const std::string &name,
            const Data<dim> &data,
            const OperatorData<dim> &options = {}) const
      {
        Distributed result = zeros();
        prepare(name, options)->interpolate(data, result);
        return result;
      }

      Data<dim>
      field(const Distributed &values) const
      {
        return Data<dim>::field(space.mappings, space.dof_handler, values);
      }

      /// The owned entries, by a point between each node and the centre of an owned cell.
      std::map<long, double>
      by_place(const Distributed &values) const
      {
        std::map<long, double> result;
        for (const auto &cell : space.dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              std::vector<types::global_dof_index> dofs(cell->get_fe().n_dofs_per_cell());
              cell->get_dof_indices(dofs);
              for (unsigned int i = 0; i < dofs.size(); ++i)
                if (values.in_local_range(dofs[i]))
                  result[std::lround(
                    1e9 * sweep_order(
                            pad(space.mappings[cell->active_fe_index()].transform_unit_to_real_cell(
                                  cell, cell->get_fe().unit_support_point(i)) +
                                0.1 * cell->center())))] = values[dofs[i]];
            }
        return result;
      }

      std::unique_ptr<Triangulation<dim>> triangulation;
      Discretization<dim> space;
    };

    /// A space on all ranks, and the same on one.
    template <int dim>
    struct Twins
    {
      template <typename Degrees>
      Twins(const MeshData &mesh,
            const Degrees &degree,
            const std::string &partition,
            const unsigned int n_local = 0,
            const Continuity continuity = Continuity::continuous)
        : parallel(mesh, degree, partition, n_local, continuity)
        , serial(mesh, degree, "serial", n_local, continuity)
      {
      }

      /// The greatest difference between the vectors that `compute(space)` makes.
      template <typename Compute>
      double
      deviation(const Compute &compute) const
      {
        const std::map<long, double> expected = serial.by_place(compute(serial));
        double worst = 0.;
        for (const auto &[place, value] : parallel.by_place(compute(parallel)))
          worst = std::max(worst, std::abs(value - expected.lower_bound(place - 1)->second));
        return Utilities::MPI::max(worst, MPI_COMM_WORLD);
      }

      PartitionedSpace<dim> parallel;
      PartitionedSpace<dim> serial;
    };

    template <int dim>
    void
    check_operators(const Twins<dim> &twins, const bool layered)
    {
      // Quadrature is exact for it, so the order of a cell's vertices does not matter.
      const ExpressionFunction<dim> u(dim == 3 ? "x^2*y - 2*y^3 + x*z^2 + z^3" : "x^2*y - 2*y^3");
      OperatorData<dim> options;
      options.dirichlet_boundaries = {1};
      const unsigned int degree = twins.serial.space.dof_handler.get_fe_collection().max_degree();
      for (const OperatorInfo &info : list_operators())
        if (info.family != OperatorInfo::Family::cellwise && (layered || !info.anisotropic) &&
            degree <= info.max_degree.value_or(degree))
          BOOST_TEST(twins.deviation([&](const auto &space) {
            return space.apply(info.name, u, options);
          }) < 1e-12,
                     info.name);
    }

    template <int dim>
    void
    check_all_partitions()
    {
      std::mt19937 random(dim);
      for (const std::string kind : {"hypercube", "simplex", "wedge"})
        for (const std::string &partition : partitions)
          for (const unsigned int n : {1, 4}) // one cell leaves ranks without any
            for (unsigned int degree = 1; degree <= 2; ++degree)
              if (kind == "hypercube" ||
                  (partition != "distributed" && (dim == 3 || kind != "wedge")))
                BOOST_TEST_CONTEXT(partition << ", " << kind << ", n = " << n << ", degree "
                                             << degree << ", " << dim << "D")
      check_operators(
        Twins<dim>(distorted(unit_box(dim, kind, n), n, true, random), degree, partition), true);
    }
  } // namespace

  BOOST_AUTO_TEST_SUITE(partitions_suite)

  BOOST_AUTO_TEST_CASE(operators_do_not_depend_on_the_partition)
  {
    check_all_partitions<2>();
    check_all_partitions<3>();
  }

  BOOST_AUTO_TEST_CASE(nor_on_stretched_cells_whose_chains_cross_the_ranks)
  {
    const auto check = [](const auto &twins, const auto &u) {
      BOOST_TEST(twins.deviation(
                   [&](const auto &space) { return space.apply("aligned-faces", u); }) < 1e-12);
      const auto misfit = [](const auto &space) { return MeshReport(*space.triangulation).misfit; };
      CHECK_RELATIVE(misfit(twins.parallel), misfit(twins.serial), 1e-10);
    };
    for (const std::string partition : {"fully-distributed", "shared"})
      for (const unsigned int degree : {1, 2})
        BOOST_TEST_CONTEXT(partition << ", degree " << degree)
        {
          for (const std::string name : {"curved-1e2", "generic-1e4"})
            check(Twins<2>(stretched_file(name), degree, partition), opaque<2>("sin(9*x + y)"));
          for (const std::string name : {"needles-1e2", "shell-1e2"})
            check(Twins<3>(stretched_file(name), degree, partition), opaque<3>("sin(9*x + y*z)"));
        }
    check(Twins<3>(curved_layer(meshes::box(3, 4), 1e-2), 2, "distributed"), opaque<3>("sin(9*x)"));
  }

  BOOST_AUTO_TEST_CASE(nor_at_the_equidistant_nodes_of_higher_degrees)
  {
    OperatorData<3> options;
    options.dirichlet_boundaries = {1, 4};
    std::mt19937 random(1);
    for (const std::string partition : {"fully-distributed", "shared"})
      {
        const Twins<3> twins(distorted(unit_box(3, "simplex", 3), 3, true, random), 3, partition);
        for (const std::string name : {"nodal", "small-faces", "large-faces", "long-edges"})
          for (const bool with_options : {false, true})
            {
              options.ends_and_sides = options.alternate_columns = with_options;
              BOOST_TEST(twins.deviation([&](const auto &space) {
                return space.apply(name, opaque<3>("sin(4*x + y*z) + exp(3*z)"), options);
              }) < 1e-11,
                         name << " on " << partition);
            }
      }
  }

  BOOST_AUTO_TEST_CASE(nor_with_hanging_nodes)
  {
    for (const std::string partition : {"distributed", "shared"})
      for (unsigned int degree = 1; degree <= 2; ++degree)
        BOOST_TEST_CONTEXT(partition << ", degree " << degree)
        {
          check_operators(Twins<2>(meshes::l_shape(2), degree, partition, 3), false);
          check_operators(Twins<3>(meshes::box(3, 2), degree, partition, 2), false);
        }
  }

  BOOST_AUTO_TEST_CASE(nor_with_varying_degrees)
  {
    std::mt19937 random(1);
    for (const std::string &partition : partitions)
      for (const std::string kind : {"hypercube", "simplex", "mixed"})
        if (kind == "hypercube" || partition != "distributed")
          BOOST_TEST_CONTEXT(partition << ", " << kind)
          {
            check_operators(Twins<2>(distorted(unit_box(2, kind, 4), 4, false, random),
                                     scattered_degrees(2, 4), partition),
                            false);
            if (kind != "mixed")
              check_operators(Twins<3>(distorted(unit_box(3, kind, 3), 3, false, random),
                                       scattered_degrees(2, 3), partition),
                              false);
          }
  }

  BOOST_AUTO_TEST_CASE(nor_do_the_cellwise_operators_and_lumping)
  {
    const ExpressionFunction<2> u("sin(9*x*y)");
    for (const std::string &partition : partitions)
      {
        const Twins<2> twins(meshes::box(2, 3), scattered_degrees(2, 4), partition, 0,
                             Continuity::discontinuous);
        for (const OperatorInfo &info : operators_of(OperatorInfo::Family::cellwise))
          if (info.name != "dubiner-series")
            BOOST_TEST(
              twins.deviation([&](const auto &space) { return space.apply(info.name, u); }) < 1e-12,
              info.name);
        const auto measures = [&](const PartitionedSpace<2> &s) {
          const Lumping<2> lumping(s.space.mappings, s.space.dof_handler);
          const Distributed v = s.apply("gauss", u);
          return lumping.norm(v, 3.).value + lumping.inner_product(v, v) +
                 lumping.commutation_error(u).value +
                 error_norm(s.space.mappings, s.space.dof_handler, v, u, Norm<2>::faces()).value;
        };
        CHECK_RELATIVE(measures(twins.parallel), measures(twins.serial), 1e-12);
      }
  }

  BOOST_AUTO_TEST_CASE(nor_do_data_options_and_norms)
  {
    const ExpressionFunction<2> u("sin(9*x*y) + (x > 0.37)");
    for (const std::string &partition : partitions)
      for (const unsigned int n : {1, 5})
        BOOST_TEST_CONTEXT(partition << ", n = " << n)
        {
          const Twins<2> twins(meshes::box(2, n), 2, partition);
          const auto check = [&](const std::string &what, const auto &compute) {
            BOOST_TEST(twins.deviation(compute) < 1e-12, what);
          };
          check("gradient", [&](const auto &s) {
            return s.apply("ern-guermond", Data<2>::gradient(s.space.mappings, s.space.dof_handler,
                                                             s.apply("nodal", u))
                                             .component(0));
          });
          check("quadrature values", [&](const auto &s) {
            return s.apply("clement",
                           Data<2>::quadrature_values(*s.triangulation, QGauss<2>(2),
                                                      [&](const auto &cell, const unsigned int q) {
                                                        return u.value(cell->vertex(q));
                                                      }));
          });
          for (const unsigned int other_n : {7U, 2 * n})
            check("another mesh", [&](const auto &s) {
              const PartitionedSpace<2> other(meshes::box(2, other_n), 1,
                                              &s == &twins.serial ? "serial" : "fully-distributed");
              return s.apply("scott-zhang", other.field(other.apply("nodal", u)));
            });
          check("bounds and materials", [&](const auto &s) {
            for (const auto &cell : s.triangulation->active_cell_iterators())
              if (cell->is_locally_owned())
                cell->set_material_id(cell->center()[1] < 0.6 ? 1 : 2);
            OperatorData<2> options;
            options.bounded = true;
            options.materials = {1};
            return s.apply("clement", u, options);
          });
          check("boundary values", [&](const auto &s) {
            AffineConstraints<double> constraints;
            reinit_constraints(constraints, s.space.dof_handler.locally_owned_dofs(),
                               DoFTools::extract_locally_relevant_dofs(s.space.dof_handler));
            interpolate_boundary_values<2>(s.space.mappings, s.space.dof_handler,
                                           std::set<types::boundary_id>{1, 3}, u, constraints);
            constraints.close();
            Distributed values = s.zeros();
            constraints.distribute(values);
            return values;
          });
          const auto error = [&](const PartitionedSpace<2> &s) {
            return error_norm(s.space.mappings, s.space.dof_handler, s.apply("oswald", u), u,
                              Norm<2>::sobolev(4.))
              .value;
          };
          CHECK_RELATIVE(error(twins.parallel), error(twins.serial), 1e-12);
        }
  }

  BOOST_AUTO_TEST_CASE(a_shared_triangulation_needs_no_artificial_cells)
  {
    using Shared = parallel::shared::Triangulation<2>;
    Shared triangulation(MPI_COMM_WORLD, Shared::none, false, Shared::partition_zorder);
    meshes::box(2, 4).create_triangulation(triangulation);
    std::vector<double> centres;
    for (const auto &cell : triangulation.active_cell_iterators())
      {
        centres.push_back(cell->is_locally_owned() ? cell->center()[0] : HUGE_VAL);
        cell->set_material_id(cell->is_locally_owned() && cell->center()[0] < 0.5 ? 1 : 2);
      }
    const Discretization<2> space(triangulation, 1);
    OperatorData<2> options;
    options.materials = {1};
    Distributed result(space.dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    make_operator<2>("ern-guermond", space.mappings, space.dof_handler, space.constraints, options)
      ->interpolate(Data<2>::cell_values(triangulation, centres), result);

    // A node has the mean of the centres of its cells in the left half.
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (cell->center()[0] < 0.5 && result.in_local_range(cell->vertex_dof_index(v, 0)))
          CHECK_RELATIVE(1. * result(cell->vertex_dof_index(v, 0)),
                         std::clamp(cell->vertex(v)[0], 0.125, 0.375), 1e-13);
  }

  BOOST_AUTO_TEST_CASE(matrices_are_distributed)
  {
    const PartitionedSpace<2> fine(meshes::l_shape(8), 2, "fully-distributed");
    const Distributed u = fine.apply("nodal", ExpressionFunction<2>("sin(9*x*y)"));
    for (const unsigned int n_local : {0, 2})
      for (const std::string name : {"clement", "scott-zhang", "hp-scott-zhang"})
        {
          const PartitionedSpace<2> coarse(meshes::l_shape(2), 1, "distributed", n_local);
          const Transfer<2> transfer(*coarse.prepare(name), fine.space.mappings,
                                     fine.space.dof_handler);
          TrilinosWrappers::SparseMatrix matrix;
          transfer.assemble(matrix);
          const Distributed image = coarse.apply(name, fine.field(u));
          Distributed product = coarse.zeros();
          transfer.vmult(product, u);
          BOOST_TEST((product -= image).linfty_norm() < 1e-13);
          product = 0.;
          matrix.vmult_add(product, u);
          BOOST_TEST((product -= image).linfty_norm() < 1e-13);
          Distributed preimage = fine.zeros();
          transfer.Tvmult(preimage, image);
          CHECK_RELATIVE(preimage * u, image * image, 1e-13);
        }
  }

  BOOST_AUTO_TEST_CASE(load_vectors_are_those_of_one_rank)
  {
    const ExpressionFunction<2> pole("r^(-1/2)");
    const auto loads = [&](const PartitionedSpace<2> &s) {
      const Discretization<2> &space = s.space;
      Distributed on_cells = s.zeros();
      Distributed on_faces = s.zeros();
      create_right_hand_side(space.mappings, space.dof_handler, pole, on_cells, space.constraints);
      create_boundary_right_hand_side(space.mappings, space.dof_handler, pole, on_faces, {2},
                                      space.constraints);
      return s.by_place(on_cells += on_faces);
    };
    for (const std::string &partition : partitions)
      {
        const unsigned int n_local = partition == "fully-distributed" ? 0 : 2;
        const PartitionedSpace<2> s(meshes::box(2, 4), 2, partition, n_local);
        const std::map<long, double> expected = loads({meshes::box(2, 4), 2, "serial", n_local});
        for (const auto &[place, value] : loads(s))
          BOOST_CHECK_SMALL(value - expected.at(place), 1e-14);
        Distributed load = s.zeros();
        CHECK_THROWS(ExcNonFiniteValue,
                     create_right_hand_side(s.space.mappings, s.space.dof_handler,
                                            ExpressionFunction<2>("r^(-2)"), load),
                     "is infinite");
      }
  }

  BOOST_AUTO_TEST_CASE(ghost_entries_are_renewed)
  {
    const PartitionedSpace<2> s(meshes::box(2, 4), 1, "distributed");
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(s.space.dof_handler);
    app::Coefficients values(s.space.dof_handler.locally_owned_dofs(), relevant, MPI_COMM_WORLD);
    values.update_ghost_values();
    s.prepare("oswald")->interpolate(Functions::ConstantFunction<2>(2.), values);
    for (const types::global_dof_index index : relevant)
      CHECK_RELATIVE(values(index), 2., 1e-14);
  }

  BOOST_AUTO_TEST_CASE(parts_that_do_not_fit_together_are_refused)
  {
    const auto grade = [](MeshData &mesh) {
      meshes::grade_radially(mesh, meshes::Attractor::corner(), 0.5);
    };
    MeshData part =
      meshes::l_shape(16, {Utilities::MPI::this_mpi_process(MPI_COMM_WORLD), n_ranks()});
    parallel::fullydistributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
    if (MeshData alone = part; n_ranks() > 1)
      {
        grade(alone);
        CHECK_REFUSES(alone.create_triangulation(triangulation), "use grade_part()");
      }
    meshes::grade_part(part, meshes::l_shape(1), grade);
    part.create_triangulation(triangulation);
    double area = 0.;
    for (const auto &cell : triangulation.active_cell_iterators())
      area += cell->is_locally_owned() ? cell->measure() : 0.;
    CHECK_RELATIVE(Utilities::MPI::sum(area, MPI_COMM_WORLD), 3., 1e-14);
  }

  BOOST_AUTO_TEST_CASE(an_error_on_one_rank_reaches_all)
  {
    const PartitionedSpace<2> s(meshes::box(2, 6), 1, "distributed");
    const ExpressionFunction<2> pole("1/r");
    CHECK_THROWS(ExcNonFiniteValue, s.apply("nodal", pole), "infinite at (0, 0)");

    OperatorData<2> options;
    options.agree_on_errors = false;
    const bool threw = thrown_by<ExcNonFiniteValue>([&] { s.apply("nodal", pole, options); }) !=
                       "nothing was thrown";
    BOOST_TEST(Utilities::MPI::sum(threw ? 1 : 0, MPI_COMM_WORLD) == 1);

    MeshData bent = meshes::box(2, 6);
    bent.vertices[8][1] += 0.01;
    CHECK_THROWS(ExcNotLayered, PartitionedSpace<2>(bent, 1, "distributed").prepare("long-edges"),
                 "not layered");
  }

  BOOST_AUTO_TEST_SUITE_END()
} // namespace quasi::tests
