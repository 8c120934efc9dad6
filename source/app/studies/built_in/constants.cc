#include "app/studies/study.h"

#include <quasi/internal/limits.h>
#include <quasi/internal/parallel.h>
#include <quasi/internal/reference_geometry.h>
#include <quasi/measure/mesh_report.h>
#include <quasi/measure/polynomial_constants.h>
#include <quasi/measure/worst_case.h>

#include "app/results/named_values.h"
#include "app/studies/estimate_names.h"
#include "app/studies/operator_factory.h"
#include "app/studies/vtu.h"

#include <deal.II/grid/grid_tools.h>

#include <chrono>
#include <variant>

namespace quasi::app
{
  // clang-format off
  struct ConstantsKeys : Section
  {
    using Section::Section;
    Key<Names> estimates{*this, "Estimates", "stability(0), stability(1), isotropic(0, 1), isotropic(1, 2)", readers::sweep_of(readers::any_text()),
      "A list of `stability(m)`, `dx`, `dy`, `dz`, `isotropic(m, l)`, `anisotropic(m, l)`, `unscaled(m, l)`, "
      "`metric`, `weighted(beta)`, `hp-cell` and `hp-faces` for each operator, and of `inverse`, `trace` and `nitsche` for the space.",
      Numerals::in_parentheses};
    Key<std::string> cells{*this, "Cells", "all", readers::one_of({"all", "central"}),
      "`all`, or `central` for those nearest to the centre."};
    Key<Numbers> centre{*this, "Centre", "", readers::reals_of(readers::number()),
      "If empty, that of the box around the mesh."};
    Key<Integers> enrichment{*this, "Enrichment", "", readers::list_of(readers::integer(1, 400)),
      "The degrees of the two spaces over which the supremum is taken. If empty, they follow Space/Degree, "
      "and rise on the worst cell until its constant has settled."};
    Key<bool> short_scales{*this, "Short scales", "true", readers::boolean(),
      "Whether stretched cells get trial functions on their short scale too. Without them an unbounded constant can look bounded."};
    Key<std::string> boundary_values{*this, "Boundary values", "free", readers::one_of({"free", "zero", "discrete"}),
      "The trial functions on Problem/Dirichlet: `free`, `zero`, or `discrete` for the traces of the finite element space."};
    Key<Integers> dimensions{*this, "Dimensions", "", readers::sweep_of(readers::integer(1, 3), /*may_be_empty=*/true),
      "A list that stands in place of `Dimension`."};
  };
  // clang-format on

  /// The numbers of a Constant, which the ranks exchange.
  struct ConstantOnCell
  {
    double value;
    bool lacks_traces;
    bool misses_short_scales;
  };

  /// Every rank holds the whole mesh. Of n ranks, rank r computes the cells r, r + n, r + 2n, ...
  template <int dim>
  class ConstantsRunner
  {
  public:
    ConstantsRunner(const MeshFamily &meshes, Observer &observer, const ConstantsKeys &keys)
      : settings(meshes.settings)
      , keys(keys)
      , meshes(meshes)
      , observer(observer)
      , operators(settings, {})
      , estimates(read_estimates(keys.estimates, dim))
    {
      kinds = {Continuity::continuous};
      for (const std::string &method : *settings.operators.names)
        kinds.insert(continuity_of(method));
      if (settings.operators.names->empty() &&
          std::all_of(estimates.begin(), estimates.end(),
                      [](const NamedEstimate &entry) { return entry.estimate; }))
        settings.operators.names.fail("There is nothing to do. Name an operator.");
      if (const Integers &degrees = *keys.enrichment;
          degrees.size() == 2 && degrees[0] < degrees[1])
        options.degrees.emplace() = {{degrees[0], degrees[1]}};
      else if (!degrees.empty())
        keys.enrichment.fail("Give two rising degrees, or none.");
      if (const Direction axis = pad(operators.axis()) / operators.axis().norm();
          std::count(&axis[0], &axis[0] + 3, 0.) < 2)
        for (unsigned int d = 0; d < dim; ++d)
          options.axes[d] = unpad<dim>(d + 1 < dim ? complement(axis, dim)[d] : axis);
      for (const auto &[name, estimate] : estimates)
        if (*keys.boundary_values != "free" && estimate &&
            (estimate->l > 1 || estimate->kind == Estimate::Kind::directional ||
             (estimate->kind == Estimate::Kind::anisotropic && estimate->m < estimate->l)))
          keys.estimates.fail(name +
                              " cannot be measured with Constants/Boundary values. Name only "
                              "estimates with l = 0 or 1 that prefer no direction.");
      options.short_scales = *keys.short_scales;
      options.edge_point = unpad<dim>(meshes.centre());
      options.edge_direction = operators.axis();
    }

    void
    validate() const
    {
      for (const std::vector<Step> &sequence : meshes.sequences())
        for (const Step &step : trial_steps(sequence))
          {
            const MeshLevel<dim> mesh_level(meshes, step, kinds, Communicator());
            Row misfits;
            for (const std::string &method : *settings.operators.names)
              worst_case_of(method, mesh_level, misfits);
            observer.describe_mesh(
              step, meshes.file_contents() +
                      describe_cells(*mesh_level.triangulation, operators.axis(), misfits));
            chosen_cells(mesh_level);
          }
    }

    void
    run() const
    {
      for (const std::vector<Step> &sequence : meshes.sequences())
        observer.expect(sequence.size());
      for (const std::vector<Step> &sequence : meshes.sequences())
        for (const Step &step : sequence)
          observer.run_mesh(step, [&] {
            return measure(MeshLevel<dim>(meshes, step, kinds, Communicator()),
                           is_drawn(settings, is_finest(step, sequence)));
          });
      observer.finish_series();
    }

  private:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    std::vector<Cell>
    chosen_cells(const MeshLevel<dim> &mesh_level) const
    {
      std::vector<Cell> cells;
      for (const Cell &cell : mesh_level.spaces.at(Continuity::continuous)
                                .discretization.dof_handler.active_cell_iterators())
        cells.push_back(cell);
      if (*keys.cells == "all")
        return cells;
      const BoundingBox<dim> box = GridTools::compute_bounding_box(*mesh_level.triangulation);
      const Point<dim> centre =
        keys.centre->empty() ?
          box.center() :
          unpad<dim>(keys.centre.guard([&] { return readers::to_point(*keys.centre, dim); }));
      const auto distance = [&](const Cell &cell) {
        return box.real_to_unit(cell->center()).distance(box.real_to_unit(centre));
      };
      double least = HUGE_VAL;
      for (const Cell &cell : cells)
        least = std::min(least, distance(cell));
      cells.erase(std::remove_if(cells.begin(), cells.end(),
                                 [&](const Cell &cell) { return distance(cell) > least + 1e-9; }),
                  cells.end());
      return cells;
    }

    /// The WorstCase of an operator, or a sentence on why there is none on this mesh. The
    /// operator's misfit goes to @p row.
    std::variant<WorstCase<dim>, std::string>
    worst_case_of(const std::string &method, const MeshLevel<dim> &mesh_level, Row &row) const
    {
      if (!operators.is_defined(method, mesh_level.series))
        return degree_limit_note(method);
      WorstCaseData<dim> data = options;
      data.dirichlet_boundaries = mesh_level.boundaries.dirichlet;
      if (*keys.boundary_values != "free")
        {
          if (data.dirichlet_boundaries.empty())
            keys.boundary_values.fail("There is no Dirichlet boundary. Set Problem/Dirichlet.");
          data.boundary_values =
            *keys.boundary_values == "zero" ? BoundaryValues::zero : BoundaryValues::discrete;
        }
      try
        {
          const auto op =
            operators.prepare_if_layered(method, mesh_level, settings.operators.names);
          enter_misfit(*op, mesh_level, row);
          return keys.enrichment.guard([&] { return WorstCase<dim>(*op, data); });
        }
      catch (const ExcNotLayered &error)
        {
          return message_of(error);
        }
    }

    static Row
    empty_row(const MeshLevel<dim> &mesh_level,
              const std::string &method,
              const Continuity kind,
              const NamedEstimate &estimate)
    {
      Row row;
      static_cast<Step &>(row) = mesh_level;
      row.method = method;
      set_constant({estimate.name}, row);
      row.n_cells = mesh_level.triangulation->n_active_cells();
      row.n_dofs = mesh_level.spaces.at(kind).discretization.dof_handler.n_dofs();
      row.n_unknowns = mesh_level.spaces.at(kind).n_unknowns();
      return row;
    }

    /// The constant on a cell. The flag asks for WorstCase::refined_constant().
    using ConstantOn = std::function<Constant<dim>(const Cell &, bool)>;

    /// Enters the greatest constant of the cells in the row, and returns it.
    Constant<dim>
    sweep(const std::vector<Cell> &cells,
          const ConstantOn &constant_on,
          Row &row,
          VtuFields &picture) const
    {
      const Communicator &ranks = observer.communicator;
      const auto start = std::chrono::steady_clock::now();
      std::vector<ConstantOnCell> own((cells.size() + ranks.size - 1 - ranks.rank) / ranks.size);
      const KeyBase &blamed =
        keys.enrichment->empty() ? static_cast<const KeyBase &>(keys.estimates) : keys.enrichment;
      blamed.guard([&] {
        ranks.together([&] {
          parallel_for(own.size(), 1, [&](const std::size_t begin, const std::size_t end) {
            for (std::size_t i = begin; i < end; ++i)
              {
                const Constant<dim> found = constant_on(cells[i * ranks.size + ranks.rank], false);
                own[i] = {found.value, found.lacks_traces, found.misses_short_scales};
              }
          });
        });
      });
      const std::vector<std::vector<ConstantOnCell>> all = ranks.all_gather(own);
      const auto on_cell = [&](const std::size_t c) { return all[c % ranks.size][c / ranks.size]; };

      Vector<double> &field =
        picture.cellwise.emplace_back(field_name(row), Vector<double>(row.n_cells)).second;
      std::size_t worst = 0;
      bool lacks_traces = false;
      bool misses_short_scales = false;
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          field[cells[c]->active_cell_index()] =
            std::isinf(on_cell(c).value) ? -1. : on_cell(c).value;
          worst = on_cell(c).value > on_cell(worst).value * (1. + 1e-9) ? c : worst;
          lacks_traces = lacks_traces || on_cell(c).lacks_traces;
          misses_short_scales = misses_short_scales || on_cell(c).misses_short_scales;
        }
      if (lacks_traces)
        row.notes.emplace_back("The operator reads traces that such data need not have, so the "
                               "constant rises without end.");
      else if (misses_short_scales && std::isfinite(on_cell(worst).value))
        row.notes.emplace_back(
          "Trial functions on the short scale are missing on some cells, so "
          "the constant may grow with the aspect ratio even if this number does not.");
      Constant<dim> greatest = blamed.guard([&] { return constant_on(cells[worst], true); });
      if (std::isfinite(greatest.value))
        field[cells[worst]->active_cell_index()] = greatest.value;
      MeasuredConstant result = constant_of(row).value();
      result.value = greatest.value;
      result.worst_cell = cells[worst]->active_cell_index();
      if (greatest.degrees[1] > 0)
        {
          result.coarse_value = greatest.coarse_value;
          result.settled = greatest.settled && !lacks_traces &&
                           (!misses_short_scales || std::isinf(greatest.value));
          result.enrichment = greatest.degrees;
        }
      set_constant(result, row);
      row.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      return greatest;
    }

    /// The worst function, scaled to a greatest value of 1, and zero outside its patch.
    static Coefficients
    picture_of(const Constant<dim> &constant, const Discretization<dim> &canvas)
    {
      Coefficients values = zeros_on(canvas);
      for (const Cell &cell : canvas.dof_handler.active_cell_iterators())
        if (std::binary_search(constant.patch.begin(), constant.patch.end(),
                               cell->active_cell_index()))
          {
            std::vector<types::global_dof_index> dofs(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(dofs);
            for (unsigned int i = 0; i < dofs.size(); ++i)
              values[dofs[i]] = constant.worst_function(cell->active_cell_index(),
                                                        cell->get_fe().unit_support_point(i));
          }
      if (const double greatest = values.linfty_norm(); greatest > 0.)
        values /= greatest;
      return values;
    }

    static Constant<dim>
    of_space(const std::string &name, const Discretization<dim> &space, const Cell &cell)
    {
      const constants::CellConstants found =
        constants::on_cell<dim>(space.mappings[cell->active_fe_index()], cell->get_fe(), cell);
      return {name == "inverse" ? found.inverse :
              name == "trace"   ? found.trace :
                                  found.normal_trace,
              0.,
              {},
              true,
              false,
              {},
              {}};
    }

    Rows
    measure(const MeshLevel<dim> &mesh_level, const bool is_drawn) const
    {
      const std::vector<Cell> cells = chosen_cells(mesh_level);
      const Discretization<dim> &space =
        mesh_level.spaces.at(Continuity::continuous).discretization;
      const unsigned int detail = mesh_level.triangulation->all_reference_cells_are_hyper_cube() ?
                                    highest_degree_on(ReferenceCells::get_hypercube<dim>()) / 2 :
                                    2;
      Discretization<dim> canvas(*mesh_level.triangulation,
                                 std::min(detail, drawable_degree(*mesh_level.triangulation)),
                                 Continuity::discontinuous);
      bend(canvas, meshes, mesh_level.highest_degree);
      VtuFields picture;
      std::vector<Row> rows;
      for (const NamedEstimate &entry : estimates)
        if (!entry.estimate)
          sweep(
            cells, [&](const Cell &cell, bool) { return of_space(entry.name, space, cell); },
            rows.emplace_back(empty_row(mesh_level, "space", Continuity::continuous, entry)),
            picture);
      for (const std::string &method : *settings.operators.names)
        {
          Row of_operator;
          const auto prepared = worst_case_of(method, mesh_level, of_operator);
          for (const NamedEstimate &entry : estimates)
            {
              if (!entry.estimate)
                continue;
              Row &row =
                rows.emplace_back(empty_row(mesh_level, method, continuity_of(method), entry));
              row.notes = of_operator.notes;
              for (const auto &[name, value] : of_operator.values)
                row.set(name, value);
              if (const auto *reason = std::get_if<std::string>(&prepared))
                {
                  row.notes.push_back(*reason);
                  continue;
                }
              const auto constant_on = [&](const Cell &cell, const bool refine) {
                const WorstCase<dim> &worst_case = std::get<0>(prepared);
                return refine ? worst_case.refined_constant(cell, *entry.estimate) :
                                worst_case.constant(cell, *entry.estimate);
              };
              if (continuity_of(method) != Continuity::continuous)
                row.notes.emplace_back("The patch of a cellwise operator is the cell alone.");
              const Constant<dim> worst = sweep(cells, constant_on, row, picture);
              if (is_drawn)
                picture.nodal.emplace_back(field_name(row) + "_worst", picture_of(worst, canvas));
            }
        }
      observer.illustrate(mesh_level, [&](const bool is_needed) {
        if (picture.cellwise.empty() || *keys.cells != "all")
          return cross_section(*mesh_level.triangulation, meshes.curved_domain, {}, "", is_needed);
        const auto &[name, values] = picture.cellwise[0];
        return cross_section(*mesh_level.triangulation, meshes.curved_domain, values, name,
                             is_needed);
      });
      if (is_drawn)
        write_vtu(
          canvas, picture, text("constants", dim, "d-", picture_name(mesh_level)),
          [this](const std::string &file, const std::function<void(std::ostream &)> &produce) {
            observer.write_file(observer.communicator.rank == 0 ? file : "", produce);
          });
      return rows;
    }

    const Settings &settings;
    const ConstantsKeys &keys;
    const MeshFamily &meshes;
    Observer &observer;
    OperatorFactory<dim> operators;
    std::vector<NamedEstimate> estimates;
    std::set<Continuity> kinds;
    WorstCaseData<dim> options;
  };

  class ConstantsStudy final : public Study
  {
  public:
    using Study::Study;

    void
    validate(const StudyContext &context) const override
    {
      with_runner<ConstantsRunner>(
        context, [](const auto &runner) { runner.validate(); }, constants);
    }

    void
    run(const StudyContext &context) const override
    {
      with_runner<ConstantsRunner>(
        context, [](const auto &runner) { runner.run(); }, constants);
    }

    std::vector<unsigned int>
    dimensions() const override
    {
      return *constants.dimensions;
    }

  private:
    ConstantsKeys constants{keys, "Constants"};
  };

  void
  register_constants()
  {
    program::register_study<ConstantsStudy>(
      {"constants", "the worst-case constants of the operators"});
  }
} // namespace quasi::app
