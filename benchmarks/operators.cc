// The operators against the floor and against deal.II, on one thread. It takes Google Benchmark's
// options, and ends with tables of the ratios of the best times.

#include <quasi/mesh/domains.h>
#include <quasi/mesh/grading.h>
#include <quasi/mesh/transforms.h>
#include <quasi/quasi.h>

#include "core/geometry/change_detector.h"
#include "polynomial.h"

#include <deal.II/base/multithread_info.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>

#include <deal.II/numerics/vector_tools.h>

#include <benchmark/benchmark.h>

#include <iomanip>
#include <iostream>

namespace
{
  using namespace dealii;
  namespace meshes = quasi::meshes;

  const std::vector<std::string> operator_names = {"ern-guermond", "oswald",      "weighted-mean",
                                                   "scott-zhang",  "small-faces", "large-faces",
                                                   "long-edges",   "clement",     "clement-fe"};

  /// A space, and the rule that the operators choose on it.
  template <int dim>
  struct Case
  {
    Case(const meshes::MeshData &mesh, const unsigned int degree)
      : mapping(quasi::internal::default_linear_mapping<dim>(mesh.cells[0].shape))
      , rule(quasi::internal::gauss_type_quadrature<dim>(mesh.cells[0].shape, degree + 2))
      , n_points(degree + 2)
    {
      mesh.create_triangulation(triangulation);
      dof_handler.reinit(triangulation);
      if (mesh.cells[0].shape.is_hyper_cube())
        dof_handler.distribute_dofs(FE_Q<dim>(degree));
      else
        dof_handler.distribute_dofs(FE_SimplexP<dim>(degree));
      // deal.II skips coefficients that are zero.
      values.reinit(dof_handler.n_dofs());
      values = 1.;
      none.close();
    }

    std::vector<Point<dim>>
    all_points() const
    {
      FEValues<dim> fe_values(mapping, dof_handler.get_fe(), rule, update_quadrature_points);
      std::vector<Point<dim>> points;
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          fe_values.reinit(cell);
          points.insert(points.end(), fe_values.get_quadrature_points().begin(),
                        fe_values.get_quadrature_points().end());
        }
      return points;
    }

    const Mapping<dim> &mapping;
    Quadrature<dim> rule;
    unsigned int n_points;
    Triangulation<dim> triangulation;
    DoFHandler<dim> dof_handler;
    AffineConstraints<double> none;
    Polynomial<dim> function;
    Vector<double> values;
  };

  void
  repeat(benchmark::State &state, const std::function<void()> &action)
  {
    while (state.KeepRunning())
      action();
  }

  template <int dim>
  void
  add_case(const std::string &title,
           const std::function<meshes::MeshData()> &mesh,
           const unsigned int degree)
  {
    using Body = std::function<void(benchmark::State &, Case<dim> &)>;
    const auto made = std::make_shared<std::optional<Case<dim>>>();
    const auto add = [&](const std::string &name, const Body &body) {
      benchmark::RegisterBenchmark((title + "/" + name).c_str(),
                                   [=](benchmark::State &state) {
                                     body(state, *made ? **made : made->emplace(mesh(), degree));
                                   })
        ->Unit(benchmark::kMillisecond)
        ->UseRealTime();
    };
    const auto add_call = [&](const std::string &name,
                              const std::function<void(Case<dim> &)> &call) {
      add(name, [call](benchmark::State &state, Case<dim> &c) { repeat(state, [&] { call(c); }); });
    };

    add("floor", [](benchmark::State &state, Case<dim> &c) {
      const std::vector<Point<dim>> points = c.all_points();
      std::vector<double> samples(points.size());
      repeat(state, [&] { c.function.value_list(points, samples); });
    });
    for (const std::string &name : operator_names)
      if (degree == 1 || (name != "weighted-mean" && (degree == 2 || name.find("clement") != 0)))
        {
          add_call("set-up/" + name, [name](Case<dim> &c) {
            quasi::make_operator<dim>(name, c.mapping, c.dof_handler);
          });
          add("apply/" + name, [name](benchmark::State &state, Case<dim> &c) {
            const auto op = quasi::make_operator<dim>(name, c.mapping, c.dof_handler);
            repeat(state, [&] { op->interpolate(c.function, c.values); });
            state.counters["bytes"] = 1. * op->memory_consumption() / c.dof_handler.n_dofs();
          });
        }
    for (const std::string watched : {"vertices", "materials too"})
      add("check/" + watched, [watched](benchmark::State &state, Case<dim> &c) {
        quasi::internal::ChangeDetector detector(quasi::Mappings<dim>(c.mapping), c.dof_handler);
        if (watched != "vertices")
          detector.watch_ids(c.triangulation, {0}, {});
        repeat(state, [&] { benchmark::DoNotOptimize(detector.has_changed()); });
      });
    add_call("project", [](Case<dim> &c) {
      VectorTools::project(c.mapping, c.dof_handler, c.none, c.rule, c.function, c.values);
    });
    add_call("create_right_hand_side", [](Case<dim> &c) {
      VectorTools::create_right_hand_side(c.mapping, c.dof_handler, c.rule, c.function, c.values);
    });
    add_call("interpolate", [](Case<dim> &c) {
      VectorTools::interpolate(c.mapping, c.dof_handler, c.function, c.values);
    });
    for (const bool l2 : {true, false})
      {
        add_call(l2 ? "integrate_difference/L2" : "integrate_difference/H1", [l2](Case<dim> &c) {
          Vector<double> cellwise(c.triangulation.n_active_cells());
          VectorTools::integrate_difference(c.mapping, c.dof_handler, c.values, c.function,
                                            cellwise, c.rule,
                                            l2 ? VectorTools::L2_norm : VectorTools::H1_seminorm);
        });
        add_call(l2 ? "error_norm/L2" : "error_norm/H1", [l2](Case<dim> &c) {
          quasi::error_norm(c.mapping, c.dof_handler, c.values, c.function,
                            l2 ? quasi::Norm<dim>::lebesgue() : quasi::Norm<dim>::sobolev(),
                            {c.n_points, {}});
        });
      }
  }

  class RatioReporter final : public benchmark::ConsoleReporter
  {
  public:
    RatioReporter()
      : ConsoleReporter(OO_None)
    {
    }

    void
    ReportRuns(const std::vector<Run> &runs) override
    {
      ConsoleReporter::ReportRuns(runs);
      for (const Run &run : runs)
        if (const std::string &name = run.run_name.function_name; run.run_type == Run::RT_Iteration)
          {
            best[name] = std::fmin(run.GetAdjustedRealTime(), find(name));
            if (run.counters.count("bytes") != 0)
              best[name + "/bytes"] = run.counters.at("bytes");
          }
    }

    void
    print_tables(const std::vector<std::string> &cases) const
    {
      using Figure = std::function<double(const std::string &, const std::string &)>;
      const auto table = [&](const std::string &title, const std::vector<std::string> &rows,
                             const Figure &figure) {
        std::cout << "\n| " << title << " |" << std::fixed << std::setprecision(1);
        for (const std::string &name : cases)
          std::cout << " " << name << " |";
        for (const std::string &row : rows)
          {
            std::cout << "\n| `" << row << "` |";
            for (const std::string &name : cases)
              if (const double value = figure(name + "/", row); std::isnan(value))
                std::cout << " |";
              else
                std::cout << " " << value << " |";
          }
        std::cout << "\n";
      };
      table("Apply / floor", operator_names, [this](const std::string &c, const std::string &op) {
        return find(c + "apply/" + op) / find(c + "floor");
      });
      table("project / (set-up + apply)", operator_names,
            [this](const std::string &c, const std::string &op) {
              return find(c + "project") / (find(c + "set-up/" + op) + find(c + "apply/" + op));
            });
      table("Check for changes, % of apply", {"vertices", "materials too"},
            [this](const std::string &c, const std::string &watched) {
              return 100. * find(c + "check/" + watched) / find(c + "apply/ern-guermond");
            });
      table("integrate_difference / error_norm", {"L2", "H1"},
            [this](const std::string &c, const std::string &norm) {
              return find(c + "integrate_difference/" + norm) / find(c + "error_norm/" + norm);
            });
      table("deal.II / floor", {"project", "create_right_hand_side", "interpolate"},
            [this](const std::string &c, const std::string &call) {
              return find(c + call) / find(c + "floor");
            });
      table("Bytes per DoF", operator_names, [this](const std::string &c, const std::string &op) {
        return find(c + "apply/" + op + "/bytes");
      });
    }

  private:
    double
    find(const std::string &name) const
    {
      return best.count(name) != 0 ? best.at(name) : std::nan("");
    }

    std::map<std::string, double> best;
  };

  meshes::MeshData
  graded_prism()
  {
    meshes::MeshData plane = meshes::l_shape(40);
    meshes::grade_radially(plane, meshes::Attractor::corner(), 0.5);
    return meshes::extrude(plane, 40);
  }

  /// No two cells are alike, but the mesh is still layered.
  meshes::MeshData
  irregular_box()
  {
    meshes::MeshData mesh = meshes::box(3, 32);
    meshes::move_vertices(
      mesh, "x + 0.03 * sin(3 * x + 5 * y); y + 0.03 * sin(4 * x - 2 * y); z + 0.3 * z^3");
    return mesh;
  }
} // namespace

int
main(int argc, char **argv)
{
  benchmark::Initialize(&argc, argv);
  MultithreadInfo::set_thread_limit(1);
  add_case<3>(
    "Q1", [] { return meshes::box(3, 64); }, 1);
  add_case<3>(
    "Q2", [] { return meshes::box(3, 32); }, 2);
  add_case<3>(
    "Q4", [] { return meshes::box(3, 16); }, 4);
  add_case<3>(
    "P1", [] { return meshes::cut_into_simplices(meshes::box(3, 32)); }, 1);
  add_case<3>("graded", graded_prism, 1);
  add_case<3>("irregular", irregular_box, 2);
  add_case<2>(
    "2D", [] { return meshes::box(2, 256); }, 2);
  RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  reporter.print_tables({"Q1", "Q2", "Q4", "P1", "graded", "irregular", "2D"});
  benchmark::ClearRegisteredBenchmarks();
}
