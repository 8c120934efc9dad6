#pragma once

#include "support/spaces.h"

namespace quasi::tests
{
  /// The value of a finite element function in one cell, from deal.II's shape functions alone.
  template <int dim>
  double
  value_in(const typename DoFHandler<dim>::active_cell_iterator &cell,
           const Vector<double> &values,
           const Point<dim> &unit)
  {
    std::vector<types::global_dof_index> dofs(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    double sum = 0.;
    for (unsigned int i = 0; i < dofs.size(); ++i)
      sum += values[dofs[i]] * cell->get_fe().shape_value(i, unit);
    return sum;
  }

  /// Calls `visit(cell, face, reference point, point)` for some points of each face of each cell.
  template <int dim, typename Visitor>
  void
  for_face_points(const TestSpace<dim> &space, const Visitor &visit)
  {
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        {
          const Region face = Region::face(cell->reference_cell(), f);
          for (const Coordinates &point : gauss_rule(face.shape, 2).points())
            {
              const Point<dim> unit = unpad<dim>(face(point));
              Point<dim> image;
              for (const unsigned int v : cell->vertex_indices())
                image += cell->reference_cell().d_linear_shape_function(unit, v) * cell->vertex(v);
              visit(cell, f, unit, image);
            }
        }
  }

  /// The greatest jump across the faces of a conforming mesh.
  template <int dim>
  double
  greatest_jump(const TestSpace<dim> &space, const Vector<double> &values)
  {
    std::map<double, double> seen;
    double jump = -1.;
    for_face_points(
      space, [&](const auto &cell, unsigned int, const Point<dim> &unit, const Point<dim> &point) {
        const double place = sweep_order(pad(point));
        const double value = value_in<dim>(cell, values, unit);
        if (const auto other = seen.lower_bound(place - 1e-12);
            other != seen.end() && other->first < place + 1e-12)
          jump = std::max(jump, std::abs(value - other->second));
        seen[place] = value;
      });
    BOOST_REQUIRE(jump >= 0.);
    return jump;
  }

  /// The greatest difference on the boundary with an id.
  template <int dim>
  double
  boundary_defect(const TestSpace<dim> &space,
                  const std::set<types::boundary_id> &ids,
                  Vector<double> a,
                  const Vector<double> &b)
  {
    a -= b;
    double defect = -1.;
    for_face_points(space, [&](const auto &cell, const unsigned int f, const Point<dim> &unit,
                               const Point<dim> &) {
      if (cell->at_boundary(f) && ids.count(cell->face(f)->boundary_id()) != 0)
        defect = std::max(defect, std::abs(value_in<dim>(cell, a, unit)));
    });
    BOOST_REQUIRE(defect >= 0.);
    return defect;
  }

  /// Calls `check(space, random)` on distorted and shuffled meshes whose degree varies.
  template <typename Check>
  void
  for_hp_spaces(const unsigned int lowest, const Check &check)
  {
    std::mt19937 random(lowest);
    const auto run = [&](const auto dimension, const std::string &kind, const unsigned int n,
                         const unsigned int highest) {
      constexpr int dim = decltype(dimension)::value;
      BOOST_TEST_CONTEXT(kind << " cells in " << dim << "D, degrees " << lowest << " to "
                              << highest)
      check(TestSpace<dim>(shuffled(distorted(unit_box(dim, kind, n), n, false, random), random),
                           scattered_degrees(lowest, highest)),
            random);
    };
    run(std::integral_constant<int, 1>(), "hypercube", 6, 12);
    for (const std::string kind : {"hypercube", "simplex", "mixed"})
      run(std::integral_constant<int, 2>(), kind, 3, 7);
    for (const std::string kind : {"hypercube", "simplex"})
      run(std::integral_constant<int, 3>(), kind, 2, 4);
  }

} // namespace quasi::tests
