#pragma once

// Checks of elements without nodes against plain FEValues code.

#include "core/geometry/inner_faces.h"
#include "core/reference/shape_functions.h"
#include "differential/drawn_space.h"

#include <deal.II/fe/fe_bernstein.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_nedelec_sz.h>
#include <deal.II/fe/fe_q_bubbles.h>
#include <deal.II/fe/fe_q_dg0.h>
#include <deal.II/fe/fe_q_hierarchical.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_rannacher_turek.h>
#include <deal.II/fe/fe_raviart_thomas.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_simplex_p_bubbles.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace quasi::tests::differential
{
  template <int dim>
  struct TestElement
  {
    std::shared_ptr<const FiniteElement<dim>> fe;

    /// Of the best approximation in L2.
    unsigned int order;

    /// Whether some version of deal.II gets it wrong on turned hexahedra, and at hanging nodes.
    bool may_fail_if_turned = false;
    bool may_fail_if_hanging = false;
  };

  template <int dim>
  const std::vector<TestElement<dim>> &
  test_elements()
  {
    static const std::vector<TestElement<dim>> all = [] {
      std::vector<TestElement<dim>> list;
      const auto add = [&](const FiniteElement<dim> &fe, const unsigned int order,
                           const bool turned = false, const bool hanging = false) {
        list.push_back({fe.clone(), order, turned && dim == 3, hanging});
      };
      add(FE_DGQ<dim>(0), 1);
      add(FE_DGQ<dim>(2), 3);
      add(FE_DGP<dim>(1), 2);
      add(FE_DGQLegendre<dim>(1), 2);
      add(FE_Q_Hierarchical<dim>(3), 4, true, dim == 3);
      add(FE_Bernstein<dim>(2), 3, false, true);
      add(FE_Q_Bubbles<dim>(1), 2);
      add(FE_Q_DG0<dim>(1), 2);
      add(FE_Q_iso_Q1<dim>(2), 2);
      if constexpr (dim == 2)
        add(FE_RannacherTurek<dim>(), 2, false, true);
      add(FE_RaviartThomas<dim>(1), 2);
      add(FE_RaviartThomasNodal<dim>(1), 2, true, true);
      add(FE_Nedelec<dim>(0), 1);
      add(FE_Nedelec<dim>(1), 2, true);
      add(FE_NedelecSZ<dim>(1), 2, false, true);
      add(FESystem<dim>(FE_Q<dim>(2), dim, FE_DGP<dim>(1), 1), 2);
      add(FESystem<dim>(FE_DGQ<dim>(0), 1, FE_RaviartThomas<dim>(0), 1), 1);
      add(FE_SimplexDGP<dim>(1), 2);
      add(FE_SimplexP_Bubbles<dim>(2), 3);
      return list;
    }();
    return all;
  }

  template <int dim>
  struct SmoothFunction : Function<dim>
  {
    using Function<dim>::Function;

    double
    value(const Point<dim> &point, const unsigned int component) const override
    {
      return smooth(pad(point), component);
    }
  };

  /// The hanging-node constraints of FE_NedelecSZ in deal.II 9.7 read the indices of artificial
  /// cells, and crash.
  inline Draw
  suited_to(const std::string &element, Draw draw)
  {
    if (element.find("FE_NedelecSZ") != std::string::npos && draw.refinement != "none")
      {
        draw.partition = "shared";
        draw.allows_artificial_cells = false;
      }
    return draw;
  }

  /// One element on a DrawnMesh. All vectors are whole on each rank.
  template <int dim>
  class ElementScene
  {
  public:
    ElementScene(const Draw &draw,
                 const FiniteElement<dim> &fe,
                 const bool is_drawn,
                 const unsigned int n_refinements = 0)
      : mesh(suited_to(fe.get_name(), draw), is_drawn && draw.is_turned, is_drawn)
      , mapping(fe.reference_cell().is_simplex() ?
                  default_linear_mapping<dim>(fe.reference_cell()).clone() :
                  MappingQ<dim>(draw.mapping_degree).clone())
      , dof_handler(*mesh.triangulation)
      , ranks(mpi_communicator_of(*mesh.triangulation))
      , function(fe.n_components())
    {
      mesh.triangulation->refine_global(n_refinements);
      dof_handler.distribute_dofs(fe);
      if (is_drawn && draw.is_renumbered)
        reverse_numbering(dof_handler);
      reinit_constraints(constraints, dof_handler.locally_owned_dofs(),
                         DoFTools::extract_locally_relevant_dofs(dof_handler));
      has_constraints = !mesh.triangulation->has_hanging_nodes() ||
                        fe.constraints_are_implemented() || fe.hp_constraints_are_implemented();
      if (has_constraints)
        DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      constraints.close();
    }

    /// The message with which the library refuses the element, or "nothing was thrown".
    std::string
    refusal() const
    {
      return thrown_by<ExcInvalidInput>([&] { ErnGuermond<dim>(*mapping, dof_handler); });
    }

    Vector<double>
    apply(const Data<dim> &data, const unsigned int n_points = 0) const
    {
      OperatorData<dim> options;
      options.n_quadrature_points = n_points;
      LinearAlgebra::distributed::Vector<double> result(dof_handler.locally_owned_dofs(), ranks);
      interpolate(*mapping, dof_handler, constraints, data, result, options);
      return whole(result);
    }

    /// A function of the space. The constants of FE_Q_DG0, which no operator sets, are zero.
    Vector<double>
    rough_function() const
    {
      Vector<double> values(dof_handler.n_dofs());
      for (Index i = 0; i < values.size(); ++i)
        values[i] = noise(Coordinates(1. * i, 0.1 * i * i, 0.));
      if (has_constant())
        for_cells(
          Quadrature<dim>(Point<dim>()),
          [&](const FEValues<dim> &, const std::vector<Index> &dofs) { values[dofs.back()] = 0.; });
      Vector<double> constrained = values;
      for (const auto &line : constraints.get_lines())
        {
          constrained[line.index] = 0.;
          for (const auto &[master, weight] : line.entries)
            constrained[line.index] += weight * values[master];
        }
      return whole(constrained);
    }

    /// The greatest jump of the traces that the element's conformity makes continuous.
    double
    greatest_jump(const Vector<double> &values) const
    {
      std::vector<typename DoFHandler<dim>::active_cell_iterator> cells;
      for (const auto &cell : dof_handler.active_cell_iterators())
        cells.push_back(cell);
      std::map<std::array<double, 3>, std::unique_ptr<FEValues<dim>>> at_points;
      const auto traces = [&](const unsigned int cell, const Region &face) {
        const Coordinates x = face({0.3, 0.15, 0.});
        std::unique_ptr<FEValues<dim>> &at = at_points[{{x[0], x[1], x[2]}}];
        if (!at)
          at = std::make_unique<FEValues<dim>>(*mapping, fe(), Quadrature<dim>(unpad<dim>(x)),
                                               update_values | update_jacobians);
        at->reinit(cells[cell]);
        std::vector<Vector<double>> u(1, Vector<double>(fe().n_components()));
        at->get_function_values(values, u);
        return traces_of(u[0], at->jacobian(0), face);
      };
      double jump = 0.;
      for (const InnerFace &face : inner_faces(*mesh.triangulation))
        jump = std::max(
          jump, max_difference(traces(face.cell, Region::face(fe().reference_cell(), face.face)),
                               traces(face.neighbour, face.in_neighbour)));
      return Utilities::MPI::max(jump, ranks);
    }

    /// The definition of ErnGuermond for the #function, before any constraints.
    Vector<double>
    by_definition(const unsigned int n_points) const
    {
      Vector<double> sums(dof_handler.n_dofs());
      Vector<double> counts(dof_handler.n_dofs());
      const Quadrature<dim> rule = rule_with(n_points);
      const unsigned int n = fe().n_dofs_per_cell() - (has_constant() ? 1 : 0);
      for_cells(rule, [&](const FEValues<dim> &at, const std::vector<Index> &dofs) {
        FullMatrix<double> mass(n, n);
        Vector<double> load(n);
        std::vector<Vector<double>> shapes(n + 1, Vector<double>(fe().n_components()));
        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            for (unsigned int i = 0; i <= n; ++i)
              {
                for (unsigned int c = 0; c < fe().n_components(); ++c)
                  shapes[i][c] = i < n ? at.shape_value_component(i, q, c) :
                                         function.value(at.quadrature_point(q), c);
                pull_back_vectors(shapes[i], at.jacobian(q));
              }
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j <= n; ++j)
                (j < n ? mass(i, j) : load[i]) +=
                  rule.weight(q) *
                  std::inner_product(shapes[i].begin(), shapes[i].end(), shapes[j].begin(), 0.);
          }
        const Vector<double> local = solve_dense(mass, load);
        for (unsigned int i = 0; i < n; ++i)
          {
            sums[dofs[i]] += local[i];
            ++counts[dofs[i]];
          }
      });
      Utilities::MPI::sum(sums, ranks, sums);
      Utilities::MPI::sum(counts, ranks, counts);
      for (Index i = 0; i < sums.size(); ++i)
        sums[i] /= std::max(1., counts[i]);
      return sums;
    }

    struct Integrals
    {
      /// The sums over the components of the integrals of u, u^2 and (u - #function)^2.
      double value;
      double square;
      double error_square;
    };

    Integrals
    integrals(const Vector<double> &values, const unsigned int n_points) const
    {
      std::vector<double> sums(3);
      const Quadrature<dim> rule = rule_with(n_points);
      std::vector<Vector<double>> u(rule.size(), Vector<double>(fe().n_components()));
      for_cells(rule, [&](const FEValues<dim> &at, const std::vector<Index> &) {
        at.get_function_values(values, u);
        for (unsigned int q = 0; q < rule.size(); ++q)
          for (unsigned int c = 0; c < fe().n_components(); ++c)
            {
              sums[0] += at.JxW(q) * u[q][c];
              sums[1] += at.JxW(q) * u[q][c] * u[q][c];
              sums[2] +=
                at.JxW(q) * std::pow(u[q][c] - function.value(at.quadrature_point(q), c), 2);
            }
      });
      Utilities::MPI::sum(sums, ranks, sums);
      return {sums[0], sums[1], sums[2]};
    }

    /// The H1 seminorm by central differences. On cells that are not affine, deal.II 9.4 has wrong
    /// gradients for the vector-valued functions whose sign it changes.
    double
    seminorm(const Vector<double> &values, const unsigned int n_points) const
    {
      constexpr double step = 1e-5;
      const Quadrature<dim> rule = rule_with(n_points);
      std::vector<Point<dim>> points = rule.get_points();
      for (const Point<dim> &point : rule.get_points())
        for (unsigned int i = 0; i < 2 * dim; ++i)
          points.push_back(point + (i % 2 == 0 ? step : -step) * Point<dim>::unit_vector(i / 2));
      std::vector<double> weights = rule.get_weights();
      weights.resize(points.size(), 1.);
      std::vector<Vector<double>> u(points.size(), Vector<double>(fe().n_components()));
      double sum = 0.;
      for_cells({points, weights}, [&](const FEValues<dim> &at, const std::vector<Index> &) {
        at.get_function_values(values, u);
        for (unsigned int q = 0; q < rule.size(); ++q)
          for (unsigned int c = 0; c < fe().n_components(); ++c)
            {
              Tensor<1, dim> slopes;
              for (unsigned int d = 0, i = rule.size() + 2 * dim * q; d < dim; ++d, i += 2)
                slopes[d] = (u[i][c] - u[i + 1][c]) / (2. * step);
              sum += at.JxW(q) * (slopes * invert(Tensor<2, dim>(at.jacobian(q)))).norm_square();
            }
      });
      return std::sqrt(Utilities::MPI::sum(sum, ranks));
    }

    const FiniteElement<dim> &
    fe() const
    {
      return dof_handler.get_fe();
    }

    template <typename VectorType>
    Vector<double>
    whole(const VectorType &vector) const
    {
      Vector<double> values(dof_handler.n_dofs());
      for (const Index i : dof_handler.locally_owned_dofs())
        values[i] = vector[i];
      Utilities::MPI::sum(values, ranks, values);
      return values;
    }

    DrawnMesh<dim> mesh;
    std::unique_ptr<Mapping<dim>> mapping;
    DoFHandler<dim> dof_handler;
    MPI_Comm ranks;
    SmoothFunction<dim> function;
    AffineConstraints<double> constraints;
    bool has_constraints;

  private:
    bool
    has_constant() const
    {
      return dynamic_cast<const FE_Q_DG0<dim> *>(&fe()) != nullptr;
    }

    Quadrature<dim>
    rule_with(const unsigned int n_points) const
    {
      if (dynamic_cast<const FE_Q_iso_Q1<dim> *>(&fe()) != nullptr)
        return QIterated<dim>(QGauss<1>(n_points), fe().degree);
      const ProductRule rule = gauss_rule(fe().reference_cell(), n_points);
      std::vector<Point<dim>> points;
      for (const Coordinates &point : rule.points())
        points.push_back(unpad<dim>(point));
      return Quadrature<dim>(points, rule.weights());
    }

    template <typename Visitor>
    void
    for_cells(const Quadrature<dim> &rule, const Visitor &visit) const
    {
      FEValues<dim> at(*mapping, fe(), rule,
                       update_values | update_jacobians | update_quadrature_points |
                         update_JxW_values);
      std::vector<Index> dofs(fe().n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            at.reinit(cell);
            cell->get_dof_indices(dofs);
            visit(at, dofs);
          }
    }

    const FiniteElement<dim> &
    base_of(const unsigned int component) const
    {
      return fe().base_element(fe().component_to_base_index(component).first);
    }

    void
    pull_back_vectors(Vector<double> &u, const Tensor<2, dim> &jacobian) const
    {
      for (unsigned int c = 0; c < u.size(); c += base_of(c).n_components())
        if (base_of(c).n_components() > 1)
          {
            Tensor<1, dim> v(ArrayView<const double>(&u[c], dim));
            v = base_of(c).conforms(FiniteElementData<dim>::Hdiv) ?
                  determinant(jacobian) * invert(jacobian) * v :
                  v * jacobian;
            for (unsigned int d = 0; d < dim; ++d)
              u[c + d] = v[d];
          }
    }

    Vector<double>
    traces_of(Vector<double> u, const Tensor<2, dim> &jacobian, const Region &face) const
    {
      pull_back_vectors(u, jacobian);
      Vector<double> traces(u.size());
      const Direction normal =
        cross_product_3d(face.axes[0], dim == 3 ? face.axes[1] : Coordinates(0., 0., 1.));
      for (unsigned int c = 0; c < u.size(); c += base_of(c).n_components())
        if (base_of(c).n_components() == 1)
          traces[c] = base_of(c).conforms(FiniteElementData<dim>::H1) || has_constant() ? u[c] : 0.;
        else
          for (unsigned int d = 0; d < dim; ++d)
            if (base_of(c).conforms(FiniteElementData<dim>::Hdiv))
              traces[c] += normal[d] * u[c + d];
            else
              for (unsigned int t = 0; t + 1 < dim; ++t)
                traces[c + t] += face.axes[t][d] * u[c + d];
      return traces;
    }
  };

  /// The element as a source: its norms, and its integral as a copy of the mesh sees it.
  template <int dim>
  void
  check_as_source(const Draw &draw, const ElementScene<dim> &scene)
  {
    const Vector<double> u = scene.rough_function();
    const auto plain = scene.integrals(u, 5);
    const Functions::ZeroFunction<dim> zero(scene.fe().n_components());
    const auto norm_of = [&](const Norm<dim> &norm, const unsigned int n_points) {
      return error_norm(*scene.mapping, scene.dof_handler, u, zero, norm, {n_points, {}}).value;
    };
    CHECK_RELATIVE(norm_of(Norm<dim>::lebesgue(), 5), std::sqrt(plain.square), 1e-11);
    const double seminorm = scene.seminorm(u, 2);
    BOOST_TEST(std::abs(norm_of(Norm<dim>::sobolev(), 2) - seminorm) <= 1e-8 * (1. + seminorm));

    const FESystem<dim> constants(scene.fe().reference_cell().is_simplex() ?
                                    *FE_SimplexDGP<dim>(1).clone() :
                                    *FE_DGQ<dim>(0).clone(),
                                  scene.fe().n_components());
    const ElementScene<dim> copy(draw, constants, true);
    LinearAlgebra::distributed::Vector<double> means(copy.dof_handler.locally_owned_dofs(),
                                                     copy.ranks);
    OperatorData<dim> options;
    options.n_quadrature_points = 5;
    CellwiseProjection<dim>(*copy.mapping, copy.dof_handler, {}, options)
      .interpolate(Data<dim>::field(*scene.mapping, scene.dof_handler, u), means);
    BOOST_TEST(std::abs(copy.integrals(copy.whole(means), 5).value - plain.value) <
               1e-11 * std::sqrt(plain.square));
  }

  /// The element as a target. Returns false if the library refuses it, which must be because
  /// deal.II gets it wrong.
  template <int dim>
  bool
  check_as_target(const Draw &draw, const ElementScene<dim> &scene)
  {
    const Vector<double> u = scene.rough_function();
    if (const std::string refusal = scene.refusal(); refusal != "nothing was thrown")
      {
        BOOST_TEST(contains(refusal, "deal.II"));
        BOOST_TEST((!scene.has_constraints || scene.greatest_jump(u) > 1e-4 ||
                    (draw.partition == "distributed" && contains(refusal, "FE_NedelecSZ"))),
                   refusal);
        return false;
      }
    BOOST_TEST(max_difference(scene.apply(Data<dim>::field(*scene.mapping, scene.dof_handler, u)),
                              u) < 1e-9);

    const unsigned int n_points = scene.fe().degree + 2;
    const Vector<double> result = scene.apply(scene.function, n_points);
    const Vector<double> expected = scene.by_definition(n_points);
    double worst = 0.;
    for (const Index i : scene.dof_handler.locally_owned_dofs())
      worst = std::max(
        worst, scene.constraints.is_constrained(i) ? 0. : std::abs(result[i] - expected[i]));
    BOOST_TEST(worst < 1e-9 * expected.linfty_norm());
    BOOST_TEST(scene.greatest_jump(result) < 1e-10);

    // Turned cells, another numbering and other ranks give the same function.
    if (const ElementScene<dim> plain(draw, scene.fe(), false);
        plain.refusal() == "nothing was thrown" && draw.cells == "hypercube")
      CHECK_RELATIVE(scene.integrals(result, n_points).error_square,
                     plain.integrals(plain.apply(plain.function, n_points), n_points).error_square,
                     1e-6);
    return true;
  }

  /// One of the test_elements() on the mesh of a @p draw, without its periodicity.
  template <int dim>
  void
  check_drawn_element(Draw draw)
  {
    std::vector<const FiniteElement<dim> *> fitting;
    for (const TestElement<dim> &element : test_elements<dim>())
      if (draw.cells == (element.fe->reference_cell().is_simplex() ? "simplex" : "hypercube"))
        fitting.push_back(element.fe.get());
    if (fitting.empty())
      return;
    draw.n_periodic = 0;
    // deal.II has no constraints for these elements on hexahedra that are cut anisotropically.
    if (dim == 3 && draw.refinement == "cuts")
      draw.refinement = "none";
    const ElementScene<dim> scene(draw, *fitting[std::mt19937(draw.seed)() % fitting.size()], true);
    BOOST_TEST_INFO_SCOPE(scene.fe().get_name());
    check_as_source(draw, scene);
    check_as_target(draw, scene);
  }
} // namespace quasi::tests::differential
